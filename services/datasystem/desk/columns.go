package desk

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/input/vocabulary"
)

// Reading holds the options for reading a spreadsheet.
type Reading struct {
	// Sheet and Encoding are needed only if they cannot be detected from the file.
	Sheet, Encoding string
}

// sheet is a table whose columns have been recognised.
type sheet struct {
	*table.Reader
	path    string
	columns map[string]int
	unused  []string
}

// openSheet finds the header by the required columns. Each item of required is alternatives, separated by " or ".
func openSheet(path string, reading Reading, names vocabulary.Columns, required ...string) (*sheet, error) {
	isHeader := func(headers []string) bool {
		return !slices.ContainsFunc(required, func(need string) bool {
			return !slices.ContainsFunc(headers, func(header string) bool {
				return slices.Contains(strings.Split(need, " or "), names.Meaning(header))
			})
		})
	}
	reader, err := table.Open(path, table.Options{
		IsHeader: isHeader,
		Wanted:   "the columns " + strings.Join(required, ", "),
		Sheet:    reading.Sheet,
		Encoding: reading.Encoding,
	})
	if err != nil {
		return nil, err
	}
	s := &sheet{Reader: reader, path: path, columns: map[string]int{}}
	for i, header := range reader.Header() {
		column := names.Meaning(header)
		if first, twice := s.columns[column]; twice {
			_ = reader.Close()
			return nil, fmt.Errorf("%s: line %d: the columns %q and %q both give the %s; rename or remove one", path,
				reader.HeaderLine(), reader.Header()[first], header, column)
		}
		if column != "" {
			s.columns[column] = i
		} else if header != "" {
			s.unused = append(s.unused, header)
		}
	}
	return s, nil
}

func (s *sheet) index(column string) int {
	if i, ok := s.columns[column]; ok {
		return i
	}
	return -1
}

func (s *sheet) text(column string) string { return s.Row().Text(s.index(column)) }

func (s *sheet) errorf(column, format string, args ...any) error {
	return s.Row().Errorf(s.index(column), format, args...)
}

func (s *sheet) whole(column string) (int, error) {
	value, err := s.Row().Number(s.index(column))
	if err == nil && (value != math.Trunc(value) || value < 0 || value > 99_999_999) {
		err = s.errorf(column, "%q is not a whole number from 0 to 99999999", s.text(column))
	}
	return int(value), err
}

// checkCells returns an error if any used column of this row holds a spreadsheet error value.
func (s *sheet) checkCells() error {
	for _, column := range slices.Sorted(maps.Values(s.columns)) {
		if err := s.Row().Check(column); err != nil {
			return err
		}
	}
	return nil
}

// rows calls read for every row, and returns the first few errors.
func (s *sheet) rows(read func() error) (notes []string, err error) {
	const maxErrors = 20
	defer s.Close()
	var failures []error
	count := 0
	for ; len(failures) < maxErrors && s.Next(); count++ {
		err := s.checkCells()
		if err == nil {
			err = read()
		}
		if err != nil {
			failures = append(failures, err)
		}
	}
	if err := errors.Join(append(failures, s.Err())...); err != nil {
		return nil, err
	}
	if count == 0 {
		return nil, fmt.Errorf("%s: the table has no rows below its header", s.path)
	}
	notes = s.Notes()
	if len(s.unused) > 0 {
		notes = append(notes, fmt.Sprintf("%s: these columns are not used: %s", s.path, strings.Join(s.unused, ", ")))
	}
	return notes, nil
}
