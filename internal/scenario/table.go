package scenario

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/table"
)

// MostRows is the longest list that a scenario may take from a table.
const MostRows = 1_000_000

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
	rows := decoder{file: path, problems: d.problems, named: d.named}
	columns, ok := rows.columns(reader, fields)
	for ok && reader.Next() {
		row := reader.Row()
		at := Place{File: path, Line: row.Line}
		if v.Len() == MostRows {
			d.problems.Errorf(at, "the table has more than the limit of %d rows", MostRows)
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

func openTable(path string, fields []field) (*table.Reader, error) {
	keys := keysOf(fields)
	return table.Open(path, table.Options{
		IsHeader: func(names []string) bool {
			return table.HasColumns(min(2, len(names)), keys...)(names) && len(names) > min(1, len(keys)-2)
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

func (d *decoder) rowNode(row table.Row, fields []field, columns []int) *node {
	n := &node{kind: mapping, line: row.Line}
	for i, f := range fields {
		text := row.Text(columns[i])
		if text == "" {
			continue
		}
		value := &node{kind: cell, line: row.Line, text: text}
		if strings.ContainsAny(text[:1], "[{") && !isText(f.typ) {
			value = d.flowCell(value)
		} else if isNumeric(f.typ) {
			if number, err := row.Number(columns[i]); err == nil {
				value.text = strconv.FormatFloat(number, 'f', -1, 64)
			} else if strings.ContainsAny(text, ",.") && !strings.HasSuffix(text, "%") {
				_, cause, _ := strings.Cut(err.Error(), ": ")
				d.problems.Errorf(Place{File: d.file, Line: row.Line}.Key(f.key), "%s", cause)
			}
		}
		n.add(&node{line: row.Line, text: f.key}, value)
	}
	return n
}

// flowCell reads a cell that holds YAML, such as {exponential: 120s}.
func (d *decoder) flowCell(from *node) *node {
	parsed := parseYAML(d.file, from.text, &Problems{})
	if parsed == nil {
		return from
	}
	var relocate func(*node)
	relocate = func(n *node) {
		n.line = from.line
		for _, child := range slices.Concat(n.keys, n.children) {
			relocate(child)
		}
	}
	relocate(parsed)
	return parsed
}

// splitCell reads a cell as a list, whose items commas, semicolons or bars set apart, or else spaces.
func splitCell(from *node) []*node {
	parts := strings.FieldsFunc(from.text, func(r rune) bool { return strings.ContainsRune(",;|\n", r) })
	if len(parts) == 1 {
		parts = strings.Fields(from.text)
	}
	items := make([]*node, len(parts))
	for i, part := range parts {
		items[i] = &node{kind: scalar, line: from.line, text: strings.TrimSpace(part)}
	}
	return items
}

func isText(t reflect.Type) bool { return t.Kind() == reflect.String }

func isNumeric(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.Kind() == reflect.Int || t.Kind() == reflect.Float64
}
