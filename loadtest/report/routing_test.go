package report_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// located has one sector around a site at 75° W. Each position is exact, and is ready after 2 s.
const located = `version: 1
boundaries: {file: areas.geojson}
tandems: [{id: t1, routes_by: location}]
ali_hosts: [{id: ali1}]
carriers: [{id: mobile, mpcs: [mpc], fix_time: 2s, routing_fix: {time: 2s, uncertainty_m: 0}}]
switches: [{id: msc, carrier: mobile, routes: [msc-t1]}]
psaps: [{id: west}, {id: east}]
esns: [{esn: 1, psap: west}, {esn: 2, psap: east}]
sectors: [{esrd: 613-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -75}]
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 20}
  - {id: t1-west, from: t1, to: west, trunks: 20}
  - {id: t1-east, from: t1, to: east, trunks: 20}
traffic: [{switch: msc, calls_per_hour: 60, talk: 60s}]
`

const locatedCalls = 500

// runLocated runs a scenario beside some files of areas. In areas.geojson west and east meet at the site. In
// moved.geojson west has all of the sector, and in overlap.geojson it has the east half together with east.
func runLocated(t *testing.T, text string) *report.Result {
	t.Helper()
	areas := func(westEnds, eastBegins float64) string {
		const feature = `{"type":"Feature","properties":{"Agency_ID":%q},"geometry":{"type":"Polygon",` +
			`"coordinates":[[[%[2]v,44],[%[3]v,44],[%[3]v,46],[%[2]v,46]]]}}`
		return `{"type":"FeatureCollection","features":[` + fmt.Sprintf(feature, "west", -76, westEnds) + "," +
			fmt.Sprintf(feature, "east", eastBegins, -74) + "]}"
	}
	net := loadFiles(t, map[string]string{
		"net.yaml": text, "areas.geojson": areas(-75, -75), "moved.geojson": areas(-74.5, -74.5),
		"overlap.geojson": areas(-74.5, -75), "half.geojson": areas(-75, -74.5),
	})
	return simulate(t, net, traffic.Length{Calls: locatedCalls}, 1)
}

func changed(oldAndNew ...string) string { return strings.NewReplacer(oldAndNew...).Replace(located) }

func TestGainedAndLostAccountForTheChangeInWrongCalls(t *testing.T) {
	for _, file := range []string{"areas.geojson", "overlap.geojson"} {
		for _, esn := range []string{"esn: 1, class", "esn: 2, class"} {
			text := changed("areas.geojson", file, "esn: 1, class", esn, "uncertainty_m: 0", "uncertainty_m: 500")
			byLocation := runLocated(t, text)
			bySector := runLocated(t, strings.Replace(text, ", routes_by: location", "", 1))
			routing := byLocation.Routing
			if bySector.Calls.WrongJurisdiction+routing.Lost != byLocation.Calls.WrongJurisdiction+routing.Gained {
				t.Errorf("with %s and %s, the sector gets %d wrong, and location has %+v", file, esn,
					bySector.Calls.WrongJurisdiction, routing)
			}
		}
	}
}

func TestAConditionWithNothingToMeasureNeverPasses(t *testing.T) {
	unplaced := changed(", class: WL2, lat: 45, lon: -75", "")
	for _, condition := range []string{"wrong_jurisdiction < 1%", "wrong_jurisdiction = 0 calls", "fell_back = 0"} {
		r := runLocated(t, unplaced+"expect: ["+condition+"]")
		if e := r.Expectations[0]; r.Accepted() || !strings.HasPrefix(e.Finding(), "nothing to measure") {
			t.Errorf("%s gives %+v", condition, e)
		}
	}
}

// Each of these is true as it stands, and passed in the released version.
func TestHarmThatNoCallMetIsMeasuredAsNone(t *testing.T) {
	r := runLocated(t, located+"faults: [{down: t1}]\n"+
		"expect: [misroutes = 0, cut_off = 0, no_record = 0 calls, two_active_time = 0s]")
	if !r.Accepted() {
		t.Errorf("%+v", r.Expectations)
	}
}

func TestWrongJurisdictionIsAShareOfTheJudgedCalls(t *testing.T) {
	// Half of the callers are in no area, and the others are all in west's while the sector goes to east.
	text := changed("areas.geojson", "half.geojson", "esn: 1, class", "esn: 2, class", ", routes_by: location", "")
	r := runLocated(t, text+"expect: [wrong_jurisdiction < 60%, wrong_jurisdiction = 0]")
	if got := r.Expectations[0].Finding(); got != "measured 100%" || r.Calls.Judged > 0.6*locatedCalls {
		t.Errorf("of %d judged calls, the expectation %s", r.Calls.Judged, got)
	}
	want := fmt.Sprintf("measured %d of %[1]d calls", r.Calls.Judged)
	if got := r.Expectations[1].Finding(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSlowServersDegradeACallAndASlowHandsetDoesNot(t *testing.T) {
	for text, want := range map[string]struct {
		cause    string
		degraded uint64
	}{
		located + "faults: [{slow: lis1, delay: 3s}, {slow: lis2, delay: 3s}]": {"position_delayed", locatedCalls},
		located + "faults: [{slow: mpc, delay: 6s}]":                           {"position_delayed", locatedCalls},
		changed("{time: 2s", "{time: 6s"):                                      {"location_timeout", 0},
	} {
		r := runLocated(t, text)
		fallbacks := r.Routing.Fallbacks
		if len(fallbacks) != 1 || fallbacks[0].Cause != want.cause || r.Calls.Degraded != want.degraded {
			t.Errorf("%d calls are degraded, with %+v; want %+v", r.Calls.Degraded, fallbacks, want)
		}
	}
}

func TestStaleBoundariesDegradeTheCallsThatTheySendWrong(t *testing.T) {
	r := runLocated(t, located+"faults: [{stale_boundaries: ecrf1, file: moved.geojson}]")
	wrong := r.Calls.WrongJurisdiction
	if wrong < 0.4*locatedCalls || r.Calls.Degraded != wrong {
		t.Errorf("%d calls are wrong, and %d degraded", wrong, r.Calls.Degraded)
	}
	var text strings.Builder
	if err := r.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`Fell back +Wrong PSAP\n.* 0 +%d\n`, `wrong.(?i:psap) +wrong_boundary +%d\n`} {
		if !regexp.MustCompile(fmt.Sprintf(want, wrong)).MatchString(text.String()) {
			t.Errorf("the report lacks %q:\n%s", want, &text)
		}
	}
}

func TestACallerWhoHangsUpInTheWaitIsHeldByValueAsByReference(t *testing.T) {
	for _, location := range []string{"value", "reference"} {
		r := runLocated(t, changed("to: t1,", "to: t1, signalling: SIP, location: "+location+",")+
			"callers: {patience: 1s}")
		if r.Calls.Abandoned != locatedCalls || r.Routing.Held != locatedCalls || r.Routing.MeanWaitS != 1 {
			t.Errorf("by %s, %d callers hung up, and the routing is %+v", location, r.Calls.Abandoned, r.Routing)
		}
	}
}
