package calllog

import (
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
