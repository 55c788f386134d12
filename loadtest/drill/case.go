package drill

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// RunCase depends on nothing but the scenario, the parts, and the options' seed and length. With no length, from
// them or from the scenario, a doubtful case is run again for longer.
func RunCase(ctx context.Context, file scenario.File, down []string, options study.Options) (Case, error) {
	file.Faults = slices.Clone(file.Faults)
	for _, id := range down {
		file.Faults = append(file.Faults, scenario.Fault{Down: scenario.ID(id)})
	}
	net, _, err := provision.Build(&file, &scenario.Problems{})
	if err != nil {
		return Case{}, err
	}
	plans, err := plansFor(net, options.Length)
	if err != nil {
		return Case{}, err
	}
	var judged Case
	runner := study.Runner{Options: options}
	for _, plan := range plans {
		run, err := runner.Run(ctx, net, plan)
		if err != nil {
			return Case{}, err
		}
		judged = judge(down, report.New(net, report.Simulator, run))
		if !judged.Doubtful {
			break
		}
	}
	return judged, nil
}

const (
	// A first run has room for this many calls beyond the strictest bound, which is enough to clear a case that has
	// none.
	callsAtBound   = 10
	fewestCalls    = 10_000
	mostFirstCalls = 1_000_000
	// Each further run is this many times as long.
	lengthening = 4
	mostRuns    = 4
)

// plansFor gives the runs to try in turn.
func plansFor(net *network.Network, asked traffic.Length) (plans []*traffic.Plan, err error) {
	plan, err := traffic.NewPlan(net, asked)
	if err != nil || plan.Basis != traffic.UntilSettled && plan.Basis != traffic.Resampled {
		return []*traffic.Plan{plan}, err
	}
	calls := float64(fewestCalls)
	for _, e := range net.Expectations {
		if !e.Metric.IsTime() && !e.Count && e.Bound > 0 && e.Bound < 1 {
			calls = max(calls, min(mostFirstCalls, math.Round(callsAtBound/min(e.Bound, 1-e.Bound))))
		}
	}
	for range mostRuns {
		length := traffic.Length{Calls: uint64(calls)}
		if plan.Shape.Hourly || hasShifts(net) {
			// Part of a day could miss the busy hour, or the night shift.
			days := max(math.Ceil(calls/plan.Shape.Endless.CallsPerDay()), float64(plan.Shape.SampledDays))
			length = traffic.Length{Duration: clock.FromSeconds(days * clock.Day.Seconds())}
		}
		next, err := traffic.NewPlan(net, length)
		if err != nil && plans == nil {
			return nil, err
		}
		if err == nil && (plans == nil || next.Length != plans[len(plans)-1].Length) {
			plans = append(plans, next)
		}
		calls *= lengthening
	}
	return plans, nil
}

func hasShifts(net *network.Network) bool {
	return slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return n.PSAP != nil && len(n.PSAP.Shifts) > 1 })
}

func judge(down []string, result *report.Result) Case {
	c := Case{
		Down:         append([]string{}, down...),
		Passed:       true,
		Calls:        result.Calls,
		Blocking:     result.Blocking,
		Causes:       result.Causes,
		Expectations: result.Expectations,
	}
	share := func(calls uint64) float64 { return float64(calls) / float64(max(1, c.Calls.Offered)) }
	c.Harm = Harm{share(c.Calls.Lost()), share(c.Calls.Degraded), share(c.Calls.Abandoned)}
	slices.SortStableFunc(c.Causes, func(a, b report.Cause) int { return cmp.Compare(b.Calls, a.Calls) })
	surelyFails := false
	for _, e := range c.Expectations {
		c.Passed = c.Passed && !fails(e)
		c.Doubtful = c.Doubtful || e.Doubtful
		surelyFails = surelyFails || fails(e) && !e.Doubtful
	}
	c.Doubtful = c.Doubtful && !surelyFails
	return c
}

func fails(e report.Expectation) bool { return !e.Passed && !e.Inapplicable }
