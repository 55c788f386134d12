package rehearsal

import (
	"context"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Simulate rehearses a plan in virtual time, where nobody is asked for approval.
func Simulate(ctx context.Context, plan *Plan, seed uint64) (*cutover.Result, error) {
	field := newSimulatedField(ctx, plan, seed)
	result := plan.Outline(string(report.Simulator), seed)
	if err := plan.Prepare(field, 1); err != nil {
		return nil, err
	}
	for stage := result.Current(); stage != nil; stage = result.Current() {
		outcome, err := plan.Perform(field, stage.Number)
		if err != nil {
			return nil, err
		}
		result.Complete(outcome, "")
	}
	return result, nil
}

type simulatedField struct {
	*sim.Stepper
	ctx  context.Context
	plan *Plan
	seed uint64
}

func newSimulatedField(ctx context.Context, plan *Plan, seed uint64) simulatedField {
	return simulatedField{sim.NewStepper(plan.Net, plan.load, seed), ctx, plan, seed}
}

func (f simulatedField) Await(until clock.Time) (*lifecycle.Record, error) {
	return f.Step(until), f.ctx.Err()
}

func (f simulatedField) Behind() (int, error) { return f.Census(f.plan.Net.DataSystem).Behind, nil }

func (f simulatedField) Callers() cutover.Callers { return f.plan.callers(f.seed) }

func (simulatedField) Slack() clock.Time { return 0 }

func (simulatedField) Recalled() bool { return false }
