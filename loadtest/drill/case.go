package drill

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// RunCase depends on nothing but the scenario, the parts, and the options' seed and length. With no length, from
// them or from the scenario, a doubtful case is run again for longer.
func RunCase(ctx context.Context, file scenario.File, down []string, options study.Options) (Case, error) {
	return newCaseRunner(file, options).run(ctx, down)
}

// caseRunner runs the cases of one sweep, from any number of goroutines.
type caseRunner struct {
	file    scenario.File
	options study.Options

	mutex sync.Mutex
	// voiceRuns has the runs for voice alone, which the cases that differ only in ALI hosts and MPCs share.
	voiceRuns map[voiceRunKey]func() (Case, error)
}

func newCaseRunner(file scenario.File, options study.Options) *caseRunner {
	return &caseRunner{file: file, options: options, voiceRuns: map[voiceRunKey]func() (Case, error){}}
}

func (r *caseRunner) build(down []string) (*network.Network, error) {
	file := r.file
	file.Faults = slices.Clone(file.Faults)
	for _, id := range down {
		file.Faults = append(file.Faults, scenario.Fault{Down: scenario.ID(id)})
	}
	net, _, err := provision.Build(&file, &scenario.Problems{})
	return net, err
}

func (r *caseRunner) simulate(ctx context.Context, net *network.Network, plan *traffic.Plan) (Case, error) {
	run, err := (&study.Runner{Options: r.options}).Run(ctx, net, plan)
	if err != nil {
		return Case{}, err
	}
	return measure(net, run), nil
}

func (r *caseRunner) run(ctx context.Context, down []string) (Case, error) {
	net, err := r.build(down)
	if err != nil {
		return Case{}, err
	}
	stages, err := stagesFor(net, r.options.Length)
	if err != nil {
		return Case{}, err
	}
	noRoute, unrouted, err := findNoRoute(ctx, net, r.options.Seed)
	if err != nil {
		return Case{}, err
	}
	var c Case
	for i, stage := range stages {
		switch {
		case i > 0 && stage.plan.ExpectedCalls() <= c.longest:
		case stage.scope == busyHours:
			err = r.showBusyHours(ctx, net, &c, stage)
		case stage.scope == voice && c.doubtsOnly(net, isAboutVoice):
			err = r.judgeVoice(ctx, net, &c, stage)
		default:
			c, err = r.simulate(ctx, net, stage.plan)
		}
		if err != nil {
			return Case{}, err
		}
		c.Down = append([]string{}, down...)
		c.NoRoute = noRoute
		c.unrouted = unrouted
		c.decide()
		if !c.Doubtful {
			break
		}
	}
	return c, nil
}

// scope is how much of the model and of the day a run needs.
type scope uint8

const (
	wholeModel scope = iota
	// voice leaves out ALI, if no condition that is in doubt needs it.
	voice
	// busyHours also leaves out the hours that a busier one stands for.
	busyHours
)

// stage is one of the runs that a case gets while it is in doubt.
type stage struct {
	scope scope
	plan  *traffic.Plan
}

const (
	// The first run is long enough to expect this many failed calls at the strictest limit, so that a case with no
	// failures passes.
	callsAtBound   = 10
	fewestCalls    = 10_000
	mostFirstCalls = 1_000_000
	// Each further run is this many times as long.
	lengthening = 4
	mostRuns    = 4
)

// stagesFor gives the runs to try in turn. The grade of service, unless a shorter run decides it, gets the run that
// 'run' would give it, so that the two commands agree.
func stagesFor(net *network.Network, asked traffic.Length) ([]stage, error) {
	usual, err := study.PlanUntilSettled(net, asked, 0)
	if err != nil || usual.Basis != traffic.UntilSettled && usual.Basis != traffic.Resampled {
		return []stage{{wholeModel, usual}}, err
	}
	calls := firstCalls(net)
	first, err := planOf(net, usual, calls)
	if err != nil {
		return nil, err
	}
	stages := []stage{{wholeModel, first}}
	// A longer run that is beyond the limits is left out, and the case stays in doubt.
	add := func(needs scope, calls float64) {
		if plan, err := planOf(net, usual, calls); err == nil {
			stages = append(stages, stage{needs, plan})
		}
	}
	isGrade := func(e network.Expectation) bool { return e.Metric.Kind() == metric.Grade }
	if slices.ContainsFunc(net.Expectations, isGrade) {
		if tally.ByHour(net, usual) && usual.Basis == traffic.UntilSettled {
			// Each busy hour needs by itself about what the first run had in all.
			const margin = 1.25
			day := &usual.Shape.Endless
			enough := min(margin*calls*day.CallsPerDay()/slices.Max(day.Calls[:]), mostFirstCalls)
			add(busyHours, enough)
			// The first run has too few calls in its busy hours to tell the harm and the causes of a case that fails.
			add(wholeModel, enough)
		}
		stages = append(stages, stage{voice, usual})
	}
	for range mostRuns - 1 {
		calls *= lengthening
		add(voice, calls)
	}
	return stages, nil
}

// firstCalls is enough to clear the strictest share that is expected, in a case that has no call against it.
func firstCalls(net *network.Network) float64 {
	calls := max(fewestCalls, min(mostFirstCalls, callsToShow(net.GradeOfService)))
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

// callsToShow is the fewest calls that can show a grade of service, when none is blocked and blocked calls would come
// in twos.
func callsToShow(target float64) float64 { return math.Round(7.4 / target) }

// doubtShortRun withdraws the pass of each condition that has no interval, such as a count, if the run had too few
// calls to notice a loss at the rate of the grade of service. Scripted calls are exact, and are all that is asked.
func doubtShortRun(net *network.Network, result *report.Result) {
	needed := min(mostFirstCalls, callsToShow(net.GradeOfService))
	if len(net.Sources) == 0 || float64(result.Calls.Offered) >= needed {
		return
	}
	for i, condition := range net.Expectations {
		kind := condition.Metric.Kind()
		hasInterval := kind == metric.Grade ||
			kind == metric.Share && !condition.Count && condition.Bound > 0 && condition.Bound < 1
		if e := &result.Expectations[i]; e.Passed && !e.Doubtful && !hasInterval && kind != metric.DrillTime {
			e.Doubtful = true
			e.Verdict = tally.Undecided
			e.Missed = fmt.Sprintf("the run had %s, and a case needs %s", textfmt.Plural(result.Calls.Offered, "call"),
				textfmt.Count(int(needed)))
		}
	}
}

func measure(net *network.Network, run *tally.Run) Case {
	result := report.New(net, report.Simulator, run)
	doubtShortRun(net, result)
	c := Case{
		Calls:          result.Calls,
		Blocking:       result.Blocking,
		GradeOfService: result.GradeOfService,
		Judged:         result.Judged,
		FailingGroups:  result.FailingGroups(),
		Causes:         result.Causes,
		Expectations:   result.Expectations,
		Routing:        routingOf(result),
		shares:         sharesOf(result),
		full:           fullGroups(net, result),
		longest:        run.Plan.ExpectedCalls(),
	}
	if run.Settled {
		c.longest = float64(c.Calls.Offered)
	}
	c.Harm = Harm{c.Calls.Share(metric.Lost), c.Calls.Share(metric.Degraded), c.Calls.Share(metric.Abandoned)}
	slices.SortStableFunc(c.Causes, func(a, b report.Cause) int { return cmp.Compare(b.Calls, a.Calls) })
	for i := range run.Tally.PSAPs {
		c.callers = append(c.callers, run.Tally.PSAPs[i].Callers)
	}
	return c
}

func (c *Case) decide() {
	switch {
	case len(c.NoRoute) > 0,
		slices.ContainsFunc(c.Expectations, func(e report.Expectation) bool { return fails(e) && !e.Doubtful }):
		c.Verdict = tally.Fails
	case slices.ContainsFunc(c.Expectations, func(e report.Expectation) bool { return e.Doubtful }):
		c.Verdict = tally.Undecided
	default:
		c.Verdict = tally.Meets
	}
	c.Passed = c.Verdict == tally.Meets
	c.Doubtful = c.Verdict == tally.Undecided
}

func fails(e report.Expectation) bool { return e.Failed() && !e.Inapplicable }
