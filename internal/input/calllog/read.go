package calllog

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/e911twin/e911twin/internal/input/table"
)

// MaxLabels is the most switches or PSAPs that one log may name.
const MaxLabels = 10_000

// reading is the state of one Read.
type reading struct {
	settings
	options Options
	log     *Log
	columns []column
	at      positions
	// summed is set if the duration of a row of counts is the sum over its calls.
	summed bool
	stamps stampReader
	labels map[string]uint16
	rows
	// spellings has each label as it was written, which spares most rows the work of finding its key.
	spellings map[string]uint16
	offsets   []writtenOffset
	// repeats counts the rows of each label and time in counts with no dates.
	repeats map[[2]int64]int64
	// holes are the starts of rows of counts that could not be read.
	holes []int64
	// above is the start of the last row, and datedFromAbove counts the rows that took its date.
	above          stamp
	datedFromAbove int
	clockChanges
}

// Read reads a log from a CSV, TSV or XLSX file.
func Read(path string, options Options) (*Log, error) {
	checked, err := options.check(path)
	if err != nil {
		return nil, err
	}
	r := &reading{
		settings:  checked,
		options:   options,
		labels:    map[string]uint16{},
		spellings: map[string]uint16{},
		repeats:   map[[2]int64]int64{},
		log:       &Log{Path: path, Skipped: Skipped{Reasons: []SkipReason{}}},
	}
	if err := r.readRows(); err != nil {
		return nil, err
	}
	r.placeRepeatedHours()
	sort.Sort(&r.rows)
	r.dropSums()
	r.dropStrays()
	if !slices.ContainsFunc(r.calls, func(row Call) bool { return row.Count > 0 }) {
		if r.log.Skipped.Rows > 0 {
			return nil, fmt.Errorf("%s: no calls could be read. Skipped rows: %s", path, r.log.Skipped)
		}
		return nil, fmt.Errorf("%s: the log has no calls", path)
	}
	if err := r.findClock(); err != nil {
		return nil, err
	}
	if err := r.layCalendar(); err != nil {
		return nil, err
	}
	r.findCoverage()
	r.uncoverHoles()
	r.checkPlausible()
	return r.log, nil
}

func (r *reading) open(skipped func(table.Row, string)) (*table.Reader, error) {
	reader, err := table.Open(r.log.Path, table.Options{
		IsHeader: r.options.isHeader, Wanted: "a start time and a duration, end or count",
		Sheet: r.options.Sheet, Encoding: r.options.Encoding, DecimalMark: r.mark, Skipped: skipped,
	})
	if errors.Is(err, table.ErrNoHeader) {
		err = fmt.Errorf("%w. If the columns are there under other names, set %s and one of --duration-column, "+
			"--end-column and --count-column",
			err, optionName("start_column"))
	}
	return reader, err
}

func (r *reading) readRows() error {
	reader, err := r.open(func(row table.Row, reason string) { r.log.Skipped.add(reason, row.Line, row) })
	if err != nil {
		return err
	}
	defer reader.Close()
	if len(reader.Sample()) == 0 {
		return reader.Err()
	}
	if err := r.chooseColumns(reader); err != nil {
		return err
	}
	r.describeColumns(reader)
	if r.options.Days > 0 && !r.log.Undated {
		return fmt.Errorf("%s: %s is for counts with no dates, and this log has dates", r.log.Path, optionName("days"))
	}
	if r.order == "" {
		if r.order, err = r.findDateOrder(reader.Sample()); err != nil {
			return err
		}
	}
	r.log.Columns.DateOrder = string(r.order)
	r.stamps = newStampReader(r.order)
	r.reserve(reader.Lines())
	for reader.Next() {
		var reason skip
		switch err := r.add(reader.Row()); {
		case errors.As(err, &reason):
			r.log.Skipped.add(string(reason), reader.Row().Line, reader.Row())
		case errors.Is(err, table.ErrAmbiguousNumber):
			return fmt.Errorf("%w, or set %s to point or comma", err, optionName("decimal_mark"))
		case err != nil:
			return err
		}
	}
	r.log.Warnings = append(r.log.Warnings, reader.Notes()...)
	return reader.Err()
}
