package sizing

import (
	"math"
	"slices"
)

// search finds the size of one route, or of several that carry the same calls one after another. Of those, the first
// turns away every call that the next would block, so they can only be sized together.
type search struct {
	routes []*route
	// hasFeedback is set if the size changes how long calls last or how many come, through a queue or redials.
	hasFeedback bool
	trunks      int
	// tooFew is the most trunks shown to miss the target. passedOver is the most that were given up undecided.
	tooFew, passedOver int
	// atLeast is a size that the search must not go below, and ruledOut the most trunks that count as too few, whatever
	// the evidence. They come from the year before, or from holding the whole path, which sets heldEndToEnd.
	atLeast, ruledOut int
	heldEndToEnd      bool
	// sizesSpilling are the sizes that the routes which overflow onto it had when those were ruled out.
	sizesSpilling []int

	// runs are the latest that were made for it, and hoursRun the hours that they had in full.
	runs     []*run
	hoursRun hourSet
	// callsPerHourSoFar is how many calls each undecided hour had in those runs, and callsPerHourNext how many it
	// should have in the next.
	callsPerHourSoFar, callsPerHourNext float64
	// lastLook is set once no longer run will be made of this size.
	lastLook bool

	settled bool
	// unproved is set if the calls are too few to show that any size meets the target.
	unproved bool
}

// startSearches starts each just below the formula's size, since a size is settled only when the one below is too.
func (s *sizer) startSearches(pilots []*run) {
	for _, r := range s.routes {
		if r.standsInFor != nil {
			continue
		}
		r.trunks = r.formulaTrunks
		if i := slices.IndexFunc(s.searches, func(q *search) bool { return inSeries(q.routes[0], r) }); i >= 0 {
			r.search = s.searches[i]
		} else {
			r.search = &search{callsPerHourNext: s.firstWanted()}
			s.searches = append(s.searches, r.search)
		}
		r.search.routes = append(r.search.routes, r)
		r.search.hasFeedback = r.search.hasFeedback || len(r.crowded) > 0 || s.net.Callers.Redial.Share > 0
	}
	for _, r := range s.routes {
		if r.standsInFor != nil {
			r.search = r.standsInFor.search
			r.search.routes = append(r.search.routes, r)
		}
	}
	// A route that takes overflow is sized after those that it takes it from.
	slices.SortStableFunc(s.searches, func(a, b *search) int { return min(a.spillCount(), 1) - min(b.spillCount(), 1) })
	for _, q := range s.searches {
		s.keepEarlierTrunks(q)
		q.restart(s.Target)
		if s.fromLog {
			q.runs = pilots
			q.hoursRun = wholeDay
		}
	}
}

// inSeries reports whether a switch's route and a PSAP's have the same calls for very nearly the same time.
func inSeries(a, b *route) bool {
	if a.owner == wholeNetwork || b.owner == wholeNetwork || (a.origin == wholeNetwork) == (b.origin == wholeNetwork) {
		return false
	}
	return a.first.Pool == nil && b.first.Pool == nil && a.spills == nil && b.spills == nil &&
		a.pilot.offered() > 0 && a.pilot.offered() == b.pilot.offered() && a.pilot.run == b.pilot.run &&
		slices.Equal(a.flows, b.flows) && a.formulaTrunks == b.formulaTrunks &&
		math.Abs(a.heaviest.peak()-b.heaviest.peak()) <= 0.01*a.heaviest.peak()
}

func (q *search) spillCount() int { return len(q.routes[0].spills) }

func (q *search) takesOnlyOverflow() bool { return q.routes[0].takesOnlyOverflow() }

// restart forgets every size that was ruled out.
func (q *search) restart(target float64) {
	q.tooFew = q.ruledOut
	q.passedOver = 0
	q.settled = false
	start := q.atLeast
	for _, r := range q.routes {
		r.applyFormula(target)
		q.tooFew = max(q.tooFew, r.least()-1)
		start = max(start, r.least(), r.formulaTrunks-1)
	}
	q.try(start)
}

func (q *search) try(trunks int) {
	q.trunks = min(trunks, q.routes[0].most())
	q.lastLook = false
	q.unproved = false
	for _, r := range q.routes {
		r.trunks = q.trunks
	}
}

// curveIsValidFor reports whether a run's curve gives the blocking that this many trunks would really have.
func (q *search) curveIsValidFor(e evidence, trunks int) bool {
	return !q.hasFeedback || trunks == e.trunks && !e.run.unhindered
}

// rejected is the most trunks that the search will not try again.
func (q *search) rejected() int { return max(q.tooFew, q.passedOver, q.atLeast-1) }

// advance moves the size as far as the evidence allows. The search is then settled, or waits for a run.
func (s *sizer) advance(q *search) {
	for !q.settled {
		found := s.findingOf(q, q.trunks)
		switch {
		case found == enough:
			s.lookBelow(q)
		case q.trunks == q.routes[0].most():
			q.settled = true
			q.unproved = true
		case found == tooFew:
			q.tooFew = q.trunks
			s.moveUp(q, s.stepsUp(q))
		case found == unknown && s.wantsRun(q):
			return
		case !q.lastLook:
			q.lastLook = true
		case s.isBeyondProof(q):
			q.settled = true
			q.unproved = true
		default:
			q.passOver(q.trunks, found, s.stride(q))
			s.moveUp(q, s.stride(q))
		}
	}
}

// passOver gives a size up undecided. If it is at best just within the target, a stride fewer is not within it.
func (q *search) passOver(trunks int, found finding, stride int) {
	q.passedOver = trunks
	if found == borderline {
		q.tooFew = max(q.tooFew, trunks-stride)
	}
}

// lookBelow settles a size that is enough if the next smaller is not worth trying, and otherwise tries that.
func (s *sizer) lookBelow(q *search) {
	below := q.trunks - 1
	stride := s.stride(q)
	if q.trunks-stride <= q.rejected() {
		q.settled = true
		return
	}
	if stride > 1 {
		q.try((q.rejected() + q.trunks + 1) / 2)
		return
	}
	switch s.findingOf(q, below) {
	case tooFew:
		q.tooFew = below
	case borderline:
		q.passOver(below, borderline, 1)
	case enough, unknown:
		for below-1 > q.rejected() && q.runs != nil && s.estimate(q, below) < s.Target/2 {
			below--
		}
		q.try(below)
	}
}

func (s *sizer) moveUp(q *search, steps int) {
	q.try(q.trunks + steps)
	q.callsPerHourNext = max(s.firstWanted(), q.callsPerHourSoFar/4)
}

// fallPerTrunk is the logarithm of the factor by which one trunk lowers the blocking near the present size. It is
// infinite where the curve gives every size without further runs, or too few calls were blocked to tell.
func (s *sizer) fallPerTrunk(q *search) float64 {
	const leastFall, fewestBlocked = 0.01, 50
	worst := s.worstOf(q, q.runs, q.hoursRun, q.trunks)
	if !q.hasFeedback || worst.Blocked < fewestBlocked {
		return math.Inf(1)
	}
	blocking := worst.Blocking.Estimate
	apart := max(1, q.trunks/10)
	return max(leastFall, math.Log(s.estimate(q, q.trunks-apart)/blocking)/float64(apart))
}

// stride is the fewest trunks whose effect a run can measure. It is more than one only behind an overloaded PSAP.
func (s *sizer) stride(q *search) int {
	const measurableFall = 0.15
	if s.fromLog || !q.routes[0].slow {
		return 1
	}
	return max(1, min(q.trunks/10, int(measurableFall/s.fallPerTrunk(q))))
}

// stepsUp is more than one where each trunk takes little off a blocking that is well above the target. It aims short
// of the answer.
func (s *sizer) stepsUp(q *search) int {
	toFall := math.Log(max(1, s.estimate(q, q.trunks)/s.Target))
	return max(s.stride(q), int(min(0.6*toFall/s.fallPerTrunk(q), float64(q.trunks)/2)))
}

// estimate is the worst blocking in the search's latest runs, or zero if it has had none.
func (s *sizer) estimate(q *search, trunks int) float64 {
	return s.worstOf(q, q.runs, q.hoursRun, trunks).Blocking.Estimate
}

// isBeyondProof is true if more trunks would not help: none of the calls was blocked, they are still too few to show
// the target met, and no formula will show it of a larger size.
func (s *sizer) isBeyondProof(q *search) bool {
	if s.hasFallback(q, 2*q.trunks+10) {
		return false
	}
	// Counts are drawn afresh many times over, so some call is blocked long after the size is clearly enough.
	// A handful of those is the luck of the draw, even if it measures over the target.
	if s.fromCounts && !q.hasFeedback && s.findingOf(q, 2*q.trunks+10) != enough {
		worst := s.worstOf(q, q.runs, q.hoursRun, q.trunks)
		if worst.Blocking.Estimate < s.Target || worst.Blocked <= handful {
			return true
		}
	}
	for _, r := range q.routes {
		for _, e := range telling(r, q.runs) {
			if e.demand.All.At(q.trunks).X > 0 {
				return false
			}
		}
	}
	return true
}

// hasFallback reports whether the formula alone shows this many trunks to be enough.
func (s *sizer) hasFallback(q *search, trunks int) bool {
	return s.hoursInDoubt(q, trunks) == 0
}

// hoursInDoubt are the binding hours in which the formula does not show a size to be enough.
func (s *sizer) hoursInDoubt(q *search, trunks int) (hours hourSet) {
	for _, r := range q.routes {
		for _, hour := range r.hours {
			if s.findingByFormula(r, hour, trunks) != enough {
				hours |= onlyHour(hour)
			}
		}
	}
	return hours
}
