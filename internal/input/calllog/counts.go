package calllog

import (
	"slices"

	"github.com/e911twin/e911twin/internal/input/table"
)

// dateFromAbove reads a row of a report that gives each date once, as a pivot table or merged cells do. The hours
// must go on rising, or the row might be of another day.
func (r *reading) dateFromAbove(row table.Row) (stamp, bool) {
	if r.at.date == nil || row.Text(r.at.date.index) != "" || !r.above.hasDate {
		return stamp{}, false
	}
	start, ok := r.readStamp(row, r.at.start, nil)
	if !ok || !start.hasClock || start.hasDate || start.clock < r.above.clock {
		return stamp{}, false
	}
	start.midnight = r.above.midnight
	start.hasDate = true
	r.datedFromAbove++
	return start, true
}

// isSum matches a label that stands for all the others.
func isSum(label string) bool {
	const longest = len("all agencies")
	return table.IsTotal(label) || len(label) <= longest &&
		slices.Contains([]string{"all", "allpsaps", "allswitches", "allagencies", "overall", "tous"}, table.Key(label))
}

// dropSums skips the counts of a label such as All that stands beside the labels that it sums.
func (r *reading) dropSums() {
	sum := slices.IndexFunc(r.log.Labels, isSum)
	if !r.log.Counted || sum < 0 || len(r.log.Labels) == 1 {
		return
	}
	r.retain(func(i int) bool {
		isTotal := int(r.calls[i].Label) == sum
		if isTotal {
			r.leaveOut(&r.log.Skipped, string(totalRow), i, r.log.Labels[sum])
		}
		return !isTotal
	})
}

func (r *reading) checkCounts() {
	if r.datedFromAbove > 0 {
		r.warn("%d rows have no date, and were given that of the row above", r.datedFromAbove)
	}
	if r.emptyCounts > 0 {
		r.warn("%d counts are empty, and are read as no calls", r.emptyCounts)
	}
	if r.wrongTotals.Rows > 0 {
		r.warn("in %d rows the counts do not add up to the row's total, first on %s; the counts are used",
			r.wrongTotals.Rows, r.wrongTotals.Reasons[0].Examples[0].Place())
	}
	if r.log.Undated && r.options.Days == 0 && !r.at.busyHourOnly {
		r.warn("the counts have no dates, and each is taken as one day's; if they are sums over several days, set %s "+
			"to the days in the whole period", optionName("days"))
	}
	if r.at.byWeekday && r.options.Days > 0 {
		r.warn("the counts are by weekday, and each is taken as the sum of %.3g such days, in a period of %.0f days",
			r.daysInRow(), week*r.daysInRow())
	}
	if r.at.busyHourOnly && !r.expectsUsage {
		r.warn("each row is taken as a busy hour, so the days are lined up on one hour, and the rest of the day is " +
			"not known")
	}
}
