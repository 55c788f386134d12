package calllog

import (
	"slices"

	"github.com/e911twin/e911twin/internal/input/table"
)

// dateFromAbove reads a row of a report that gives each date once, as a pivot table or merged cells do. The hours
// must go on rising, or the row might be of another day.
func (r *reading) dateFromAbove(row table.Row) (stamp, bool) {
	if r.at.date < 0 || row.Text(r.at.date) != "" || !r.above.hasDate {
		return stamp{}, false
	}
	start, ok := r.readStamp(row, r.at.start, -1)
	if !ok || !start.hasClock || start.hasDate || start.clock < r.above.clock {
		return stamp{}, false
	}
	start.midnight = r.above.midnight
	start.hasDate = true
	r.datedFromAbove++
	return start, true
}

// dropSums skips the counts of a label such as All that stands beside the labels that it sums.
func (r *reading) dropSums() {
	sum := slices.IndexFunc(r.log.Labels, func(label string) bool {
		return slices.Contains([]string{"all", "allpsaps", "allswitches", "allagencies", "overall", "tous"},
			table.Key(label))
	})
	if !r.log.Counted || sum < 0 || len(r.log.Labels) == 1 {
		return
	}
	kept := rows{r.calls[:0], r.lines[:0]}
	for i, call := range r.calls {
		if int(call.Label) == sum {
			r.log.Skipped.add(string(totalRow), int(r.lines[i]), shownAs(r.log.Labels[sum]))
		} else {
			kept.keep(call, int(r.lines[i]))
		}
	}
	r.rows = kept
}

func (r *reading) checkCounts() {
	l := r.log
	if r.datedFromAbove > 0 {
		l.warn("%d rows have no date, and were given that of the row above", r.datedFromAbove)
	}
	// Small counts may well be alike in rows that differ by a column that is not read.
	const telling = 5
	copies := 0
	seen := map[Call]bool{}
	for i, row := range l.Calls {
		if i > 0 && row.Start != l.Calls[i-1].Start {
			clear(seen)
		}
		if seen[row] && row.Count >= telling {
			copies++
		}
		seen[row] = true
	}
	if copies*20 > len(l.Calls) {
		l.warn("%d rows repeat the time and count of another; all were added up, so check for overlapping exports",
			copies)
	}
}
