package calllog

import (
	"errors"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// skip is the reason why one row gives no call.
type skip string

func (s skip) Error() string { return string(s) }

// unreadable turns the failure to read a cell into a reason to skip its row.
func unreadable(row table.Row, column int, what string, cause error) error {
	switch {
	case errors.Is(cause, table.ErrAmbiguousNumber):
		return cause
	case row.Text(column) == "":
		return skip("no " + what)
	}
	return skip("unreadable " + what)
}

func (r *reading) add(row table.Row) error {
	start, ok := r.readStamp(row, r.at.start, r.at.date)
	if !ok && r.log.Counted {
		start, ok = r.dateFromAbove(row)
	}
	r.above = start
	if !ok {
		r.above = stamp{}
	}
	if !ok && table.IsTotal(row.Text(r.at.start)) {
		return totalRow
	}
	if !ok || !start.hasDate && !r.log.Undated {
		return unreadable(row, r.at.start, "start", nil)
	}
	if _, known := r.spellings[row.Text(r.at.label)]; !known && table.IsTotal(row.Text(r.at.label)) {
		return totalRow
	}
	if r.log.Counted {
		start.clock -= r.columns[r.at.start].lead
	}
	if r.log.Counted && (start.clock == day || start.clock < 0 && !start.hasDate) {
		return skip("hours numbered both from 0 and to 24")
	}
	if !r.log.Undated && !r.inRange(start) {
		return nil
	}
	call := Call{Count: 1, offset: r.offsetIndex(start)}
	instants := r.instants(start)
	var err error
	if r.at.end >= 0 {
		instants, call.Duration, err = r.untilEnd(row, start, instants)
	} else {
		err = r.readMeasure(row, start, &call)
	}
	if err != nil {
		if r.log.Counted && !r.log.Undated {
			r.holes = append(r.holes, instants[0])
		}
		return err
	}
	if call.Label, err = r.readLabel(row); err != nil {
		return err
	}
	call.Start = time.Duration(instants[0])
	if r.log.Undated {
		// The second row for an hour is that hour on a second day.
		key := [2]int64{int64(call.Label), int64(start.clock)}
		call.Start = start.clock + time.Duration(min(r.repeats[key], maxDays))*day
		r.repeats[key]++
	} else if instants[0] != instants[1] {
		r.repeated = append(r.repeated, repeatedStart{len(r.calls), instants[1]})
	}
	r.keep(call, row.Line)
	return nil
}

// hasHalfDay is true if a clock's AM or PM stands in the next column.
func (r *reading) hasHalfDay(clockColumn int) bool {
	next := clockColumn + 1
	return clockColumn >= 0 && next < len(r.columns) &&
		(strings.HasSuffix(r.columns[next].key, "ampm") || r.columns[next].key == "meridiem")
}

func (r *reading) readStamp(row table.Row, clockColumn, dateColumn int) (stamp, bool) {
	s, ok := r.columns[clockColumn].read(r.stamps, row, clockColumn)
	if r.hasHalfDay(clockColumn) && s.clock < 13*time.Hour {
		switch table.Key(row.Text(clockColumn + 1)) {
		case "am":
			s.clock %= day / 2
		case "pm":
			s.clock = s.clock%(day/2) + day/2
		default:
			ok = false
		}
	}
	if dateColumn >= 0 {
		date, dateOK := r.stamps.read(row, dateColumn)
		s.midnight = date.midnight
		s.hasDate = true
		ok = ok && dateOK && date.hasDate
	}
	// Some exports leave the time off at exactly midnight. In a log of calls it is more often just missing.
	return s, ok && (s.hasClock || r.log.Counted && dateColumn < 0)
}

func (r *reading) readMeasure(row table.Row, start stamp, call *Call) error {
	const mostCalls = 1 << 24 // what a float32 counts exactly
	if r.log.Counted {
		count, err := row.Number(r.at.count)
		if err != nil || count < 0 || count > mostCalls {
			return unreadable(row, r.at.count, "count", err)
		}
		call.Count = float32(count)
		if call.Count == 0 || r.at.duration < 0 {
			return nil
		}
	}
	if r.unit.name == "erlangs" && start.clock%time.Hour != 0 {
		return row.Errorf(r.at.duration, "erlangs can be read only from rows of a whole hour")
	}
	length, err := parseDuration(row, r.at.duration, r.unit)
	if r.summed {
		length /= float64(call.Count)
	}
	switch {
	case err != nil:
		return unreadable(row, r.at.duration, "duration", err)
	case length < 0:
		return skip("negative duration")
	case length > longestCall.Seconds():
		return tooLong
	}
	call.Duration = seconds(length)
	return nil
}

const (
	tooLong  skip = "longer than 24 hours"
	totalRow skip = "a total row"
)
