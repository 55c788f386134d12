package tally

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Verdict is a grade of service, as far as a run can tell.
type Verdict string

// The verdicts.
const (
	Meets     Verdict = "meets"
	Fails     Verdict = "fails"
	Undecided Verdict = "undecided"
)

// Against says on which side of a target the whole interval lies.
func (i Interval) Against(target float64) Verdict {
	switch {
	case i.High < target:
		return Meets
	case i.Low >= target:
		return Fails
	default:
		return Undecided
	}
}

// Judge reads a closed tally at one level of confidence.
type Judge struct {
	Doubt
	net   *network.Network
	shape *traffic.Shape
	tally *Tally
}

// NewJudge expects runs of blocked calls as long as the fullest group would have them. In a loss system at
// occupancy ρ the counts' variance is (1+ρ)/(1−ρ) times the binomial, until ρ comes within 1/√trunks of one.
func NewJudge(net *network.Network, plan *traffic.Plan, t *Tally, confidence float64) *Judge {
	j := &Judge{Doubt{Confidence: confidence, RunLength: max(2, float64(plan.Shape.LargestBurst))}, net, &plan.Shape, t}
	for id := range net.Groups {
		if trunks := float64(net.Groups[id].Trunks); trunks > 0 {
			occupancy := min(j.BusyHourErlangs(network.GroupID(id))/trunks, 1-1/math.Sqrt(trunks+1))
			j.RunLength = max(j.RunLength, (1+occupancy)/(1-occupancy))
		}
	}
	if days := plan.Shape.SampledDays; days > 0 {
		j.Reuse = float64(t.Span) / float64(clock.Time(days)*clock.Day)
	}
	return j
}

// BusyHour is the clock hour in which a group is offered the most traffic. It is false if the load is steady
// or the group had no calls.
func (j *Judge) BusyHour(id network.GroupID) (hour int, has bool) {
	group := &j.tally.Groups[id]
	meanHold := max(group.HeldSeconds/max(group.Blocking.N-group.Blocking.X, 1), 1e-6)
	most := 0.0
	for h := range group.Hours {
		if offered := group.Hours[h].HeldSeconds + group.Hours[h].Blocking.X*meanHold; offered > most {
			hour = h
			most = offered
		}
	}
	return hour, most > 0
}

// BusyHourErlangs is the traffic that a group carried in its busy hour, or over the run if it has none.
func (j *Judge) BusyHourErlangs(id network.GroupID) float64 {
	hour, has := j.BusyHour(id)
	if !has {
		return j.tally.Erlangs(id)
	}
	// The hour comes once in each whole day, and the last part of a day may hold some of it.
	rest := j.tally.Span % clock.Day
	begins := (clock.Time(hour)*clock.Hour - j.net.Start).OfDay()
	overlap := func(from clock.Time) clock.Time { return max(0, min(rest, from+clock.Hour)-max(0, from)) }
	seen := j.tally.Span/clock.Day*clock.Hour + overlap(begins) + overlap(begins-clock.Day)
	if seen == 0 || j.tally.Observed() != j.tally.Span {
		return j.tally.Erlangs(id)
	}
	return j.tally.Groups[id].Hours[hour].HeldSeconds / seen.Seconds()
}

// Grade holds a group to a target over the whole run and, since quiet hours would flatter it, in its busy hour
// (BID-0028, section 3.1). A real log's busy hours hold too few calls for any interval to lie below P.001, so
// there the busy hour need only have been seen to meet it.
func (j *Judge) Grade(id network.GroupID, target float64) Verdict {
	group := &j.tally.Groups[id]
	if hour, has := j.BusyHour(id); has {
		return j.GradeOf(&group.Blocking, &group.Hours[hour].Blocking, target)
	}
	return j.GradeOf(&group.Blocking, nil, target)
}

// GradeOf is Grade for any blocking, with that of its busy hour if it has one.
func (j *Judge) GradeOf(all, busyHour *Series, target float64) Verdict {
	overall := all.Share(j.Doubt).Against(target)
	if busyHour == nil || overall == Fails {
		return overall
	}
	busy := busyHour.Share(j.Doubt)
	if verdict := busy.Against(target); verdict == Fails ||
		verdict == Undecided && (!j.fromLog() || busy.Estimate >= target) {
		return verdict
	}
	return overall
}

func (j *Judge) fromLog() bool { return j.shape.Replays || j.shape.SampledDays > 0 }

// Settled says whether more calls, up to growth times as many in all, could still decide a verdict.
func (j *Judge) Settled(growth float64) bool {
	target := j.net.GradeOfService
	for id := range network.GroupID(len(j.net.Groups)) {
		if !j.net.Groups[id].Backup && j.Grade(id, target) == Undecided && j.couldDecide(id, growth) {
			return false
		}
	}
	for _, e := range j.net.Expectations {
		if e.Metric == network.Blocking && !e.Count && e.Bound > 0 && e.Window == network.WholeRun &&
			j.tally.Blocking.Share(j.Doubt).Against(e.Bound) == Undecided {
			return false
		}
	}
	return true
}

// couldDecide is false for a group, such as an idle secondary, that is offered too little ever to be graded.
func (j *Judge) couldDecide(id network.GroupID, growth float64) bool {
	series := j.tally.Groups[id].Blocking
	if series.X > 0 {
		return true
	}
	if hour, has := j.BusyHour(id); has {
		series = j.tally.Groups[id].Hours[hour].Blocking
	}
	atCap := Series{N: series.N * growth, Batches: series.Batches * growth}
	return atCap.Share(j.Doubt).Against(j.net.GradeOfService) == Meets
}
