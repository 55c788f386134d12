package scenario

import (
	"reflect"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/input/vocabulary"
)

// streetEndings are the columns of a street guide that follow the street's name, which the street key includes.
var streetEndings = []string{"suffix", "post_directional"}

// otherNames gives the names, besides the keys, that the columns of a list's table may have.
func otherNames(entry reflect.Type) vocabulary.Columns {
	switch entry {
	case reflect.TypeFor[Sector]():
		return vocabulary.Sectors()
	case reflect.TypeFor[MSAGEntry]():
		return vocabulary.Streets()
	}
	return nil
}

func openTable(path string, entry reflect.Type) (*table.Reader, error) {
	fields := fieldsOf(entry)
	keys := keysOf(fields)
	required := keysOf(slices.DeleteFunc(slices.Clone(fields), func(f field) bool { return !f.required }))
	names := otherNames(entry)
	return table.Open(path, table.Options{
		IsHeader: func(headers []string) bool {
			headers = slices.Concat(headers, meanings(names, headers))
			return table.HasColumns(2, keys...)(headers) ||
				len(required) == 1 && table.HasColumns(1, required...)(headers)
		},
		Wanted: "columns from " + strings.Join(keys, ", "),
	})
}

func meanings(names vocabulary.Columns, headers []string) []string {
	meant := make([]string, len(headers))
	for i, header := range headers {
		meant[i] = names.Meaning(header)
	}
	return meant
}

// tableLayout says where a table has each key.
type tableLayout struct {
	header []string
	// columns is in the order of the entry's fields, with -1 for a key that has no column.
	columns []int
	// endings are the columns whose text follows the street's name.
	endings []int
}

// layout finds each key's column: the one named for it or, failing that, the one with a usual name for it. Any other
// column is the user's own, and is left alone with a warning.
func (d *decoder) layout(reader *table.Reader, entry reflect.Type) (layout tableLayout, ok bool) {
	at := Place{File: d.file, Line: reader.HeaderLine()}
	before := len(d.problems.Errors)
	layout.header = reader.Header()
	meant := meanings(otherNames(entry), layout.header)
	var absent []string
	for _, f := range fieldsOf(entry) {
		column, err := reader.Column(f.key)
		if err != nil {
			d.problems.Errorf(at, "%s is the name of two columns", f.key)
		} else if column < 0 {
			column = d.columnMeaning(f, layout.header, meant, at)
		}
		if column < 0 {
			absent = append(absent, f.key)
		}
		layout.columns = append(layout.columns, column)
	}
	for _, ending := range streetEndings {
		if column := slices.Index(meant, ending); column >= 0 {
			layout.endings = append(layout.endings, column)
		}
	}
	for column, name := range layout.header {
		if name != "" && !slices.Contains(layout.columns, column) && !slices.Contains(layout.endings, column) {
			d.problems.Warnf(at, "the column %q is not a key and is ignored%s", name, adviceOnColumn(name, absent))
		}
	}
	return layout, len(d.problems.Errors) == before
}

// columnMeaning is the one column that has a usual name for a key, or -1.
func (d *decoder) columnMeaning(f field, header, meant []string, at Place) int {
	first := slices.Index(meant, f.key)
	if first < 0 {
		if f.required {
			d.problems.Errorf(at, "the column %s is missing", f.key)
		}
		return -1
	}
	second := slices.Index(meant[first+1:], f.key)
	if second < 0 {
		return first
	}
	report := d.problems.Warnf
	if f.required {
		report = d.problems.Errorf
	}
	report(at, "either %q or %q could be %s; give that name to the one that is", header[first],
		header[first+1+second], f.key)
	return -1
}

// adviceOnColumn ends the warning about a column that is ignored. It suggests no key that would misread the cells.
func adviceOnColumn(header string, absent []string) string {
	words := table.Words(header)
	isOtherUnit := func(word string) bool {
		return slices.Contains([]string{"mi", "mile", "miles", "km", "ft", "feet"}, word)
	}
	switch {
	case slices.Contains(words, "status"):
		return ", so every row is loaded; remove the rows that are not in service"
	case slices.Contains(absent, "radius_m") && slices.Contains(words, "radius") &&
		slices.ContainsFunc(words, isOtherUnit):
		return `; convert it to metres, in a column "radius_m"`
	}
	return Suggest(header, absent)
}
