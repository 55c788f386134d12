package scenario

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// MostRows is the longest list that a scenario may take from a table.
const MostRows = 1_000_000

var errTooManyRows = fmt.Errorf("the table has more than the limit of %s rows", textfmt.Count(MostRows))

// table fills a list from a CSV or XLSX file whose columns are the keys of the list's entries.
func (d *decoder) table(name string, v reflect.Value) error {
	path, err := d.resolve(name)
	if err != nil {
		return err
	}
	fields := fieldsOf(v.Type().Elem())
	reader, err := openTable(path, fields)
	if err != nil {
		return err
	}
	defer reader.Close()
	if reader.Lines() > MostRows && countRows(path, fields) > MostRows {
		return fmt.Errorf("%s: %w", path, errTooManyRows)
	}
	rows := decoder{file: path, problems: d.problems, named: d.named}
	columns, ok := rows.columns(reader, fields)
	for ok && reader.Next() {
		row := reader.Row()
		at := Place{File: path, Line: row.Line}
		if v.Len() == MostRows {
			d.problems.Errorf(at, "%v", errTooManyRows)
			break
		}
		element := reflect.New(v.Type().Elem()).Elem()
		rows.entry(rows.rowNode(row, fields, columns), element, at)
		v.Set(reflect.Append(v, element))
	}
	for _, note := range reader.Notes() {
		d.problems.Warnf(Place{File: path}, "%s", strings.TrimPrefix(note, path+": "))
	}
	return reader.Err()
}

// countRows stops at the limit. It takes a small part of the time that making entries of them would.
func countRows(path string, fields []field) (rows int) {
	reader, err := openTable(path, fields)
	if err != nil {
		return 0
	}
	defer reader.Close()
	for rows <= MostRows && reader.Next() {
		rows++
	}
	return rows
}

func openTable(path string, fields []field) (*table.Reader, error) {
	keys := keysOf(fields)
	required := keysOf(slices.DeleteFunc(slices.Clone(fields), func(f field) bool { return !f.required }))
	return table.Open(path, table.Options{
		IsHeader: func(names []string) bool {
			return table.HasColumns(2, keys...)(names) || len(required) == 1 && table.HasColumns(1, required...)(names)
		},
		Wanted: "columns from " + strings.Join(keys, ", "),
	})
}

// columns finds each key's column, or -1. A column that is nearly a key is a slip that would lose data; any
// other is the user's own and is left alone.
func (d *decoder) columns(reader *table.Reader, fields []field) (columns []int, ok bool) {
	at := Place{File: d.file, Line: reader.HeaderLine()}
	before := len(d.problems.Errors)
	var absent []string
	for _, f := range fields {
		column, err := reader.Column(f.key)
		switch {
		case err != nil:
			d.problems.Errorf(at, "%s is the name of two columns", f.key)
		case column < 0 && f.required:
			d.problems.Errorf(at, "the column %s is missing", f.key)
		case column < 0:
			absent = append(absent, f.key)
		}
		columns = append(columns, column)
	}
	for column, name := range reader.Header() {
		if name != "" && !slices.Contains(columns, column) {
			d.problems.Warnf(at, "the column %q is not a key and is ignored%s", name, Suggest(name, absent))
		}
	}
	return columns, len(d.problems.Errors) == before
}
