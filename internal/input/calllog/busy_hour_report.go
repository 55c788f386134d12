package calllog

import (
	"slices"

	"github.com/e911twin/e911twin/internal/input/table"
)

// openBusyHourReport opens a usage report that has no times at all, and so gives each group's busy hour. It supplies
// the column that says so. The reader is nil if the file is no such report.
func (r *reading) openBusyHourReport(options table.Options) *table.Reader {
	const header, anyHour = "Busy Hour", "12:00"
	options.IsData = nil
	options.IsHeader = func(cells []string) bool {
		hasUsage := slices.ContainsFunc(cells, func(cell string) bool { return nameOf(cell).isUsage() })
		return hasUsage && r.options.isHeader(append(slices.Clone(cells), header))
	}
	reader, err := table.Open(r.path, options)
	if err != nil {
		return nil
	}
	reader.AddColumn(header, anyHour)
	return reader
}

// acceptBusyHourReport refuses usage that could as well be a day's or a week's total. The header, an option or the
// caller must say that it is the busy hour's.
func (r *reading) acceptBusyHourReport(report *table.Reader) (*table.Reader, error) {
	saysSo := func(cell string) bool { return nameOf(cell).isUsage() && nameOf(cell).has("busy* peak* bh") }
	if r.expectsUsage || r.options.StartColumn == none || slices.ContainsFunc(report.Header(), saysSo) {
		return report, nil
	}
	report.Close()
	return nil, &OptionError{
		r.path, "no column holds the time of day, so the usage could be for an hour or for much longer",
		"start_column", "none if each row is a group's busy hour",
	}
}
