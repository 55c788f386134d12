package compare_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func design(t *testing.T, erlangs float64, trunks int, more string) *network.Network {
	t.Helper()
	net, _, err := network.Build(scenario.Parse("design.yaml", fmt.Appendf(nil, `
version: 1
timing: ideal
tandems: [{id: t}]
carriers: [{id: abc}]
switches: [{id: m, carrier: abc, routes: [m-t]}]
psaps: [{id: city, positions: 50}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: m, esn: 47}]
traffic: [{switch: m, calls_per_hour: %v, talk: {exponential: 2s}}]
trunk_groups: [{id: m-t, from: m, to: t, trunks: %d}, {id: t-city, from: t, to: city, trunks: 50}]
%s`, 1800*erlangs, trunks, more)))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func run(t *testing.T, a, b *network.Network, calls, seed uint64) *compare.Result {
	t.Helper()
	result, err := compare.Compare(t.Context(), a, b, study.Options{
		Seed:    seed,
		Workers: 1,
		Length:  traffic.Length{Calls: calls},
	})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTheIntervalCoversTheExactDifference(t *testing.T) {
	for name, c := range map[string]struct {
		erlangsB         float64
		trunksA, trunksB int
	}{"many blocked": {5, 8, 9}, "a few blocked": {5, 13, 14}, "other traffic": {5.5, 8, 8}} {
		a := design(t, 5, c.trunksA, "")
		b := design(t, c.erlangsB, c.trunksB, "")
		covered := 0
		exact := erlang.B(c.erlangsB, c.trunksB) - erlang.B(5, c.trunksA)
		for seed := range uint64(100) {
			if d := run(t, a, b, 4000, seed).Measures[0].Difference; d.Low <= exact && exact <= d.High {
				covered++
			}
		}
		t.Logf("%s: %d of 100", name, covered)
		if covered < 90 {
			t.Errorf("%s: the interval covers %v for %d seeds of 100", name, exact, covered)
		}
	}
}

func TestPairingNarrowsTheInterval(t *testing.T) {
	r := run(t, design(t, 5, 8, ""), design(t, 5, 9, ""), 50_000, 1)
	m := r.Measures[0]
	unpaired := math.Hypot(m.A.High-m.A.Low, m.B.High-m.B.Low)
	if width := m.Difference.High - m.Difference.Low; width > 0.6*unpaired || m.Verdict != compare.Lower ||
		!r.SameCallers || r.A.Offered != r.B.Offered {
		t.Errorf("%+v against %v unpaired", m, unpaired)
	}
}

func TestADesignDoesNotDifferFromItselfAndNoneBlockedIsNoProof(t *testing.T) {
	for _, trunks := range []int{8, 40} {
		for _, m := range run(t, design(t, 5, trunks, ""), design(t, 5, trunks, ""), 5000, 1).Measures {
			if m.Difference.Estimate != 0 || m.Verdict != compare.Undecided ||
				m.Name == "blocking" && m.Difference.High <= 0 {
				t.Errorf("%d trunks: %+v", trunks, m)
			}
		}
	}
}

func TestAFaultInOneDesignSetsTheLengthAndKeepsTheCallers(t *testing.T) {
	a := design(t, 5, 40, "")
	b := design(t, 5, 40, "faults: [{down: t, at: 10h, for: 2h}]")
	r := run(t, a, b, 0, 1)
	if m := r.Measures[0]; r.SpanS != 18*3600 || r.A.Offered != r.B.Offered ||
		math.Abs(m.Difference.Estimate-2.0/18) > 0.005 {
		t.Errorf("%v s, %d and %d calls, %+v", r.SpanS, r.A.Offered, r.B.Offered, m)
	}
	r = run(t, a, b, 350_000, 1)
	if r.A.Offered != r.B.Offered {
		t.Errorf("over several segments there are %d and %d calls", r.A.Offered, r.B.Offered)
	}
}

func TestMetricsMeanWhatTheyDoInARunAndMeasuresWhatTheyDid(t *testing.T) {
	// Two positions keep callers waiting until they hang up, and eight trunks block others.
	crowded := design(t, 5, 8, "callers: {patience: 3s}")
	crowded.Nodes[crowded.NodesOf(network.RolePSAP)[0]].PSAP.Shifts[0].Positions = 2
	r := run(t, crowded, crowded, 5000, 1)
	calls := r.A.Run.Calls
	if calls.Blocked == 0 || calls.Abandoned == 0 {
		t.Fatalf("%+v", calls)
	}
	for _, m := range r.Metrics {
		if !m.IsSeconds() && m.A.Estimate != calls.Share(metric.Key(m.Name)) {
			t.Errorf("%s is %v, and in the run %v", m.Name, m.A.Estimate, calls.Share(metric.Key(m.Name)))
		}
	}
	released := r.Measures[1]
	unanswered := float64(calls.Offered-calls.Answered) / float64(calls.Offered)
	if released.Name != "lost" || released.A.Estimate != unanswered {
		t.Errorf("%+v, want %v", released, unanswered)
	}
}

func TestOnlyTheDesignWhoseGradeIsInDoubtRunsOn(t *testing.T) {
	testenv.Slow(t, "it runs several million calls")
	// Erlang B is 0.00103 for this load on four trunks.
	r := run(t, design(t, 0.443, 4, ""), design(t, 0.443, 8, ""), 0, 1)
	if r.A.VoiceCalls <= r.A.Offered || r.A.Judged.Offered != r.A.VoiceCalls || r.A.GradeOfService != tally.Fails ||
		r.B.VoiceCalls != 0 || r.B.GradeOfService != tally.Meets {
		t.Errorf("A is %+v, and B is %+v", r.A, r.B)
	}
}
