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
