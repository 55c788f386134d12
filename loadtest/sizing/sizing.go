// Package sizing finds the fewest trunks, ESRKs and positions with which a network meets its targets, in normal
// running and with any one tandem lost.
//
// Short pilot runs measure each route's traffic, and a formula then settles every size that it can. The rest are
// simulated at their real size, on only the calls and hours that bear on them, until the judge in package tally
// decides them. A last run of the whole network checks every hour.
package sizing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/input/inventory"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/logstats"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Options are a sizing's settings. The zero value takes the scenario's grade of service and NENA's answer target.
type Options struct {
	study.Options
	// Target is the share of calls that a group must block less than.
	Target float64
	// AnswerShare of calls must ring for no longer than AnswerWithin.
	AnswerShare  float64
	AnswerWithin clock.Time
	Staffing     Staffing
	// Growth is the share by which calls grow in each of the Years that are sized after today.
	Growth float64
	Years  int
	Prices Prices
	// EndToEnd holds the whole path to the Target as well as each group, with the trunks that cost the least.
	EndToEnd bool
	// Imported, if set, is the import that built the network. The result then says how well the twin matches it.
	Imported *inventory.Network
	// Log, if set, is the plan that built the network from a log alone. The result then has one trunk group.
	Log *logstats.Plan
	// ScenarioWarnings are those from loading the scenario. The result repeats the ones about its logs.
	ScenarioWarnings []scenario.Problem
}

type sizer struct {
	Options
	runner *study.Runner
	// earlier sized the year before, if there was one.
	earlier *sizer
	// net is today's network, with only the traffic that goes on, and shape describes that traffic.
	net   *network.Network
	shape traffic.Shape
	// fromLog is set if any of it is a log's, and byHour if load or staffing varies with the time of day.
	fromLog, byHour bool
	// fromCounts is set if any log is one of counts.
	fromCounts bool
	// givenTarget is the scenario's own grade of service.
	givenTarget float64

	switches []network.NodeID
	flows    []*flow
	flowOf   map[flowKey]*flow
	// loads, flowsInto and atPositions are indexed by switch or PSAP.
	loads       []traffic.Load
	flowsInto   [][]*flow
	atPositions []offer
	// waitingPowers is how far the formula for waiting calls is trusted; see formulaBounds.
	waitingPowers span

	cases    []*failure
	routes   []*route
	routeOf  []*route
	searches []*search
	shifts   []*shift
	shiftsOf map[network.NodeID][]*shift

	// These are the lengths of the pilot runs, of those of the whole network, and of a log's runs for positions.
	pilotLength, wholeLength, logProbeLength traffic.Length
	// asSized are the latest runs of the whole network, and spent the calls of the runs for sizes in doubt.
	asSized []*run
	spent   float64
	// pathRuns are the latest runs that judged the whole path in each case, if it is held to the target.
	pathRuns map[*failure]*run
	warnings []string
}

// Size sizes a network. An error is the scenario's unless it is a study.Failure.
func Size(ctx context.Context, net *network.Network, options Options) (*Result, error) {
	options.Target = cmp.Or(options.Target, net.GradeOfService)
	options.AnswerShare = cmp.Or(options.AnswerShare, 0.9)
	options.AnswerWithin = cmp.Or(options.AnswerWithin, tally.FirstAnswerTarget)
	options.Staffing = cmp.Or(options.Staffing, AddPositions)
	if err := options.checkForecast(); err != nil {
		return nil, err
	}
	years, err := sizeYears(ctx, net, options)
	if err != nil {
		return nil, err
	}
	result := combine(years)
	result.addDataWarnings(net.Scenario, options)
	return result, result.addImport(ctx, net, options)
}

// size returns the last runs of the whole network as sized.
func (s *sizer) size(ctx context.Context) ([]*run, error) {
	pilots, err := s.runPilots(ctx)
	if err != nil {
		return nil, err
	}
	counts := &pilots[0].tally.Counts
	s.traceFlows(counts.DefaultRouted+counts.Misrouted > 0)
	s.findWaitingPowers()
	if err := s.sizePositions(ctx, pilots[0]); err != nil {
		return nil, err
	}
	s.describeRoutes(pilots)
	s.startSearches(pilots)
	whole, err := s.settle(ctx)
	if err != nil || !s.EndToEnd {
		return whole, err
	}
	return s.holdEndToEnd(ctx, whole)
}

// prepare leaves out whatever happens only once, since a grade of service is a share of calls that go on coming.
// It builds the network as a variant of another, with load times the given scenario's calls.
func (s *sizer) prepare(from *network.Network, given *scenario.File, load float64) (err error) {
	file := *given
	file.Duration = nil
	file.Calls = nil
	file.Faults = nil
	file.Records = nil
	file.Expect = nil
	file.GradeOfService = new(scenario.Share(s.Target))
	file.Traffic = slices.DeleteFunc(slices.Clone(given.Traffic), func(t scenario.Traffic) bool {
		return t.Burst != nil && t.Burst.At != nil
	})
	if len(file.Traffic) < len(given.Traffic) {
		s.warnf("A burst that happens once has no grade of service, and is left out; to size for it, give it " +
			"calls_per_hour in place of at.")
	}
	if len(given.Faults) > 0 {
		s.warnf("The scenario's faults are left out; sizing stages the loss of each tandem itself.")
	}
	if load != 1 {
		grow(file.Traffic, load)
	}
	s.net, err = from.Variant(&file)
	if err == nil {
		err = s.resampleCounts(file)
	}
	if err != nil && load != 1 {
		return fmt.Errorf("the traffic cannot grow, for which a log's whole days are drawn at random: %w", err)
	}
	if err != nil {
		return err
	}
	s.findFlows()
	if s.loads[wholeNetwork].CallsPerDay() == 0 {
		return errors.New("there is no traffic to size for; give a switch calls_per_hour or a log")
	}
	s.shape = traffic.ShapeOf(s.net)
	s.fromLog = s.shape.Replays || s.shape.SampledDays > 0
	s.findRoutes()
	s.findShifts()
	s.findCases()
	s.byHour = s.shape.Hourly || slices.ContainsFunc(s.shifts, func(sh *shift) bool { return sh.index > 0 })
	s.chooseLengths()
	return nil
}
