// Package calllog reads call logs: one row a call, or one row an hour with a count.
package calllog

import (
	"errors"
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
	// Counted is set if the rows are counts, which cannot be replayed; see Replayable.
	Counted bool
	// Undated is set for counts by hour of the day alone. Their dates are invented.
	Undated bool
	// Labels are the switches or PSAPs that the log names, in order of first appearance.
	Labels  []string
	Days    []Day
	Hours   []Hour
	Columns Columns
	Skipped Skipped
	// Warnings are for the user, and each names the file.
	Warnings []string

	origin int64
	clock  clock
}

// Columns says how the file was read.
type Columns struct {
	Start    string `json:"start"`
	Date     string `json:"date,omitempty"`
	End      string `json:"end,omitempty"`
	EndDate  string `json:"end_date,omitempty"`
	Duration string `json:"duration,omitempty"`
	Count    string `json:"count,omitempty"`
	Label    string `json:"label,omitempty"`
	// DurationAs describes the duration column, such as "seconds" or "h:mm:ss, mean per call".
	DurationAs string `json:"duration_as,omitempty"`
	// DateOrder is empty unless the dates need one.
	DateOrder string   `json:"date_order,omitempty"`
	Unused    []string `json:"unused,omitempty"`
}

// Skipped accounts for the rows that gave no call. Blank rows are not counted.
type Skipped struct {
	Rows    int          `json:"rows"`
	Reasons []SkipReason `json:"reasons"`
}

// SkipReason is the rows that were skipped for one reason, with the first few of them.
type SkipReason struct {
	Reason   string       `json:"reason"`
	Rows     int          `json:"rows"`
	Examples []SkippedRow `json:"examples"`
}

// SkippedRow shows one row.
type SkippedRow struct {
	Line int    `json:"line"`
	Text string `json:"text"`
}

// shownAs stands for a row whose text is gone.
type shownAs string

func (s shownAs) String() string { return string(s) }

func (s *Skipped) add(reason string, line int, text fmt.Stringer) {
	const examples = 3
	s.Rows++
	i := slices.IndexFunc(s.Reasons, func(r SkipReason) bool { return r.Reason == reason })
	if i < 0 {
		i = len(s.Reasons)
		s.Reasons = append(s.Reasons, SkipReason{Reason: reason})
	}
	r := &s.Reasons[i]
	r.Rows++
	if r.Rows <= examples {
		r.Examples = append(r.Examples, SkippedRow{line, text.String()})
	}
}

// String sums up the reasons on one line.
func (s Skipped) String() string {
	var parts []string
	for _, r := range s.Reasons {
		parts = append(parts,
			fmt.Sprintf("%s: %d, first on line %d (%s)", r.Reason, r.Rows, r.Examples[0].Line, r.Examples[0].Text))
	}
	return strings.Join(parts, "; ")
}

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

// HasDurations is false for counts with no talk time.
func (l *Log) HasDurations() bool { return l.Columns.Duration != "" || l.Columns.End != "" }

// ErrNotReplayable is wrapped by the error of Replayable.
var ErrNotReplayable = errors.New("it holds counts, not calls, and cannot be replayed")

// Replayable is nil if Calls are single calls.
func (l *Log) Replayable() error {
	if l.Counted {
		return fmt.Errorf("%s: %w; 'e911twin traffic --out' turns it into a traffic block", l.Path, ErrNotReplayable)
	}
	return nil
}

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
	for _, call := range l.Calls {
		if int(call.Label) == wanted {
			part.Calls = append(part.Calls, call)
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
