package calllog

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// repeats describes the rows that say again what another row has said.
type repeats struct {
	// earlier and later mark the rows that have a twin after them, and before them.
	earlier, later []bool
	// rowsByDay counts all rows, and twinsByDay those that are later twins.
	rowsByDay, twinsByDay map[time.Duration]int
	// differing is the first pair of twins with different figures, or nil.
	differing []int
	// parts counts the rows that share a time and a label, but differ in another column.
	parts int
}

// findRepeats pairs rows of one start and label. Calls must also be equally long. The rows are sorted.
func (r *reading) findRepeats() repeats {
	type twinKey struct {
		label    uint16
		duration time.Duration
		identity uint64
	}
	found := repeats{
		earlier: make([]bool, len(r.calls)), later: make([]bool, len(r.calls)),
		rowsByDay: map[time.Duration]int{}, twinsByDay: map[time.Duration]int{},
	}
	for first, next := 0, 0; first < len(r.calls); first = next {
		start := r.calls[first].Start
		for next < len(r.calls) && r.calls[next].Start == start {
			next++
		}
		date := r.dateOf(first)
		found.rowsByDay[date] += next - first
		if next-first == 1 || r.isRepeatedClockHour(start) {
			continue
		}
		seen := map[twinKey]int{}
		labels := map[uint16]bool{}
		for i := first; i < next; i++ {
			key := twinKey{r.calls[i].Label, r.calls[i].Duration, r.identityAt(i)}
			if twin, known := seen[key]; known {
				found.earlier[twin] = true
				found.later[i] = true
				found.twinsByDay[date]++
				if r.log.Counted && found.differing == nil && r.intervals[twin] != r.intervals[i] {
					found.differing = []int{twin, i}
				}
			} else if labels[key.label] {
				found.parts++
			}
			seen[key] = i
			labels[key.label] = true
		}
	}
	return found
}

// dateOf is the local date of a row, as midnight in Unix time.
func (r *reading) dateOf(i int) time.Duration {
	return r.log.clock.wallAt(int64(r.calls[i].Start)).Truncate(day)
}

// isRepeatedClockHour recognises 01:00 on the night when clocks go back, in a log with no zone.
func (r *reading) isRepeatedClockHour(start time.Duration) bool {
	return r.zone == nil && (start%day).Truncate(time.Hour) == time.Hour &&
		northAmericanChange(int64(start.Truncate(day))) < 0
}

func listDates(dates []time.Duration) string {
	const most = 5
	slices.Sort(dates)
	var texts []string
	for _, date := range dates[:min(most, len(dates))] {
		texts = append(texts, time.Unix(0, int64(date)).UTC().Format(time.DateOnly))
	}
	if len(dates) > most {
		texts = append(texts, fmt.Sprintf("and %d more days", len(dates)-most))
	}
	return strings.Join(texts, ", ")
}

// settleRepeats deals with a day that was entered twice, and with exports that overlap.
func (r *reading) settleRepeats() error {
	found := r.findRepeats()
	if r.log.Counted && found.parts > 0 {
		r.warn("%d rows share their time with another and differ in %q, and were added to it; to keep them apart, "+
			"set %s or %s", found.parts, r.at.identity.join(" or "), optionName("label_column"), optionName("filter"))
	}
	if len(found.twinsByDay) == 0 || r.options.Repeats == repeatsAdd {
		return nil
	}
	dates := slices.Collect(maps.Keys(found.twinsByDay))
	switch {
	case r.options.Repeats != "":
	case !r.log.Counted:
		r.warnOfRepeatedCalls(found)
		return nil
	case found.differing != nil && !found.isCorrection():
		first := found.differing[0]
		second := found.differing[1]
		problem := fmt.Sprintf("%s and %s are the same interval, with %v and %v calls, and intervals repeat on %s. "+
			"They may be parts to add up, or one may replace the other", r.place(first), r.place(second),
			r.intervals[first].calls, r.intervals[second].calls, listDates(dates))
		return &OptionError{r.log.Path, problem, "repeats", "add, first or last"}
	default:
		r.warn("the counts of %s were entered twice, as by overlapping exports, and only the later rows are kept; "+
			"to change that, set %s to add or first", listDates(dates), optionName("repeats"))
	}
	dropped := found.earlier
	if r.options.Repeats == repeatsFirst {
		dropped = found.later
	}
	r.retain(func(i int) bool {
		if dropped[i] {
			r.leaveOut(&r.log.LeftOut, "entered twice", i, listDates([]time.Duration{r.dateOf(i)}))
		}
		return !dropped[i]
	})
	return nil
}

// isCorrection reports whether the repeats are a few days that were entered again at length.
func (found repeats) isCorrection() bool {
	const atLength = 6
	for _, twins := range found.twinsByDay {
		if twins < atLength {
			return false
		}
	}
	return 2*len(found.twinsByDay) <= len(found.rowsByDay)
}

// warnOfRepeatedCalls names the days with too many identical calls for chance. Two calls can be alike, so all are kept.
func (r *reading) warnOfRepeatedCalls(found repeats) {
	var dates []time.Duration
	twins := 0
	for date, n := range found.twinsByDay {
		if n >= 3 && n*20 > found.rowsByDay[date] {
			dates = append(dates, date)
			twins += n
		}
	}
	if twins > 0 && r.log.HasDurations() {
		r.warn("%d rows on %s repeat the start and duration of another, as overlapping exports or the legs of one "+
			"call would; all were kept, and to drop the copies set %s to first", twins, listDates(dates),
			optionName("repeats"))
	}
}
