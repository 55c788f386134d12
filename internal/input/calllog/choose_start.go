package calllog

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// chooseStart finds the date and the time of each row, and reads those of the sample.
func (c *chooser) chooseStart() error {
	at := &c.at
	c.findSpread()
	if at.date != nil {
		at.date.packedDates = true
	}
	if at.kind == HourColumns {
		at.start = nil
	} else if err := c.chooseClock(); err != nil {
		return err
	}
	if at.date == nil && at.startIsEnd && !at.start.hasDate {
		at.date = c.use(c.free().best(func(k *column) int { return when(k.hasDate, k.endRank()) }))
	}
	if at.date == nil && (at.start == nil || !at.start.hasDate) {
		at.date = c.use(cmp.Or(c.free().best(dateRank), c.splitDate()))
	}
	if err := c.chooseDateOrder(); err != nil {
		return err
	}
	c.dateSpread()
	at.undated = at.date == nil && (at.start == nil || !at.start.hasDate) && !c.spreadHasDates()
	if at.start == nil {
		return nil
	}
	c.readStarts()
	if c.options.StartColumn == "" && at.spread == nil && !at.startIsEnd {
		c.preferEarlierStart()
	}
	return nil
}

// splitDate finds a date that is given as a year, a month and a day, and returns the column of days.
func (c *chooser) splitDate() *column {
	named := func(keys string) *column { return c.at.all.first(func(k *column) bool { return k.is(keys) }) }
	year := named("year yr yyyy annee")
	month := named("month mon mois")
	date := named("day dayofmonth dd jour")
	if year == nil || month == nil || date == nil || !date.isNumber || len(c.sample[0].Text(year.index)) != 4 {
		return nil
	}
	date.year = c.use(year)
	date.month = c.use(month)
	return date
}

func dateRank(k *column) int {
	switch {
	case !k.hasDate, k.endRank() > 0:
		return 0
	case k.startRank() > 0 && (!k.isNumber || k.has(timeTerms)):
		return k.startRank()
	}
	return when(!k.isNumber || k.isDateOnly() || k.header == fmt.Sprint(k.index+1), unnamedStart)
}

func (c *chooser) chooseClock() error {
	at := &c.at
	for _, k := range at.all {
		namesClock := k.startRank()+k.endRank() > 0 && !k.isDateOnly() && k.countClass(false) == notCount
		if namesClock || k == at.start || slices.Contains(at.ends, k) {
			k.tryClockForm(c.sample)
		}
	}
	if at.start == nil && (at.ends == nil || at.durations == nil) {
		at.start = c.use(c.free().best(c.clockRank))
	}
	if err := c.checkTimeForm(); err != nil {
		return err
	}
	if at.start == nil {
		c.countBackFromEnd()
	}
	if at.start == nil {
		return c.missing("no column holds the time of day at which calls start", "start_column")
	}
	switch {
	case c.clockForm != nil:
		at.start.setForm(c.clockForm)
	case at.start.form != nil:
		if err := c.confirmClockForm(); err != nil {
			return err
		}
	case at.start.hasDate && !at.start.hasClock:
		return c.missing(fmt.Sprintf("column %q holds dates with no time of day", at.start.header), "start_column")
	}
	if at.start.form != nil && at.start.form.name == "hour" {
		at.minute = c.use(c.free().first(func(k *column) bool { return k.isNumber && k.is("minute min mm") }))
		at.second = c.use(c.free().first(func(k *column) bool { return at.minute != nil && k.is("second ss") }))
	}
	return nil
}

// checkTimeForm blames the form of a start that cannot be read, since naming its column would not help.
func (c *chooser) checkTimeForm() error {
	k := c.at.start
	if k == nil && (c.at.ends == nil || c.at.durations == nil) {
		k = c.free().first(func(k *column) bool { return k.startRank() == namedStart && k.has(timeTerms+" start*") })
	}
	if k == nil || k.hasClock || k.hasDate || k.isNumber || k.filled == 0 {
		return nil
	}
	example := c.sample[0]
	return example.Errorf(k.index, "%q is not in a known form of date and time; export it as 2024-01-31 14:05:00, "+
		"or if the start is in another column, set %s", example.Text(k.index), optionName("start_column"))
}

// countBackFromEnd times the rows by their end, in a log that has no start.
func (c *chooser) countBackFromEnd() {
	at := &c.at
	end := c.free().best(func(k *column) int { return when(k.hasClock && !k.measuresLength(), k.endRank()) })
	if at.ends != nil {
		end = at.ends[0]
	}
	at.start = c.use(end)
	at.ends = nil
	at.startIsEnd = end != nil
}

// clockRank prefers, among names of equal rank, times that are written as times to plain numbers.
func (c *chooser) clockRank(k *column) int {
	rank := k.startRank()
	switch {
	case !k.hasClock, k.isNumber && k.countClass(false) != notCount:
		return 0
	case rank == 0 && k.endRank() == 0 && (k.hasDate || k.part() == noPart && !k.isStatistic() && !k.isUsage()):
		if !k.isNumber {
			return 2 * unnamedStart
		}
		// A number with no telling name may be a Unix time, but ten digits from 2 up are a telephone number.
		first := c.sample[0].Text(k.index)
		return when(k.hasDate && k.distinct > 1 && (len(first) != 10 || first[0] == '1'), unnamedStart)
	case k.form != nil && k.distinct == 1:
		return when(rank > 0, unnamedStart)
	case k.form != nil:
		return 2 * rank
	}
	return when(rank > 0, 2*rank+1)
}

// confirmClockForm looks past the sample. The first rows of a large log may all be from just after midnight, where
// 1405 could be 14:05 or 00:14:05.
func (c *chooser) confirmClockForm() error {
	const enoughRows = 200_000
	start := c.at.start
	values := map[float64]int{}
	rows := 0
	_, err := c.readAgain(func(row table.Row) bool {
		if value, ok := clockNumber(row.Text(start.index)); ok {
			values[value]++
		}
		rows++
		return rows < enoughRows
	})
	if form := findClockForm(values); form != nil {
		for _, k := range c.at.all.where(func(k *column) bool { return k.form == start.form }) {
			k.setForm(form)
		}
	}
	c.clockValues = slices.Collect(maps.Keys(values))
	return err
}

func (c *chooser) readStarts() {
	c.starts = nil
	for _, row := range c.sample {
		start, ok := c.readStamp(row, c.at.start, c.at.date)
		if !ok {
			// Counts may give their date only once a day.
			start, ok = c.readStamp(row, c.at.start, nil)
		}
		start.hasClock = start.hasClock && ok
		c.starts = append(c.starts, start)
	}
}

// preferEarlierStart replaces the start by a time that always comes shortly before it, since a trunk is seized before
// anything else happens to a call.
func (c *chooser) preferEarlierStart() {
	at := &c.at
	const longestSetUp = 600
	for _, k := range c.free() {
		if !k.hasClock || k.isHour() || k.startRank() < timeStart || k.hasDate != at.start.hasDate || k.distinct < 3 {
			continue
		}
		lead := c.sinceStart(k).times(-1)
		for i, start := range c.starts {
			// A later event, such as the start of service, is 0:00:00 in the calls that never got that far.
			if start.clock == 0 {
				lead[i] = math.NaN()
			}
		}
		isBefore := lead.share(lead, func(x, _ float64) bool { return x >= 0 && x <= longestSetUp }) >= nearlyAll
		if isBefore && lead.mean() > 0 && !c.isOnGrid(c.clocksOf(k), 0) {
			c.note("%q comes before %q, so it is the start", k.header, at.start.header)
			delete(c.used, at.start)
			at.start = c.use(k)
			c.readStarts()
		}
	}
}

// sinceStart gives the seconds from each row's start to its time in another column.
func (c *chooser) sinceStart(k *column) series {
	return c.eachRow(func(i int, row table.Row) (float64, bool) {
		start := c.starts[i]
		later, ok := c.readStamp(row, k, nil)
		if !ok || !start.hasClock || later.clock == 0 && !later.hasDate && start.clock < 23*time.Hour {
			return 0, false
		}
		elapsed := later.clock - start.clock
		if later.hasDate && start.hasDate {
			elapsed += time.Duration(later.midnight - start.midnight)
		} else if elapsed < -day/2 {
			elapsed += day
		}
		if later.hasOffset && start.hasOffset {
			elapsed -= later.offset - start.offset
		}
		return elapsed.Seconds(), true
	})
}

// followsStart tells a time of day, such as 14:02:40 after a start at 14:02:20, from a length written the same way.
func (c *chooser) followsStart(k *column) bool {
	if !k.hasClock {
		return false
	}
	const soon = 4 * 3600
	elapsed := c.sinceStart(k)
	return elapsed.share(elapsed, func(x, _ float64) bool { return x >= -60 && x <= soon }) >= nearlyAll
}

// clocksOf lists the different times of day in a column of the sample, in order.
func (c *chooser) clocksOf(k *column) []time.Duration {
	var clocks []time.Duration
	for _, row := range c.sample {
		if s, ok := c.readStamp(row, k, nil); ok {
			clocks = append(clocks, s.clock)
		}
	}
	slices.Sort(clocks)
	return slices.Compact(clocks)
}

// grid is the step of which the start of every interval is a multiple, except for intervals of single minutes.
const grid = 5 * time.Minute

func (c *chooser) isOnGrid(clocks []time.Duration, tolerance time.Duration) bool {
	return !slices.ContainsFunc(clocks, func(at time.Duration) bool { return (at - at.Round(grid)).Abs() > tolerance })
}

// regularStep is the usual gap between sorted times, or zero if they are too few or have no usual gap.
func regularStep(clocks []time.Duration) time.Duration {
	const fewest = 4
	if len(clocks) < fewest {
		return 0
	}
	var gaps series
	for i := 1; i < len(clocks); i++ {
		gaps = append(gaps, (clocks[i] - clocks[i-1]).Seconds())
	}
	usual := gaps.median()
	if math.Mod(usual, 60) != 0 || gaps.share(gaps, func(gap, _ float64) bool { return gap == usual }) < nearlyAll {
		return 0
	}
	return seconds(usual)
}
