package sizing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/e911twin/e911twin/loadtest/tally"
)

// holdEndToEnd adds the cheapest trunks with which the whole path is shown to meet the target in every case.
func (s *sizer) holdEndToEnd(ctx context.Context, whole []*run) ([]*run, error) {
	const mostTries = 12
	s.pathRuns = map[*failure]*run{}
	for try := 1; ; try++ {
		raised := false
		for _, c := range s.cases {
			measured, err := s.runPath(ctx, c)
			if err != nil {
				return nil, err
			}
			s.pathRuns[c] = measured
			judgement := measured.judge.Assess(tally.EndToEnd, s.Target)
			if try < mostTries && s.moreTrunksWouldHelp(judgement) {
				raised = s.raiseForPath(c, judgement, whole) || raised
			}
		}
		if !raised {
			return s.settle(ctx)
		}
		if err := s.runSearches(ctx); err != nil {
			return nil, err
		}
	}
}

func (s *sizer) moreTrunksWouldHelp(j tally.Judgement) bool {
	return j.Verdict == tally.Fails && j.Blocking.Low <= groupsInSeries*s.Target ||
		j.Verdict == tally.Undecided && j.Blocked > 0 && j.Gap == tally.TooClose
}

// runPath runs one case of the network as sized, in the hours that bind any route, until the whole path is decided.
func (s *sizer) runPath(ctx context.Context, c *failure) (*run, error) {
	if s.fromLog {
		runs, err := s.runAsSized(ctx)
		if err != nil {
			return nil, err
		}
		return runs[slices.Index(s.cases, c)], nil
	}
	design := s.newDesign(neededTrunks, staffedPositions)
	if last := s.pathRuns[c]; last != nil && !s.changedSince(last) {
		return last, nil
	}
	var hours hourSet
	for _, r := range s.routes {
		for _, hour := range r.hours {
			if !r.takesOnlyOverflow() {
				hours |= s.withLeadIn(onlyHour(hour), r.slow)
			}
		}
	}
	n := need{focus: focus{}, cases: []*failure{c}}
	n.focus.add(s.flows, hours)
	callsInAnHour := slices.Max(s.loads[wholeNetwork].Calls[:])
	if !s.byHour {
		callsInAnHour *= 24
	}
	n.days = 2 * s.firstWanted() / callsInAnHour
	for {
		runs, err := s.runCases(ctx, design, n.cases, n.focus, s.lengthOf(n))
		if err != nil {
			return nil, err
		}
		judgement := runs[0].judge.Assess(tally.EndToEnd, s.Target)
		strict := *runs[0].judge
		strict.Confidence = stoppingConfidence
		n.days *= s.lengtheningFor(judgement)
		if strict.Grade(tally.EndToEnd, s.Target) == tally.Meets || judgement.Blocking.Low >= nearTarget*s.Target ||
			n.days*callsInAnHour > s.callsFor(mostBlocked) || s.cost(n) > 2*s.mostCallsInARound() ||
			n.days > mostDays {
			return runs[0], nil
		}
	}
}

// changedSince reports whether a route that has calls of its own in a run's case has another size now.
func (s *sizer) changedSince(last *run) bool {
	return slices.ContainsFunc(s.routes, func(r *route) bool {
		return !last.isDown(r) && !r.takesOnlyOverflow() && r.trunks != last.trunks[r]
	})
}

// shrankSince reports whether such a route has fewer trunks now, so that the run no longer speaks for the network.
func (s *sizer) shrankSince(last *run) bool {
	return slices.ContainsFunc(s.routes, func(r *route) bool {
		return !last.isDown(r) && !r.takesOnlyOverflow() && r.trunks < last.trunks[r]
	})
}

// step is one choice for a search: how many trunks to add, what they cost, and the share of all calls that the
// search's routes would then block.
type step struct {
	search     *search
	added      int
	cost, loss float64
}

// mostAdded is the most trunks that one try adds to a route.
const mostAdded = 10

// raiseForPath adds the cheapest trunks that should bring one case within the target, and reports whether it found
// any. The groups' losses are summed, and the sum is scaled to what the run measured, since one call may meet two full
// groups. The scale leans low, because too few trunks are mended by the next try and too many never are.
func (s *sizer) raiseForPath(c *failure, measured tally.Judgement, whole []*run) bool {
	hour := max(0, measured.Hour)
	if measured.Hour == tally.AllHours && s.byHour {
		hour = s.loads[wholeNetwork].BusyHour()
	}
	var choices [][]step
	predicted := 0.0
	for _, q := range s.searches {
		if steps := s.stepsFor(q, c, hour, whole); steps != nil {
			choices = append(choices, steps)
			predicted += steps[0].loss
		}
	}
	const leastGain = 0.05
	blocking := (measured.Blocking.Low + measured.Blocking.Estimate) / 2
	limit := predicted * min(1-leastGain, nearTarget*s.Target/blocking)
	raised := false
	for _, chosen := range cheapest(choices, limit) {
		if chosen.added > 0 {
			q := chosen.search
			q.atLeast = q.trunks + chosen.added
			q.ruledOut = q.atLeast - 1
			q.heldEndToEnd = true
			q.restart(s.Target)
			raised = true
		}
	}
	return raised
}

// stepsFor lists a search's choices, or none if its routes lose no calls in the case.
func (s *sizer) stepsFor(q *search, c *failure, hour int, whole []*run) (steps []step) {
	i := slices.IndexFunc(q.routes, func(r *route) bool { return s.losesCalls(r, c) })
	if i < 0 {
		return nil
	}
	r := q.routes[i]
	calls := r.heaviest.talk.Calls[hour]
	if r.owner != wholeNetwork {
		// A transfer that finds no trunk is not a blocked call.
		calls = min(calls, s.loads[r.owner].Calls[hour])
	}
	share := calls / max(s.loads[wholeNetwork].Calls[hour], 1e-9)
	for added := range min(mostAdded, r.most()-q.trunks) + 1 {
		loss := share * s.graderOf(r, whole).expectedBlocking(hour, q.trunks+added)
		steps = append(steps, step{q, added, s.costOfAdding(q, added), loss})
	}
	return steps
}

// losesCalls reports whether a call that finds a route full in some case has nowhere else to go.
func (s *sizer) losesCalls(r *route, c *failure) bool {
	if c.isDown(r) || r.takesOnlyOverflow() || r.first.Pool != nil {
		return false
	}
	if r.owner == wholeNetwork {
		return r.hasCase(c)
	}
	hasOtherWay := slices.ContainsFunc(s.routes, func(other *route) bool {
		return other != r && !c.isDown(other) && s.hubOf(other) == s.hubOf(r)
	})
	// In normal running a call that has crossed from one tandem to its mate cannot go back.
	return !hasOtherWay && s.refusalBlocks(r) || r.origin == wholeNetwork && r.hasCase(c) && s.refusalBlocks(r)
}

// expectedBlocking goes by the formula, or else carries on the fall in the measured blocking from trunk to trunk.
func (g grader) expectedBlocking(hour, trunks int) float64 {
	r := g.route
	if r.hasFormula {
		return r.terms(hour, 1, trunks).all()
	}
	const leastFall, mostFall = 0.85, 0.3
	size := r.trunks
	for size > 1 && g.measured(size).Blocked == 0 {
		size--
	}
	blocking := g.measured(size).Blocking.Estimate
	fall := min(leastFall, max(mostFall, blocking/max(g.measured(size-1).Blocking.Estimate, 1e-12)))
	return blocking * math.Pow(fall, float64(trunks-size))
}

// costOfAdding counts trunks where there are no prices. Trunks that a group has today cost next to nothing.
func (s *sizer) costOfAdding(q *search, added int) (cost float64) {
	prices := s.Prices
	if prices.Trunk == 0 && prices.DS1 == 0 {
		prices.Trunk = 1
	}
	tieBreak := 1e-4 * cmp.Or(prices.Trunk, prices.DS1/trunksPerDS1)
	for _, r := range q.routes {
		before := r.share(q.trunks)
		for i, trunks := range r.share(q.trunks + added) {
			cost += prices.orderTrunks(max(r.today[i], before[i]), trunks).Cost + tieBreak*float64(trunks-before[i])
		}
	}
	return cost
}

// cheapest picks one step of each list, at the least cost for which the losses sum to less than a limit. It keeps
// only the partial picks that no other beats on both cost and loss. It is nil if no pick is within the limit.
func cheapest(choices [][]step, limit float64) (chosen []step) {
	type pick struct {
		cost, loss float64
		last       step
		before     *pick
	}
	// Losses closer than this count as equal, which bounds the number of picks.
	resolution := limit / 5000
	front := []*pick{{}}
	for _, steps := range choices {
		var next []*pick
		for _, before := range front {
			for _, last := range steps {
				if loss := before.loss + last.loss; loss < limit {
					next = append(next, &pick{before.cost + last.cost, loss, last, before})
				}
			}
		}
		slices.SortStableFunc(next, func(a, b *pick) int {
			return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.loss, b.loss))
		})
		front = nil
		for _, p := range next {
			if front == nil || p.loss < front[len(front)-1].loss-resolution {
				front = append(front, p)
			}
		}
		if front == nil {
			return nil
		}
	}
	for p := front[0]; p.before != nil; p = p.before {
		chosen = append(chosen, p.last)
	}
	return chosen
}
