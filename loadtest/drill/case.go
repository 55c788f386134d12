package drill

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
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
	longest := -1.0
	for _, plan := range plans {
		if plan.ExpectedCalls() <= longest {
			continue
		}
		run, err := runner.Run(ctx, net, plan)
		if err != nil {
			return Case{}, err
		}
		judged = judge(down, report.New(net, report.Simulator, run))
		longest = plan.ExpectedCalls()
		if run.Settled {
			longest = float64(judged.Calls.Offered)
		}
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

// plansFor gives the runs to try in turn. The grade of service, unless a shorter run decides it, gets the run that
// 'run' would give it, so that the two commands agree.
func plansFor(net *network.Network, asked traffic.Length) ([]*traffic.Plan, error) {
	usual, err := study.PlanUntilSettled(net, asked, 0)
	if err != nil || usual.Basis != traffic.UntilSettled && usual.Basis != traffic.Resampled {
		return []*traffic.Plan{usual}, err
	}
	calls := firstCalls(net)
	first, err := planOf(net, usual, calls)
	if err != nil {
		return nil, err
	}
	plans := []*traffic.Plan{first}
	// A longer run that is beyond the limits is left out, and the case stays in doubt.
	add := func(calls float64) {
		if plan, err := planOf(net, usual, calls); err == nil {
			plans = append(plans, plan)
		}
	}
	isGrade := func(e network.Expectation) bool { return e.Metric == metric.GradeOfService }
	if slices.ContainsFunc(net.Expectations, isGrade) {
		if tally.ByHour(net, usual) && usual.Basis == traffic.UntilSettled {
			// Each busy hour needs by itself about what the first run had in all.
			const margin = 1.25
			day := &usual.Shape.Endless
			add(min(margin*calls*day.CallsPerDay()/slices.Max(day.Calls[:]), mostFirstCalls))
		}
		plans = append(plans, usual)
	}
	for range mostRuns - 1 {
		calls *= lengthening
		add(calls)
	}
	return plans, nil
}

// firstCalls is enough to clear the strictest share that is expected, in a case that has no call against it.
func firstCalls(net *network.Network) float64 {
	calls := float64(fewestCalls)
	for _, e := range net.Expectations {
		if !e.Metric.IsTime() && !e.Count && e.Bound > 0 && e.Bound < 1 {
			calls = max(calls, min(mostFirstCalls, math.Round(callsAtBound/min(e.Bound, 1-e.Bound))))
		}
	}
	return calls
}

// planOf rounds a number of calls up to whole days where part of a day could miss the busy hour or the night shift.
func planOf(net *network.Network, usual *traffic.Plan, calls float64) (*traffic.Plan, error) {
	if !tally.ByHour(net, usual) && usual.Basis != traffic.Resampled {
		return traffic.NewPlan(net, traffic.Length{Calls: uint64(calls)})
	}
	days := max(math.Ceil(calls/usual.Shape.Endless.CallsPerDay()), float64(usual.Shape.SampledDays))
	return traffic.NewPlan(net, traffic.Length{Duration: clock.FromSeconds(days * clock.Day.Seconds())})
}

func judge(down []string, result *report.Result) Case {
	c := Case{
		Down:           append([]string{}, down...),
		Calls:          result.Calls,
		Blocking:       result.Blocking,
		GradeOfService: result.GradeOfService,
		Judged:         result.Judged,
		Causes:         result.Causes,
		Expectations:   result.Expectations,
	}
	c.Harm = Harm{c.Calls.Share(metric.Lost), c.Calls.Share(metric.Degraded), c.Calls.Share(metric.Abandoned)}
	slices.SortStableFunc(c.Causes, func(a, b report.Cause) int { return cmp.Compare(b.Calls, a.Calls) })
	switch {
	case slices.ContainsFunc(c.Expectations, func(e report.Expectation) bool { return fails(e) && !e.Doubtful }):
		c.Verdict = tally.Fails
	case slices.ContainsFunc(c.Expectations, func(e report.Expectation) bool { return e.Doubtful }):
		c.Verdict = tally.Undecided
	default:
		c.Verdict = tally.Meets
	}
	c.Passed = c.Verdict == tally.Meets
	c.Doubtful = c.Verdict == tally.Undecided
	return c
}

func fails(e report.Expectation) bool { return e.Failed() && !e.Inapplicable }
