package scenario

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// MostRows is the longest list that a scenario may take from a table.
const MostRows = 1_000_000

var errTooManyRows = fmt.Errorf("the table has more than the limit of %s rows", textfmt.Count(MostRows))

// table fills a list from a CSV, XLSX or GeoJSON file whose columns are the keys of the list's entries.
func (d *decoder) table(name string, v reflect.Value) error {
	path, err := d.resolve(name)
	if err != nil {
		return err
	}
	entry := v.Type().Elem()
	reader, err := openTable(path, entry)
	if err != nil {
		return err
	}
	defer reader.Close()
	if reader.Lines() > MostRows && countRows(path, entry) > MostRows {
		return fmt.Errorf("%s: %w", path, errTooManyRows)
	}
	rows := decoder{file: path, problems: d.problems, named: d.named}
	layout, ok := rows.layout(reader, entry)
	for ok && reader.Next() {
		row := reader.Row()
		at := Place{File: path, Line: row.Line}
		if v.Len() == MostRows {
			d.problems.Errorf(at, "%v", errTooManyRows)
			break
		}
		element := reflect.New(entry).Elem()
		rows.entry(rows.rowNode(row, fieldsOf(entry), layout), element, at)
		v.Set(reflect.Append(v, element))
	}
	if ok && v.Len() == 0 {
		d.problems.Warnf(Place{File: path}, "the table has no rows below its header")
	}
	for _, note := range reader.Notes() {
		d.problems.Warnf(Place{File: path}, "%s", strings.TrimPrefix(note, path+": "))
	}
	return reader.Err()
}

// countRows counts rows up to the limit, which is much faster than decoding them.
func countRows(path string, entry reflect.Type) (rows int) {
	reader, err := openTable(path, entry)
	if err != nil {
		return 0
	}
	defer reader.Close()
	for rows <= MostRows && reader.Next() {
		rows++
	}
	return rows
}
