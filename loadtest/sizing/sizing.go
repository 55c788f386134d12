// Package sizing finds the fewest trunks, ESRKs and positions with which a network meets its targets, in normal
// running and with any one tandem lost. It starts from the formulas and lets simulation overrule them.
package sizing

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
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
}

// mostRounds bounds how often the sized network is simulated and then enlarged.
const mostRounds = 8

type sizer struct {
	Options
	runner study.Runner
	// net is today's network, with only the traffic that goes on.
	net *network.Network
	// plan is the length of a run that judges trunks, and brief that of one that judges positions.
	plan, brief *traffic.Plan
	// loads are by switch or PSAP.
	loads []traffic.Load

	switches []network.NodeID
	// givenTarget is the scenario's own grade of service.
	givenTarget float64
	// queues is set if calls wait for a position often enough to bear on trunks.
	queues bool

	cases    []*failure
	routes   []*route
	routeOf  []*route
	shifts   []*shift
	warnings []string
}

// Size sizes a network. An error is the scenario's unless it is a study.Failure.
func Size(ctx context.Context, net *network.Network, options Options) (*Result, error) {
	options.Target = cmp.Or(options.Target, net.GradeOfService)
	options.AnswerShare = cmp.Or(options.AnswerShare, 0.9)
	options.AnswerWithin = cmp.Or(options.AnswerWithin, tally.FirstAnswerTarget)
	options.Staffing = cmp.Or(options.Staffing, AddPositions)
	s := &sizer{Options: options, runner: study.Runner{Options: options.Options}, givenTarget: net.GradeOfService}
	if err := s.prepare(net); err != nil {
		return nil, err
	}
	pilot, err := s.makeRoom(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.sizePositions(ctx, pilot); err != nil {
		return nil, err
	}
	if err := s.choosePlans(); err != nil {
		return nil, err
	}
	unhindered, err := s.runCases(ctx, s.design(roomyTrunks, staffedPositions))
	if err != nil {
		return nil, err
	}
	s.startFromFormulas(unhindered)
	if err := s.allowForQueues(ctx); err != nil {
		return nil, err
	}
	s.allowForOverflow()
	for round, trimmed := 1, false; ; round++ {
		runs, err := s.runCases(ctx, s.design(neededTrunks, staffedPositions))
		if err != nil {
			return nil, err
		}
		if round == mostRounds {
			return s.result(net.Scenario, runs), nil
		}
		moreTrunks := s.enlarge(s.routes, runs)
		morePositions := s.addPositions(runs[0])
		if moreTrunks || morePositions {
			continue
		}
		if trimmed || round > mostRounds-2 || !s.trim(runs) {
			return s.result(net.Scenario, runs), nil
		}
		trimmed = true
	}
}

// prepare leaves out whatever happens only once, since a grade of service is a share of calls that go on coming.
func (s *sizer) prepare(today *network.Network) (err error) {
	given := today.Scenario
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
	if s.net, err = today.Variant(&file); err != nil {
		return err
	}
	s.findLoads()
	if s.loads[wholeNetwork].CallsPerDay() == 0 {
		return errors.New("there is no traffic to size for; give a switch calls_per_hour or a log")
	}
	s.findRoutes()
	s.findShifts()
	s.findCases()
	return s.choosePlans()
}
