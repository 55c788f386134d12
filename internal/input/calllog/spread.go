package calllog

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// spreadColumn is one of the columns over which a row's counts are spread: an hour of the row's day, or a day of the
// row's hour.
type spreadColumn struct {
	index  int
	header string
	// when is the time of day or the date that the header gives. A weekday gives neither.
	when stamp
}

// hourColumns recognises a header with a column for each hour or shorter interval. It is nil for any other.
func hourColumns(header []string) []spreadColumn {
	const fewest = 8
	var found []spreadColumn
	for i, cell := range header {
		if clock, ok := parseClockLabel(cell); ok {
			found = append(found, spreadColumn{i, cell, stamp{clock: clock, hasClock: true}})
		} else if _, isNumber := clockNumber(cell); isNumber {
			return nil
		}
	}
	if len(found) < fewest {
		return nil
	}
	slices.SortFunc(found, func(a, b spreadColumn) int { return cmp.Compare(a.when.clock, b.when.clock) })
	step := found[1].when.clock - found[0].when.clock
	for i := 1; i < len(found); i++ {
		if found[i].when.clock-found[i-1].when.clock != step || step == 0 || step > time.Hour {
			return nil
		}
	}
	// Hours numbered 1 to 24 are named by their end.
	if found[len(found)-1].when.clock == day {
		for i := range found {
			found[i].when.clock -= step
		}
	}
	return found
}

var weekdays = strings.Fields("monday tuesday wednesday thursday friday saturday sunday " +
	"lundi mardi mercredi jeudi vendredi samedi dimanche")

func isWeekday(cell string) bool {
	key := table.Key(cell)
	return len(key) >= 3 && slices.ContainsFunc(weekdays, func(day string) bool { return strings.HasPrefix(day, key) })
}

func (c *chooser) holdsWeekdays(k *column) bool {
	return k.distinct > 1 && !slices.ContainsFunc(c.sample, func(row table.Row) bool {
		return row.Text(k.index) != "" && !isWeekday(row.Text(k.index))
	})
}

// dayColumns recognises a header with a column of hours, and then one for each date or weekday.
func dayColumns(header []string) []spreadColumn {
	isDay := func(cell string) bool {
		return isWeekday(cell) ||
			slices.ContainsFunc(everyDateOrder(), func(reader stampReader) bool {
				s, ok := reader.parse(cell)
				return ok && s.hasDate && s.clock == 0
			})
	}
	hours := slices.IndexFunc(header, func(cell string) bool {
		return nameOf(cell).isHour() || nameOf(cell).is("time")
	})
	if hours < 0 {
		return nil
	}
	var found []spreadColumn
	for i := hours + 1; i < len(header) && isDay(header[i]); i++ {
		found = append(found, spreadColumn{index: i, header: header[i]})
	}
	const fewest = 3
	if len(found) < fewest {
		return nil
	}
	return found
}

func (c *chooser) findSpread() {
	at := &c.at
	if !c.reader.HasHeader() || at.counts != nil {
		return
	}
	at.kind = HourColumns
	at.spread = hourColumns(c.reader.Header())
	if at.spread == nil {
		at.kind = DayColumns
		at.spread = dayColumns(c.reader.Header())
	}
	if at.spread == nil {
		at.kind = ""
		return
	}
	for _, spread := range at.spread {
		c.use(at.all[spread.index])
	}
	at.spreadTotal = c.use(c.free().first(func(k *column) bool { return k.isNumber && k.has(sumTerms) }))
}

// dateSpread reads the dates in the header, once their order is known.
func (c *chooser) dateSpread() {
	if c.at.kind != DayColumns {
		return
	}
	for i, spread := range c.at.spread {
		c.at.spread[i].when, _ = c.at.stamps.parse(spread.header)
	}
	c.at.length = c.at.start.rangeLength
	c.at.lead = c.leadOf(c.clocksOf(c.at.start))
}

func (c *chooser) spreadHasDates() bool { return c.at.spread != nil && c.at.spread[0].when.hasDate }

// addSpread reads a row with many counts. An empty cell among them is no calls, as in a pivot table.
func (r *reading) addSpread(row table.Row) error {
	at := &r.at
	var base stamp
	if own := present(at.start, at.date); len(own) > 0 {
		var ok bool
		base, ok = own[0].read(at.stamps, row)
		if !ok {
			return unreadable(row, own[0].index, "start", nil)
		}
	}
	counts := make(series, len(at.spread))
	failures := make([]error, len(at.spread))
	for i, spread := range at.spread {
		counts[i], failures[i] = optionalCount(row, at.all[spread.index])
		r.emptyCounts += when(row.Text(spread.index) == "", 1)
	}
	if at.spreadTotal != nil {
		stated, err := readCount(row, at.spreadTotal.index)
		if err == nil && math.Abs(stated-counts.total()) > halfACall+0.01*stated {
			r.wrongTotals.add("", r.fileName(), row.Line, row)
		}
	}
	var skipped error
	for i, spread := range at.spread {
		start := spread.when
		if at.kind == HourColumns {
			start.midnight = base.midnight
			start.hasDate = base.hasDate
		} else {
			start.clock = base.clock
			start.hasClock = true
		}
		// An unreadable count costs its own interval, and not the rest of the row.
		err := r.addInterval(row, start, interval{calls: counts[i]}, failures[i])
		var reason skip
		if errors.As(err, &reason) {
			skipped = skip(fmt.Sprintf("%s in some columns, the others being read", reason))
		} else if err != nil {
			return err
		}
	}
	return skipped
}
