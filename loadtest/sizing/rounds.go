package sizing

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

const (
	// mostRounds bounds the rounds of runs for the sizes in doubt.
	mostRounds = 100
	// mostChecks bounds how often the whole network is run as sized, and then changed.
	mostChecks = 8
)

// settle simulates undecided routes until each has a size, and then checks the whole network as sized. It returns the
// runs of that check.
func (s *sizer) settle(ctx context.Context) ([]*run, error) {
	for check := 1; ; check++ {
		if err := s.runSearches(ctx); err != nil {
			return nil, err
		}
		runs, err := s.runAsSized(ctx)
		if err != nil {
			return nil, err
		}
		if check == mostChecks || !s.review(runs) {
			return runs, nil
		}
	}
}

func (s *sizer) runSearches(ctx context.Context) error {
	for range mostRounds {
		s.advanceAll()
		open := slices.DeleteFunc(slices.Clone(s.searches), func(q *search) bool { return q.settled })
		if len(open) == 0 {
			return nil
		}
		if err := s.runRound(ctx, open); err != nil {
			return err
		}
	}
	return nil
}

// runAsSized runs all the traffic in every case, unless that has just been done with these sizes.
func (s *sizer) runAsSized(ctx context.Context) ([]*run, error) {
	design := s.newDesign(neededTrunks, staffedPositions)
	if s.asSized != nil && maps.Equal(s.asSized[0].trunks, design.trunks) &&
		slices.Equal(s.asSized[0].positions, design.positions) {
		return s.asSized, nil
	}
	runs, err := s.runCases(ctx, design, s.cases, nil, s.wholeLength)
	s.asSized = runs
	return runs, err
}

// runRound makes one run of each case for the searches that want about the shortest stretch of time. Busy routes so
// settle first, and the long runs that quiet routes need are then spared the busy routes' calls.
func (s *sizer) runRound(ctx context.Context, open []*search) error {
	if s.fromLog {
		runs, err := s.runAsSized(ctx)
		for _, q := range open {
			q.runs = runs
			q.hoursRun = wholeDay
		}
		return err
	}
	const widestRange = 4
	needs := map[*search]need{}
	for _, q := range open {
		needs[q] = s.needOf(q, q.callsPerHourNext)
	}
	slices.SortStableFunc(open, func(a, b *search) int { return cmp.Compare(needs[a].days, needs[b].days) })
	together := need{focus: focus{}}
	var served []*search
	for _, q := range open {
		joined := s.joined(together, needs[q])
		tooLong := joined.days > widestRange*needs[open[0]].days
		if served != nil && (tooLong || s.cost(joined) > 2*s.mostCallsInARound()) {
			break
		}
		together = joined
		served = append(served, q)
	}
	design := s.newDesign(neededTrunks, staffedPositions)
	runs, err := s.runCases(ctx, design, together.cases, together.focus, s.lengthOf(together))
	if err != nil {
		return err
	}
	s.spent += s.cost(together)
	for _, q := range served {
		q.runs = slices.DeleteFunc(slices.Clone(runs), func(r *run) bool {
			return !slices.Contains(needs[q].cases, r.failure)
		})
		q.hoursRun = needs[q].hours
		q.callsPerHourNext *= together.days / needs[q].days
		q.callsPerHourSoFar = q.callsPerHourNext
	}
	s.showOverflowRoutes(runs)
	return nil
}

// showOverflowRoutes lets the routes that take only overflow learn from runs that were made for others.
func (s *sizer) showOverflowRoutes(runs []*run) {
	for _, q := range s.searches {
		if q.takesOnlyOverflow() && len(telling(q.routes[0], runs)) > 0 {
			q.runs = runs
			q.hoursRun = wholeDay
			q.settled = false
		}
	}
}

// review holds the whole network's runs against what was settled, in every hour, and reports whether anything changed.
func (s *sizer) review(runs []*run) (changed bool) {
	changed = s.addPositions(runs[0])
	s.showOverflowRoutes(runs)
	for _, q := range s.searches {
		switch {
		case q.takesOnlyOverflow():
		case s.fromLog && !s.hasFallback(q, q.trunks):
			q.runs = runs
			q.hoursRun = wholeDay
			q.settled = false
		default:
			s.checkAgainst(q, runs)
		}
	}
	s.advanceAll()
	for _, r := range s.routes {
		changed = changed || !r.search.settled || r.trunks != runs[0].trunks[r]
	}
	return changed
}

// checkAgainst reopens a search if the whole network's runs fail its size. Some of so many looks fail by chance, so
// only a clear failure overrules an exact formula or the search's own longer runs.
func (s *sizer) checkAgainst(q *search, runs []*run) {
	for _, r := range q.routes {
		for _, e := range telling(r, runs) {
			judgement := e.assessDay(q.trunks, s.Target, report.Confidence)
			if judgement.Verdict != tally.Fails {
				continue
			}
			hour := max(0, judgement.Hour)
			isClear := e.assessDay(q.trunks, s.Target, overrulingConfidence).Verdict == tally.Fails
			bounds := s.formulaBounds(r, hour, q.trunks)
			wasRun := q.runs != nil && q.hoursRun.has(hour)
			if !isClear && (bounds.low == bounds.high || wasRun) {
				continue
			}
			for _, member := range q.routes {
				member.hasFormula = false
				if !slices.Contains(member.hours, hour) {
					member.hours = append(member.hours, hour)
				}
			}
			q.settled = false
			if isClear {
				q.tooFew = q.trunks
				s.moveUp(q, 1)
			}
			return
		}
	}
}
