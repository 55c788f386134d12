// Package compare runs two designs on the same callers, and bounds the difference between them.
package compare

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// steadyCalls is the length for steady traffic. At P.001 it tells a difference of a tenth or less.
const steadyCalls = 2_000_000

// Result is B against A. Its JSON is a released format.
type Result struct {
	A    Design `json:"a"`
	B    Design `json:"b"`
	Seed uint64 `json:"seed"`
	// SpanS is the model time of each run.
	SpanS float64 `json:"span_s"`
	// SameCallers is false if the designs' traffic differs, which leaves the intervals valid but wider.
	SameCallers bool `json:"same_callers"`
	// Missed says which hours that matter the runs did not cover. The differences are then only of those run.
	Missed string `json:"missed,omitempty"`
	// Metrics has every share in the table of metrics, starting with blocking, and then the mean wait. If either design
	// routes by location, the mean time from dialling to ringing comes before the wait.
	Metrics []Measure `json:"metrics"`
	// Measures is the older list, which also starts with blocking. All its shares are of the calls offered, and
	// its "lost" is the metric unanswered.
	Measures []Measure `json:"measures"`
	// TrunkGroups has the groups of either design, matched by id.
	TrunkGroups []GroupPair `json:"trunk_groups"`
	// Availability is set by WeighFailures, if both designs have failure rates.
	Availability *Change `json:"availability,omitempty"`
}

// Design is one side.
type Design struct {
	Scenario string `json:"scenario"`
	File     string `json:"file"`
	Trunks   int    `json:"trunks"`
	Offered  uint64 `json:"offered"`
	// Target is its own grade of service, and Grade is its verdict end to end.
	Target float64 `json:"target"`
	report.Grade
	// VoiceCalls is the length of a further run without ALI, if the verdict and its figure come from one.
	VoiceCalls uint64 `json:"voice_calls,omitempty"`
	// Availability is set by WeighFailures, if it has failure rates.
	Availability *drill.Availability `json:"availability,omitempty"`
	// Run is its full result.
	Run *report.Result `json:"-"`
}

// GroupPair is a trunk group in the two designs. It is nil in one that lacks it.
type GroupPair struct {
	ID string        `json:"id"`
	A  *report.Group `json:"a"`
	B  *report.Group `json:"b"`
}

// Differs reports whether the group differs in size or in grade. Standing by is no grade, even with a few calls.
func (p GroupPair) Differs() bool {
	if p.A == nil || p.B == nil || p.A.Trunks != p.B.Trunks {
		return true
	}
	isIdle := func(g *report.Group) bool { return g.Offered == 0 || !g.Backup && g.Spare() }
	return p.A.GradeLabel() != p.B.GradeLabel() && (!isIdle(p.A) || !isIdle(p.B))
}

// Compare simulates both for the same stretch of time. An error is a scenario's unless it is a study.Failure.
func Compare(ctx context.Context, a, b *network.Network, options study.Options) (*Result, error) {
	runner := &study.Runner{Options: options}
	same := sameCallers(a, b)
	plans, err := pairPlans(a, b, options.Length, same)
	if err != nil {
		return nil, err
	}
	result, _, err := runPair(ctx, runner, [2]*network.Network{a, b}, plans)
	if err != nil {
		return nil, err
	}
	result.SameCallers = same
	if err := result.settleGrades(ctx, runner, [2]*network.Network{a, b}); err != nil {
		return nil, err
	}
	return result, nil
}

// settleGrades gives each grade of service that is not shown the run that 'run' would give it, for voice alone. It does
// nothing if the flags or either scenario set the length.
func (r *Result) settleGrades(ctx context.Context, runner *study.Runner, nets [2]*network.Network) error {
	var plans [2]*traffic.Plan
	for i, net := range nets {
		plan, err := study.PlanUntilSettled(net, runner.Length, steadyCalls)
		if err != nil || plan.Basis != traffic.UntilSettled {
			return err
		}
		plans[i] = plan
	}
	for i, design := range []*Design{&r.A, &r.B} {
		if design.GradeOfService != tally.Undecided {
			continue
		}
		net := nets[i].ForVoiceOnly()
		run, err := runner.Run(ctx, net, plans[i])
		if err != nil {
			return err
		}
		longer := report.New(net, report.Simulator, run)
		design.GradeOfService = longer.GradeOfService
		design.Judged = longer.Judged
		design.Run.Grade = design.Grade
		design.VoiceCalls = longer.Calls.Offered
	}
	return nil
}

func runPair(
	ctx context.Context, runner *study.Runner, nets [2]*network.Network, plans [2]*traffic.Plan,
) (*Result, pairing, error) {
	runner.Expected = float64(runner.Calls) + plans[0].ExpectedCalls() + plans[1].ExpectedCalls()
	var sides [2]side
	var designs [2]Design
	for i, net := range nets {
		run, err := runner.Run(ctx, net, plans[i])
		if err != nil {
			return nil, pairing{}, err
		}
		sides[i] = side{run.Tally, tally.NewJudge(net, plans[i], run.Tally, report.Confidence).Doubt}
		designs[i] = designOf(net, report.New(net, report.Simulator, run))
	}
	result := &Result{A: designs[0], B: designs[1], Seed: runner.Seed, SpanS: plans[0].Duration.Seconds()}
	timelines := pairing{sides, batchSteps(plans, sides[0].tally.Step)}
	result.Missed = cmp.Or(result.A.Run.Length.Missed, result.B.Run.Length.Missed)
	result.Metrics = timelines.metrics()
	result.markSideEffects()
	result.withdrawDisplays()
	result.Measures = timelines.olderMeasures()
	result.pairGroups()
	return result, timelines, nil
}

func designOf(net *network.Network, run *report.Result) Design {
	design := Design{
		Scenario: net.Name, File: net.Scenario.File, Offered: run.Calls.Offered, Target: run.Target, Grade: run.Grade,
		Run: run,
	}
	for _, group := range run.TrunkGroups {
		design.Trunks += group.Trunks
	}
	return design
}

func sameCallers(a, b *network.Network) bool {
	trafficOf := func(net *network.Network) string {
		entries := slices.Clone(net.Scenario.Traffic)
		// One log may be named from two folders, so it is the calls that count.
		var loads []traffic.Load
		for i := range entries {
			entries[i].Log = ""
			loads = append(loads, traffic.Load{})
			loads[i].Add(&net.Sources[i])
		}
		text, _ := json.Marshal([]any{entries, loads, net.Start, len(net.Scripts), len(net.Sources)})
		return string(text)
	}
	return trafficOf(a) == trafficOf(b)
}

// pairPlans gives both designs one duration, so that their timelines match step for step.
func pairPlans(a, b *network.Network, asked traffic.Length, sameCallers bool) (plans [2]*traffic.Plan, err error) {
	nets := []*network.Network{a, b}
	var duration clock.Time
	var eventful bool
	for _, net := range nets {
		plan, err := study.Plan(net, asked, steadyCalls)
		if err != nil {
			return plans, err
		}
		// A longer run would only dilute a fault that one design has. With none, the busier design sets the length.
		span := spanOf(plan)
		hasEvents := plan.Basis == traffic.PastEvents || plan.Basis == traffic.WholeTraffic || net.Duration > 0
		if duration == 0 || hasEvents && (!eventful || span > duration) || !eventful && span < duration {
			duration = span
			eventful = hasEvents
		}
	}
	for i, net := range nets {
		plans[i], err = traffic.NewPlan(net, traffic.Length{Duration: duration})
		if err != nil {
			return plans, err
		}
		// A log that ends sooner than the other design's traffic must not change the steps.
		plans[i].Duration = duration
	}
	if sameCallers {
		// Callers are drawn segment by segment, so both need the same cut: the one with the longer first segment.
		shared := plans[0]
		if plans[1].Segment(0).End > shared.Segment(0).End {
			shared = plans[1]
		}
		shared.WarmUp = max(plans[0].WarmUp, plans[1].WarmUp)
		plans = [2]*traffic.Plan{shared, shared}
	}
	return plans, nil
}

// spanOf is about how long a plan's calls take.
func spanOf(plan *traffic.Plan) clock.Time {
	perDay := plan.Shape.Endless.CallsPerDay()
	switch {
	case plan.Calls > 0 && perDay > 0 && !plan.Shape.Replays:
		return clock.FromSeconds(float64(plan.Calls) / perDay * clock.Day.Seconds())
	case plan.Calls > 0:
		whole := plan.Shape.LastCall + 1
		return clock.Time(float64(whole)*
			min(1, float64(plan.Calls)/(float64(plan.Shape.FiniteCalls)+perDay*whole.Hours()/24))) + 1
	case plan.Duration > 0:
		return plan.Duration
	default:
		return plan.Shape.LastCall + 1
	}
}

// batchSteps is how many steps of the timeline make a batch: about a fortieth of the run, and at least ten
// holding times, so that neighbours are nearly independent.
func batchSteps(plans [2]*traffic.Plan, step clock.Time) int {
	const batches, holds = 40, 10
	span := max(plans[0].Duration/batches, holds*max(plans[0].Shape.Memory, plans[1].Shape.Memory))
	return int(max(1, (span+step-1)/step))
}

func (r *Result) pairGroups() {
	r.TrunkGroups = []GroupPair{}
	place := map[string]int{}
	for i, group := range r.A.Run.TrunkGroups {
		place[group.ID] = i
		r.TrunkGroups = append(r.TrunkGroups, GroupPair{ID: group.ID, A: &group})
	}
	for _, group := range r.B.Run.TrunkGroups {
		if i, inA := place[group.ID]; inA {
			r.TrunkGroups[i].B = &group
		} else {
			r.TrunkGroups = append(r.TrunkGroups, GroupPair{ID: group.ID, B: &group})
		}
	}
}
