package calllog

import (
	"slices"
	"time"
)

// checkPlausible warns of a log that was read without error and may still mislead.
func (r *reading) checkPlausible() {
	l := r.log
	if l.Skipped.Rows > 0 {
		l.warn("skipped %d of %d rows. %s", l.Skipped.Rows, l.Skipped.Rows+len(l.Calls), l.Skipped)
	}
	r.checkClock()
	r.checkLabels()
	var talk float64
	var onTheMinute, copies int
	for i, call := range l.Calls {
		talk += float64(call.Count) * call.Duration.Seconds()
		if call.Start%time.Minute == 0 {
			onTheMinute++
		}
		if i > 0 && call == l.Calls[i-1] && call.Duration > 0 {
			copies++
		}
	}
	if mean := talk / total(l.Calls); l.Columns.Duration != "" && (mean < 10 || mean > 1800) {
		l.warn("column %q, read as %s, gives a mean call of %.4g s; if that is wrong, set %s",
			l.Columns.Duration, l.Columns.DurationAs, mean, optionName("duration_unit"))
	}
	if l.Undated && r.options.Days == 0 && len(l.Days) == 1 {
		l.warn("the counts have no dates and are taken as one day's; if they are sums over several days, set %s",
			optionName("days"))
	}
	if l.Counted {
		r.checkCounts()
	}
	const enough = 100
	if l.Counted || len(l.Calls) < enough {
		return
	}
	if onTheMinute == len(l.Calls) {
		l.warn("the starts have no seconds, so a replay bunches each minute's calls and overstates blocking")
	}
	if copies*20 > len(l.Calls) {
		l.warn("%d rows repeat the start and duration of another; all were kept, so check for overlapping exports or "+
			"one row per call leg", copies)
	}
	if len(l.Days) > 1 && !slices.ContainsFunc(l.Calls, func(c Call) bool { return c.Hour == 0 || c.Hour > 12 }) {
		l.warn("every call starts between 01:00 and 12:59; the export may have lost AM and PM")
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
