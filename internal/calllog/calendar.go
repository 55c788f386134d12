package calllog

import (
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"
)

// maxDays is the longest span of a log: twenty years.
const maxDays = 7305

// implausible is the number of expected calls past which a silence is missing data, not chance:
// Poisson traffic stays silent that long once in 22,000 times.
const implausible = 10

type strayDate time.Time

func (d strayDate) String() string { return time.Time(d).Format(time.DateOnly) }

// dropStrays skips the odd row that lies far from all the others, since a mistyped year would
// stretch the log over years of silence. At most 1% go from each end, or one row of a short log.
func (r *reading) dropStrays() {
	n := len(r.records)
	if n < 3 || r.log.Undated {
		return
	}
	trim, gap := n/100, 31*day
	if trim == 0 {
		trim, gap = 1, 300*day
	}
	low, high := trim, n-1-trim
	gap = max(gap, time.Duration(r.records[high].start-r.records[low].start))
	// A bound that the user gave is not second-guessed.
	for low > 0 && (r.options.From != "" || time.Duration(r.records[low].start-r.records[low-1].start) <= gap) {
		low--
	}
	for high < n-1 && (r.options.To != "" || time.Duration(r.records[high+1].start-r.records[high].start) <= gap) {
		high++
	}
	for _, rec := range slices.Concat(r.records[:low], r.records[high+1:]) {
		r.log.Skipped.add("dated far from the rest", int(rec.line), strayDate(time.Unix(0, rec.start).UTC()))
	}
	r.records = r.records[low : high+1]
}

// layCalendar lays out every local day and hour from the first row to the last, and places the calls.
func (r *reading) layCalendar() error {
	l := r.log
	first, last := r.records[0].start, r.records[len(r.records)-1].start
	if time.Duration(last-first) >= maxDays*day {
		problem := fmt.Sprintf("lines %d and %d are more than the limit of 20 years apart", r.records[0].line, r.records[len(r.records)-1].line)
		return &OptionError{l.Path, problem, "from", "the first day to keep"}
	}
	firstDate, lastDate := l.clock.wallAt(first).Truncate(day), l.clock.wallAt(last).Truncate(day)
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
			date, firstHours = wall.Truncate(day), append(firstHours, len(l.Hours))
			l.Days = append(l.Days, Day{Start: time.Duration(at - l.origin), Whole: true})
		}
		if l.Days != nil {
			l.Hours = append(l.Hours, Hour{time.Duration(at - l.origin), uint8(wall % day / time.Hour), float64(max(1, r.options.Days))})
			l.Days[len(l.Days)-1].Length += time.Duration(next - at)
		}
		at = next
	}
	firstHours = append(firstHours, len(l.Hours))
	for i := range l.Days {
		l.Days[i].Hours = l.Hours[firstHours[i]:firstHours[i+1]]
	}
	l.Calls = make([]Call, len(r.records))
	for i, rec := range r.records {
		l.Calls[i] = Call{time.Duration(rec.start - l.origin), rec.duration, rec.count, rec.label, uint8(l.clock.wallAt(rec.start) % day / time.Hour)}
	}
	l.shareCalls()
	return nil
}

// findCoverage tells where the log has no data from where it had no calls. Counting missing days
// as quiet would understate the traffic; leaving quiet days out would overstate it.
func (r *reading) findCoverage() {
	l := r.log
	perDay := total(l.Calls) / float64(len(l.Days))
	var gaps []string
	missing := 0
	for i := 0; i < len(l.Days); i++ {
		run := slices.IndexFunc(l.Days[i:], func(d Day) bool { return len(d.Calls) > 0 })
		if run <= 0 {
			continue
		}
		if float64(run)*perDay >= implausible {
			for j := i; j < i+run; j++ {
				l.Days[j].cover(0, 0)
			}
			gap := l.Time(l.Days[i].Start).Format(time.DateOnly)
			if run > 1 {
				gap += " to " + l.Time(l.Days[i+run-1].Start).Format(time.DateOnly)
			}
			gaps, missing = append(gaps, gap), missing+run
		}
		i += run
	}
	if len(gaps) > 5 {
		gaps = append(gaps[:5], "and more")
	}
	if missing > 0 {
		l.warn("days with no rows are taken as missing from the log, not as quiet, and are left out of averages: %d (%s)", missing, strings.Join(gaps, ", "))
	}
	if len(l.Days) > 1 {
		r.trimEnds()
	}
}

// trimEnds finds a partial first or last day, by the calls that other days have in its silent hours.
func (r *reading) trimEnds() {
	l := r.log
	first, last := &l.Days[0], &l.Days[len(l.Days)-1]
	from, to := l.Calls[0].Start, l.Calls[len(l.Calls)-1].Start
	clockOf := func(at time.Duration) time.Duration { return l.clock.wallAt(l.origin+int64(at)) % day }
	// expected is the mean number of calls, on days other than edge, from one time of day to before another.
	expected := func(edge *Day, after, before time.Duration) float64 {
		var calls, days float64
		for i := range l.Days {
			if d := &l.Days[i]; d != edge && d.Whole {
				days++
				for _, call := range d.Calls {
					if at := clockOf(call.Start); at >= after && at < before {
						calls += float64(call.Count)
					}
				}
			}
		}
		return calls / days
	}
	opening, closing := clockOf(from), clockOf(to)
	if l.Counted { // a row of counts covers its hour
		from, to = from-opening%time.Hour, to-closing%time.Hour+time.Hour-1
		opening, closing = clockOf(from), clockOf(to)
	}
	startsLate := expected(first, 0, opening) >= implausible
	endsEarly := expected(last, closing+1, day) >= implausible
	// Within its first and last hours, too, a silence counts as observed unless it is implausible.
	if startsLate && expected(first, opening.Truncate(time.Hour), opening) < implausible {
		from -= opening % time.Hour
	}
	if endsEarly && expected(last, closing+1, closing.Truncate(time.Hour)+time.Hour) < implausible {
		to += time.Hour - closing%time.Hour
	}
	if startsLate {
		first.cover(from, first.Length)
		l.warn("the first day is partial; the time before %s is left out of averages", l.Time(from).Format("2006-01-02 15:04"))
	}
	if endsEarly {
		last.cover(last.Start, to)
		l.warn("the last day is partial; the time after %s is left out of averages", l.Time(to).Format("2006-01-02 15:04"))
	}
}

// uncoverHoles keeps an hour whose only count is unreadable from being averaged as a quiet one.
func (r *reading) uncoverHoles() {
	l := r.log
	for _, hole := range r.holes {
		i := sort.Search(len(l.Hours), func(i int) bool { return l.Hours[i].Start > time.Duration(hole-l.origin) }) - 1
		if i < 0 || time.Duration(hole-l.origin) >= l.Hours[i].Start+time.Hour {
			continue
		}
		hour := &l.Hours[i]
		next := sort.Search(len(l.Calls), func(j int) bool { return l.Calls[j].Start >= hour.Start })
		if next == len(l.Calls) || l.Calls[next].Start >= hour.Start+time.Hour {
			hour.Covered = 0
		}
	}
}

// cover limits the day's observed time.
func (d *Day) cover(from, to time.Duration) {
	d.Whole = false
	for i := range d.Hours {
		hour := &d.Hours[i]
		hour.Covered *= max(0, min(to, hour.Start+time.Hour)-max(from, hour.Start)).Hours()
	}
}

func total(calls []Call) (n float64) {
	for _, call := range calls {
		n += float64(call.Count)
	}
	return n
}
