// Package calllog reads call logs: calls, legs of calls, counts by interval, and trunk-group usage.
//
// No two exports name their columns alike, so a name only proposes a meaning. For each file, a chooser (layout.go)
// decides the kind of table and tests the possible readings against the first thousand rows: a duration against end
// minus start, parts against a total, a mean against its count. Where two readings fit and differ, the file is refused
// with an OptionError. The rows are then read in one pass (row.go), sorted, cleared of repeats, and laid on a calendar.
package calllog

import (
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"
)

// Call is one row of a log, in 24 bytes.
type Call struct {
	// Start is the real time elapsed since local midnight of the log's first day.
	Start time.Duration
	// Duration may be zero. In a row of counts it is the mean.
	Duration time.Duration
	// Count is the number of calls that the row stands for: 1, except in a row of counts.
	Count float32
	// Label indexes Log.Labels, and is 0 if there are none.
	Label uint16
	// Hour is the local clock hour of the start. After a clock change it cannot be derived from Start.
	Hour uint8
	// offset indexes the offsets from UTC that the file shows, while it is being read.
	offset uint8
}

// Hour is one real hour of the log's calendar. A day has 23, 24 or 25.
type Hour struct {
	Start time.Duration
	Clock uint8
	// Covered is the number of hours of observation that it holds: 1, or less where the log has no
	// data, or Options.Days in counts that were summed over days.
	Covered float64
}

// Day is one local day. Log.Days has every day from the first to the last.
type Day struct {
	Start, Length time.Duration
	// Whole is false for a partial first or last day and for a day missing from the log.
	// A quiet day with no calls is whole. Only whole days should be resampled.
	Whole bool
	// Calls and Hours are the day's parts of Log.Calls and Log.Hours.
	Calls []Call
	Hours []Hour
}

// Log is a call log that has been read.
type Log struct {
	Path string
	// Calls are in order of start; equal starts keep the file's order.
	Calls []Call
	Kind  Kind
	// Counted is set if the rows are counts, each for an Interval that is an hour or shorter.
	Counted  bool
	Interval time.Duration
	// IncludesSetup is set if the durations are the measured usage of trunks, from seizure to release.
	IncludesSetup bool
	// CallsEstimated is set if only usage was reported, and the counts were worked out from it.
	CallsEstimated bool
	// Undated is set for counts by hour of the day alone. Their dates are invented.
	Undated bool
	// Labels are the switches or PSAPs that the log names, in order of first appearance.
	Labels  []string
	Days    []Day
	Hours   []Hour
	Columns Columns
	// Skipped is the rows that could not be read, and LeftOut those that were read and do not belong.
	Skipped, LeftOut Skipped
	// Warnings are for the user, and each names the file.
	Warnings []string

	origin int64
	clock  clock
	// intervals has what each of the Calls said, if they are counts.
	intervals    []interval
	severalFiles bool
	// doubt is set if the calls are too short or too long to be believed, and the user has not confirmed their unit.
	doubt error
}

// Kind is the kind of table that a log was read from.
type Kind string

// The kinds of table.
const (
	SingleCalls Kind = "calls"
	Legs        Kind = "legs of calls"
	Intervals   Kind = "intervals"
	HourColumns Kind = "counts with a column for each hour"
	DayColumns  Kind = "counts with a column for each day"
	TrunkUsage  Kind = "trunk-group usage"
)

// Time is the local date and time at an elapsed time.
func (l *Log) Time(elapsed time.Duration) time.Time {
	instant := l.origin + int64(elapsed)
	return time.Unix(0, instant).In(time.FixedZone("", int(l.clock.offsetAt(instant)/time.Second)))
}

// Covered is the hours for which each clock hour was observed: what its calls are averaged over. An hour seen
// only in part is not scaled up.
func (l *Log) Covered() (hours [24]float64) {
	for _, hour := range l.Hours {
		hours[hour.Clock] += hour.Covered
	}
	for clock := range hours {
		hours[clock] = max(1, hours[clock])
	}
	return hours
}

// HasDurations is false for counts with no talk time, and for a log of starts alone.
func (l *Log) HasDurations() bool { return l.Columns.Duration != "" || l.Columns.End != "" }

// Where is the log with the calls of one label, in any letter case. It keeps the calendar of the
// whole log, so that the calls of different labels stay in step.
func (l *Log) Where(label string) (*Log, error) {
	if len(l.Labels) == 0 {
		return nil, &OptionError{l.Path, "no column names a switch or PSAP", "label_column", "the column's name"}
	}
	wanted := slices.IndexFunc(l.Labels, func(known string) bool { return labelKey(known) == labelKey(label) })
	if wanted < 0 {
		return nil, fmt.Errorf("%s: no row has %q in column %q; its %d values begin with %q",
			l.Path, label, l.Columns.Label, len(l.Labels), l.Labels[:min(len(l.Labels), 10)])
	}
	part := *l
	count := 0
	for _, call := range l.Calls {
		if int(call.Label) == wanted {
			count++
		}
	}
	part.Calls = make([]Call, 0, count)
	part.Days = slices.Clone(l.Days)
	part.intervals = nil
	for i, call := range l.Calls {
		if int(call.Label) != wanted {
			continue
		}
		part.Calls = append(part.Calls, call)
		if l.Counted {
			part.intervals = append(part.intervals, l.intervals[i])
		}
	}
	part.shareCalls()
	return &part, nil
}

func labelKey(label string) string { return strings.ToLower(strings.Join(strings.Fields(label), " ")) }

func (l *Log) shareCalls() {
	rest := l.Calls
	for i := range l.Days {
		day := &l.Days[i]
		n := sort.Search(len(rest), func(j int) bool { return rest[j].Start >= day.Start+day.Length })
		day.Calls = rest[:n:n]
		rest = rest[n:]
	}
}

func (l *Log) warn(format string, args ...any) {
	l.Warnings = append(l.Warnings, l.Path+": "+fmt.Sprintf(format, args...))
}
