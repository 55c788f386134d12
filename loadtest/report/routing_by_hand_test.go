package report_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// onTheLine has one round sector, 1,000 m in radius, that stands on the line between two PSAPs. Signalling takes no
// time, so a call's time to ring is its wait for routing. East is on SIP and west on MF.
var onTheLine = []string{
	"version: 1",
	"timing: ideal",
	"boundaries: {file: areas.geojson}",
	"tandems: [{id: t1, routes_by: location}]",
	"ali_hosts: [{id: ali1}, {id: ali2}]",
	"carriers: [{id: c, mpcs: [mpc1, mpc2], routing_fix: {time: 2s, uncertainty_m: 0}}]",
	"switches: [{id: msc, carrier: c, routes: [msc-t1]}]",
	"psaps: [{id: west}, {id: east}]",
	"esns: [{esn: 1, psap: west}, {esn: 2, psap: east}]",
	"sectors: [{esrd: 613-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -75, radius_m: 1000}]",
	groups(""),
	"traffic: [{switch: msc, calls_per_hour: 60, talk: 60s}]",
}

func groups(switchKeys string) string {
	return "trunk_groups: [{id: msc-t1, from: msc, to: t1, trunks: 30, default_esn: 1" + switchKeys + "}, " +
		"{id: t1-west, from: t1, to: west, trunks: 30}, {id: t1-east, from: t1, to: east, trunks: 30, signalling: SIP}]"
}

func fix(keys string) string { return "carriers: [{id: c, mpcs: [mpc1, mpc2], " + keys + "}]" }

// runOnTheLine replaces or adds top-level keys. In moved.geojson the line is 500 m further east.
func runOnTheLine(t *testing.T, calls uint64, keys ...string) *report.Result {
	t.Helper()
	areas, err := os.ReadFile(filepath.Join(testenv.Root(t), "examples", "boundaries", "areas.geojson"))
	if err != nil {
		t.Fatal(err)
	}
	line := fmt.Sprintf("[%f,", -75+500/(111_195*math.Cos(math.Pi/4)))
	net := loadFiles(t, map[string]string{
		"areas.geojson":   string(areas),
		"moved.geojson":   strings.ReplaceAll(string(areas), "[-75,", line),
		"renamed.geojson": strings.ReplaceAll(string(areas), "east", "gone"),
		"base.yaml":       strings.Join(onTheLine, "\n"),
		"net.yaml":        "version: 1\nextends: base.yaml\n" + strings.Join(keys, "\n"),
	})
	return simulate(t, net, traffic.Length{Calls: calls}, 1)
}

// wantShare allows four standard errors, and so none if the share is 0 or 1.
func wantShare(t *testing.T, what string, count, among uint64, want float64) {
	t.Helper()
	got := float64(count) / float64(among)
	if math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/float64(among)) {
		t.Errorf("the share %s is %.4f, want %.4f", what, got, want)
	}
}

func TestSharesRoutedByLocationMatchThoseWorkedOutByHand(t *testing.T) {
	normalBelow := func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
	// A lognormal with mean 3 s and standard deviation 1.5 s.
	sigma := math.Sqrt(math.Log(1.25))
	byDefault := normalBelow((math.Log(5.15/3) + sigma*sigma/2) / sigma)
	// An error of scale s moves as many callers across the line as stand in a strip 2R long, and s/√(2π) wide on each
	// side of it.
	scale := 100 / math.Sqrt(2*math.Log(10))
	acrossTheLine := 2 * 2000 * scale / math.Sqrt(2*math.Pi) / (math.Pi * 1000 * 1000)
	for name, c := range map[string]struct {
		keys          []string
		routed, wrong float64
	}{
		"exact positions":     {nil, 1, 0},
		"exact, while moving": {[]string{"callers: {moving: 1}"}, 1, 0},
		"an error of 100 m":   {[]string{fix("routing_fix: {uncertainty_m: 100}")}, 1, acrossTheLine},
		"times from 0 to 8 s": {
			[]string{fix("routing_fix: {time: {uniform: [0s, 8s]}, uncertainty_m: 0}")}, 5.0 / 8, 3.0 / 16,
		},
		"the carrier's own fix_time": {
			[]string{fix("fix_time: {uniform: [0s, 20s]}, routing_fix: {uncertainty_m: 0}")}, 0.25, 0.375,
		},
		"by value": {
			[]string{
				fix("routing_fix: {time: {uniform: [0s, 8s]}, uncertainty_m: 0}"),
				groups(", signalling: SIP, location: value"), "faults: [{down: lis1}, {down: lis2}]",
			},
			5.0 / 8, 3.0 / 16,
		},
		"fixes that fail": {[]string{fix("fix_failure: 0.2, routing_fix: {uncertainty_m: 0}")}, 0.8, 0.1},
		// The wait starts when the IAM arrives, 0.15 s after dialling.
		"the default time": {
			[]string{"timing: realistic", fix("routing_fix: {uncertainty_m: 0}")}, byDefault, (1 - byDefault) / 2,
		},
		"an ESRK": {
			[]string{"esrk_pools: [{id: p, switch: msc, esn: 1, first: 613-211-0000, keys: 30}]"}, 1, 0,
		},
		"an unknown ESRD": {[]string{"faults: [{emptied: t1}, {emptied: lis1}, {emptied: lis2}]"}, 1, 0},
		"by sector":       {[]string{"tandems: [{id: t1}]"}, 0, 0.5},
	} {
		t.Run(name, func(t *testing.T) {
			r := runOnTheLine(t, 20_000, c.keys...)
			wantShare(t, "routed by location", r.Calls.RoutedByLocation, r.Calls.Offered, c.routed)
			wantShare(t, "at the wrong PSAP", r.Calls.WrongJurisdiction, r.Calls.Offered, c.wrong)
			if r.Calls.Misrouted+r.Calls.DefaultRouted > 0 || r.Calls.Answered != r.Calls.Offered {
				t.Errorf("the calls are %+v", r.Calls)
			}
		})
	}
}

func TestTimeToRingUnderEachFaultIsAsWorkedOutByHand(t *testing.T) {
	for _, c := range []struct {
		keys    string
		seconds float64
		// cause is why every call falls back, if it does.
		cause    string
		degraded bool
	}{
		{"faults: []", 2, "", false},
		{"faults: [{down: ecrf1}]", 2, "", false},
		{"faults: [{hung: ecrf1}]", 3, "", false},
		{"faults: [{slow: ecrf1, delay: 400ms}]", 2.4, "", false},
		{"faults: [{slow: ecrf1, delay: 1500ms}]", 3, "", false},
		{"faults: [{partition: [t1, ecrf1]}]", 3, "", false},
		{"faults: [{down: ecrf1}, {down: ecrf2}]", 2, "ecrf_failed", true},
		{"faults: [{hung: ecrf1}, {hung: ecrf2}]", 4, "ecrf_failed", true},
		{"faults: [{down: lis1}]", 2, "", false},
		{"faults: [{hung: lis1}]", 2, "", false},
		{"faults: [{down: lis1}, {down: lis2}]", 0, "location_server_failed", true},
		{"faults: [{hung: lis1}, {hung: lis2}]", 5, "location_server_failed", true},
		// The registration, the request and the MPC's answer are each 1.5 s late.
		{"faults: [{down: lis1}, {slow: lis2, delay: 1500ms}]", 4.5, "", false},
		{"faults: [{down: mpc1}]", 2, "", false},
		{"faults: [{down: mpc1}, {down: mpc2}]", 0, "mpc_unreachable", true},
		{fix("routing_fix: {time: 5s, uncertainty_m: 0}"), 5, "", false},
		{fix("routing_fix: {time: 5001ms}"), 5, "location_timeout", false},
		{fix("routing_fix: {time: 2s, uncertainty_m: 1001}"), 5, "too_coarse", false},
		{"tandems: [{id: t1, routes_by: location, location_wait: 1s}]", 1, "location_timeout", false},
	} {
		t.Run(c.keys, func(t *testing.T) {
			r := runOnTheLine(t, 200, c.keys)
			if ring := r.Times.DialToRing; math.Abs(ring.Mean-c.seconds) > 1e-4 || ring.Calls != 200 {
				t.Errorf("%d calls ring after %v s, want %v", ring.Calls, ring.Mean, c.seconds)
			}
			if math.Abs(r.Routing.MeanWaitS-c.seconds) > 1e-4 {
				t.Errorf("the wait is %v s, want %v", r.Routing.MeanWaitS, c.seconds)
			}
			fallbacks := r.Routing.Fallbacks
			if c.cause == "" && r.Calls.RoutedByLocation != 200 ||
				c.cause != "" && (r.Calls.FellBack != 200 || len(fallbacks) != 1 || fallbacks[0].Cause != c.cause) {
				t.Errorf("%d were routed by location, and these fell back: %+v", r.Calls.RoutedByLocation, fallbacks)
			}
			if (r.Calls.Degraded == 200) != c.degraded {
				t.Errorf("%d calls are degraded", r.Calls.Degraded)
			}
		})
	}
}

func TestCallsThatCanHaveNoPositionDoNotWait(t *testing.T) {
	for _, keys := range []string{
		fix("routing_fix: {available: false}"),
		"carriers: [{id: c}]",
		"sectors: [{esrd: 613-511-0001, switch: msc, esn: 1, lat: 45, lon: -75}]",
		"sectors: []\nlines: [{number: 613-555-0100, switch: msc, esn: 2}]",
		"callers: {missing_callback: 1}",
	} {
		r := runOnTheLine(t, 100, keys)
		if r.Routing.NoPosition != 100 || r.Calls.FellBack != 0 || r.Times.DialToRing.Max != 0 ||
			r.Calls.Phase1 != 100 {
			t.Errorf("with %s, calls ring after %v s: %+v, %+v", keys, r.Times.DialToRing.Max, r.Routing, r.Calls)
		}
	}
}

func TestTheWaitHoldsATrunkOnlyOnceTheSwitchHasSentTheCall(t *testing.T) {
	erlangs := func(keys ...string) float64 { return runOnTheLine(t, 2000, keys...).TrunkGroups[0].Erlangs }
	atOnce := erlangs(fix("routing_fix: {time: 0s, uncertainty_m: 0}"))
	// The calls last 60 s, and wait for 2 s.
	if got := erlangs() / atOnce; math.Abs(got-62.0/60) > 0.003 {
		t.Errorf("the wait at the tandem multiplies the traffic by %.4f", got)
	}
	if got := erlangs(groups(", signalling: SIP, location: value")) / atOnce; math.Abs(got-1) > 1e-4 {
		t.Errorf("the wait at the switch multiplies the traffic by %.4f", got)
	}
}

func TestAResultNamesTheECRFWhoseBoundaryIsWrong(t *testing.T) {
	// The strip from the line to half the radius has this share of the circle.
	strip := 0.5 - (1.0/3 - math.Sqrt(3)/(4*math.Pi))
	for keys, ecrf := range map[string]string{
		"faults: [{stale_boundaries: ecrf1, file: moved.geojson}]":            "ecrf1",
		"ecrfs: [{id: a}, {id: b, file: moved.geojson}]\nfaults: [{down: a}]": "b",
	} {
		r := runOnTheLine(t, 10_000, keys)
		wantShare(t, "at the wrong PSAP", r.Calls.WrongJurisdiction, r.Calls.Offered, strip)
		found := r.Routing.Mismappings
		if len(found) != 1 || found[0].ECRF != ecrf || found[0].Area != "east" || found[0].PSAP != "west" ||
			found[0].Calls != r.Calls.WrongJurisdiction || found[0].Lon < -75 {
			t.Errorf("with %s, %d calls are wrong, and the result names %+v", keys, r.Calls.WrongJurisdiction, found)
		}
	}
	if r := runOnTheLine(t, 2000, fix("routing_fix: {uncertainty_m: 300}")); r.Routing.Wrong == 0 ||
		len(r.Routing.Mismappings) > 0 {
		t.Errorf("errors of position give %+v", r.Routing)
	}
	r := runOnTheLine(t, 2000, "faults: [{stale_boundaries: ecrf1, file: renamed.geojson, at: 0s, for: 10h}]")
	during := r.Faults[0].Calls
	wantShare(t, "mapped to an unknown PSAP", during.FellBack, during.Offered, 0.5)
	if r.Calls.FellBack != during.FellBack || r.Routing.Fallbacks[0].Cause != "unknown_psap" {
		t.Errorf("%d fell back during the fault, and in all %+v", during.FellBack, r.Routing.Fallbacks)
	}
}

func TestAPSAPOnSIPGetsItsDisplaysFromTheLocationServers(t *testing.T) {
	const inEast = "sectors: [{esrd: 613-511-0001, switch: msc, esn: 2, class: WL2, lat: 45, lon: -74.9}]"
	const rebids = "psaps: [{id: west}, {id: east, rebid: {after: 30s}}]"
	for _, c := range []struct {
		keys                       string
		phase2, late, none, flawed uint64
	}{
		{"faults: [{down: ali1}, {down: ali2}]", 50, 0, 0, 0},
		{"faults: [{down: lis1}]", 50, 0, 0, 0},
		{"faults: [{hung: lis1}]", 50, 50, 0, 50},
		{"faults: [{down: lis1}, {down: lis2}]", 0, 0, 50, 50},
		// The rebid comes after the references have expired.
		{"location_servers: [{id: a, reference_life: 20s}, {id: b, reference_life: 20s}]", 50, 0, 0, 50},
	} {
		calls := runOnTheLine(t, 50, inEast, rebids, c.keys).Calls
		if calls.Phase2 != c.phase2 || calls.LateDisplay != c.late || calls.NoDisplay != c.none ||
			calls.Degraded != c.flawed {
			t.Errorf("with %s, the calls are %+v", c.keys, calls)
		}
	}
}
