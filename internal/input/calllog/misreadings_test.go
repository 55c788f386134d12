package calllog

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// writeEachCall is writeCalls for a row that needs forms of its own.
func writeEachCall(header string, row func(sampleCall) string) string {
	text := header + "\n"
	for _, c := range sampleCalls() {
		text += row(c) + "\n"
	}
	return strings.TrimPrefix(text, "\n")
}

func startsAs(layout string) string {
	return writeEachCall("Start,Duration", func(c sampleCall) string {
		return fmt.Sprintf("%s,%d", c.start.Format(layout), c.length())
	})
}

func shiftedClocks() string {
	return writeEachCall("Start,Duration", func(c sampleCall) string {
		return fmt.Sprintf("%s,%d:%02d:00", c.start.Format(time.DateTime), c.length()/60, c.length()%60)
	})
}

func TestMisleadingLayoutsGiveTheTrueCalls(t *testing.T) {
	legs := writeEachCall("Incident Ref,Segment Start,Segment Duration", func(c sampleCall) string {
		return fmt.Sprintf("%d,%s,%d\n%d,%s,%d", c.id, c.start.Format(time.DateTime), c.ring,
			c.id, c.at(c.ring).Format(time.DateTime), c.talk+c.hold)
	})
	for title, c := range map[string]struct {
		content string
		options Options
	}{
		"minutes and seconds under a name for seconds": {content: writeCalls("Start,Sec-Dur", "{start},{mmss}")},
		"administrative lines": {
			content: writeCalls("Start,Duration,Line Group", "{start},{length},E911\n{end},44,ADMIN"),
		},
		"legs that follow one another": {content: legs},
		"m:ss taken for h:mm":          {shiftedClocks(), Options{DurationUnit: "mm.ss"}},
		"digits alone, with no header": {
			writeCalls("", "{yymmdd}|{hhmmss}|{mmss}|911"),
			Options{DateColumn: "1", StartColumn: "2", DurationColumn: "3"},
		},
		"SAS":                    {content: startsAs("02Jan2006:15:04:05")},
		"Cisco IOS":              {content: startsAs("*15:04:05.000 UTC Mon Jan 2 2006")},
		"Unix date":              {content: startsAs(time.UnixDate)},
		"an end and a duration":  {content: writeCalls("Disconnect Time,Duration", "{end},{length}")},
		"a named end and length": {writeCalls("a,b", "{end},{length}"), Options{EndColumn: "a", DurationColumn: "b"}},
		"wrap-up taken out": {
			writeCalls("Start,Handle Time,Wrap", "{start},{with-wrap},30"),
			Options{DurationColumn: "Handle Time - Wrap"},
		},
	} {
		t.Run(title, func(t *testing.T) { checkSampleCalls(t, read(t, c.content, c.options)) })
	}
}

// runningTotals has the calls of writeCounts in a counter that is reset at midnight.
func runningTotals() string {
	_, calls := writeCounts("", "")
	text := "Timestamp,Calls Offered,Avg Duration\n"
	sum := 0
	for i, n := range calls {
		sum = n + when(i%48 > 0, sum)
		at := time.Date(2024, time.May, 13, 0, 30*i, 0, 0, time.UTC)
		text += fmt.Sprintf("%s,%d,90\n", at.Format(time.DateTime), sum)
	}
	return text
}

func withRollUp(label string) string {
	return counted("Start,PSAP,Calls,Avg Duration",
		"{start},North,{most},90\n{start},South,{rest},90\n{start},"+label+",{n},90")
}

func TestMisleadingCountsGiveTheTrueTraffic(t *testing.T) {
	_, calls := writeCounts("", "")
	want := 0.0
	for _, n := range calls {
		want += float64(n)
	}
	const cms = "Start,Avg Speed Ans,Avg Aban Time,ACD Calls,Avg ACD Time,Aban Calls"
	for title, c := range map[string]struct {
		content string
		options Options
	}{
		"a roll-up":            {content: withRollUp("Countywide")},
		"a roll-up by another": {withRollUp("Franklin"), Options{Filter: "PSAP!=Franklin"}},
		"running totals":       {runningTotals(), Options{CountIs: countIsCumulative}},
		"wrap-up": {content: counted("Start,Contacts handled,Average agent interaction time,"+
			"Average after contact work time,Average handle time", "{start},{n},90,30,120")},
		"the wait added to talk": {
			counted(cms, "{start},10,30,{most},100,{rest}"), Options{DurationColumn: "Avg ACD Time+Avg Speed Ans"},
		},
		"the abandoned calls' wait added too": {
			counted(cms, "{start},10,30,{most},100,{rest}"),
			Options{DurationColumn: "Avg ACD Time+Avg Speed Ans+Avg Aban Time"},
		},
		"usage per trunk": {content: counted("TGN,Start,Trunks,PC,Seconds of Usage/Trk", "A,{start},90,{n},{n}")},
		"maintenance": {content: counted("TGN,Start,PC,Total Usage (s),Maint Usage (s)", "A,{start},{n},{sum},0") +
			"B,2024-05-13 00:00:00,0,1800,1800\nB,2024-05-13 00:30:00,0,0,0\nA,2024-05-16 00:00:00,0,1800,1800\n"},
	} {
		log := read(t, c.content, c.options)
		busy := 0.0
		for _, row := range log.Calls {
			busy += float64(row.Count) * row.Duration.Seconds()
		}
		if total(log.Calls) != want || math.Abs(busy/want-90) > 0.01 {
			t.Errorf("%s: %v calls of %v s from %s, want %v of 90", title, total(log.Calls), busy/want,
				log.Columns, want)
		}
	}
}

func TestRandomCountsAreNeitherRollUpsNorRunningTotals(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 6))
		text := "Hour,PSAP,Calls\n"
		for hour := range 24 {
			for psap, mean := range []int{2, 2, 4} {
				text += fmt.Sprintf("%d,P%d,%d\n", hour, psap, random.IntN(mean*(1+hour/4)))
			}
		}
		if log := read(t, text, Options{}); len(log.Calls) != 72 {
			t.Errorf("seed %d: %d rows; %q", seed, len(log.Calls), log.Warnings)
		}
	}
}

func TestRefusalsNameWhatWorks(t *testing.T) {
	const usage = "TGN,Start,Peg,Ovfl,CCS"
	good := counted(usage, "A,{start},{n},0,{ccs}")
	for _, c := range []struct{ content, want string }{
		{withRollUp("Franklin"), `"PSAP!=Franklin"`},
		{runningTotals(), "--count-is"},
		{counted("Start,Calls,Avg Talk", "{start},{n},122000"), "--duration-unit"},
		{counted("TGN,Start,PC,CCS/Trk", "A,{start},{n},{ccs}"), "the usage of one trunk"},
		{writeCalls("Start Time,Duration", "day {id} at noon,{length}"), "not in a known form"},
		{good + "A,2024-05-16 00:00:00,9,0,#N/A\n", "cell E146 holds the spreadsheet error #N/A"},
		{good + "A,2024-05-16 00:00:00,0,0,#REF!\n", "cell E146"},
		{good + "A,2024-05-16 00:00:00,9,#N/A,9\n", "cell D146"},
		{good + "#N/A,2024-05-16 00:00:00,9,0,9\n", "cell A146"},
		{counted(usage, "A,{start},{n},#N/A,{ccs}"), "cell D2"},
		{writeCalls("Start,Duration", "{start},{length}") + "2024-05-16 00:00:07,#VALUE!\n", "cell B202"},
	} {
		if _, err := Read(save(t, c.content), Options{}); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%.50q: got %v, want %s", c.content, err, c.want)
		}
	}
	// The mean of no calls is a division by zero, and hides nothing.
	read(t, counted("Start,Calls,Avg Talk", "{start},{n},90")+"2024-05-16 00:00:00,0,#DIV/0!\n", Options{})
}

func TestUnlikelyLengthsAreNotSizedOn(t *testing.T) {
	for unit, content := range map[string]string{
		"min": writeCalls("Start,Duration", "{start},{minutes}"), "mm.ss": shiftedClocks(),
	} {
		var problem *OptionError
		err := read(t, content, Options{}).CheckLengths()
		if !errors.As(err, &problem) || !strings.HasPrefix(problem.Values, unit+" ") {
			t.Errorf("%s: got %v", unit, err)
		}
		for _, stated := range []string{unit, "s"} {
			if err := read(t, content, Options{DurationUnit: stated}).CheckLengths(); err != nil {
				t.Errorf("%s: got %v", stated, err)
			}
		}
	}
}

func TestWarningsNameWhatCouldChangeTheAnswer(t *testing.T) {
	twoKinds := func(header, first, second string) string {
		return writeCalls("Start,Duration,"+header, "{start},{length},"+first+"\n{end},40,"+second)
	}
	for want, content := range map[string]string{
		`"Dir=VALUE"`:         twoKinds("Dir", "1", "2"),
		`"Cond-Code=VALUE"`:   twoKinds("Cond-Code", "9", "7"),
		`"In/Out=VALUE"`:      twoKinds("In/Out", "Orig", "Term"),
		`"Line=VALUE"`:        twoKinds("Line", "E911", "Front desk"),
		`"Trunk Group=VALUE"`: twoKinds("Trunk Group", "E911", "Admin"),
		`"AHT - Avg ACW"`:     counted("Start,Calls,AHT,Avg ACW", "{start},{n},120,30"),
		`"CCS - Maint CCS"`:   counted("TGN,Start,Peg,CCS,Maint CCS", "A,{start},{n},{ccs},1"),
		"times are in UTC":    writeCalls("Start Time (GMT),Duration", "{start},{length}"),
	} {
		if log := read(t, content, Options{}); !warned(log, want) {
			t.Errorf("%s: got %q", want, log.Warnings)
		}
	}
}

func TestEachWeekdayHasASeventhOfThePeriod(t *testing.T) {
	wide := "Hour,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n"
	long := "Weekday,Hour,Calls\n"
	for hour := range 24 {
		wide += fmt.Sprintf("%d,8,8,8,8,8,8,8\n", hour)
		for _, weekday := range weekdays[:week] {
			long += fmt.Sprintf("%s,%d,8\n", weekday, hour)
		}
	}
	for _, content := range []string{wide, long} {
		for _, days := range []int{14, 2} {
			if got := read(t, content, Options{Days: days}).Covered()[9]; got != 14 {
				t.Errorf("%.20q with %d days covers %v", content, days, got)
			}
		}
	}
}

func TestUsageWithNoCountNamesNoTalkFlag(t *testing.T) {
	usage, err := ReadUsage([]string{save(t, counted("TGN,Start,CCS", "A,{start},{ccs}"))}, Options{})
	if err != nil || !warned(usage.Log, "worked out from the usage") || warned(usage.Log, "--talk") {
		t.Errorf("got %+v, %v", usage, err)
	}
}
