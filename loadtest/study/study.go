// Package study runs the many simulations of one question, such as a sizing, on the same callers.
package study

import (
	"context"
	"fmt"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Simulator is what sim.Simulate does. A network carries the scenario that it was built from, so one that works
// elsewhere has all it needs.
type Simulator func(context.Context, *network.Network, *traffic.Plan, sim.Options) (*tally.Run, error)

// Options are what every study takes.
type Options struct {
	Seed    uint64
	Workers int
	// Length is that of each run. The zero value leaves it to the study.
	Length traffic.Length
	// Progress, if set, hears how many calls are done, and about how many there will be.
	Progress func(done, most float64)
	// Simulator defaults to sim.Simulate.
	Simulator Simulator
}

// Failure is an error of the twin's own, and not of the scenario.
type Failure struct{ error }

func (f Failure) Unwrap() error { return f.error }

// Runner is the one way by which a study simulates.
type Runner struct {
	Options
	// Calls counts those simulated so far.
	Calls uint64
	// Expected is about how many there will be in all.
	Expected float64
}

// Run simulates to the end. Half a study is no answer, so an interrupted run is an error.
func (r *Runner) Run(ctx context.Context, net *network.Network, plan *traffic.Plan) (*tally.Run, error) {
	simulate := r.Simulator
	options := sim.Options{Seed: r.Seed, Workers: r.Workers}
	if simulate == nil {
		simulate = sim.Simulate
	}
	if r.Progress != nil {
		options.Progress = func(done, most float64) {
			r.Progress(float64(r.Calls)+done, max(r.Expected, float64(r.Calls)+max(done, most)))
		}
	}
	run, err := simulate(ctx, net, plan.For(net), options)
	switch {
	case ctx.Err() != nil:
		return nil, Failure{fmt.Errorf("stopped before there was an answer: %w", ctx.Err())}
	case err != nil:
		return nil, Failure{err}
	}
	r.Calls += run.Tally.Counts.Offered
	return run, nil
}

// Plan is traffic.NewPlan, but for a given number of calls where that would run until its verdicts were settled.
func Plan(net *network.Network, asked traffic.Length, steadyCalls uint64) (*traffic.Plan, error) {
	plan, err := traffic.NewPlan(net, asked)
	if err == nil && plan.Basis == traffic.UntilSettled {
		return traffic.NewPlan(net, traffic.Length{Calls: min(steadyCalls, plan.Calls)})
	}
	return plan, err
}

// PlanUntilSettled is traffic.NewPlan for a study of the whole network. Where no length is given, the run has the
// callers of 'run' and stops by the same rule, once it has leastCalls and the end-to-end verdict is settled.
func PlanUntilSettled(net *network.Network, asked traffic.Length, leastCalls uint64) (*traffic.Plan, error) {
	plan, err := traffic.NewPlan(net, asked)
	if err != nil {
		return nil, err
	}
	plan.EndToEndOnly = true
	plan.LeastCalls = leastCalls
	return plan, nil
}
