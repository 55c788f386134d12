package scenario

import (
	"reflect"
	"slices"
	"strconv"

	"github.com/e911twin/e911twin/internal/input/table"
)

// resizeTable copies a list's table, the user's own columns included, with new sizes.
func resizeTable(list string, was, now []resize, path string) error {
	lists := fieldsOf(reflect.TypeFor[File]())
	entry := lists[slices.Index(keysOf(lists), list)].typ.Elem()
	fields := fieldsOf(entry)
	reader, err := openTable(was[0].File, entry)
	if err != nil {
		return err
	}
	defer reader.Close()
	var rows [][]table.Cell
	for len(rows) < len(now) && reader.Next() {
		row := reader.Row()
		cells := make([]table.Cell, len(reader.Header()))
		for column := range cells {
			cells[column] = table.Text(row.Text(column))
		}
		for _, f := range fields {
			column, _ := reader.Column(f.key)
			if column < 0 {
				continue
			}
			if size := now[len(rows)]; f.key == size.key {
				cells[column] = table.Text(size.text())
			} else if number, err := row.Number(column); isNumeric(f.typ) && err == nil {
				// The copy has no decimal commas or marks between thousands.
				cells[column] = table.Text(strconv.FormatFloat(number, 'f', -1, 64))
			}
		}
		rows = append(rows, cells)
	}
	if err := reader.Err(); err != nil {
		return err
	}
	writer, err := table.Create(path, reader.Header()...)
	if err != nil {
		return err
	}
	for _, cells := range rows {
		_ = writer.Write(cells...) // Close returns the first error.
	}
	return writer.Close()
}
