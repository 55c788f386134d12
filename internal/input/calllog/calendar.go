package calllog

import (
	"fmt"
	"time"
)

// maxDays is the longest span of a log: twenty years.
const maxDays = 7305

// dropStrays skips the odd row that lies far from all the others, since a mistyped year would
// stretch the log over years of silence. At most 1% go from each end, or one row of a short log.
func (r *reading) dropStrays() {
	n := len(r.calls)
	if n < 3 || r.log.Undated {
		return
	}
	trim := n / 100
	gap := 31 * day
	if trim == 0 {
		trim = 1
		gap = 300 * day
	}
	low := trim
	high := n - 1 - trim
	calls := r.calls
	gap = max(gap, calls[high].Start-calls[low].Start)
	// A bound that the user gave is not second-guessed.
	for low > 0 && (r.options.From != "" || calls[low].Start-calls[low-1].Start <= gap) {
		low--
	}
	for high < n-1 && (r.options.To != "" || calls[high+1].Start-calls[high].Start <= gap) {
		high++
	}
	if low == 0 && high == n-1 {
		return
	}
	r.retain(func(i int) bool {
		isStray := i < low || i > high
		if isStray {
			r.leaveOut(&r.log.Skipped, "dated far from the rest", i, listDates([]time.Duration{calls[i].Start}))
		}
		return !isStray
	})
}

// layCalendar lays out every local day and hour from the first row to the last, and places the calls.
func (r *reading) layCalendar() error {
	l := r.log
	first := int64(r.calls[0].Start)
	last := int64(r.calls[len(r.calls)-1].Start)
	if time.Duration(last-first) >= maxDays*day {
		problem := fmt.Sprintf("%s and %s are more than the limit of 20 years apart", r.place(0),
			r.place(len(r.calls)-1))
		return &OptionError{l.Path, problem, "from", "the first day to keep"}
	}
	firstDate := l.clock.wallAt(first).Truncate(day)
	lastDate := l.clock.wallAt(last).Truncate(day)
	var date time.Duration
	var firstHours []int
	// The walk starts early, because the day's first hour is not always 00:00.
	for at := first - int64(2*day); ; {
		wall := l.clock.wallAt(at)
		if wall >= lastDate+day && at > last {
			break
		}
		next := at + int64(wall.Truncate(time.Hour)+time.Hour-wall)
		if wall >= firstDate && (l.Days == nil || wall >= date+day) {
			if l.Days == nil {
				l.origin = at
			}
			date = wall.Truncate(day)
			firstHours = append(firstHours, len(l.Hours))
			l.Days = append(l.Days, Day{Start: time.Duration(at - l.origin), Whole: true})
		}
		if l.Days != nil {
			l.Hours = append(l.Hours, Hour{
				time.Duration(at - l.origin), uint8(wall % day / time.Hour), r.daysInRow(),
			})
			l.Days[len(l.Days)-1].Length += time.Duration(next - at)
		}
		at = next
	}
	firstHours = append(firstHours, len(l.Hours))
	for i := range l.Days {
		l.Days[i].Hours = l.Hours[firstHours[i]:firstHours[i+1]]
	}
	l.Calls = r.calls
	for i := range l.Calls {
		call := &l.Calls[i]
		call.Hour = uint8(l.clock.wallAt(int64(call.Start)) % day / time.Hour)
		call.Start -= time.Duration(l.origin)
	}
	l.shareCalls()
	return nil
}

const week = 7

// daysInRow is the number of days over which each count was summed. In a table by weekday, each has a seventh of the
// period. Less than a week cannot be the period of such a table, and is the number of each weekday.
func (r *reading) daysInRow() float64 {
	if r.at.byWeekday && r.options.Days >= week {
		return float64(r.options.Days) / week
	}
	return float64(max(1, r.options.Days))
}
