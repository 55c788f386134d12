package sizing

import (
	"maps"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// The lengths of runs, as the calls that would be blocked in them at the target.
const (
	// firstBlocked is a route's first run, and mostBlocked its longest, which tells blocking to within about 8%.
	firstBlocked = 25
	mostBlocked  = 3000
	// wholeBlocked is a run of the whole network as sized.
	wholeBlocked = 120
	// budgetBlocked is all the runs for sizes in doubt together.
	budgetBlocked = 30_000
)

const (
	// smallestTarget is where runs stop growing as the target shrinks.
	smallestTarget = 0.0005
	// leastBudget keeps a loose target, whose runs are short, from being denied them.
	leastBudget = 10_000_000
	// cheapCalls is a run short enough to be worth making only to rule a size out.
	cheapCalls = 200_000
	// fewestDays of traffic that varies by the hour have every hour in full, wherever the run starts.
	fewestDays = 2
	// mostDays keeps the runs of a very quiet route within the clock's range.
	mostDays = 10_000 * 365
)

func (s *sizer) callsFor(blocked float64) float64 { return blocked / max(s.Target, smallestTarget) }

func (s *sizer) firstWanted() float64 { return s.callsFor(firstBlocked) }

func (s *sizer) budget() float64 {
	return max(s.callsFor(budgetBlocked), leastBudget, 8*s.askedCalls())
}

func (s *sizer) mostCallsInARound() float64 { return s.budget() / 5 }

// askedCalls is the length that the user gave, in calls, or zero.
func (s *sizer) askedCalls() float64 {
	return float64(s.Length.Calls) + s.Length.Duration.Hours()/24*s.loads[wholeNetwork].CallsPerDay()
}

// chooseLengths sets the length of the pilot runs and of those of the whole network as sized. A length that the
// user gave is raised to one that covers every hour, and never cuts a log short.
func (s *sizer) chooseLengths() {
	perDay := s.loads[wholeNetwork].CallsPerDay()
	asked := s.askedCalls()
	switch {
	case s.shape.Replays:
		if asked > 0 && (s.Length.Calls > 0 && s.Length.Calls < s.shape.FiniteCalls ||
			s.Length.Duration > 0 && s.Length.Duration < s.shape.LastCall) {
			s.warnf("The whole log was replayed, since the length asked for would have left some of it out.")
		}
	case s.shape.SampledDays > 0:
		// Each of the log's days should be drawn several times, or its worst may be missed.
		const fewestDraws, usualDraws, usualCalls = 5, 20, 600_000
		logDays := float64(s.shape.SampledDays)
		days := max(fewestDraws*logDays, min(usualDraws*logDays, usualCalls/perDay))
		if asked > 0 {
			days = max(fewestDraws*logDays, asked/perDay)
			s.warnIfLengthened(days * perDay)
		}
		s.wholeLength = traffic.Length{Duration: clock.Time(math.Ceil(days)) * clock.Day}
		s.pilotLength = s.wholeLength
		s.logProbeLength = traffic.Length{Duration: fewestDraws * clock.Time(logDays) * clock.Day}
	default:
		const pilotCalls, fewestCalls, callsPerRoute, hoursInADay = 40_000, 10_000, 2000, 3
		calls := s.callsFor(wholeBlocked)
		if s.byHour {
			// This gives the busy hour about a quarter of the calls of a steady run.
			calls *= hoursInADay
		}
		calls = max(calls, float64(callsPerRoute*len(s.routes)))
		if asked > 0 {
			calls = max(asked, fewestCalls)
		}
		s.wholeLength = s.lengthInCalls(calls, perDay)
		s.warnIfLengthened(float64(s.wholeLength.Calls))
		s.pilotLength = s.lengthInCalls(max(min(pilotCalls, 2*calls), float64(callsPerRoute*len(s.routes)/4)), perDay)
	}
}

func (s *sizer) warnIfLengthened(calls float64) {
	if asked := s.askedCalls(); asked > 0 && calls > asked+1 {
		s.warnf("The length asked for has too few calls or hours to size on, so the runs were made longer.")
	}
}

func (s *sizer) lengthInCalls(calls, perDay float64) traffic.Length {
	if s.byHour {
		calls = max(calls, fewestDays*perDay)
	}
	return traffic.Length{Calls: uint64(math.Ceil(min(calls, mostDays*perDay)))}
}

// need is the runs that one search, or several, should have next.
type need struct {
	focus focus
	cases []*failure
	// hours are those in doubt, without their lead-in.
	hours hourSet
	days  float64
}

// needOf gives each hour in doubt the wanted number of calls.
func (s *sizer) needOf(q *search, wanted float64) need {
	n := need{focus: focus{}, hours: s.hoursInDoubt(q, q.trunks)}
	for _, r := range q.routes {
		if r.standsInFor != nil {
			continue
		}
		n.focus.add(r.flowsToSimulate, s.withLeadIn(n.hours, r.slow))
		n.cases = s.casesIn(n.cases, r.cases)
		// An hour with few calls blocks few, and takes fewer calls to prove than the busiest does.
		most := slices.Max(r.heaviest.talk.Calls[:])
		for hour, calls := range r.heaviest.talk.Calls {
			if n.hours.has(hour) {
				n.days = max(n.days, min(wanted/max(calls, most/4), mostDays))
			}
		}
	}
	if !s.byHour {
		n.days /= 24
	}
	return n
}

// casesIn is the union of two lists of cases, in their usual order.
func (s *sizer) casesIn(a, b []*failure) []*failure {
	return slices.DeleteFunc(slices.Clone(s.cases), func(c *failure) bool {
		return !slices.Contains(a, c) && !slices.Contains(b, c)
	})
}

func (s *sizer) joined(a, b need) need {
	both := need{focus: maps.Clone(a.focus), cases: s.casesIn(a.cases, b.cases), days: max(a.days, b.days)}
	for f, hours := range b.focus {
		both.focus[f] |= hours
	}
	return both
}

func (s *sizer) lengthOf(n need) traffic.Length {
	perDay := s.callsPerDay(n.focus)
	return s.lengthInCalls(n.days*perDay, perDay)
}

// cost is the calls that meeting a need takes.
func (s *sizer) cost(n need) float64 { return float64(s.lengthOf(n).Calls) * float64(len(n.cases)) }

// wantsRun decides whether a size that is still in doubt gets another run, and sets its length.
func (s *sizer) wantsRun(q *search) bool {
	if q.lastLook {
		return false
	}
	if !s.hasBeenRun(q) {
		if s.fromLog || s.canAfford(q, q.callsPerHourNext) {
			return true
		}
		if s.hasFallback(q, q.trunks+2) {
			return false
		}
		// Nothing but a run can size this route, so it gets a short one even when the budget is spent.
		q.callsPerHourNext *= min(1, s.mostCallsInARound()/4/s.cost(s.needOf(q, q.callsPerHourNext)))
		return true
	}
	if s.fromLog {
		return false
	}
	most := max(s.callsFor(mostBlocked), s.askedCalls()) * q.extraEffort()
	for longer := min(most, q.callsPerHourSoFar*s.lengthening(q)); longer >= 1.5*q.callsPerHourSoFar; longer /= 1.25 {
		if s.canAfford(q, longer) && s.needOf(q, longer).days > s.needOf(q, q.callsPerHourSoFar).days {
			q.callsPerHourNext = longer
			return true
		}
	}
	return false
}

// extraEffort multiplies the limits on a search that has just passed over a size, since to pass over a second could
// leave the order two trunks above the fewest.
func (q *search) extraEffort() float64 {
	if q.passedOver == q.trunks-1 && q.passedOver > q.tooFew {
		return 4
	}
	return 1
}

// hasBeenRun reports whether the search's runs speak for its present size in every hour in doubt.
func (s *sizer) hasBeenRun(q *search) bool {
	return q.runs != nil && s.hoursInDoubt(q, q.trunks)&^q.hoursRun == 0 &&
		q.curveIsValidFor(evidenceOf(q.routes[0], q.runs[0]), q.trunks)
}

// canAfford is quicker to say no where the formula already shows that one more trunk is enough.
func (s *sizer) canAfford(q *search, wanted float64) bool {
	effort := q.extraEffort()
	if s.hasFallback(q, q.trunks+1) {
		// A large network has more such sizes than any budget could settle.
		const routesInASmallNetwork = 24
		effort *= min(1, routesInASmallNetwork/float64(len(s.routes))) / 3
	}
	cost := s.cost(s.needOf(q, wanted))
	return s.spent+cost <= effort*s.budget() && cost <= effort*s.mostCallsInARound()
}

func (s *sizer) lengthening(q *search) float64 {
	return s.lengtheningFor(s.worstOf(q, q.runs, q.hoursRun, q.trunks).Judgement)
}

// lengtheningFor is about how many times longer a run must be for its interval to clear the target, or to show the
// size borderline, if the estimate holds.
func (s *sizer) lengtheningFor(j tally.Judgement) float64 {
	const least, most, margin = 2, 6, 2.5
	if j.Verdict != tally.Undecided {
		return least
	}
	blocking := j.Blocking
	ratio := (blocking.High - blocking.Estimate) / (s.Target - blocking.Estimate)
	if blocking.Estimate >= (1+nearTarget)/2*s.Target {
		ratio = (blocking.Estimate - blocking.Low) / (blocking.Estimate - nearTarget*s.Target)
	}
	return min(most, max(least, margin*ratio*ratio))
}
