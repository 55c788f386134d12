package tally

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// This file is the one definition of meeting the grade of service. Every command and report goes through it.

// AllHours stands for the whole run where a clock hour is wanted.
const AllHours = -1

// Gap is why a run does not show a verdict.
type Gap string

// The gaps.
const (
	// MissedHours means that the run did not cover the hours that matter.
	MissedHours Gap = "missed_hours"
	// TooFewCalls means that the target would not be shown even if none of the calls had been blocked.
	TooFewCalls Gap = "too_few_calls"
	// TooClose means that the interval reaches across the target.
	TooClose Gap = "too_close"
	// UnsettledQueue means that a PSAP's queue needs a longer warm-up than a run may have.
	UnsettledQueue Gap = "unsettled_queue"
	// InvalidRun means that the twin's own machinery distorted a live run.
	InvalidRun Gap = "invalid_run"
)

// Judgement is a verdict with the figure that it rests on.
type Judgement struct {
	Verdict Verdict
	// Hour is the clock hour that was judged, or AllHours. Event is set if it was an event's period, or a shift.
	Hour  int
	Event string
	// These describe the calls of that hour or period.
	Offered, Blocked uint64
	Blocking         Interval
	// Gap and Reason say why the verdict is Undecided, and are empty otherwise.
	Gap    Gap
	Reason string
	// LimitedByLog is set if a longer run cannot decide it, because the calls come from a log that has no more to tell.
	LimitedByLog bool
	// HighestHour is the clock hour that measured the most blocking, if that is more than Blocking. Otherwise it is
	// AllHours.
	HighestHour int
}

// period is one part of a run that is held to the target.
type period struct {
	hour   int
	event  string
	series *Series
	// blocking is at the judge's confidence, and verdict is what that alone says.
	blocking Interval
	verdict  Verdict
}

// evidence is one stream of calls, over the whole run and in each of its parts.
type evidence struct {
	all *Series
	// hours is nil if all hours are alike.
	hours    []Series
	busyHour int
	// events goes with the tally's Events, or is nil.
	events []Series
}

// Assess judges a group, or EndToEnd, against a target.
func (j *Judge) Assess(id network.GroupID, target float64) Judgement {
	return j.assess(j.evidenceOf(id), target)
}

// AssessBlocking judges any blocking measured in the run, such as a route's on another number of trunks. The hours
// are the 24 clock hours, or nil if all hours are alike.
func (j *Judge) AssessBlocking(all *Series, hours []Series, busyHour int, target float64) Judgement {
	return j.assess(evidence{all: all, hours: hours, busyHour: busyHour}, target)
}

func (j *Judge) evidenceOf(id network.GroupID) evidence {
	group := &j.tally.Groups[id]
	e := evidence{all: &group.Blocking}
	e.busyHour, _ = j.BusyHour(id)
	for i := range group.Hours {
		e.hours = append(e.hours, group.Hours[i].Blocking)
	}
	for i := range group.Events {
		e.events = append(e.events, group.Events[i].Blocking)
	}
	return e
}

func (j *Judge) assess(e evidence, target float64) Judgement {
	measure := func(hour int, event string, series *Series) period {
		blocking := series.Share(j.Doubt)
		return period{hour, event, series, blocking, blocking.Against(target)}
	}
	whole := measure(AllHours, "", e.all)
	var hours, events []period
	for hour := range e.hours {
		hours = append(hours, measure(hour, "", &e.hours[hour]))
	}
	for i := range e.events {
		events = append(events, measure(j.tally.Events[i].Hour, j.tally.Events[i].Name, &e.events[i]))
	}
	var judged period
	switch {
	case e.all.N == 0:
		judged = whole
	case j.shape.FromLog():
		judged = j.judgeLog(whole, hours, e.busyHour, events, target)
	default:
		judged = j.judgeModel(whole, hours, events, target)
	}
	if judged.verdict != Fails && j.Missed() != "" {
		// No one hour of such a run has a claim to be its worst.
		judged = whole
	}
	result := Judgement{
		Verdict: judged.verdict, Hour: judged.hour, Event: judged.event,
		Offered: uint64(judged.series.N), Blocked: uint64(judged.series.X), Blocking: judged.blocking,
		HighestHour: AllHours,
	}
	if hours != nil && j.Missed() == "" {
		if highest := worst(hours); highest.blocking.Estimate > judged.blocking.Estimate {
			result.HighestHour = highest.hour
		}
	}
	if result.Verdict != Fails {
		j.explain(&result, judged.series, target)
	}
	return result
}

// judgeModel holds every hour of modelled traffic to the target. It returns the period that decides, with the
// verdict for the whole.
func (j *Judge) judgeModel(whole period, hours, events []period, target float64) period {
	parts := slices.Concat(hours, events)
	if hours == nil {
		parts = append(parts, whole)
	}
	if failing := withVerdict(parts, Fails); len(failing) > 0 {
		return clearestFailure(failing)
	}
	if whole.verdict == Fails {
		return whole
	}
	open := slices.DeleteFunc(withVerdict(parts, Undecided), func(p period) bool {
		return p.hour != AllHours && j.vouchedFor(p, parts, target)
	})
	shown := withVerdict(parts, Meets)
	switch {
	case len(open) > 0:
		return j.mostTelling(open, target)
	case len(shown) > 0:
		return worst(shown)
	default:
		whole.verdict = Undecided
		return whole
	}
}

// clearlyLighter is the share of a busier hour's calls below which an hour may be excused. Under an even load a queue
// may grow from hour to hour.
const clearlyLighter = 0.8

// vouchedFor reports whether an undecided hour may pass anyway: it has no traffic, or a clearly busier hour passed.
func (j *Judge) vouchedFor(p period, parts []period, target float64) bool {
	if p.series.N == 0 {
		// Either no call can come in this hour, or the network had plenty and none of them came this way.
		others := j.tally.Groups[EndToEnd].Hours
		if p.event == "" && others != nil && j.enoughCalls(&others[p.hour].Blocking, target) ||
			j.day.load.Calls[p.hour] == 0 {
			return true
		}
	}
	return p.blocking.Estimate < target && slices.ContainsFunc(parts, func(other period) bool {
		return other.verdict == Meets && other.event == p.event && other.hour != AllHours &&
			j.day.noWorse[p.hour][other.hour] && p.series.N < clearlyLighter*other.series.N
	})
}

// mostTelling picks the figure to show for a verdict that is undecided. One blocked call among a quiet hour's few
// says little, so hours with enough calls to be judged come first, and otherwise the one with the most calls.
func (j *Judge) mostTelling(open []period, target float64) period {
	judgeable := slices.DeleteFunc(slices.Clone(open), func(p period) bool { return !j.enoughCalls(p.series, target) })
	if len(judgeable) > 0 {
		return worst(judgeable)
	}
	return slices.MaxFunc(open, func(a, b period) int { return cmp.Compare(a.series.N, b.series.N) })
}

// judgeLog holds a log to the target over all hours and in its busy hour (BID-0028, section 3.1). A real log's
// hours hold too few calls for an interval to lie below P.001, so the busy hour, each event and each shift with fewer
// positions need only have been seen to meet it. Another hour, or such a shift, fails only by an interval that allows
// for looking at 24 of them.
func (j *Judge) judgeLog(whole period, hours []period, busyHour int, events []period, target float64) period {
	watched := slices.Clone(events)
	if hours != nil {
		watched = append(watched, hours[busyHour])
	}
	failing := withVerdict(watched, Fails)
	strict := j.Doubt
	strict.Confidence = 1 - (1-j.Confidence)/24
	for _, p := range withVerdict(hours, Fails) {
		if p.series.Share(strict).Against(target) == Fails {
			failing = append(failing, p)
		}
	}
	if len(failing) > 0 {
		return clearestFailure(failing)
	}
	shifts := j.shortShifts(hours, busyHour, target)
	for i := range shifts {
		if shifts[i].verdict == Fails && shifts[i].series.Share(strict).Against(target) != Fails {
			shifts[i].verdict = Undecided
		}
	}
	judged := worst(slices.Concat([]period{whole}, watched, shifts))
	switch {
	case whole.verdict == Fails:
		return whole
	case len(withVerdict(shifts, Fails)) > 0:
		return clearestFailure(withVerdict(shifts, Fails))
	case judged.blocking.Estimate >= target:
		return judged
	case whole.verdict == Meets:
		judged.verdict = Meets
		return judged
	default:
		return whole
	}
}

func withVerdict(periods []period, verdict Verdict) []period {
	return slices.DeleteFunc(slices.Clone(periods), func(p period) bool { return p.verdict != verdict })
}

// worst is the period that blocked the most, and among equals the one with the most calls.
func worst(periods []period) period {
	return slices.MaxFunc(periods, func(a, b period) int {
		return cmp.Or(cmp.Compare(a.blocking.Estimate, b.blocking.Estimate), cmp.Compare(a.series.N, b.series.N))
	})
}

// clearestFailure goes by the interval's lower end, so that a quiet hour's chance high figure does not stand in
// for the hour that is really the worst.
func clearestFailure(failing []period) period {
	return slices.MaxFunc(failing, func(a, b period) int { return cmp.Compare(a.blocking.Low, b.blocking.Low) })
}

// enoughCalls reports whether so many calls would show the target if none of them were blocked.
func (j *Judge) enoughCalls(series *Series, target float64) bool {
	unblocked := Series{N: series.N, Batches: series.Batches}
	return unblocked.Share(j.Doubt).Against(target) == Meets
}

// explain withdraws a verdict of Meets that the run does not cover, and gives the reason for an undecided one.
func (j *Judge) explain(result *Judgement, series *Series, target float64) {
	when := When(HourStart(result.Hour), result.Event)
	switch missed := j.Missed(); {
	case missed != "":
		result.Gap = MissedHours
		result.Reason = missed
	case j.unsettled != 0:
		result.Gap = UnsettledQueue
		result.Reason = fmt.Sprintf("the queue at %s is so near to full load that no warm-up settles it",
			j.net.Nodes[j.unsettled].ID)
	case result.Verdict == Meets:
		return
	case j.shape.FromLog() && result.Blocking.Estimate >= target:
		result.Gap = TooClose
		if !j.enoughCalls(series, target) {
			result.Gap = TooFewCalls
		}
		result.LimitedByLog = j.logExhausted()
		result.Reason = fmt.Sprintf("blocking%s measures over %s, on too few calls to be sure",
			when, textfmt.Grade(target))
	case !j.enoughCalls(series, target) && j.logTooShort(series, target):
		result.Gap = TooFewCalls
		result.LimitedByLog = true
		result.Reason = fmt.Sprintf("the log has too few calls%s to show %s, however long the run",
			when, textfmt.Grade(target))
	case !j.enoughCalls(series, target):
		result.Gap = TooFewCalls
		result.Reason = fmt.Sprintf("%s%s cannot show %s",
			textfmt.Plural(result.Offered, "call"), when, textfmt.Grade(target))
	default:
		result.Gap = TooClose
		result.LimitedByLog = j.logExhausted()
		result.Reason = fmt.Sprintf("blocking%s is too close to %s for this run to tell",
			when, textfmt.Grade(target))
	}
	result.Verdict = Undecided
}

// logExhausted reports whether the run has had all that its log can tell. Once each day has been drawn ten times, no
// number of further draws narrows an interval by more than 5%.
func (j *Judge) logExhausted() bool {
	const enoughDraws = 10
	return j.shape.Replays || j.Reuse >= enoughDraws
}

// logTooShort reports whether even an endless run of the log would have too few calls to show the target.
func (j *Judge) logTooShort(series *Series, target float64) bool {
	if j.Reuse == 0 {
		return j.shape.Replays
	}
	endless := Series{N: series.N * (1 + j.Reuse) / j.Reuse, Batches: series.Batches}
	return !j.enoughCalls(&endless, target)
}

// When names a judged period, given as a clock hour such as "17:00" and an event, for use after a noun. It has a
// leading space, and is empty for the whole run.
func When(hour, event string) string {
	switch {
	case event != "" && hour != "":
		return " in the hour from " + hour + " during " + event
	case event != "":
		return " during " + event
	case hour != "":
		return " in the hour from " + hour
	default:
		return ""
	}
}
