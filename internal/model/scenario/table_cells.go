package scenario

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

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
				d.problems.Errorf(Place{File: d.file, Line: row.Line}.Key(f.key), "%s: %v", f.key, errors.Unwrap(err))
			}
		} else if f.typ == reflect.TypeFor[Number]() || f.typ == reflect.TypeFor[*Number]() {
			value.text = d.telephoneNumber(row, columns[i], f.key)
		}
		n.add(&node{line: row.Line, text: f.key}, value)
	}
	return n
}

// telephoneNumber undoes a spreadsheet's showing one as a quantity, such as 4165110001.0, unless digits were lost.
func (d *decoder) telephoneNumber(row table.Row, column int, key string) string {
	const digits = 10
	text := row.Text(column)
	number, err := row.Number(column)
	plain := strconv.FormatFloat(number, 'f', -1, 64)
	if err != nil || len(plain) != digits || number != math.Trunc(number) {
		return text
	}
	if mantissa, _, scientific := strings.Cut(strings.ToLower(text), "e"); scientific && len(mantissa) <= digits {
		d.problems.Errorf(Place{File: d.file, Line: row.Line}.Key(key),
			"%s: a spreadsheet has rounded it to %s; format the column as text, and save it again", key, text)
		return text
	}
	return plain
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
