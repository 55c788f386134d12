package sizing_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// queueBlocking is that of M/M/positions/trunks.
func queueBlocking(erlangs float64, positions, trunks int) float64 {
	term := 1.0
	sum := 1.0
	for n := 1; n <= trunks; n++ {
		term *= erlangs / float64(min(n, positions))
		sum += term
	}
	return term / sum
}

func TestCallsThatQueueNeedTheTrunksThatTheoryGives(t *testing.T) {
	options := brief(20_000, 0.017)
	options.Staffing = sizing.KeepPositions
	r := size(t, variant(t, "positions: 100", "positions: 10"), options)
	g := group(t, r, "m-t1")
	if exact := queueBlocking(8, 10, g.Trunks); exact >= 0.017 || !strings.HasSuffix(codes(g), "queueing") {
		t.Errorf("%d trunks for %q block %v", g.Trunks, codes(g), exact)
	}
	// One fewer is ruled out by an interval that holds the truth, and not by the longer queue of an unhindered run.
	fewer := g.Curve[slices.IndexFunc(g.Curve, func(p sizing.Point) bool { return p.Trunks == g.Trunks-1 })].Blocking
	if exact := queueBlocking(8, 10, g.Trunks-1); fewer.High < 0.017 ||
		math.Abs(fewer.Estimate-exact) > fewer.High-fewer.Low {
		t.Errorf("%d trunks block %+v, and in theory %v", g.Trunks-1, fewer, exact)
	}
	// By Erlang C, 11 positions answer 83% within 15 s and 12 answer 92%.
	if p := r.PSAPs[0]; p.Positions != 12 || p.Staffed != 10 || *r.Sized.PSAPs[0].Positions != 10 {
		t.Errorf("%+v", p)
	}
}

// For three hours 8 erlangs meet 7 positions. Each trunk then lowers the blocking by only a few percent.
func TestAnOverloadedPeakGetsARangeThatHoldsTheAnswer(t *testing.T) {
	testenv.Slow(t, "a long queue takes many runs")
	profile := "profile: [" + strings.Repeat("0.1, ", 21) + "1, 1, 1], talk:"
	options := brief(10_000, 0.05)
	options.Staffing = sizing.KeepPositions
	text := strings.NewReplacer("talk:", profile, "positions: 100", "positions: 7").Replace(single)
	net, _, err := network.Build(scenario.Parse("peak.yaml", []byte(text)))
	if err != nil {
		t.Fatal(err)
	}
	r := size(t, net, options)
	peak := callCentre{talkS: 120, callsPerHour: net.Sources[0].CallsPerHour}
	for hour := range peak.positions {
		peak.positions[hour] = 7
	}
	g := group(t, r, "m-t1")
	if blocking := peak.worstHour(g.Trunks); blocking >= 0.05 || blocking < 0.03 ||
		peak.worstHour(g.FewestPossible-1) < 0.05 ||
		!strings.Contains(strings.Join(r.Warnings, ""), "only hold a queue") {
		t.Errorf("%s trunks block %v; %q", g.NeededText(), blocking, r.Warnings)
	}
	t.Logf("%s trunks, from %d calls", g.NeededText(), r.SimulatedCalls)
}

func TestEachShiftIsSizedAndNoneIsCut(t *testing.T) {
	profile := "profile: [" + strings.Repeat("0.25, ", 12) + "1" + strings.Repeat(", 1", 11) + "], talk:"
	r := size(t, variant(t, "talk:", profile, "positions: 100",
		`shifts: [{from: "12:00", positions: 3}, {from: "00:00", positions: 9}]`), brief(60_000, 0.01))
	night := r.PSAPs[0]
	day := r.PSAPs[1]
	if night.Positions != 5 || night.Staffed != 9 || day.Positions != 12 || day.From != "12:00" {
		t.Errorf("%+v, %+v", night, day)
	}
	if shifts := r.Sized.PSAPs[0].Shifts; shifts[0].Positions != 12 || shifts[1].Positions != 9 {
		t.Errorf("%+v", shifts)
	}
}

// Too few calls are blocked in so short a run to show that Erlang B's 4 trunks block twice the target.
func TestASmallPSAPsQueueIsAllowedForByFormula(t *testing.T) {
	options := brief(3000, 0)
	options.Staffing = sizing.KeepPositions
	r := size(t, variant(t, "240", "12", "positions: 100", "positions: 2"), options)
	for _, id := range []string{"m-t1", "m-t2", "t1-city", "t2-city"} {
		g := group(t, r, id)
		if exact := queueBlocking(0.4, 2, 5); g.Trunks != 5 || math.Abs(g.Blocking/exact-1) > 0.15 ||
			!strings.HasSuffix(codes(g), "queueing") {
			t.Errorf("%s has %d trunks for %q, said to block %v; 5 block %v", id, g.Trunks, codes(g), g.Blocking, exact)
		}
	}
}

// Erlang B gives 0.0092 for 3 erlangs on 8 trunks, and quick redials take that over the target.
func TestRedialsAreAllowedForByFormula(t *testing.T) {
	r := size(t, variant(t, "240", "92", "trunk_groups:", "callers: {redial: {share: 85%, after: 5s}}\ntrunk_groups:"),
		brief(1000, 0.01))
	g := group(t, r, "m-t2")
	if g.Table != 8 || g.Trunks != 9 || codes(g) != "tandem_lost redials" {
		t.Fatalf("%+v %+v", g, g.Grading)
	}
	r.Sized.Faults = []scenario.Fault{{Down: "t1"}}
	r.Sized.TrunkGroups[1].Trunks = 8
	if measured := simulate(t, r.Sized, traffic.Length{Calls: 600_000}, 2).Blocking.Ratio(); math.Abs(g.OneFewer/
		measured-1) > 0.08 {
		t.Errorf("8 trunks block %v, and were said to block %v", measured, g.OneFewer)
	}
}

func TestTheFewestPositionsGetTheTrunksThatTheirQueueNeeds(t *testing.T) {
	options := brief(40_000, 0.012)
	options.Staffing = sizing.FewestPositions
	r := size(t, variant(t), options)
	if p := r.PSAPs[0]; p.Positions != 12 || *r.Sized.PSAPs[0].Positions != 12 ||
		!strings.Contains(r.Summary(), "city 12 (100 today)") {
		t.Errorf("%+v: %s", p, r.Summary())
	}
	if g := group(t, r, "m-t2"); queueBlocking(8, 12, g.Trunks) >= 0.012 || queueBlocking(8, 12, g.Trunks-1) < 0.012 {
		t.Errorf("%d trunks block %v", g.Trunks, queueBlocking(8, 12, g.Trunks))
	}
}

// No one rings for 15 s here, however few positions there are.
func TestACallerWhoGivesUpWasNotAnsweredInTime(t *testing.T) {
	r := size(t, variant(t, "trunk_groups:", "callers: {patience: 1s}\ntrunk_groups:"), brief(20_000, 0.01))
	// With so little patience the positions are a loss system: B(8, 10) is 0.12, and B(8, 11) is 0.08.
	if p := r.PSAPs[0]; p.Positions != 11 {
		t.Errorf("%+v", p)
	}
}

// Erlang B gives 0.00998 for these calls on 15 trunks, so a run is as likely as not to block more than the target.
func TestAQueueElsewhereLeavesASwitchAtErlangB(t *testing.T) {
	net := variant(t, "240", "243.1", "traffic: [", "traffic: [{switch: n, calls_per_hour: 12, talk: 120s}, ",
		"switches: [", "switches: [{id: n, carrier: abc, routes: [n-t1]}, ",
		"psaps: [", "psaps: [{id: village, positions: 2}, ", "esns: [", "esns: [{esn: 28, psap: village}, ",
		"sectors: [", "sectors: [{esrd: 416-511-0002, switch: n, esn: 28}, ",
		"trunk_groups:", "trunk_groups:\n  - {id: n-t1, from: n, to: t1, trunks: 2}\n"+
			"  - {id: t1-village, from: t1, to: village, trunks: 2}")
	options := brief(5000, 0.01)
	for options.Seed = range uint64(5) {
		if g := group(t, size(t, net, options), "m-t1"); g.Trunks != 15 {
			t.Errorf("seed %d gives %d trunks: %s", options.Seed, g.Trunks, g.Why())
		}
	}
}
