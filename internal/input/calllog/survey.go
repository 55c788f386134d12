package calllog

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// column is what a column's name and its first rows show.
type column struct {
	name
	index int
	// filled and distinct count the cells of the sample, and their different values.
	filled, distinct                        int
	hasDate, hasClock, isDuration, isNumber bool
	// form is set if times of day are written as plain numbers.
	form *clockForm
	// rangeLength is set if each cell is a range of times, such as 01:00-02:00.
	rangeLength time.Duration
	// packedDates is set if dates are six digits, such as 990513.
	packedDates bool
	// dottedClocks is set if times are written as 08.37.41, which could also be a date.
	dottedClocks bool
	// month and year are set if the column is a day of the month, and they stand in columns of their own.
	month, year *column
	// zeroMeansNone is set if the column has 0:00:00 for an event that did not happen.
	zeroMeansNone bool
	// isUTC is set if the name says that the times are in UTC.
	isUTC bool
}

var dottedClock = regexp.MustCompile(`^\d\d?\.\d\d\.\d\d$`)

// utcOffset matches a name such as "Start (UTC-5)", whose times are local.
var utcOffset = regexp.MustCompile(`(?i)(utc|gmt) ?[-+−] ?\d`)

// hopelessAfter is the number of cells after which a column that has shown no time is not searched for more.
const hopelessAfter = 30

func survey(header string, index int, sample []table.Row) *column {
	c := &column{name: nameOf(header), index: index}
	values := map[string]bool{}
	var durations, numbers int
	for _, row := range sample {
		text := row.Text(index)
		if text == "" || text == "-" {
			continue
		}
		c.filled++
		values[text] = true
		if durations+numbers == 0 && c.filled > hopelessAfter {
			continue
		}
		if _, err := parseDuration(row, index, unit{}); err == nil {
			durations++
		}
		if _, err := readCount(row, index); err == nil || isAmbiguous(err) {
			numbers++
		}
	}
	c.distinct = len(values)
	c.isDuration = c.isCommon(durations) || c.isCommon(numbers)
	c.isNumber = 2*numbers > c.filled
	c.packedDates = c.isDateOnly()
	c.isUTC = c.has("utc gmt zulu") && !c.has("local offset") && !utcOffset.MatchString(header)
	c.dottedClocks = c.has("time heure") && !c.has("date*") &&
		slices.ContainsFunc(sample, func(row table.Row) bool { return dottedClock.MatchString(row.Text(index)) })
	c.findRanges(sample)
	c.findTimes(sample)
	return c
}

// isCommon allows for a column in which many cells are placeholders.
func (c *column) isCommon(cells int) bool { return cells > 0 && 3*cells >= c.filled }

// findRanges tells 01:00-02:00 as a range from a time with an offset from UTC: ranges are all of one length.
func (c *column) findRanges(sample []table.Row) {
	cells := map[time.Duration]int{}
	starts := map[time.Duration]bool{}
	for i, row := range sample {
		if span, ok := parseRange(row.Text(c.index)); ok && span.length > 0 {
			cells[span.length]++
			starts[span.from] = true
		} else if len(cells) == 0 && i > hopelessAfter {
			return
		}
	}
	for length, n := range cells {
		if 3*n >= 2*c.filled && (length <= time.Hour || len(starts) > 2) {
			c.rangeLength = length
		}
	}
}

func (c *column) findTimes(sample []table.Row) {
	readers := everyDateOrder()
	var seen, dates, clocks int
	pastMidnight := false
	for _, row := range sample {
		if row.Text(c.index) == "" {
			continue
		}
		seen++
		if dates+clocks == 0 && seen > hopelessAfter {
			break
		}
		for _, reader := range readers {
			s, ok := c.read(reader, row)
			if !ok {
				continue
			}
			if s.hasDate {
				dates++
			}
			if s.hasClock {
				clocks++
			}
			pastMidnight = pastMidnight || s.clock != 0
			break
		}
	}
	c.hasDate = c.isCommon(dates)
	// A date that was exported with 00:00:00 after it is only a date.
	c.hasClock = c.isCommon(clocks) && (pastMidnight || !c.hasDate || !c.isDateOnly() && c.distinct == 1)
}

// clockNumbers counts the column's numbers by value, for findClockForm.
func (c *column) clockNumbers(rows []table.Row) map[float64]int {
	values := map[float64]int{}
	for _, row := range rows {
		if value, ok := clockNumber(row.Text(c.index)); ok {
			values[value]++
		}
	}
	return values
}

// tryClockForm reads the column's plain numbers as times of day, if a form fits them.
func (c *column) tryClockForm(sample []table.Row) {
	values := c.clockNumbers(sample)
	cells := 0
	for _, times := range values {
		cells += times
	}
	if 2*cells <= c.filled || isSerialDates(values) {
		return
	}
	if form := findClockForm(values); form != nil {
		c.setForm(form)
	}
}

// isSerialDates reports whether the numbers are a spreadsheet's dates, which lie within a few years of one another.
func isSerialDates(values map[float64]int) bool {
	for value := range values {
		if s, ok := numberStamp(value); !ok || !s.hasDate {
			return false
		}
	}
	return true
}

func (c *column) setForm(form *clockForm) {
	c.form = form
	c.hasClock = true
	c.hasDate = false
}

func (c *column) read(reader stampReader, row table.Row) (stamp, bool) {
	text := row.Text(c.index)
	if c.form != nil {
		if value, isNumber := clockNumber(text); isNumber {
			clock, ok := c.form.clock(value)
			return stamp{clock: clock, hasClock: true}, ok
		}
	}
	if c.year != nil {
		return reader.parse(row.Text(c.year.index) + "-" + row.Text(c.month.index) + "-" + text)
	}
	if c.dottedClocks {
		text = strings.ReplaceAll(text, ".", ":")
		return reader.parse(text)
	}
	if c.packedDates && isPackedDate(text) {
		return reader.parse(text[:2] + "-" + text[2:4] + "-" + text[4:6])
	}
	if c.rangeLength > 0 {
		if span, isRange := parseRange(text); isRange {
			s, ok := reader.parse(strings.TrimRight(span.date, " t"))
			s.clock = span.from
			s.hasClock = true
			return s, ok || span.date == ""
		}
	}
	return reader.read(row, c.index)
}

// measuresLength reports whether the name and the cells both allow the column to be a length of time.
func (c *column) measuresLength() bool {
	if !c.isDuration || c.part() == noPart || c.has("interval* period*") {
		return false
	}
	return c.namesLength() || !c.isNumber
}

// columns are some of a table's columns, often to be added up.
type columns []*column

func (list columns) where(keep func(*column) bool) columns {
	return slices.DeleteFunc(slices.Clone(list), func(c *column) bool { return !keep(c) })
}

// best is the column of highest rank, the leftmost of equals. It is nil if none ranks above zero.
func (list columns) best(rank func(*column) int) *column {
	var best *column
	top := 0
	for _, candidate := range list {
		if r := rank(candidate); r > top {
			best = candidate
			top = r
		}
	}
	return best
}

func (list columns) first(suits func(*column) bool) *column {
	return list.best(func(c *column) int { return when(suits(c), 1) })
}

func when(suits bool, rank int) int {
	if suits {
		return rank
	}
	return 0
}

// present lists the columns that are not nil.
func present(candidates ...*column) columns {
	return columns(candidates).where(func(c *column) bool { return c != nil })
}

func (list columns) join(separator string) string {
	var headers []string
	for _, c := range list {
		headers = append(headers, c.header)
	}
	return strings.Join(headers, separator)
}

// String writes the columns as an option would add them up.
func (list columns) String() string { return list.join("+") }
