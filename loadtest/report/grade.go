package report

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Judged is the part of a run that decided a grade of service: the worst hour, or the whole run if all its hours
// are alike.
type Judged struct {
	// Hour is a clock hour such as "17:00". Event is the timed fault, surge, incident or shift whose period it was in.
	Hour     string         `json:"hour,omitempty"`
	Event    string         `json:"event,omitempty"`
	Offered  uint64         `json:"offered"`
	Blocked  uint64         `json:"blocked"`
	Blocking tally.Interval `json:"blocking"`
	// Erlangs is the traffic carried in that clock hour, or else over the run.
	Erlangs float64 `json:"carried_erlangs"`
	// Gap and Reason say why the verdict is undecided.
	Gap    tally.Gap `json:"gap,omitempty"`
	Reason string    `json:"reason,omitempty"`
	// LimitedByLog is set if only a longer log, and no longer run, could decide it.
	LimitedByLog bool `json:"limited_by_log,omitempty"`
	// HighestHour is the clock hour that measured the most blocking, if that is more than the figure judged.
	HighestHour *Hour `json:"highest_hour,omitempty"`
}

func (b builder) grade(id network.GroupID, target float64) Grade {
	group := &b.tally.Groups[id]
	judgement := b.judge.Assess(id, target)
	grade := Grade{
		Blocking:       group.Blocking.Share(b.judge.Doubt),
		GradeOfService: judgement.Verdict,
		Judged:         b.judged(id, judgement),
	}
	if judgement.HighestHour != tally.AllHours {
		grade.Judged.HighestHour = new(b.hour(id, judgement.HighestHour))
	}
	if hour, has := b.judge.BusyHour(id); has {
		series := &group.Hours[hour].Blocking
		grade.BusyHour = &BusyHour{
			Start: tally.HourStart(hour), Offered: uint64(series.N), Blocked: uint64(series.X),
			Blocking: series.Share(b.judge.Doubt), Erlangs: round(b.judge.BusyHourErlangs(id)),
		}
	}
	return grade
}

func (b builder) judged(id network.GroupID, judgement tally.Judgement) *Judged {
	return &Judged{
		Hour: tally.HourStart(judgement.Hour), Event: judgement.Event,
		Offered: judgement.Offered, Blocked: judgement.Blocked,
		Blocking: judgement.Blocking, Erlangs: round(b.judge.HourErlangs(id, judgement.Hour)),
		Gap: judgement.Gap, Reason: judgement.Reason, LimitedByLog: judgement.LimitedByLog,
	}
}

func (b builder) hour(id network.GroupID, hour int) Hour {
	series := &b.tally.Groups[id].Hours[hour].Blocking
	return Hour{tally.HourStart(hour), uint64(series.N), uint64(series.X), series.Share(b.judge.Doubt)}
}

// IsInvalid reports whether NATS, Temporal or a service distorted the figures of a live run.
func (r *Result) IsInvalid() bool { return r.Machinery != nil && !r.Machinery.Valid }

// SetMachinery adds a live run's health to its result. An invalid run shows no grade of service either way.
func (r *Result) SetMachinery(m *Machinery) {
	r.Machinery = m
	if !r.IsInvalid() {
		return
	}
	withdraw := func(judged *Judged) tally.Verdict {
		judged.Gap = tally.InvalidRun
		judged.Reason = "the live run is invalid"
		return tally.Undecided
	}
	r.GradeOfService = withdraw(r.Judged)
	for _, groups := range [][]Group{r.TrunkGroups, r.ESRKPools} {
		for i := range groups {
			groups[i].GradeOfService = withdraw(groups[i].Judged)
			groups[i].InService = nil
		}
	}
	for i := range r.Expectations {
		if e := &r.Expectations[i]; e.Judged != nil {
			e.Verdict = withdraw(e.Judged)
			e.Passed = false
			e.Doubtful = true
		}
	}
}

// JudgedFigure is what every table, map and chart shows beside the verdict. An older stored result was judged over
// all hours and in its busy hour, so for one of those it is the higher of the two.
func (g *Grade) JudgedFigure() *Judged {
	switch busy := g.BusyHour; {
	case g.Judged != nil:
		return g.Judged
	case busy != nil && busy.Blocking.Estimate > g.Blocking.Estimate:
		return &Judged{
			Hour: busy.Start, Offered: busy.Offered, Blocked: busy.Blocked, Blocking: busy.Blocking,
			Erlangs: busy.Erlangs,
		}
	default:
		return &Judged{Blocking: g.Blocking}
	}
}

// IsWholeRun reports whether the figure is of all the run's calls.
func (j *Judged) IsWholeRun() bool { return j.Hour == "" && j.Event == "" }

// When names the period for use after a noun, with a leading space. It is empty for the whole run.
func (j *Judged) When() string { return tally.When(j.Hour, j.Event) }

// Period names the period in a table's cell.
func (j *Judged) Period() string {
	switch {
	case j.IsWholeRun():
		return "all"
	case j.Event == "":
		return j.Hour
	case j.Hour == "":
		return "during " + j.Event
	default:
		return j.Hour + " during " + j.Event
	}
}

// Cell is the figure for a table that has no column for its period, such as "2.19 at 17:00".
func (j *Judged) Cell() string {
	switch figure := PerThousand(j.Blocking.Estimate); {
	case j.IsWholeRun():
		return figure
	case j.Hour == "":
		return figure + " " + j.Period()
	default:
		return figure + " at " + j.Period()
	}
}

// Range is the interval for a table's cell. One so wide that it says nothing gives way to the reason.
func (j *Judged) Range() string {
	if j.saysNothing() {
		return "too few calls"
	}
	return Bounds(j.Blocking)
}

// saysNothing reports whether the interval is too wide to be worth printing.
func (j *Judged) saysNothing() bool {
	const useless = 0.5
	return j.Gap != "" && j.Blocking.High-j.Blocking.Low > useless
}

// Text is such as "2.19 calls in 1,000 blocked in the hour from 17:00 (95% interval 1.90 to 2.51)".
func (j *Judged) Text() string {
	return fmt.Sprintf("%s calls in 1,000 blocked%s (95%% interval %s)",
		PerThousand(j.Blocking.Estimate), j.When(), Bounds(j.Blocking))
}

// Sentence states the verdict against a target, such as "P.001 is met: ...", with the figure or the reason.
// Further lines say what a verdict of met rests on if that is not plain, and name an hour that measured higher.
func (g *Grade) Sentence(target float64) string {
	text := g.verdictSentence(target)
	judged := g.JudgedFigure()
	if g.GradeOfService == tally.Meets && judged.Blocking.High >= target {
		text += "\n" + RestsOnLog(target, g.Blocking)
	}
	if hour := judged.HighestHour; hour != nil {
		text += fmt.Sprintf("\nThe hour from %s measured higher, %s in 1,000 (%s), from %s of %s.", hour.Start,
			PerThousand(hour.Blocking.Estimate), Bounds(hour.Blocking), textfmt.Count(hour.Blocked),
			textfmt.Plural(hour.Offered, "call"))
	}
	return text
}

// RestsOnLog follows a log's verdict of met whose judged period has an interval that reaches past the target.
func RestsOnLog(target float64, whole tally.Interval) string {
	return fmt.Sprintf("That period has too few calls to show %s by itself. The verdict rests on its measuring "+
		"below the target, and on the interval of the whole log: %s in 1,000.", textfmt.Grade(target), Bounds(whole))
}

func (g *Grade) verdictSentence(target float64) string {
	judged := g.JudgedFigure()
	name := textfmt.Grade(target)
	switch {
	case g.GradeOfService == tally.Meets:
		return fmt.Sprintf("%s is met: %s.", name, judged.Text())
	case g.GradeOfService == tally.Fails:
		return fmt.Sprintf("%s is NOT met: %s.", name, judged.Text())
	case judged.Reason == "":
		return fmt.Sprintf("%s is not shown: %s.", name, judged.Text())
	case judged.Offered == 0 || judged.saysNothing():
		return fmt.Sprintf("%s is not shown: %s.", name, textfmt.Plain(judged.Reason))
	default:
		return fmt.Sprintf("%s is not shown: %s.\nIt measured %s.", name, textfmt.Plain(judged.Reason), judged.Text())
	}
}

// PerThousand writes a share as calls in 1,000.
func PerThousand(share float64) string { return textfmt.Figure(1000 * share) }

// Bounds writes an interval of shares as calls in 1,000.
func Bounds(i tally.Interval) string { return PerThousand(i.Low) + " to " + PerThousand(i.High) }

// Failing lists the ids of the groups that fail their target. A backup is held to none.
func Failing(groups []Group) (ids []string) {
	for i := range groups {
		if groups[i].Fails() {
			ids = append(ids, groups[i].ID)
		}
	}
	return ids
}

// Listed names the first few, and counts the rest.
func Listed(names []string, most int) string {
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
