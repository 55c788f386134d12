package calllog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// checkPlausible warns of a log that was read without error and may still mislead.
func (r *reading) checkPlausible() {
	l := r.log
	if l.Skipped.Rows > 0 {
		l.warn("skipped %d of %d rows. %s", l.Skipped.Rows, l.Skipped.Rows+len(l.Calls), l.Skipped)
	}
	if r.guessedFilter && l.LeftOut.Rows > 0 {
		l.warn("left out %d rows (%s); to count them, set %s to none", l.LeftOut.Rows, l.LeftOut, optionName("filter"))
	}
	r.checkClock()
	r.checkLabels()
	r.checkHalfDay()
	var talk float64
	onTheMinute := 0
	for _, call := range l.Calls {
		talk += float64(call.Count) * call.Duration.Seconds()
		if call.Start%time.Minute == 0 {
			onTheMinute++
		}
	}
	if mean := talk / total(l.Calls); l.Columns.Duration != "" && !isPlausibleCall(mean) {
		r.doubtLengths(mean)
	}
	const enough = 100
	if l.Counted {
		r.checkCounts()
	} else if onTheMinute == len(l.Calls) && onTheMinute >= enough {
		l.warn("the starts have no seconds, so a replay bunches each minute's calls and overstates blocking")
	}
}

// doubtLengths warns of a mean call that 9-1-1 calls do not have, and names the unit that would give a likely one.
func (r *reading) doubtLengths(mean float64) {
	l := r.log
	problem := fmt.Sprintf("column %q, read as %s, gives a mean call of %.4g s", l.Columns.Duration,
		l.Columns.DurationAs, mean)
	const tooManyForChance = 100
	isOpen := r.options.DurationUnit == "" && total(l.Calls) >= tooManyForChance
	likely := r.likelyUnit(mean)
	if likely == "" {
		l.warn("%s; if that is wrong, set %s or %s", problem, optionName("duration_unit"),
			optionName("duration_column"))
	} else {
		l.warn("%s; if that is wrong, set %s to %s", problem, optionName("duration_unit"), likely)
	}
	if isOpen {
		values := cmp.Or(likely, "its true unit") + ", or to the unit that was read if that is right"
		l.doubt = &OptionError{l.Path, problem + ", which is too unlikely to size on", "duration_unit", values}
	}
}

// likelyUnit is empty if no usual unit gives calls of a likely length.
func (r *reading) likelyUnit(mean float64) string {
	if r.hasShiftedClocks && isPlausibleCall(mean/60) {
		return fmt.Sprintf("mm.ss (a mean of %.4g s, if a spreadsheet turned 2:17 into 2:17:00)", mean/60)
	}
	if !strings.HasPrefix(r.log.Columns.DurationAs, "seconds") {
		return ""
	}
	for _, spelling := range []string{"min", "ms", "tenths", "h", "days"} {
		if scaled := mean * unitNamed(spelling).size; isPlausibleCall(scaled) {
			return fmt.Sprintf("%s (a mean of %.4g s)", spelling, scaled)
		}
	}
	return ""
}

// CheckLengths refuses a log whose calls are too short or too long to be believed, unless the user has stated their
// unit. A report can carry a warning, but an order must not rest on such a log.
func (l *Log) CheckLengths() error { return l.doubt }

// checkHalfDay notices a 12-hour clock whose AM and PM were lost, which folds the afternoon onto the night.
func (r *reading) checkHalfDay() {
	const tooManyForChance = 15
	l := r.log
	isAfternoon := func(c Call) bool { return c.Hour == 0 || c.Hour > 12 }
	if len(l.Calls) >= tooManyForChance && len(l.Days) > 1 && !slices.ContainsFunc(l.Calls, isAfternoon) {
		l.warn("no call falls between 13:00 and 01:00, so the export may have lost AM and PM; then the busy hour " +
			"is two hours added together, and may be 12 hours off")
	}
}

func (r *reading) checkClock() {
	l := r.log
	set := "set " + optionName("timezone") + " to " + zoneValues
	switch first := r.offsets[l.Calls[0].offset]; {
	case l.Undated:
	case r.nonexistent > 0:
		l.warn("%d times fall in the hour that clocks in %s skip, and were moved an hour on; check that the log "+
			"keeps that zone's time", r.nonexistent, r.zone)
	case r.zone != nil:
	case first.has && first.offset == 0 && len(l.clock.steps) == 1:
		l.warn("the times are in UTC, and so are the hours reported; for local hours %s", set)
	case !first.has:
		for _, d := range l.Days {
			if midnight := l.origin + int64(d.Start); northAmericanChange(midnight) != 0 && len(d.Calls) > 0 {
				l.warn("most North American clocks changed on %s, and the times carry no offset, so the day is taken "+
					"as 24 hours long (durations corrected across the change: %d); %s",
					l.Time(d.Start).Format(time.DateOnly), r.mended, set)
				break
			}
		}
	}
}
