package drill

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Options say what a sweep takes down. Workers is how many cases run at once, and Progress counts cases.
type Options struct {
	study.Options
	// Depth is the most parts that are down together.
	Depth int
	// Except has the ids, and the kinds, of parts that stay up.
	Except []string
}

// Run gives every case the same callers, so that cases differ only by what is down.
func Run(ctx context.Context, net *network.Network, options Options) (*Sweep, error) {
	parts, err := partsOf(net, options.Except)
	if err != nil {
		return nil, err
	}
	sets, err := combinations(parts, options.Depth)
	if err != nil {
		return nil, err
	}
	s := &Sweep{
		Scenario:     net.Name,
		Seed:         options.Seed,
		Depth:        options.Depth,
		Target:       net.GradeOfService,
		Parts:        parts,
		SinglePoints: []string{},
		MinimalPairs: [][2]string{},
	}
	file := *net.Scenario
	s.Assumed = !slices.ContainsFunc(net.Expectations, func(e network.Expectation) bool { return !e.Metric.IsDrill() })
	if s.Assumed {
		file.Expect = append(slices.Clone(file.Expect), scenario.Condition{Text: string(metric.GradeOfService)})
	}
	for _, condition := range file.Expect {
		s.Conditions = append(s.Conditions, condition.Text)
	}
	cases, err := runCases(ctx, file, append([][]string{nil}, sets...), options.Options)
	if err != nil {
		return nil, err
	}
	s.Baseline = cases[0]
	s.Cases = cases[1:]
	for i := range s.Cases {
		s.Cases[i].noteUsualCauses(&s.Baseline)
	}
	nothingDown, err := lookCloser(ctx, net, &s.Baseline, options.Options)
	if err != nil {
		return nil, err
	}
	s.Baseline.FailingGroups = nothingDown.FailingGroups
	if net.FailureRates != nil {
		s.Availability = weigh(net, parts, options.Depth, cases, nothingDown)
	}
	s.rank(net.GradeOfService)
	s.findMinimal()
	return s, nil
}

// Weigh gives a sweep's Availability alone. It takes down only the parts that can fail, and judges no case. It returns
// nil for a scenario with no failure rates.
func Weigh(ctx context.Context, net *network.Network, options Options) (*Availability, error) {
	if net.FailureRates == nil {
		return nil, nil
	}
	parts, err := partsOf(net, options.Except)
	if err != nil {
		return nil, err
	}
	parts = slices.DeleteFunc(parts, func(p Part) bool { return net.FailureRates[p.ID].PerYear == 0 })
	sets, err := combinations(parts, options.Depth)
	if err != nil {
		return nil, err
	}
	file := *net.Scenario
	file.Expect = nil
	cases, err := runCases(ctx, file, append([][]string{nil}, sets...), options.Options)
	if err != nil {
		return nil, err
	}
	nothingDown, err := lookCloser(ctx, net, &cases[0], options.Options)
	if err != nil {
		return nil, err
	}
	return weigh(net, parts, options.Depth, cases, nothingDown), nil
}

// lookCloser runs the network with nothing down for longer, unless the length is given. A case's run has too few calls
// to grade a small group, or to tell the calls that a sound network loses in a year.
func lookCloser(ctx context.Context, net *network.Network, baseline *Case, options study.Options) (*Case, error) {
	const steadyCalls = 400_000
	plan, err := study.Plan(net, options.Length, steadyCalls)
	isGiven := options.Length != traffic.Length{}
	if err != nil || isGiven || plan.ExpectedCalls() <= 2*float64(baseline.Calls.Offered) {
		return baseline, err
	}
	options.Progress = nil
	if net.FailureRates == nil {
		// Only a year's figures need this run's displays.
		net = net.ForVoiceOnly()
	}
	run, err := (&study.Runner{Options: options}).Run(ctx, net, plan)
	if err != nil {
		return nil, err
	}
	longer := measure(net, run)
	longer.NoRoute = baseline.NoRoute
	longer.unrouted = baseline.unrouted
	return &longer, nil
}

func runCases(ctx context.Context, file scenario.File, sets [][]string, options study.Options) ([]Case, error) {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(options.Workers, runtime.GOMAXPROCS(0)))
	cases := make([]Case, len(sets))
	each := options
	each.Workers = 1
	each.Progress = nil
	runner := newCaseRunner(file, each)
	var reporting sync.Mutex
	done := 0.0
	for i, down := range sets {
		// A case begun after the sweep was stopped is the last, and has the error.
		stopped := ctx.Err() != nil
		group.Go(func() (err error) {
			cases[i], err = runner.run(ctx, down)
			reporting.Lock()
			defer reporting.Unlock()
			done++
			if options.Progress != nil {
				options.Progress(done, float64(len(sets)))
			}
			return err
		})
		if stopped {
			break
		}
	}
	return cases, group.Wait()
}

// rank puts lost calls before degraded ones, unless they are so few as to be within the grade of service.
func (s *Sweep) rank(grade float64) {
	key := func(c *Case) []float64 {
		failed := 0.0
		serious := c.Harm.Lost
		if c.Failed() {
			failed = 1
		}
		if serious < grade {
			serious = 0
		}
		return []float64{failed, serious, c.Harm.Degraded, c.Harm.Lost, c.Harm.Abandoned}
	}
	slices.SortStableFunc(s.Cases, func(a, b Case) int { return slices.Compare(key(&b), key(&a)) })
}

func (s *Sweep) findMinimal() {
	// No id has a comma.
	failed := map[string]bool{"": s.Baseline.Failed()}
	for i := range s.Cases {
		failed[strings.Join(s.Cases[i].Down, ",")] = s.Cases[i].Failed()
	}
	var subsetFails func(down []string) bool
	subsetFails = func(down []string) bool {
		for i := range down {
			if less := slices.Concat(down[:i], down[i+1:]); failed[strings.Join(less, ",")] || subsetFails(less) {
				return true
			}
		}
		return false
	}
	for i := range s.Cases {
		c := &s.Cases[i]
		c.Minimal = c.Failed() && !subsetFails(c.Down)
		switch {
		case c.Minimal && len(c.Down) == 1:
			s.SinglePoints = append(s.SinglePoints, c.Down[0])
		case c.Minimal && len(c.Down) == 2:
			s.MinimalPairs = append(s.MinimalPairs, [2]string(c.Down))
		}
	}
}
