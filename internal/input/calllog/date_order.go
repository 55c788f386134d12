package calllog

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// ballot counts the dates that can be read only one way.
type ballot struct {
	readers [2]stampReader
	votes   [2]int
	proof   [2]string
	// orderMatters is set by any date that does not begin with its year or name its month, even 1/1/2024.
	orderMatters bool
	// doubt is the first date that reads as two different days.
	doubt string
	// ends holds the first and last numbers of dates with no four-digit year.
	ends [2]map[string]bool
}

var yearLast = regexp.MustCompile(`^\D*(\d\d?)[^\d:]+\d\d?[^\d:]+(\d+)`)

// enoughVotes is the number of dates that settle the order without a look at the rest of the file.
const enoughVotes = 50

// settled also waits for proof that the first number changes more often than a two-digit year would.
func (b *ballot) settled() bool {
	return b.votes[0]+b.votes[1] >= enoughVotes && (len(b.ends[1]) == 0 || len(b.ends[0]) > 2)
}

func (b *ballot) count(text string, line int) {
	place := func() string { return fmt.Sprintf("%q on line %d", text, line) }
	asMonthFirst, monthOK := b.readers[0].parse(text)
	asDayFirst, dayOK := b.readers[1].parse(text)
	if !monthOK && !dayOK {
		return
	}
	if m := yearLast.FindStringSubmatch(text); m != nil {
		b.orderMatters = true
		if len(m[2]) == 2 {
			b.ends[0][m[1]] = true
			b.ends[1][m[2]] = true
		}
	}
	if monthOK && dayOK && asMonthFirst != asDayFirst && b.doubt == "" {
		b.doubt = place()
	}
	for i, only := range []bool{monthOK && !dayOK, dayOK && !monthOK} {
		if only {
			b.votes[i]++
			if b.votes[i] == 1 {
				b.proof[i] = place()
			}
		}
	}
}

// chooseDateOrder settles how dates are read. A file that cannot tell takes the order of an earlier one.
func (c *chooser) chooseDateOrder() error {
	order := c.order
	if order == "" {
		var err error
		order, err = c.findDateOrder()
		if err != nil && c.knownOrder == "" {
			return err
		}
		order = cmp.Or(order, c.knownOrder)
	}
	c.knownOrder = order
	c.described.DateOrder = string(order)
	c.at.stamps = newStampReader(order)
	return nil
}

// findDateOrder tells day from month by the dates that allow one reading. It is empty if no date needs it.
func (c *chooser) findDateOrder() (dateOrder, error) {
	sample := c.reader.Sample()
	if date := c.at.date; date != nil &&
		slices.ContainsFunc(sample, func(row table.Row) bool { return isPackedDate(row.Text(date.index)) }) {
		return c.findPackedOrder()
	}
	b := ballot{
		readers: [2]stampReader{newStampReader(monthFirst), newStampReader(dayFirst)},
		ends:    [2]map[string]bool{{}, {}},
	}
	if c.at.kind == DayColumns {
		for _, spread := range c.at.spread {
			b.count(spread.header, c.reader.HeaderLine())
		}
		return b.result(c.path)
	}
	dated := c.at.all.where(func(k *column) bool {
		return k.hasDate && !k.isNumber && (k == c.at.start || k == c.at.date || k.endRank() > 0)
	})
	count := func(row table.Row) {
		for _, k := range dated {
			text := row.Text(k.index)
			if k.rangeLength > 0 {
				text, _, _ = strings.Cut(text, " ")
			}
			b.count(text, row.Line)
		}
	}
	for _, row := range sample {
		count(row)
	}
	if !b.orderMatters || b.settled() {
		return b.result(c.path)
	}
	possible, err := c.readAgain(func(row table.Row) bool {
		if row.Line > sample[len(sample)-1].Line {
			count(row)
		}
		return !b.settled()
	})
	if err == nil && !possible && b.votes == [2]int{} {
		const problem = "the first rows do not tell day from month, and a pipe cannot be read twice"
		err = &OptionError{c.path, problem, "date_order", "mdy or dmy"}
	}
	if err != nil {
		return "", err
	}
	return b.result(c.path)
}

// isPackedDate matches six digits, also as a program that took them for a number writes them.
func isPackedDate(text string) bool {
	digits := strings.TrimSuffix(text, ".0")
	return len(digits) == 6 && strings.Trim(digits, "0123456789") == ""
}

// findPackedOrder reads six-digit dates in the order that keeps them closest together. In a wrong order, days that
// follow one another lie months or years apart.
func (c *chooser) findPackedOrder() (dateOrder, error) {
	const enoughDates = 40
	date := c.at.date
	examples := map[string]table.Row{}
	collect := func(row table.Row) bool {
		if text := row.Text(date.index); isPackedDate(text) {
			examples[text] = row
		}
		return len(examples) < enoughDates
	}
	for _, row := range c.reader.Sample() {
		collect(row)
	}
	if _, err := c.readAgain(collect); err != nil {
		return "", err
	}
	type candidate struct {
		order       dateOrder
		first, span int64
	}
	var candidates []candidate
	for _, reader := range everyDateOrder() {
		var days []int64
		for _, row := range examples {
			if s, ok := date.read(reader, row); ok {
				days = append(days, s.midnight)
			}
		}
		if float64(len(days)) >= nearlyAll*float64(len(examples)) {
			candidates = append(candidates, candidate{
				reader.order, slices.Min(days), slices.Max(days) - slices.Min(days),
			})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.span, b.span) })
	if len(candidates) == 1 || len(candidates) > 1 && 2*candidates[0].span < candidates[1].span {
		return candidates[0].order, nil
	}
	problem := fmt.Sprintf("the order of the six-digit dates in column %q cannot be told", date.header)
	for _, reading := range candidates {
		problem += fmt.Sprintf(", as %s they begin on %s", reading.order,
			listDates([]time.Duration{time.Duration(reading.first)}))
	}
	return "", &OptionError{c.path, problem, "date_order", "mdy, dmy or ymd"}
}

func (b *ballot) result(path string) (dateOrder, error) {
	refuse := func(format string, args ...any) (dateOrder, error) {
		return "", &OptionError{path, fmt.Sprintf(format, args...), "date_order", "mdy, dmy or ymd"}
	}
	month := b.votes[0]
	date := b.votes[1]
	switch {
	case len(b.ends[1]) > 2 && len(b.ends[1]) > len(b.ends[0]):
		return refuse("the dates have two-digit years, and the year may come first")
	case month > 10*date:
		return monthFirst, nil
	case date > 10*month:
		return dayFirst, nil
	case month > 0:
		return refuse("%s has the month first, but %s has the day first", b.proof[0], b.proof[1])
	case b.doubt != "":
		return refuse("day and month cannot be told apart in %s or in any other date", b.doubt)
	}
	return "", nil
}
