package tally

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
)

// maxCallsForQuietGroups bounds a run that goes on only for groups that have never blocked a call. Grading a group that
// takes one call in a hundred, in one hour of the day, would otherwise take centuries of model time.
const maxCallsForQuietGroups = 1_500_000

// Settled reports whether a run may stop, because no more calls, up to growth times as many in all, could decide
// a verdict that is still open.
func (j *Judge) Settled(growth float64) bool {
	return j.SettledEndToEnd(growth) && j.groupsSettled(j.net.GradeOfService, growth)
}

func (j *Judge) groupsSettled(target, growth float64) bool {
	for id := range network.GroupID(len(j.net.Groups)) {
		if id == EndToEnd || j.net.Groups[id].Backup {
			continue
		}
		allowed := growth
		if j.evidenceOf(id).all.X == 0 {
			allowed = min(growth, max(1, maxCallsForQuietGroups/float64(max(1, j.tally.Counts.Offered))))
		}
		if j.couldDecide(id, target, allowed) {
			return false
		}
	}
	return true
}

// SettledEndToEnd is Settled for the whole network and the expectations, whatever is open about single groups.
func (j *Judge) SettledEndToEnd(growth float64) bool {
	for _, e := range j.net.Expectations {
		if e.Metric == metric.GradeOfService && j.couldDecide(EndToEnd, e.Bound, growth) {
			return false
		}
		if e.Metric == metric.GroupGradeOfService && !j.groupsSettled(e.Bound, growth) {
			return false
		}
		if e.Metric == metric.Blocking && !e.Count && e.Bound > 0 && e.Window == network.WholeRun &&
			j.tally.Blocking.Share(j.Doubt).Against(e.Bound) == Undecided {
			return false
		}
	}
	return !j.couldDecide(EndToEnd, j.net.GradeOfService, growth)
}

// couldDecide is false for a verdict that is decided, and for a group, such as an idle secondary, that is offered
// too little ever to be graded.
func (j *Judge) couldDecide(id network.GroupID, target, growth float64) bool {
	e := j.evidenceOf(id)
	now := j.assess(e, target)
	switch {
	case now.Verdict != Undecided:
		return false
	case e.all.X > 0 || now.Gap == MissedHours:
		return true
	}
	grown := func(s Series) Series { return Series{N: s.N * growth, Batches: s.Batches * growth} }
	e.all = new(grown(*e.all))
	e.hours = slices.Clone(e.hours)
	for hour := range e.hours {
		e.hours[hour] = grown(e.hours[hour])
	}
	return j.assess(e, target).Verdict == Meets
}
