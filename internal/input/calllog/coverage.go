package calllog

import (
	"slices"
	"sort"
	"strings"
	"time"
)

// implausible is the number of expected calls past which a silence is missing data, not chance:
// Poisson traffic stays silent that long once in 22,000 times.
const implausible = 10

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
			gaps = append(gaps, gap)
			missing += run
		}
		i += run
	}
	if len(gaps) > 5 {
		gaps = append(gaps[:5], "and more")
	}
	if missing > 0 {
		l.warn(
			"days with no rows are taken as missing from the log, not as quiet, and are left out of averages: %d (%s)",
			missing, strings.Join(gaps, ", "))
	}
	if len(l.Days) > 1 {
		r.trimEnds()
	}
}

// trimEnds finds a partial first or last day, by the calls that other days have in its silent hours.
func (r *reading) trimEnds() {
	l := r.log
	first := &l.Days[0]
	last := &l.Days[len(l.Days)-1]
	from := l.Calls[0].Start
	to := l.Calls[len(l.Calls)-1].Start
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
	opening := clockOf(from)
	closing := clockOf(to)
	if l.Counted { // a row of counts covers its hour
		from -= opening % time.Hour
		to = to - closing%time.Hour + time.Hour - 1
		opening = clockOf(from)
		closing = clockOf(to)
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
		l.warn("the first day is partial; the time before %s is left out of averages",
			l.Time(from).Format("2006-01-02 15:04"))
	}
	if endsEarly {
		last.cover(last.Start, to)
		l.warn("the last day is partial; the time after %s is left out of averages",
			l.Time(to).Format("2006-01-02 15:04"))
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
