package calllog

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// interval is what one row of counts says.
type interval struct {
	calls, overflow float64
	// timed is the calls that the row's durations describe, and seconds is their total length.
	timed, seconds float64
}

// assumedHold turns usage into calls where a report has no peg count. The traffic does not depend on it.
const assumedHold = 120 * time.Second

// readCount reads a number of calls, or a percentage of them. A dash is a spreadsheet's zero.
func readCount(row table.Row, column int) (float64, error) {
	const mostCalls = 1 << 24 // A float32 counts exactly up to here.
	text := row.Text(column)
	if text == "-" {
		return 0, nil
	}
	count, err := row.Number(column)
	if digits, isPercent := strings.CutSuffix(text, "%"); isPercent {
		count, err = strconv.ParseFloat(strings.Replace(strings.TrimSpace(digits), ",", ".", 1), 64)
	}
	if err == nil && !(count >= 0 && count <= mostCalls) {
		return 0, row.Errorf(column, "%v is not a number of calls", count)
	}
	return count, err
}

// optionalCount is zero for a column that the file lacks, and for an empty cell.
func optionalCount(row table.Row, k *column) (float64, error) {
	if k == nil || row.Text(k.index) == "" {
		return 0, nil
	}
	count, err := readCount(row, k.index)
	if err != nil {
		return 0, unreadable(row, k.index, "count", err)
	}
	return count, nil
}

func (r *reading) readCounts(row table.Row) (interval, error) {
	at := &r.at
	var counted interval
	filled := len(at.counts) == 0
	for _, k := range at.counts {
		count, err := optionalCount(row, k)
		if err != nil {
			return counted, err
		}
		counted.calls += count
		filled = filled || row.Text(k.index) != ""
	}
	if !filled {
		return counted, skip("no count")
	}
	overflow, err := optionalCount(row, at.overflow)
	if err != nil {
		return counted, err
	}
	if overflow > 0 && at.overflowIsShare {
		overflow = r.overflowFromShare(&counted, overflow/100)
	}
	if overflow > counted.calls && at.counts != nil {
		return counted, row.Errorf(at.overflow.index, "%v calls overflowed, of only %v offered; if %q counts only the "+
			"calls carried, set %s to %q", overflow, counted.calls, at.counts.String(), optionName("count_column"),
			at.counts.String()+"+"+at.overflow.header)
	}
	counted.overflow = overflow
	counted.timed = counted.calls - overflow
	switch {
	case at.usageIsOffered:
		counted.timed = counted.calls
	case at.answered != nil && at.timesAnsweredOnly:
		answered, err := optionalCount(row, at.answered)
		counted.timed = min(counted.timed, answered)
		return counted, err
	}
	return counted, nil
}

// overflowFromShare also raises a count of the calls carried to that of the calls offered.
func (r *reading) overflowFromShare(counted *interval, share float64) float64 {
	if len(r.at.counts) > 0 && r.at.counts[0] == r.at.answered && share < 1 {
		counted.calls /= 1 - share
	}
	return counted.calls * share
}

func (r *reading) readInterval(row table.Row) (interval, error) {
	at := &r.at
	counted, err := r.readCounts(row)
	for _, k := range at.counts {
		r.emptyCounts += when(err == nil && row.Text(k.index) == "", 1)
	}
	if err != nil || at.durations == nil {
		return counted, err
	}
	length, err := r.readDurations(row)
	var reason skip
	switch {
	case counted.timed <= 0 && at.counts != nil && err != nil && (!at.summed || errors.As(err, &reason)):
		return counted, nil //nolint:nilerr // With no calls to time, the cell is empty or a division by zero.
	case err != nil:
		return counted, err
	case at.summed:
		counted.seconds = length
	case length > longestCall.Seconds():
		return counted, tooLong
	default:
		counted.seconds = length * counted.timed
	}
	if at.abandonedWait != nil {
		abandoned, _ := optionalCount(row, at.abandoned)
		if wait, err := parseDuration(row, at.abandonedWait.index, at.units[at.abandonedWait]); err == nil {
			counted.timed += abandoned
			counted.seconds += abandoned * wait
		} else if err := row.Check(at.abandonedWait.index); err != nil && abandoned > 0 {
			return counted, err
		}
	}
	return counted, nil
}

// addInterval keeps a row of counts. If reading them failed, it notes the interval as not observed.
func (r *reading) addInterval(row table.Row, start stamp, counted interval, failure error) error {
	at := &r.at
	if at.snap {
		start.clock = start.clock.Round(grid)
	}
	start.clock -= at.lead
	if start.clock == day && !at.snap || start.clock < 0 && !start.hasDate {
		return skip("hours numbered both from 0 and to 24")
	}
	if !at.undated && !r.inRange(start) {
		return nil
	}
	if failure != nil {
		if !at.undated {
			r.holes = append(r.holes, r.instants(start)[0])
		}
		return failure
	}
	label, err := r.readLabel(row)
	if err != nil {
		return err
	}
	if at.busyHourOnly {
		// A busy hour that moves from day to day would otherwise be averaged with hours that were not reported.
		r.busyHours[label] = cmp.Or(r.busyHours[label], start.clock+day)
		start.clock = r.busyHours[label] - day
	}
	r.step = commonStep(r.step, start.clock)
	instants := r.instants(start)
	if at.undated {
		// The second row for an hour is that hour on a second day.
		key := undatedRow{label, start.clock, r.identityOf(row)}
		instants[0] = int64(start.clock + time.Duration(min(r.undatedRows[key], maxDays))*day)
		instants[1] = instants[0]
		r.undatedRows[key]++
	}
	r.keepAt(instants, Call{Count: float32(counted.calls), Label: label, offset: r.offsetIndex(start)}, row)
	r.intervals = append(r.intervals, counted)
	return nil
}

// undatedRow is what rows of counts with no dates have in common if they are the same hour of different days.
type undatedRow struct {
	label    uint16
	clock    time.Duration
	identity uint64
}

// finishIntervals settles the length of the file's intervals, which usage in erlangs depends on.
func (r *reading) finishIntervals(first int) error {
	at := &r.at
	length := max(time.Minute, cmp.Or(at.length, r.step))
	if r.log.Interval != 0 && r.log.Interval != length {
		return fmt.Errorf("%s: its intervals are of %v minutes, and those of %s are of %v; one log needs one length",
			r.path, length.Minutes(), r.files[0].path, r.log.Interval.Minutes())
	}
	r.log.Interval = length
	hold := cmp.Or(r.talk, assumedHold)
	estimatesCalls := at.counts == nil && at.spread == nil
	if estimatesCalls && r.talk == 0 {
		remedy := ", and --talk (talk in a scenario) changes it"
		if r.expectsUsage {
			remedy = ""
		}
		r.warn("no column counts the calls, so they are worked out from the usage at %v s each; the erlangs do not "+
			"depend on that%s", hold.Seconds(), remedy)
	}
	r.log.CallsEstimated = r.log.CallsEstimated || estimatesCalls
	for i := first; i < len(r.calls); i++ {
		counted := &r.intervals[i]
		if at.durations != nil && at.units[at.durations[0]].name == erlangs {
			counted.seconds *= length.Hours()
		}
		if estimatesCalls {
			counted.timed = counted.seconds / hold.Seconds()
			counted.calls = counted.timed + counted.overflow
			r.calls[i].Count = float32(counted.calls)
		}
	}
	return nil
}

// setMeans gives each row of counts its mean length. A call that overflowed would have lasted as long as those that
// were carried, so count times mean is the traffic offered.
func (r *reading) setMeans() {
	var all interval
	totals := make([]interval, max(1, len(r.log.Labels)))
	for i, counted := range r.intervals {
		for _, sum := range []*interval{&all, &totals[r.calls[i].Label]} {
			sum.timed += counted.timed
			sum.seconds += counted.seconds
		}
	}
	previous := make([]*Call, len(totals))
	for i, counted := range r.intervals {
		call := &r.calls[i]
		switch last := previous[call.Label]; {
		case counted.calls > 0:
			// Where nothing was carried, the label's other rows stand in, or failing them all rows.
			for _, known := range []interval{all, totals[call.Label], counted} {
				if known.timed > 0 {
					call.Duration = seconds(math.Min(known.seconds/known.timed, longestCall.Seconds()))
				}
			}
			previous[call.Label] = call
		case last != nil && r.log.IncludesSetup:
			// Usage with no attempt belongs to a call that began in an earlier interval.
			last.Duration += seconds(math.Min(counted.seconds/float64(last.Count), longestCall.Seconds()))
		}
	}
}
