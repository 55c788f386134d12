package sizing

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/tally"
)

func (s *sizer) warnf(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

// result takes the last runs of the sized network.
func (s *sizer) result(given *scenario.File, runs []*run) *Result {
	sized := s.resized(*given, neededTrunks, staffedPositions)
	var cases []Case
	for _, run := range runs {
		cases = append(cases, s.endToEnd(run))
	}
	// Calls that never get through in normal running leave the groups behind them untested.
	allArrive := !cases[0].beyondTrunks(s.Target)
	s.undoUnprovedCuts(&sized, given, allArrive)
	r := &Result{
		Scenario:       s.net.Name,
		Seed:           s.Seed,
		Target:         s.Target,
		AnswerShare:    s.AnswerShare,
		AnswerWithinS:  s.AnswerWithin.Seconds(),
		Staffing:       s.Staffing,
		HeldEndToEnd:   s.EndToEnd,
		NotShown:       []string{},
		Basis:          runs[0].plan.Basis,
		SimulatedCalls: s.runner.Calls,
		Sized:          &sized,
		TrunkGroups:    []Group{},
		ESRKPools:      []Group{},
		Cases:          cases,
		Floods:         append(s.floods(given, false), s.floods(&sized, true)...),
		Exposures:      s.exposures(&sized),
	}
	for i, from := range sized.TrunkGroups {
		r.TrunkGroups = append(r.TrunkGroups, s.group(network.GroupID(i+1), from.Trunks, runs))
	}
	for i, from := range sized.ESRKPools {
		r.ESRKPools = append(r.ESRKPools, s.group(network.GroupID(len(sized.TrunkGroups)+i+1), from.Keys, runs))
	}
	for id, route := range s.routeOf {
		if route != nil && route.isUnproved() {
			r.NotShown = append(r.NotShown, s.net.Groups[id].ID)
		}
	}
	for _, group := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		// Among many groups that an exact formula puts just within the target, a run fails some by chance.
		r.Failing = r.Failing || group.Method == BySimulation && group.GradeOfService == tally.Fails
	}
	for _, sh := range s.shifts {
		r.PSAPs = append(r.PSAPs, s.shift(sh))
	}
	r.Failing = r.Failing || s.EndToEnd && r.WorstCase().GradeOfService == tally.Fails
	r.Confirmed = !r.Failing && allArrive && len(r.NotShown) == 0 &&
		(!s.EndToEnd || r.WorstCase().GradeOfService == tally.Meets)
	if s.Target != s.givenTarget {
		sized.GradeOfService = s.net.Scenario.GradeOfService
	}
	s.keepPoolsThatCannotGrow(&sized, given)
	if s.Log != nil {
		r.keepFirstGroup()
	}
	r.Warnings = append([]string{}, s.warnings...)
	return r
}

// isUnproved reports whether the calls were too few to show that the route's size meets the target.
func (r *route) isUnproved() bool { return r.search.unproved || !r.search.settled }

// undoUnprovedCuts gives today's trunks back to each group that was not shown to manage with fewer.
func (s *sizer) undoUnprovedCuts(sized, given *scenario.File, allArrive bool) {
	if s.Log != nil {
		// A log alone has no trunks today.
		return
	}
	for id, r := range s.routeOf {
		if r == nil || allArrive && !r.isUnproved() {
			continue
		}
		index := id - 1
		if index < len(given.TrunkGroups) {
			sized.TrunkGroups[index].Trunks = max(sized.TrunkGroups[index].Trunks, given.TrunkGroups[index].Trunks)
		} else {
			index -= len(given.TrunkGroups)
			sized.ESRKPools[index].Keys = max(sized.ESRKPools[index].Keys, given.ESRKPools[index].Keys)
		}
	}
}

func (s *sizer) group(id network.GroupID, trunks int, runs []*run) Group {
	from := &s.net.Groups[id]
	r := s.routeOf[id]
	g := Group{ID: from.ID, From: s.net.Nodes[from.From].ID, Today: int(from.Trunks), Trunks: trunks}
	g.FewestPossible = trunks
	if from.Pool == nil {
		g.To = s.net.Nodes[from.To].ID
		g.DS1s = ds1sFor(trunks)
	}
	switch {
	case r == nil:
		g.Method = Unsized
		g.Reasons = []Reason{{"backup", "It is a backup or is never hunted, so it is held to no grade of service."}}
		return g
	case r.takesOnlyOverflow() && r.spills == nil && len(telling(r, runs)) == 0:
		g.Method = ByMinimum
		g.Reasons = []Reason{{"no_calls", "No call in the scenario reaches it; add its traffic before you cut it."}}
		return g
	case s.isByFormula(r):
		g.Method = ByFormula
	default:
		g.Method = BySimulation
	}
	g.FewestPossible = r.share(s.fewestPossible(r.search))[slices.Index(r.groups, id)]
	for _, other := range r.groups {
		if other != id {
			g.SharedWith = append(g.SharedWith, s.net.Groups[other].ID)
		}
	}
	g.Grading = s.grading(r, runs)
	g.Reasons = s.graderOf(r, runs).reasons(&g)
	return g
}

func (s *sizer) shift(sh *shift) Shift {
	node := &s.net.Nodes[sh.psap]
	result := Shift{
		ID:        node.ID,
		Today:     sh.today,
		Positions: cmp.Or(sh.needed, sh.today),
		Sized:     sh.needed > 0,
		Staffed:   sh.staffed,
		ErlangC:   sh.formula,
		Erlangs:   round(sh.queue.Traffic),
	}
	if node.PSAP.PositionsUnknown {
		result.TodayUnknown = true
		result.Today = 0
		result.Positions = sh.needed
		result.Staffed = sh.needed
	}
	if len(node.PSAP.Shifts) > 1 {
		result.From = timeOfDay(sh.from)
	}
	if result.Sized {
		result.InTime = &tally.Interval{Estimate: 1 - sh.late.Estimate, Low: 1 - sh.late.High, High: 1 - sh.late.Low}
		if s.byHour {
			result.BusyHour = hourText(sh.hour)
		}
	}
	return result
}

func round(x float64) float64 { return math.Round(x*1e6) / 1e6 }

func hourText(hour int) string { return timeOfDay(clock.Time(hour) * clock.Hour) }

func timeOfDay(t clock.Time) string {
	return fmt.Sprintf("%02d:%02d", t/clock.Hour, t%clock.Hour/clock.Minute)
}
