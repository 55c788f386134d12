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
	// had is how many calls each hour in doubt had in those runs, and wanted how many it should have in the next.
	had, wanted float64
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
			r.search = &search{wanted: s.firstWanted()}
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

// isFaithful reports whether a run's curve gives the blocking that this many trunks would really have.
func (q *search) isFaithful(e evidence, trunks int) bool {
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
			q.passedOver = q.trunks
			s.moveUp(q, 1)
		}
	}
}

// lookBelow settles a size that is enough if the next smaller is not worth trying, and otherwise tries that.
func (s *sizer) lookBelow(q *search) {
	below := q.trunks - 1
	if below <= q.rejected() {
		q.settled = true
		return
	}
	switch s.findingOf(q, below) {
	case tooFew:
		q.tooFew = below
	case borderline:
		q.passedOver = below
	case enough, unknown:
		for below-1 > q.rejected() && q.runs != nil && s.estimate(q, below) < s.Target/2 {
			below--
		}
		q.try(below)
	}
}

func (s *sizer) moveUp(q *search, steps int) {
	q.try(q.trunks + steps)
	q.wanted = max(s.firstWanted(), q.had/4)
}

// stepsUp is more than one where the blocking is far above the target and each trunk takes little off it, as behind
// an overloaded PSAP. It aims short of the answer.
func (s *sizer) stepsUp(q *search) int {
	blocking := s.estimate(q, q.trunks)
	if !q.hasFeedback || blocking < 3*s.Target {
		return 1
	}
	fallPerTrunk := math.Log(max(1.001, s.estimate(q, q.trunks-1)/blocking))
	return max(1, int(min(0.6*math.Log(blocking/s.Target)/fallPerTrunk, float64(q.trunks)/2)))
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
	if s.fromCounts && !q.hasFeedback && s.estimate(q, q.trunks) < s.Target &&
		s.findingOf(q, 2*q.trunks+10) != enough {
		return true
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

// advanceAll advances every search, and reopens those whose evidence a neighbour's new size has outdated.
func (s *sizer) advanceAll() {
	for _, q := range s.searches {
		if sizes := q.spillSizes(); !slices.Equal(sizes, q.sizesSpilling) {
			q.sizesSpilling = sizes
			q.restart(s.Target)
			if !s.fromLog && !q.takesOnlyOverflow() {
				q.runs = nil
			}
		}
		s.advance(q)
	}
	for _, q := range s.searches {
		if s.wasShielded(q) {
			q.runs = nil
			q.settled = false
			s.advance(q)
		}
	}
}

func (q *search) spillSizes() (sizes []int) {
	for _, spill := range q.routes[0].spills {
		sizes = append(sizes, spill.trunks)
	}
	return sizes
}

// wasShielded reports whether a search's runs had fewer trunks than there now are on a route that shares much of its
// traffic. That route then turned away calls that it now lets through.
func (s *sizer) wasShielded(q *search) bool {
	const muchOfIt = 0.25
	r := q.routes[0]
	if q.runs == nil || q.takesOnlyOverflow() {
		return false
	}
	for _, other := range s.routes {
		if other.search == q || other.trunks <= q.runs[0].trunks[other] || other.takesOnlyOverflow() ||
			other.owner == r.owner || !slices.ContainsFunc(other.cases, r.hasCase) {
			continue
		}
		var shared, all float64
		for _, f := range r.flows {
			all += f.load.CallsPerDay()
			if slices.Contains(other.flows, f) {
				shared += f.load.CallsPerDay()
			}
		}
		if shared >= muchOfIt*all {
			return true
		}
	}
	return false
}

func (r *route) hasCase(c *failure) bool { return slices.Contains(r.cases, c) }
