package sizing_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// pair is one switch and one PSAP on a pair of tandems, with 8 erlangs.
const pair = `
version: 1
timing: ideal
tandems: [{id: t1, mate: t2}, {id: t2}]
carriers: [{id: abc}]
switches: [{id: m, carrier: abc, routes: [m-t1, m-t2]}]
psaps: [{id: city, positions: 100}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: m, esn: 47}]
traffic: [{switch: m, calls_per_hour: 240, talk: {exponential: 120s}}]
trunk_groups:
  - {id: m-t1, from: m, to: t1, trunks: 4}
  - {id: m-t2, from: m, to: t2, trunks: 4}
  - {id: t2-t1, from: t2, to: t1, trunks: 50}
  - {id: t1-city, from: t1, to: city, trunks: 50}
  - {id: t2-city, from: t2, to: city, trunks: 50}
`

// single is the same on one tandem.
const single = `
version: 1
timing: ideal
tandems: [{id: t1}]
carriers: [{id: abc}]
switches: [{id: m, carrier: abc, routes: [m-t1]}]
psaps: [{id: city, positions: 100}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: m, esn: 47}]
traffic: [{switch: m, calls_per_hour: 240, talk: {exponential: 120s}}]
trunk_groups:
  - {id: m-t1, from: m, to: t1, trunks: 4}
  - {id: t1-city, from: t1, to: city, trunks: 50}
`

// variant is pair with some text replaced.
func variant(t *testing.T, oldNew ...string) *network.Network {
	t.Helper()
	net, _, err := network.Build(scenario.Parse("pair.yaml", []byte(strings.NewReplacer(oldNew...).Replace(pair))))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func brief(calls uint64, target float64) sizing.Options {
	return sizing.Options{Options: study.Options{Seed: 1, Length: traffic.Length{Calls: calls}}, Target: target}
}

func size(t *testing.T, net *network.Network, options sizing.Options) *sizing.Result {
	t.Helper()
	result, err := sizing.Size(t.Context(), net, options)
	if err != nil || !result.Confirmed {
		t.Fatalf("%v, %+v", err, result)
	}
	return result
}

func group(t *testing.T, r *sizing.Result, id string) sizing.Group {
	t.Helper()
	all := slices.Concat(r.TrunkGroups, r.ESRKPools)
	return all[slices.IndexFunc(all, func(g sizing.Group) bool { return g.ID == id })]
}

func codes(g sizing.Group) (all string) {
	for _, reason := range g.Reasons {
		all += " " + reason.Code
	}
	return strings.TrimSpace(all)
}

// The expected sizes are read from the ITU's Erlang B table.
func TestWithPoissonTrafficASwitchsGroupsEqualErlangB(t *testing.T) {
	for _, c := range []struct {
		erlangs, target float64
		talk            string
		want            int
	}{
		{20, 0.001, "{exponential: 120s}", 35},
		{20, 0.01, "120s", 30},
		{4, 0.001, "{lognormal: {mean: 120s, sd: 200s}}", 12},
		{100, 0.02, "{exponential: 120s}", 113},
		{0.0001, 0.001, "120s", 2},
	} {
		r := size(t, variant(t, "240", fmt.Sprint(30*c.erlangs), "{exponential: 120s}", c.talk, "positions: 100",
			"positions: 300"), brief(10_000, c.target))
		for _, id := range []string{"m-t1", "m-t2", "t1-city", "t2-city"} {
			if g := group(t, r, id); g.Trunks != c.want || g.DS1s != (c.want+23)/24 || g.Erlangs != c.erlangs ||
				g.Method != sizing.ByFormula {
				t.Errorf("%v erlangs at %v: %s has %d trunks for %v erlangs by %s, want %d", c.erlangs, c.target, id,
					g.Trunks, g.Erlangs, g.Method, c.want)
			}
		}
	}
}

// The ITU's table gives 18 trunks for 8 erlangs at P.001.
func TestSIPGroupsAreSizedLikeAnyOthers(t *testing.T) {
	net := variant(t, "trunks: 4}", "trunks: 4, signalling: SIP}", "trunks: 50}", "trunks: 50, signalling: SIP}")
	r := size(t, net, brief(10_000, 0.001))
	for _, id := range []string{"m-t1", "m-t2", "t1-city", "t2-city"} {
		if g := group(t, r, id); g.Trunks != 18 {
			t.Errorf("%s has %d sessions, want 18", id, g.Trunks)
		}
	}
}

// A log of 200 calls cannot show P.001 of any size.
func TestTooFewCallsNeverMeanThatNoOrderIsNeeded(t *testing.T) {
	log := "start,duration\n"
	for call := range 200 {
		log += fmt.Sprintf("2025-06-02 %02d:%02d:00,120\n", call*7/60, call*7%60)
	}
	path := filepath.Join(t.TempDir(), "calls.csv")
	if err := os.WriteFile(path, []byte(log), 0o600); err != nil {
		t.Fatal(err)
	}
	net := variant(t, "calls_per_hour: 240, talk: {exponential: 120s}", "log: "+path, "trunks: 4}", "trunks: 40}")
	r, err := sizing.Size(t.Context(), net, brief(50, 0))
	if err != nil {
		t.Fatal(err)
	}
	g := group(t, r, "m-t1")
	if r.Confirmed || r.Failing || !slices.Contains(r.NotShown, "m-t1") || g.GradeOfService != tally.Undecided ||
		g.FewestPossible != g.Table || g.Confirmation.Offered != 200 {
		t.Errorf("%+v\n%+v", r, g.Grading)
	}
	for _, g := range r.TrunkGroups {
		if slices.Contains(r.NotShown, g.ID) && g.Trunks < g.Today {
			t.Errorf("%s is cut from %d to %d", g.ID, g.Today, g.Trunks)
		}
	}
	if r.Sized.TrunkGroups[0].Trunks != group(t, r, r.TrunkGroups[0].ID).Trunks || r.TrunkGroups[0].Trunks < g.Today {
		t.Errorf("the sized scenario has %d trunks", r.Sized.TrunkGroups[0].Trunks)
	}
	if text := r.Summary(); strings.Contains(text, "No trunks need") || !strings.Contains(text, "too few calls") {
		t.Error(text)
	}
}

func TestANetworkWhoseCallsNeverArriveIsNotConfirmed(t *testing.T) {
	r, err := sizing.Size(t.Context(), variant(t, "positions: 100", "positions: 0"), brief(10_000, 0.01))
	if err != nil {
		t.Fatal(err)
	}
	if text := r.Summary(); r.Confirmed || strings.Contains(text, "No trunks need") || !strings.Contains(text, "100%") {
		t.Error(text)
	}
}

func TestEachGroupIsExplained(t *testing.T) {
	r := size(t, variant(t, "240", "600"), brief(20_000, 0))
	primary := group(t, r, "m-t1")
	// The ITU's table has 20.52 erlangs on 35 trunks at P.001.
	if math.Abs(*primary.HeadroomPercent-2.6) > 0.11 || math.Abs(primary.OneFewer-0.0012012) > 1e-7 ||
		primary.Table != 35 || primary.Today != 4 || codes(primary) != "" {
		t.Errorf("m-t1: %+v %+v", primary, primary.Grading)
	}
	if g := group(t, r, "t2-city"); g.Table != 35 || g.Lost != "t1" || codes(g) != "tandem_lost" {
		t.Errorf("t2-city: %+v %+v", g, g.Grading)
	}
	// The overflow of one Poisson group is blocked as the further trunks of that group would block it.
	across := group(t, r, "t2-t1")
	exact := func(trunks int) float64 { return erlang.B(20, 35+trunks) / erlang.B(20, 35) }
	if exact(across.Trunks) >= 0.001 || exact(across.Trunks-1) < 0.001 || codes(across) != "overflow" {
		t.Errorf("t2-t1 has %d trunks for %q, which block %v", across.Trunks, codes(across), exact(across.Trunks))
	}
}

func TestRingingHoldsTrunksToo(t *testing.T) {
	g := group(t, size(t, variant(t, "positions: 100", "positions: 100, answer_time: 12s"), brief(10_000, 0)), "m-t1")
	if g.Erlangs != 8.8 || g.TableErlangs != 8 || g.Trunks != 20 || g.Table != 18 || codes(g) != "holding_time" {
		t.Errorf("%+v %+v", g, g.Grading)
	}
}

func TestAProfileIsSizedForItsBusyHour(t *testing.T) {
	profile := "profile: [" + strings.Repeat("0.2, ", 17) + "2.5" + strings.Repeat(", 1", 6) + "], talk:"
	if g := group(t, size(t, variant(t, "talk:", profile), brief(20_000, 0)), "m-t2"); g.Trunks != 35 ||
		g.BusyHour != "17:00" {
		t.Errorf("%+v %+v", g, g.Grading)
	}
}

func simulate(t *testing.T, file *scenario.File, length traffic.Length, seed uint64) *tally.Tally {
	t.Helper()
	net, _, err := network.Build(file, &scenario.Problems{})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := traffic.NewPlan(net, length)
	if err != nil {
		t.Fatal(err)
	}
	run, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return run.Tally
}

func TestARealMonthNeedsMoreThanTheTableSays(t *testing.T) {
	net, _, err := network.Load(testenv.Scenario(t, "seattle"))
	if err != nil {
		t.Fatal(err)
	}
	r := size(t, net, sizing.Options{})
	g := group(t, r, "msc1-t2")
	if g.Table != 13 || g.Trunks != 14 || math.Abs(g.TableErlangs-4.239) > 0.0005 ||
		!strings.Contains(g.Why(), "35 of 41,217 calls are blocked where the formula predicts 4") {
		t.Fatalf("%+v %+v", g, g.Grading)
	}
	// The curve comes from one run, and must be what a run on each number of trunks gives.
	r.Sized.Faults = []scenario.Fault{{Down: "t1"}}
	r.Sized.TrunkGroups[4].Trunks = 100
	for _, point := range g.Curve[3:] {
		r.Sized.TrunkGroups[1].Trunks = point.Trunks
		if blocked := simulate(t, r.Sized, traffic.Length{}, 0).Counts.Blocked; blocked != point.Blocked {
			t.Errorf("%d trunks block %d calls, and the curve has %d", point.Trunks, blocked, point.Blocked)
		}
	}
}

func TestSizesForBurstsHoldOnOtherCallers(t *testing.T) {
	testenv.Slow(t, "bursts take millions of calls to measure")
	r := size(t,
		variant(t, "120s}}]", "120s}}, {switch: m, calls_per_hour: 2, talk: 60s, burst: {callers: 20, over: 1m}}]"),
		brief(60_000, 0.01))
	g := group(t, r, "m-t2")
	if g.Trunks < g.Table+4 || codes(g) != "tandem_lost bursts" {
		t.Errorf("%+v %+v", g, g.Grading)
	}
	r.Sized.Faults = []scenario.Fault{{Down: "t1"}}
	for _, fewer := range []int{0, 4} {
		r.Sized.TrunkGroups[1].Trunks = g.Trunks - fewer
		if blocking := simulate(t, r.Sized, traffic.Length{Calls: 200_000}, 2).Blocking.Ratio(); blocking < 0.01 !=
			(fewer == 0) {
			t.Errorf("%d trunks block %v", g.Trunks-fewer, blocking)
		}
	}
}

func TestPoolsSharedRoutesAndBackups(t *testing.T) {
	r := size(t, variant(t,
		"[m-t1, m-t2]", "[m-t1, diverse, m-t2, spare]",
		"trunk_groups:", `esrk_pools: [{id: keys, switch: m, esn: 47, first: 416-511-0000, keys: 1}]
trunk_groups:
  - {id: diverse, from: m, to: t1, trunks: 2}
  - {id: spare, from: m, to: t2, trunks: 1, backup: true}
  - {id: t1-idle, from: t1, to: idle, trunks: 9}`,
		"psaps: [", "psaps: [{id: idle, positions: 3}, "), brief(10_000, 0))
	for id, want := range map[string]int{"m-t1": 12, "diverse": 6, "m-t2": 18, "spare": 2, "t1-idle": 2, "keys": 18} {
		if g := group(t, r, id); g.Trunks != want {
			t.Errorf("%s has %d, want %d", id, g.Trunks, want)
		}
	}
	if idle := r.PSAPs[0]; idle.Sized || idle.Staffed != 3 {
		t.Errorf("%+v", idle)
	}
	// The sector's own ESRD is the pool's second number.
	if r.Sized.ESRKPools[0].Keys != 1 || !strings.Contains(strings.Join(r.Warnings, ""), "keys needs 18 keys") {
		t.Errorf("%+v, %q", r.Sized.ESRKPools, r.Warnings)
	}
}

func TestTandemsAreLostTogetherOnlyIfNothingLinksThem(t *testing.T) {
	second := []string{"{id: t2}]", "{id: t2}, {id: t3, mate: t4}, {id: t4}]"}
	for want, edits := range map[string][]string{
		"[] [t1 t3] [t2 t4]": second,
		"[] [t1] [t2] [t3] [t4]": append(second, "trunk_groups:",
			"trunk_groups:\n  - {id: link, from: t2, to: t3, trunks: 2}"),
	} {
		var lost []string
		for _, c := range size(t, variant(t, edits...), brief(1000, 0)).Cases {
			lost = append(lost, fmt.Sprint(c.Lost))
		}
		if got := strings.Join(lost, " "); got != want {
			t.Errorf("the cases are %s, want %s", got, want)
		}
	}
}

func TestWhatTrunksCannotMendIsSaid(t *testing.T) {
	for want, edits := range map[string][]string{
		"With t1 lost, 100% of calls are blocked": {"[m-t1, m-t2]", "[m-t1]"},
		"answer_time of city alone misses":        {"positions: 100", "positions: 100, answer_time: 20s"},
		"A burst that happens once": {"120s}}]",
			"120s}}, {switch: m, talk: 60s, burst: {callers: 20, over: 1m, at: 1h}}]"},
	} {
		if r := size(t, variant(t, edits...), brief(2000, 0)); !strings.Contains(strings.Join(r.Warnings, "\n"), want) {
			t.Errorf("%q lack %q", r.Warnings, want)
		}
	}
	options := brief(2000, 0)
	options.Staffing = sizing.KeepPositions
	if _, err := sizing.Size(t.Context(), variant(t, "positions: 100", "positions: 7"), options); err == nil ||
		!strings.Contains(err.Error(), "any number of trunks") {
		t.Errorf("an overloaded PSAP gives %v", err)
	}
}

func TestACarrierWithMoreTrunksThanAPSAPCouldFloodIt(t *testing.T) {
	want := []sizing.Flood{{Carrier: "abc", PSAP: "city", CarrierTrunks: 120, PSAPTrunks: 100}}
	if r := size(t, variant(t, "trunks: 4}", "trunks: 60}"), brief(2000, 0)); !slices.Equal(r.Floods, want) {
		t.Errorf("%+v", r.Floods)
	}
}

func TestEveryRunGoesThroughTheSimulatorGivenAndWorkersChangeNothing(t *testing.T) {
	net := variant(t, "{id: t1, mate: t2}", "{id: t1}", "[m-t1, m-t2]", "[m-t1]",
		"  - {id: m-t2, from: m, to: t2, trunks: 4}\n", "", "  - {id: t2-t1, from: t2, to: t1, trunks: 50}\n", "")
	var outputs []string
	for _, workers := range []int{1, 3} {
		var seen uint64
		var progress float64
		options := brief(110_000, 0)
		options.Workers = workers
		options.Progress = func(done, _ float64) { progress = done }
		options.Simulator = func(
			ctx context.Context, net *network.Network, plan *traffic.Plan, o sim.Options,
		) (*tally.Run, error) {
			seen += plan.Calls
			return sim.Simulate(ctx, net, plan, o)
		}
		r := size(t, net, options)
		if seen != r.SimulatedCalls || progress != float64(seen) {
			t.Errorf("the simulator saw %d calls and progress reached %v, of %d", seen, progress, r.SimulatedCalls)
		}
		text, err := json.Marshal(r)
		if err != nil {
			t.Fatal(err)
		}
		outputs = append(outputs, string(text))
	}
	if outputs[0] != outputs[1] {
		t.Errorf("the results differ:\n%s\n%s", outputs[0], outputs[1])
	}
}

func TestAStoppedSizingGivesNoAnswer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := sizing.Size(ctx, variant(t), sizing.Options{}); r != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("%v, %v", r, err)
	}
}

// The run gives the village some 200 calls, whose talk is 7% off its mean as often as not.
func TestASmallPSAPsTrafficDoesNotDependOnTheDraw(t *testing.T) {
	r := size(t, variant(t,
		"psaps: [", "psaps: [{id: village, positions: 20}, ", "esns: [", "esns: [{esn: 28, psap: village}, ",
		"esn: 47}]\ntraffic", "esn: 47, weight: 19}, {esrd: 416-511-0002, switch: m, esn: 28}]\ntraffic",
		"trunk_groups:", "trunk_groups:\n  - {id: t1-village, from: t1, to: village, trunks: 2}"), brief(4000, 0))
	if g := group(t, r, "t1-village"); g.Erlangs != 0.4 || r.PSAPs[0].Erlangs != 0.4 {
		t.Errorf("%+v, %+v", g.Grading, r.PSAPs[0])
	}
}
