package calllog

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// skip is the reason why one row gives no call.
type skip string

func (s skip) Error() string { return string(s) }

const (
	tooLong  skip = "longer than 24 hours"
	totalRow skip = "a total row"
	// rowOfTypes is the row of SQL types that Cisco writes below the header.
	rowOfTypes skip = "the types of the columns"
)

func isAmbiguous(err error) bool { return errors.Is(err, table.ErrAmbiguousNumber) }

// unreadable turns the failure to read a cell into a reason to skip its row.
// A spreadsheet's error is no such reason: the figure exists, and leaving it out would understate the traffic.
func unreadable(row table.Row, column int, what string, cause error) error {
	if err := row.Check(column); err != nil {
		return err
	}
	switch {
	case isAmbiguous(cause):
		return cause
	case row.Text(column) == "":
		return skip("no " + what)
	}
	return skip("unreadable " + what)
}

func (r *reading) add(row table.Row) error {
	at := &r.at
	if f := at.rejecting(row); f != nil {
		r.log.LeftOut.add(f.reason, r.fileName(), row.Line, row)
		return row.Check(f.column.index)
	}
	for _, k := range at.placing {
		if err := row.Check(k.index); err != nil {
			return err
		}
	}
	if at.label != nil {
		label := row.Text(at.label.index)
		if _, known := r.spellings[label]; !known && table.IsTotal(label) {
			return totalRow
		}
	}
	if at.counted && slices.ContainsFunc(at.identity, func(k *column) bool { return isSum(row.Text(k.index)) }) {
		return totalRow
	}
	if at.spread != nil {
		return r.addSpread(row)
	}
	start, err := r.readStart(row)
	if err != nil {
		return err
	}
	if at.counted {
		counted, err := r.readInterval(row)
		return r.addInterval(row, start, counted, err)
	}
	return r.addCall(row, start)
}

func (r *reading) readStart(row table.Row) (stamp, error) {
	at := &r.at
	start, ok := r.readStamp(row, at.start, at.date)
	if !ok && at.counted {
		start, ok = r.dateFromAbove(row)
	}
	if ok && (start.hasDate || at.undated) {
		r.above = start
		return start, nil
	}
	r.above = stamp{}
	switch {
	case table.IsTotal(row.Text(at.start.index)):
		return start, totalRow
	case row.Text(at.start.index) == "INTEGER":
		return start, rowOfTypes
	}
	return start, unreadable(row, at.start.index, "start", nil)
}

func (r *reading) addCall(row table.Row, start stamp) error {
	if !r.inRange(start) {
		return nil
	}
	call := Call{Count: 1, offset: r.offsetIndex(start)}
	instants := r.instants(start)
	var err error
	if r.at.ends != nil {
		instants, call.Duration, err = r.untilLatestEnd(row, start, instants)
	} else {
		call.Duration, err = r.readCallLength(row, start, instants)
	}
	if err != nil {
		return err
	}
	if r.at.startIsEnd {
		instants[0] -= int64(call.Duration)
		instants[1] -= int64(call.Duration)
	}
	call.Label, err = r.readLabel(row)
	if err != nil {
		return err
	}
	r.keepAt(instants, call, row)
	return nil
}

func (r *reading) keepAt(instants [2]int64, call Call, row table.Row) {
	call.Start = time.Duration(instants[0])
	if instants[0] != instants[1] {
		r.repeated = append(r.repeated, repeatedStart{len(r.calls), instants[1]})
	}
	r.keep(call, r.firstLine+row.Line)
	if r.at.identity != nil {
		r.identify(r.identityOf(row))
	}
}

func (r *reading) untilLatestEnd(row table.Row, start stamp, starts [2]int64) ([2]int64, time.Duration, error) {
	fitting, longest, err := r.untilEnd(row, r.at.ends[0], start, starts)
	for _, end := range r.at.ends[1:] {
		otherFitting, length, otherErr := r.untilEnd(row, end, start, starts)
		if otherErr == nil && (err != nil || length > longest) {
			fitting = otherFitting
			longest = length
			err = nil
		}
	}
	return fitting, longest, err
}

// readCallLength is zero in a log of starts alone.
func (r *reading) readCallLength(row table.Row, start stamp, starts [2]int64) (time.Duration, error) {
	length, err := r.readDurations(row)
	if err != nil {
		return 0, err
	}
	if r.at.answer != nil {
		// A call that was never answered has no time there, and adds nothing.
		_, ringing, _ := r.untilEnd(row, r.at.answer, start, starts)
		length += ringing.Seconds()
	}
	if length > longestCall.Seconds() {
		return 0, tooLong
	}
	return seconds(length), nil
}

// readDurations adds up the row's durations, in seconds. Some of several may be empty, but not all.
func (r *reading) readDurations(row table.Row) (float64, error) {
	sum := 0.0
	empty := 0
	for _, k := range r.at.durations {
		length, err := parseDuration(row, k.index, r.at.units[k])
		switch {
		case row.Text(k.index) == "" && empty+1 < len(r.at.durations):
			empty++
		case err != nil:
			return 0, unreadable(row, k.index, "duration", err)
		case length < 0:
			return 0, skip("negative duration")
		}
		sum += length
	}
	if k := r.at.deducted; k != nil && row.Text(k.index) != "" && row.Text(k.index) != "-" {
		length, err := parseDuration(row, k.index, r.at.units[k])
		if err != nil {
			return 0, unreadable(row, k.index, "duration", err)
		}
		sum = max(0, sum-length)
	}
	if k := r.at.trunks; k != nil {
		trunks, err := readCount(row, k.index)
		if err != nil {
			return 0, unreadable(row, k.index, "number of trunks", err)
		}
		sum *= trunks
	}
	return sum, nil
}

// isHalfDay matches a column that holds the AM or PM of the column before it.
func (n name) isHalfDay() bool { return strings.HasSuffix(n.key, "ampm") || n.key == "meridiem" }

// readStamp reads a time, with its date from another column if that is not nil.
func (r *reading) readStamp(row table.Row, clock, date *column) (stamp, bool) {
	at := &r.at
	s, ok := clock.read(at.stamps, row)
	s.hasOffset = s.hasOffset || clock.isUTC
	if at.minute != nil && clock == at.start {
		minute, minuteErr := optionalCount(row, at.minute)
		second, secondErr := optionalCount(row, at.second)
		s.clock += seconds(60*minute + second)
		ok = ok && minuteErr == nil && secondErr == nil && minute < 60 && second <= 60
	}
	if next := clock.index + 1; next < len(at.all) && at.all[next].isHalfDay() && s.clock < 13*time.Hour {
		switch table.Key(row.Text(next)) {
		case "am":
			s.clock %= day / 2
		case "pm":
			s.clock = s.clock%(day/2) + day/2
		default:
			ok = false
		}
	}
	if date != nil {
		dated, dateOK := date.read(at.stamps, row)
		s.midnight = dated.midnight
		s.hasDate = true
		ok = ok && dateOK && dated.hasDate
	}
	// Some exports leave the time off at exactly midnight. In a log of calls it is more often just missing.
	return s, ok && (s.hasClock || at.counted && date == nil)
}
