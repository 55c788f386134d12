package drill_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// peaked offers one group 2 erlangs at 17:00, and half an erlang in every other hour.
func peaked(t *testing.T, trunks int, psap, expect string) *network.Network {
	t.Helper()
	profile := slices.Repeat([]string{"0.5"}, 24)
	profile[17] = "2"
	net, _, err := provision.Build(scenario.Parse("peaked.yaml", fmt.Appendf(nil, `
version: 1
timing: ideal
tandems: [{id: t}]
ali_hosts: [{id: ali1}, {id: ali2}]
switches: [{id: m, routes: [g]}]
psaps: [{id: city, %s}]
trunk_groups: [{id: g, from: m, to: t, trunks: %d}, {id: c, from: t, to: city, trunks: 60}]
traffic: [{switch: m, calls_per_hour: 180, talk: {exponential: 20s}, profile: [%s]}]
expect: [%s]`, psap, trunks, strings.Join(profile, ", "), expect)))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// work counts the calls that a study simulates.
type work struct{ whole, voice atomic.Uint64 }

func (w *work) simulate(
	ctx context.Context, net *network.Network, plan *traffic.Plan, options sim.Options,
) (*tally.Run, error) {
	run, err := sim.Simulate(ctx, net, plan, options)
	switch {
	case err != nil:
	case net.VoiceOnly:
		w.voice.Add(run.Tally.Counts.Offered)
	default:
		w.whole.Add(run.Tally.Counts.Offered)
	}
	return run, err
}

func TestAnAmpleNetworkIsShownByItsBusyHourAndOneVoiceRunServesEveryALICase(t *testing.T) {
	var done work
	s := sweep(t, peaked(t, 14, "positions: 20", "grade_of_service"), drill.Options{
		Depth: 2, Except: []string{"msc", "tandem", "psap", "trunk_group"},
		Options: study.Options{Simulator: done.simulate},
	})
	both := caseOf(t, s, "ali1 + ali2")
	if !s.Passed() || both.Judged.Hour != "17:00" || both.Harm.Degraded < 0.9 || s.Baseline.Harm.Degraded != 0 {
		t.Errorf("%+v:\n%s", both, textOf(t, s))
	}
	// The run has the busy hour and the one before. The groups are graded on 400,000 calls with nothing down.
	if both.VoiceCalls > 17_000 || done.voice.Load() != both.VoiceCalls+400_000 || done.whole.Load() > 4*13_000 {
		t.Errorf("%d calls for the busy hour, %d for voice and %d for the whole model", both.VoiceCalls,
			done.voice.Load(), done.whole.Load())
	}
}

func TestABusyHourThatBlocksTooMuchIsNeverPassed(t *testing.T) {
	const trunks = 7
	exact := erlang.B(2, trunks)
	net := peaked(t, trunks, "positions: 20", "grade_of_service")
	for seed := range uint64(10) {
		c, err := drill.RunCase(t.Context(), *net.Scenario, []string{"ali1"}, study.Options{Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		got := c.Judged.Blocking
		if !c.Failed() || c.Judged.Hour != "17:00" || math.Abs(got.Estimate-exact) > got.High-got.Low ||
			c.Harm.Lost == 0 {
			t.Errorf("seed %d: %s with %s; exactly, it is %.3g", seed, c.Verdict, c.Judged.Text(), exact)
		}
	}
}

func TestOnlyAnHourThatABusierOneVouchesForIsLeftOut(t *testing.T) {
	for psap, want := range map[string][]int{
		"positions: 20": {16, 17},
		`shifts: [{from: "04:00", positions: 20}, {from: "02:00", positions: 3}]`: {1, 2, 3, 16, 17},
		// Calls that take this long to clear still bear on the hour after next.
		"positions: 200, wrap_up: 15m": nil,
	} {
		net := peaked(t, 14, psap, "grade_of_service")
		plan, err := traffic.NewPlan(net, traffic.Length{})
		if err != nil {
			t.Fatal(err)
		}
		if got := tally.HoursToRun(net, plan); !slices.Equal(got, want) {
			t.Errorf("with %s the hours are %v, want %v", psap, got, want)
		}
	}
}

func TestADoubtAboutDisplaysGetsTheWholeModel(t *testing.T) {
	// A tenth of the fixes fail, so no run can show on which side of 90% Phase II lies.
	net := small(t, "traffic: [{switch: msc, calls_per_hour: 10, talk: 60s}]", "expect: [phase2 >= 90%]",
		"carriers: [{id: abc, mpcs: [mpc1, mpc2], fix_time: 5s, fix_failure: 10%}]")
	var done work
	c, err := drill.RunCase(t.Context(), *net.Scenario, nil, study.Options{Seed: 1, Simulator: done.simulate})
	if err != nil || c.Calls.Offered <= 10_000 || done.voice.Load() > 0 {
		t.Errorf("%d calls, and %d for voice alone: %v", c.Calls.Offered, done.voice.Load(), err)
	}
}
