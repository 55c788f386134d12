package inventory

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// pair is a switch that hunts to east first, and two PSAPs whose home is east.
const pair = `TGN,A-End,Z-End,Trunks
2,north,west,9
1,north,east,9
3,west,east,9
4,west,city,9
5,east,city,9
6,east,county,9
`

// load is a group's attempts and overflow in every hour, with calls of 120 seconds.
type load struct {
	group              string
	attempts, overflow int
}

// overflowing has 10 erlangs offered, of which 4 overflow to west and cross to east.
var overflowing = []load{{"1", 300, 120}, {"2", 120, 0}, {"3", 120, 0}, {"4", 0, 0}, {"5", 210, 0}, {"6", 90, 0}}

func save(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// usageOf is four equal days, unless change alters the attempts of some hours.
func usageOf(loads []load, change func(day, hour, attempts int) int) string {
	text := "TGN,Date,Hour,Peg Count,Overflow,Usage CCS\n"
	for _, l := range loads {
		for i := range 4 * 24 {
			attempts := l.attempts
			if change != nil {
				attempts = change(i/24, i%24, attempts)
			}
			text += fmt.Sprintf("%s,2025-09-%d,%02d:00,%d,%d,%.1f\n", l.group, 15+i/24, i%24, attempts, l.overflow,
				1.2*float64(attempts-l.overflow))
		}
	}
	return text
}

func filesOf(t *testing.T, trunks, usage string) Files {
	return Files{Inventory: save(t, "inventory.csv", trunks), Usage: []string{save(t, "usage.csv", usage)}}
}

func mustRead(t *testing.T, files Files) *Network {
	t.Helper()
	n, err := Read(files)
	if err == nil {
		_, err = n.Build()
	}
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func inferred(n *Network) *Report { return n.Report(func(string) Simulated { return Simulated{} }) }

func TestRolesRoutesAndTrafficAreInferredUnderAnyHeaders(t *testing.T) {
	_, rows, _ := strings.Cut(pair, "\n")
	for _, header := range []string{
		"TGN,A-End CLLI,Z-End CLLI,Trunks In Service", "id,from,to,trunks", "Trunk Group,Loc A,Loc Z,Qty",
		"TG #,Originating Office,Terminating Office,No. of Circuits", "Serial,ACLLI,ZCLLI,Working Trunks",
		"Trunk Group Number,Source,Destination,Members", "Route,A End,B End,Trunk Count",
	} {
		n := mustRead(t, filesOf(t, header+"\n"+rows, usageOf(overflowing, nil)))
		r := inferred(n)
		if !reflect.DeepEqual(r.Switches, []Switch{{"north", []string{"1", "2"}, []float64{0.7, 0.3}}}) ||
			!reflect.DeepEqual(r.Tandems, []Tandem{{"west", "east"}, {"east", "west"}}) ||
			!reflect.DeepEqual(r.PSAPs, []PSAP{{"city", []string{"east"}}, {"county", []string{"east"}}}) {
			t.Errorf("%s: got %+v", header, r)
		}
		// The 120 calls on the second route are among the 300, and the 180 carried are not all there were.
		if got := n.officeByName["NORTH"].offered(); math.Abs(got-10) > 1e-6 {
			t.Errorf("%s: north is offered %v erlangs, want 10", header, got)
		}
	}
}

func TestTrunksInServiceComeBeforeOtherCounts(t *testing.T) {
	trunks := strings.Replace(strings.ReplaceAll(pair, ",9\n", ",24,9,2019-05-01,11\n"), "Trunks",
		"Trunks Equipped,Working,In Service,Trunks Required", 1)
	if got := mustRead(t, filesOf(t, trunks, usageOf(overflowing, nil))).groups[0].trunks; got != 9 {
		t.Errorf("got %d trunks, want 9", got)
	}
}

func TestAmbiguityIsRefusedAndAColumnSettlesIt(t *testing.T) {
	withColumn := func(trunks, name string, cells ...string) string {
		lines := strings.Split(strings.TrimSpace(trunks), "\n")
		for i, cell := range append([]string{name}, cells...) {
			lines[i] += "," + cell
		}
		return strings.Join(lines, "\n")
	}
	sharing := []load{{"1", 100, 0}, {"2", 100, 0}, {"3", 100, 0}, {"5", 140, 0}, {"6", 60, 0}}
	three := "TGN,From,To,Trunks\n1,north,east,9\n2,north,west,9\n7,north,south,9\n5,east,city,9\n4,west,city,9\n" +
		"8,south,city,9\n"
	reversed := strings.Replace(pair, "1,north,east", "1,east,north", 1)
	for _, c := range []struct {
		trunks, refusal, settled string
		loads                    []load
	}{
		{pair, `hunting order cannot be told; add a column "Hunt Order"`, withColumn(pair, "Hunt Order", "2", "1"),
			sharing},
		{three, `could be the mate of east; add a column "Mate"`, withColumn(three, "Mate", "", "", "", "west"),
			overflowing},
		{reversed, `"A-End Type" and "Z-End Type"`, withColumn(reversed, "A-End Type", "MSC"), overflowing},
	} {
		usage := usageOf(c.loads, nil)
		if _, err := Read(filesOf(t, c.trunks, usage)); err == nil || !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("got %v, want %s", err, c.refusal)
		}
		if got := inferred(mustRead(t, filesOf(t, c.settled, usage))).Switches[0]; got.Routes[0] != "1" {
			t.Errorf("%s: got %+v", c.settled, got)
		}
	}
}

func TestEndsInAlphabeticalOrderAreToldByTheirCodes(t *testing.T) {
	trunks := "TGN,Loc A,Loc Z,Trunks\n1,KENTWA06C9T,STTLWAHNCM1,9\n5,BLLVWANC911,KENTWA06C9T,9\n"
	r := inferred(mustRead(t, filesOf(t, trunks, usageOf([]load{{"1", 60, 0}, {"5", 60, 0}}, nil))))
	if r.Switches[0].ID != "STTLWAHNCM1" || r.PSAPs[0].ID != "BLLVWANC911" {
		t.Errorf("got %+v", r)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"6,east,county,9", "5,east,county,9", `line 7, column "TGN": 5 is on line 6 too`},
		{"county,9", "county,9.5", "not a whole number of trunks"},
		{"county,9", "#N/A,9", "cell C7 holds the spreadsheet error"},
		{"county,9", ",9", `line 7, column "Z-End": the cell is empty`},
		{"5,east,city,9", "5,east,city,1", "5 carries 7 erlangs in its busy hour, which its 1 trunks cannot"},
		{"county,9\n", "county,9\n9,south,east,4\n", "no rows for 9 or any other group of the switch south"},
		{"Trunks", "Remarks", "is known as the column Trunks In Service"},
	} {
		_, err := Read(filesOf(t, strings.Replace(pair, c.old, c.new, 1), usageOf(overflowing, nil)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.new, err, c.want)
		}
	}
}

func TestAMissingFirstRouteIsNotTakenForIdle(t *testing.T) {
	for _, loads := range [][]load{overflowing[1:], {{"2", 0, 0}, {"5", 0, 0}, {"6", 1, 0}}} {
		_, err := Read(filesOf(t, pair, usageOf(loads, nil)))
		if err == nil || !strings.Contains(err.Error(), "no rows for 1, which may carry the traffic of north") {
			t.Errorf("got %v", err)
		}
	}
}

func TestCallsThatFindNoTrunkHomeStillCountForTheirPSAP(t *testing.T) {
	// Half of the 120 calls that reach west find no trunk to east, and west delivers them itself.
	loads := []load{{"1", 300, 120}, {"2", 120, 0}, {"3", 120, 60}, {"4", 60, 0}, {"5", 240, 0}}
	n := mustRead(t, filesOf(t, strings.Replace(pair, "6,east,county,9\n", "", 1), usageOf(loads, nil)))
	if len(n.destinations) != 1 || math.Abs(n.destinations[0].erlangs-10) > 1e-6 {
		t.Errorf("got %d homes, the first with %v erlangs", len(n.destinations), n.destinations[0].erlangs)
	}
}

func TestCallsRefusedAtAPSAPAreOfferedOnce(t *testing.T) {
	const trunks = "TGN,From,To,Trunks\n1,north,east,30\n5,east,city,7\n"
	// Of 10 erlangs, 4 find no trunk to the city. A switch releases those calls at once, and so carries only 6.
	for _, switchCCS := range []string{"216.0", "360.0"} {
		usage := strings.ReplaceAll(usageOf([]load{{"1", 300, 0}, {"5", 300, 120}}, nil), "360.0", switchCCS)
		net, err := mustRead(t, filesOf(t, trunks, usage)).Build()
		if err != nil {
			t.Fatal(err)
		}
		offered := 0.0
		for _, source := range net.Sources {
			offered += source.CallsPerHour[17] * source.Talk.Mean().Hours()
		}
		if math.Abs(offered-10) > 0.01 {
			t.Errorf("with %s CCS at the switch, %.2f erlangs are offered; want 10", switchCCS, offered)
		}
	}
}

func TestALostRowDoesNotLowerItsHour(t *testing.T) {
	usage := strings.Replace(usageOf(overflowing, nil), "1,2025-09-16,17:00,300,120,216.0\n", "", 1)
	if got := mustRead(t, filesOf(t, pair, usage)).groupByName["1"].day[17].Offered; math.Abs(got-10) > 1e-6 {
		t.Errorf("got %v erlangs, want 10", got)
	}
}

func TestOneSheetMayHoldTheInventoryAndEachBusyHour(t *testing.T) {
	sheet := "TGN,From,To,Trunks,Peg Count,Overflow,CCS\n1,north,east,9,300,120,216\n5,east,city,12,180,0,216\n"
	net, err := mustRead(t, filesOf(t, sheet, sheet)).Build()
	if err != nil {
		t.Fatal(err)
	}
	if source := net.Sources[0]; source.CallsPerHour[3] != 300 || source.Talk.Mean().Seconds() != 120 {
		t.Errorf("got %v calls an hour of %v", source.CallsPerHour, source.Talk.Mean())
	}
}

func TestUsersTextStaysTextInTheScenario(t *testing.T) {
	trunks := strings.NewReplacer("north", `"AT&T: {x} #1"`, "city", "null", "county", "5").Replace(pair)
	trunks = strings.ReplaceAll(trunks, "null", "true")
	r := inferred(mustRead(t, filesOf(t, trunks, usageOf(overflowing, nil))))
	if r.Switches[0].ID != "AT_T_ _x_ _1" || r.PSAPs[0].ID != "true" || r.PSAPs[1].ID != "5_2" || r.Fit[4].ID != "5" {
		t.Errorf("got %+v", r)
	}
}

func TestABadDayIsKept(t *testing.T) {
	storm := func(day, hour, attempts int) int {
		if day == 2 && hour == 17 {
			return 2 * attempts
		}
		return attempts
	}
	loads := []load{{"1", 100, 0}, {"5", 70, 0}, {"6", 30, 0}}
	net, err := mustRead(t, filesOf(t, pair, usageOf(loads, storm))).Build()
	if err != nil {
		t.Fatal(err)
	}
	if days := net.Sources[0].Days; len(days) != 4 || len(days[2]) != 2500 || len(days[1]) != 2400 {
		t.Errorf("got %d days, and want four with 100 more calls on the third", len(days))
	}
}

func TestAPSAPsOwnLogTakesThePlaceOfItsShare(t *testing.T) {
	log := "start,duration\n"
	for minute := 0; minute < 3*24*60; minute += 2 {
		log += fmt.Sprintf("2025-09-%d %02d:%02d:07,%d\n", 15+minute/1440, minute/60%24, minute%60, 359+minute%4)
	}
	files := filesOf(t, pair, usageOf(overflowing, nil))
	files.PSAPLogs = []PSAPLog{{"County", save(t, "county.csv", log)}}
	net, err := mustRead(t, files).Build()
	if err != nil {
		t.Fatal(err)
	}
	// The log has 3 of the 10 erlangs, so the switch's own traffic is the other 7, all for the city.
	rest := net.Sources[0]
	logged := net.Sources[1]
	psapOf := func(i int) string { return net.Nodes[net.Zones[net.Sectors[net.Sources[i].Sectors[0]].Zone].PSAP].ID }
	if math.Abs(rest.CallsPerHour[0]-210) > 1 || len(rest.Sectors) != 1 || psapOf(0) != "city" ||
		len(logged.Days) < 2 || psapOf(1) != "county" {
		t.Errorf("got %v calls an hour to %s, and %d days to %s", rest.CallsPerHour[0], psapOf(0), len(logged.Days),
			psapOf(1))
	}
}

func TestKruithofKeepsTheSeedsOddsAndMeetsBothTotals(t *testing.T) {
	// With odds of 4 and these totals, x(x-10) = 4(60-x)(50-x) gives the first cell.
	matrix := [][]float64{{2, 1}, {1, 2}}
	kruithof(matrix, []float64{60, 40}, []float64{50, 50}, nil)
	x := (430 - math.Sqrt(430*430-12*12000)) / 6
	for i, want := range []float64{x, 60 - x, 50 - x, x - 10} {
		if got := matrix[i/2][i%2]; math.Abs(got-want) > 1e-3 {
			t.Errorf("cell %d is %v, want %v", i, got, want)
		}
	}
}
