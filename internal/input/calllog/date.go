package calllog

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// Dates outside these years are placeholders, such as 1970-01-01 and 9999-12-31.
const firstYear, lastYear = 1980, 2150

type dateOrder string

const (
	monthFirst dateOrder = "mdy"
	dayFirst   dateOrder = "dmy"
	yearFirst  dateOrder = "ymd"
)

var (
	datePart   = regexp.MustCompile(`\d+|\pL+`)
	monthNames = [][]string{
		{"january", "janvier"}, {"february", "fevrier"}, {"march", "mars"}, {"april", "avril"}, {"may", "mai"},
		{"june", "juin"},
		{"july", "juillet"}, {"august", "aout"}, {"september", "septembre"}, {"october", "octobre"},
		{"november", "novembre"}, {"december", "decembre"}, //nolint:misspell // French
	}
)

// splitDate gives a date's numbers and its named month. Other words, such as a weekday, are passed over.
func splitDate(text string) (numbers []string, month int) {
	for _, part := range datePart.FindAllString(text, 8) {
		if part[0] <= '9' {
			numbers = append(numbers, part)
			continue
		}
		for i, names := range monthNames {
			if key := table.Key(part); len(key) >= 3 &&
				(strings.HasPrefix(names[0], key) || strings.HasPrefix(names[1], key)) {
				month = i + 1
			}
		}
	}
	if len(numbers) == 1 && len(numbers[0]) == 8 {
		numbers = []string{numbers[0][:4], numbers[0][4:6], numbers[0][6:]}
	}
	return numbers, month
}

func parseDate(text string, order dateOrder) (midnight int64, ok bool) {
	numbers, month := splitDate(text)
	var year, date string
	switch leading := len(numbers) > 0 && (len(numbers[0]) == 4 || order == yearFirst); {
	case len(numbers) == 2 && leading:
		year = numbers[0]
		date = numbers[1]
	case len(numbers) == 2:
		date = numbers[0]
		year = numbers[1]
	case len(numbers) != 3:
		return 0, false
	case leading:
		year = numbers[0]
		month = whole(numbers[1])
		date = numbers[2]
	case order == dayFirst:
		date = numbers[0]
		month = whole(numbers[1])
		year = numbers[2]
	default:
		month = whole(numbers[0])
		date = numbers[1]
		year = numbers[2]
	}
	y := whole(year)
	if len(year) == 2 {
		y = 1969 + (y+31)%100 // as POSIX reads two-digit years
	}
	t := time.Date(y, time.Month(month), whole(date), 0, 0, 0, 0, time.UTC)
	if y < firstYear || y > lastYear || int(t.Month()) != month || t.Day() != whole(date) {
		return 0, false
	}
	return t.UnixNano(), true
}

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

func (b *ballot) count(row table.Row, column int) {
	text := row.Text(column)
	place := func() string { return fmt.Sprintf("%q on line %d", text, row.Line) }
	asMonthFirst, monthOK := b.readers[0].read(row, column)
	asDayFirst, dayOK := b.readers[1].read(row, column)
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

// findDateOrder tells day from month by the dates that allow one reading. It is empty if no date needs it.
func (r *reading) findDateOrder(sample []table.Row) (dateOrder, error) {
	b := ballot{
		readers: [2]stampReader{newStampReader(monthFirst), newStampReader(dayFirst)},
		ends:    [2]map[string]bool{{}, {}},
	}
	count := func(row table.Row) {
		for _, column := range []int{r.at.start, r.at.date, r.at.end, r.at.endDate} {
			if column >= 0 {
				b.count(row, column)
			}
		}
	}
	for _, row := range sample {
		count(row)
	}
	if info, err := os.Stat(r.log.Path); b.orderMatters && (err != nil || !info.Mode().IsRegular()) {
		if b.votes == [2]int{} {
			return "", &OptionError{
				r.log.Path, "the first rows do not tell day from month, and a pipe cannot be read twice", "date_order",
				"mdy or dmy",
			}
		}
	} else if b.orderMatters {
		again, err := r.open(func(table.Row, string) {})
		if err != nil {
			return "", err
		}
		defer again.Close()
		for seen := 0; !b.settled() && again.Next(); seen++ {
			if seen >= len(sample) {
				count(again.Row())
			}
		}
		if err := again.Err(); err != nil {
			return "", err
		}
	}
	return b.result(r.log.Path)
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
