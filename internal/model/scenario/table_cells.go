package scenario

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/input/vocabulary"
)

// rowNode turns a table's row into the mapping that YAML would give for the same entry.
func (d *decoder) rowNode(row table.Row, fields []field, layout tableLayout) *node {
	n := &node{kind: mapping, line: row.Line}
	for i, f := range fields {
		column := layout.columns[i]
		text := row.Text(column)
		if text == "" || !d.isSound(row, column, f.key) {
			continue
		}
		value := &node{kind: cell, line: row.Line, text: text}
		switch {
		case strings.ContainsAny(text[:1], "[{") && !isText(f.typ):
			value = d.flowCell(value)
		case isNumeric(f.typ):
			value.text = d.number(row, column, f.key)
		case f.typ == reflect.TypeFor[Number]() || f.typ == reflect.TypeFor[*Number]():
			value.text = d.telephoneNumber(row, column, f.key)
		case f.typ == reflect.TypeFor[Class]():
			value.text = vocabulary.ClassUnder(layout.header[column], text)
		case f.typ == reflect.TypeFor[Side]():
			value.text = vocabulary.Side(text)
		case f.key == "street":
			value.text = d.street(row, text, layout.endings)
		}
		n.add(&node{line: row.Line, text: f.key}, value)
	}
	return n
}

// isSound reports a cell that holds a spreadsheet's error, and is then false.
func (d *decoder) isSound(row table.Row, column int, key string) bool {
	err := row.Check(column)
	if err != nil {
		d.problems.Errorf(Place{File: d.file, Line: row.Line}.Key(key), "%s: %v", key, errors.Unwrap(err))
	}
	return err == nil
}

// number spells a cell's number as YAML does. Other text is left for the decoder to refuse.
func (d *decoder) number(row table.Row, column int, key string) string {
	read := row.Number
	if key == "lat" || key == "lon" {
		read = row.Degrees
	}
	number, err := read(column)
	if err == nil {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	text := row.Text(column)
	if strings.ContainsAny(text, ",.") && !strings.HasSuffix(text, "%") {
		d.problems.Errorf(Place{File: d.file, Line: row.Line}.Key(key), "%s: %v", key, errors.Unwrap(err))
	}
	return text
}

// street adds to a street's name the suffix and direction that have columns of their own.
func (d *decoder) street(row table.Row, name string, endings []int) string {
	for _, column := range endings {
		if text := row.Text(column); text != "" && d.isSound(row, column, "street") {
			name += " " + text
		}
	}
	return name
}

// telephoneNumber restores one that a spreadsheet formatted as a number, such as 4165110001.0, unless digits were lost.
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

// splitCell reads a cell as a list, whose items are separated by commas, semicolons or bars, or else by spaces.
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
