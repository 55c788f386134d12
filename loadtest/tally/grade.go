package tally

import (
	"math"
	"slices"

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

// Label is the verdict in the words that people read.
func (v Verdict) Label() string {
	if v == Undecided {
		return "not shown"
	}
	return string(v)
}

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
	day   *day
	// unsettled is a PSAP whose queue the warm-up was too short for, if there is one.
	unsettled network.NodeID
}

// NewJudge expects runs of blocked calls as long as the fullest group, or the most crowded PSAP, would have them.
// In a loss system at occupancy ρ the counts' variance is (1+ρ)/(1−ρ) times the binomial, until ρ comes within
// 1/√trunks of one.
func NewJudge(net *network.Network, plan *traffic.Plan, t *Tally, confidence float64) *Judge {
	j := &Judge{net: net, shape: &plan.Shape, tally: t, day: dayOf(net, &plan.Shape)}
	j.Confidence = confidence
	j.RunLength = max(2, float64(plan.Shape.LargestBurst), traffic.QueueRunLength(net))
	if plan.WarmUp > 0 {
		_, j.unsettled = traffic.QueueWarmUp(net, &plan.Shape)
	}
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
		hour = AllHours
	}
	return j.HourErlangs(id, hour)
}

// HourErlangs is the traffic that a group carried in a clock hour, or over the run for AllHours.
func (j *Judge) HourErlangs(id network.GroupID, hour int) float64 {
	if hour == AllHours {
		return j.tally.Erlangs(id)
	}
	// The hour comes once in each whole day, and the last part of a day may hold some of it.
	rest := j.tally.Span % clock.Day
	begins := (clock.Time(hour)*clock.Hour - j.net.Start - j.tally.From).OfDay()
	overlap := func(from clock.Time) clock.Time { return max(0, min(rest, from+clock.Hour)-max(0, from)) }
	seen := j.tally.Span/clock.Day*clock.Hour + overlap(begins) + overlap(begins-clock.Day)
	if seen == 0 || j.tally.Observed() != j.tally.Span {
		return j.tally.Erlangs(id)
	}
	return j.tally.Groups[id].Hours[hour].HeldSeconds / seen.Seconds()
}

// Grade is the verdict of Assess.
func (j *Judge) Grade(id network.GroupID, target float64) Verdict {
	return j.Assess(id, target).Verdict
}

// GradeOf judges a blocking of which only the whole and the busy hour, if there is one, are known. It cannot see a
// worse hour, so prefer AssessBlocking.
func (j *Judge) GradeOf(all, busyHour *Series, target float64) Verdict {
	if busyHour == nil {
		return j.AssessBlocking(all, nil, 0, target).Verdict
	}
	return j.AssessBlocking(all, slices.Repeat([]Series{*busyHour}, 24), 0, target).Verdict
}
