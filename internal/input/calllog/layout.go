package calllog

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// layout says how the rows of one file are read. A column that the file lacks is nil.
type layout struct {
	kind Kind
	// counted is set if a row stands for a number of calls, and undated if it has only a time of day.
	counted, undated bool
	all              columns
	stamps           stampReader

	start, date, minute, second, label *column
	filters                            []*filter
	// identity tells rows apart: by call in a table of legs, and by whatever divides an interval's counts.
	identity columns

	// A call lasts until the latest of its ends, or else for the sum of its durations, counted from the answer
	// if that is set.
	ends            columns
	endDate, answer *column
	durations       columns
	units           map[*column]unit
	// deducted is a part of the durations during which no call held a trunk.
	deducted *column
	// startIsEnd is set if the only time in a row is the call's end, from which its duration is counted back.
	startIsEnd bool
	// placing lists the columns that say when and whose a row is.
	placing columns

	intervalLayout
}

// intervalLayout is the part of a layout that only counts have.
type intervalLayout struct {
	// counts add up to the calls offered. overflow is those of them that found no trunk.
	counts                        columns
	overflow, answered, abandoned *column
	abandonedWait                 *column
	// trunks is set if the usage is that of one trunk, and must be multiplied by it.
	trunks *column
	// byWeekday is set if counts with no dates are given for each day of the week.
	byWeekday bool
	// summed is set if the durations are totals, and usage if they are the time for which trunks were busy.
	summed, usage bool
	// timesAnsweredOnly is set if the durations are talk, which only answered calls have.
	timesAnsweredOnly bool
	// usageIsOffered is set if the usage already allows for the calls that overflowed.
	usageIsOffered, overflowIsShare bool
	// length is the length of an interval, where the file states it.
	length time.Duration
	// lead is how far to go back from an interval that is named by its end.
	lead time.Duration
	// snap is set if the times were taken a little off the intervals' boundaries.
	snap bool
	// busyHourOnly is set if each day has a row for its busy hour alone.
	busyHourOnly bool
	spread       []spreadColumn
	spreadTotal  *column
}

// chooser works out a layout by testing readings against a file's first rows.
type chooser struct {
	*reading
	reader *table.Reader
	// sample is the first rows that pass the filters, and starts has their start times.
	sample []table.Row
	starts []stamp
	// used has the columns that are read, and those that the evidence shows can be ignored.
	used, explained map[*column]bool
	described       Columns
}

// chooseLayout decides what kind of table a file is, and then what its columns mean.
func (r *reading) chooseLayout(reader *table.Reader) error {
	c := &chooser{reading: r, reader: reader, used: map[*column]bool{}, explained: map[*column]bool{}}
	r.at = layout{units: map[*column]unit{}}
	if !reader.HasHeader() {
		c.described.Vendor = nameVendorColumns(reader)
	} else if isCisco(reader.Header()) {
		c.described.Vendor = cisco
	}
	for i, header := range reader.Header() {
		r.at.all = append(r.at.all, survey(header, i, reader.Sample()))
	}
	steps := []func() error{
		c.checkFormulas, c.takeNamedColumns, c.chooseFilters, c.chooseStart, c.chooseKind, c.chooseMeasure,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	c.chooseLabel()
	if err := c.chooseIdentity(); err != nil {
		return err
	}
	at := &r.at
	at.byWeekday = at.undated && (at.kind == DayColumns || at.all.first(c.holdsWeekdays) != nil)
	at.placing = slices.Concat(present(at.start, at.date, at.label, at.endDate, at.answer), at.ends, at.identity)
	c.warnOfUnused()
	c.describe()
	return nil
}

// checkFormulas refuses a column of times or traffic that is mostly a spreadsheet's errors. It would otherwise be
// taken for text, and another column would be read in its place.
func (c *chooser) checkFormulas() error {
	o := c.options
	for _, k := range c.at.all {
		isTime := k.startRank()+k.endRank() > 0 && o.StartColumn == ""
		isLength := (k.namesLength() || k.isUsage()) && !k.has(meanTerms) && o.DurationColumn == ""
		isCount := k.countClass(false) > foreignCount && o.CountColumn == ""
		if !isTime && !isLength && !isCount {
			continue
		}
		var failures []error
		for _, row := range c.reader.Sample() {
			if err := row.Check(k.index); err != nil {
				failures = append(failures, err)
			}
		}
		if 2*len(failures) > k.filled {
			return failures[0]
		}
	}
	return nil
}

func (c *chooser) chooseMeasure() error {
	if !c.at.counted {
		return c.chooseCallLength()
	}
	if err := c.chooseCounts(); err != nil {
		return err
	}
	return c.chooseIntervalLength()
}

// takeNamedColumns gives each column that an option names its role.
func (c *chooser) takeNamedColumns() error {
	o := c.options
	at := &c.at
	added, deducted := c.splitDifference(o.DurationColumn)
	for _, role := range []struct {
		key, wanted string
		column      **column
	}{
		{"duration_column", deducted, &at.deducted},
		{"start_column", o.StartColumn, &at.start}, {"date_column", o.DateColumn, &at.date},
		{"label_column", o.LabelColumn, &at.label}, {"overflow_column", o.OverflowColumn, &at.overflow},
	} {
		if role.wanted == "" || role.wanted == none {
			continue
		}
		found, err := c.find(role.key, role.wanted)
		if err != nil {
			return err
		}
		*role.column = c.use(found)
	}
	for _, role := range []struct {
		key, wanted string
		columns     *columns
	}{
		{"end_column", o.EndColumn, &at.ends}, {"duration_column", added, &at.durations},
		{"count_column", o.CountColumn, &at.counts}, {"id_column", o.IDColumn, &at.identity},
	} {
		found, err := c.findSum(role.key, role.wanted)
		if err != nil {
			return err
		}
		*role.columns = c.useAll(found)
	}
	return nil
}

// splitDifference reads "Total - Maintenance", unless that is the name of one column.
func (c *chooser) splitDifference(wanted string) (added, deducted string) {
	const minus = " - "
	last := strings.LastIndex(wanted, minus)
	if _, err := c.findSum("duration_column", wanted); err == nil || last < 0 {
		return wanted, ""
	}
	return wanted[:last], wanted[last+len(minus):]
}

// find looks a column up by its name, or else by its number, counted from 1.
func (c *chooser) find(key, wanted string) (*column, error) {
	i, err := c.reader.Column(wanted)
	if err != nil {
		return nil, err
	}
	if number, err := strconv.Atoi(strings.TrimSpace(wanted)); err == nil && i < 0 && number <= len(c.at.all) {
		i = number - 1
	}
	if i < 0 {
		return nil, c.missing(fmt.Sprintf("no column is named %q", wanted), key)
	}
	return c.at.all[i], nil
}

// findSum looks up one column, or several joined by plus signs.
func (c *chooser) findSum(key, wanted string) (columns, error) {
	if wanted == "" || wanted == none {
		return nil, nil
	}
	if exact := c.at.all.first(func(k *column) bool { return strings.EqualFold(k.header, wanted) }); exact != nil {
		return columns{exact}, nil
	}
	var sum columns
	for term := range strings.SplitSeq(wanted, "+") {
		found, err := c.find(key, term)
		if err != nil {
			return nil, err
		}
		sum = append(sum, found)
	}
	return sum, nil
}

func (c *chooser) missing(problem, key string) error {
	values := fmt.Sprintf("one of %q", c.reader.Header())
	if !c.reader.HasHeader() && c.described.Vendor == "" {
		values = fmt.Sprintf("a column's number, since the file has no header; its first row is %q",
			c.reader.Sample()[0].String())
	}
	return &OptionError{c.path, problem, key, values}
}

func (c *chooser) use(k *column) *column {
	c.used[k] = true
	return k
}

func (c *chooser) useAll(list columns) columns {
	for _, k := range list {
		c.use(k)
	}
	return list
}

func (c *chooser) explain(list ...*column) {
	for _, k := range list {
		c.explained[k] = true
	}
}

// free lists the columns that have no role yet.
func (c *chooser) free() columns { return c.at.all.where(func(k *column) bool { return !c.used[k] }) }

// note records why a reading was chosen, for the report.
func (c *chooser) note(format string, args ...any) {
	c.described.Evidence = append(c.described.Evidence, fmt.Sprintf(format, args...))
}

func (c *chooser) eachRow(value func(i int, row table.Row) (float64, bool)) series {
	values := make(series, len(c.sample))
	for i, row := range c.sample {
		x, ok := value(i, row)
		if !ok {
			x = math.NaN()
		}
		values[i] = x
	}
	return values
}

// sumOf adds up the series of several columns.
func (c *chooser) sumOf(list columns, of func(*column) series) series {
	sum := c.eachRow(func(int, table.Row) (float64, bool) { return 0, false })
	for _, k := range list {
		sum = sum.plus(of(k))
	}
	return sum
}

func (c *chooser) numbers(k *column) series {
	return c.eachRow(func(_ int, row table.Row) (float64, bool) {
		value, err := readCount(row, k.index)
		return value, err == nil
	})
}

func (c *chooser) lengthsIn(k *column, u unit) series {
	return c.eachRow(func(_ int, row table.Row) (float64, bool) {
		value, err := parseDuration(row, k.index, u)
		return value, err == nil
	})
}

func (c *chooser) lengths(k *column) series { return c.lengthsIn(k, c.unitOf(k)) }

// unitOf is the unit that an option, the header or a row of units below it states. It is zero if none does.
func (c *chooser) unitOf(k *column) unit {
	stated := []unit{
		c.at.units[k], c.unit, unitOfHeader(k.header), unitNamed(table.Key(c.reader.Sample()[0].Text(k.index))),
	}
	return stated[max(0, slices.IndexFunc(stated, func(u unit) bool { return u.size != 0 }))]
}

func (c *chooser) setDurations(list columns) {
	c.at.durations = c.useAll(list)
	for _, k := range list {
		c.at.units[k] = c.unitOf(k)
		c.applyUnitToClocks(k)
	}
	if k := c.at.deducted; k != nil {
		c.at.units[k] = cmp.Or(c.unitOf(k), c.at.units[list[0]])
	}
}

func (c *chooser) chooseLabel() {
	at := &c.at
	if c.options.LabelColumn != "" {
		return
	}
	if at.kind != TrunkUsage {
		at.label = c.use(c.free().best((*column).labelRank))
		return
	}
	at.label = c.free().best((*column).groupRank)
	if at.label == nil {
		at.label = c.free().first(func(k *column) bool {
			return k.filled > 0 && !k.isNumber && !k.hasDate && !k.hasClock && !k.has("day weekday dow month")
		})
	}
	c.use(at.label)
}
