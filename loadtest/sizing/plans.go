package sizing

import (
	"slices"

	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// choosePlans sets the lengths of the runs to come, by what is known so far.
func (s *sizer) choosePlans() (err error) {
	const (
		// blockedCalls at the target give an interval of about ±20%.
		blockedCalls = 400
		fewestCalls  = 300_000
		mostCalls    = 1_500_000
		// A network of more routes gets more calls, and so do bursts, for which no formula stands behind the run.
		callsPerRoute = 7_000
		burstFactor   = 4
	)
	shape := traffic.ShapeOf(s.net)
	byHour := shape.Hourly || slices.ContainsFunc(s.shifts, func(sh *shift) bool { return sh.index > 0 })
	lightest := s.loads[wholeNetwork].CallsPerDay()
	for _, id := range s.switches {
		load := &s.loads[id]
		if calls := load.CallsPerDay(); calls > 0 && byHour {
			lightest = min(lightest, load.Calls[load.BusyHour()])
		} else if calls > 0 {
			lightest = min(lightest, calls)
		}
	}
	calls := blockedCalls / s.Target * s.loads[wholeNetwork].CallsPerDay() / lightest
	most := float64(max(mostCalls, callsPerRoute*len(s.routes)))
	if s.formulaIsExact() {
		calls = min(max(calls, fewestCalls), most)
	} else {
		calls = most
	}
	if shape.LargestBurst > 0 {
		calls *= burstFactor
	}
	if s.plan, err = study.Plan(s.net, s.Length, uint64(calls)); err != nil {
		return err
	}
	s.brief = s.plan
	if !shape.Replays && s.plan.ExpectedCalls() > fewestCalls {
		if s.brief, err = traffic.NewPlan(s.net,
			traffic.Length{Calls: uint64(max(fewestCalls, s.plan.ExpectedCalls()/4))}); err != nil {
			return err
		}
	}
	s.plan.Sizing = &traffic.Sizing{AnswerWithin: s.AnswerWithin, ByHour: byHour}
	s.brief.Sizing = s.plan.Sizing
	s.runner.Expected = 2 * float64(len(s.cases)) * s.plan.ExpectedCalls()
	if s.runner.Calls == 0 {
		s.runner.Expected += 4 * s.brief.ExpectedCalls()
	}
	s.runner.Expected += float64(s.runner.Calls)
	return nil
}
