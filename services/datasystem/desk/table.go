// Package desk converts spreadsheets into record files and record files into tables. It also makes the reports, and
// reconciles a carrier's list with the database.
package desk

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/e911twin/e911twin/internal/input/table"
)

// Table is a list that can be printed, saved as a spreadsheet or given as JSON, without being held in memory.
type Table struct {
	// Name is the plural of what it lists, and the JSON document's one field.
	Name    string
	columns []string
	// each visits each row, together with its JSON value.
	each func(visit func(cells []string, value any) error) error
}

func tableOf[T any](name string, items []T, columns []string, cells func(T) []string) *Table {
	return &Table{name, columns, func(visit func([]string, any) error) error {
		for _, item := range items {
			if err := visit(cells(item), item); err != nil {
				return err
			}
		}
		return nil
	}}
}

// WriteJSON writes an object with the list under the table's name.
func (t *Table) WriteJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "{\n  %q: [", t.Name)
	var row bytes.Buffer
	encoder := json.NewEncoder(&row)
	encoder.SetIndent("    ", "  ")
	encoder.SetEscapeHTML(false)
	separator := ""
	end := "]"
	err := t.each(func(_ []string, value any) error {
		row.Reset()
		if err := encoder.Encode(value); err != nil {
			return err
		}
		_, err := fmt.Fprintf(out, "%s\n    %s", separator, bytes.TrimSpace(row.Bytes()))
		separator = ","
		end = "\n  ]"
		return err
	})
	if err != nil {
		return err // the document stays unclosed, so that it cannot pass for whole
	}
	fmt.Fprintf(out, "%s\n}\n", end)
	return out.Flush()
}

// MarshalJSON is WriteJSON for a table that is small.
func (t *Table) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	err := t.WriteJSON(&text)
	return text.Bytes(), err
}

// WriteText aligns the columns, leaving out those that are empty throughout.
func (t *Table) WriteText(w io.Writer) error {
	widths := make([]int, len(t.columns))
	count := 0
	err := t.each(func(cells []string, _ any) error {
		count++
		for i, cell := range cells {
			if cell != "" {
				widths[i] = max(widths[i], utf8.RuneCountInString(cell), len(t.columns[i]))
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	writeRow := func(cells []string, _ any) error {
		var line strings.Builder
		for i, cell := range cells {
			if widths[i] > 0 {
				fmt.Fprintf(&line, "%-*s  ", widths[i], cell)
			}
		}
		_, err := fmt.Fprintln(out, strings.TrimRight(line.String(), " "))
		return err
	}
	if count > 0 {
		err = errors.Join(writeRow(t.columns, nil), t.each(writeRow))
	}
	fmt.Fprintf(out, "%s: %d\n", strings.ReplaceAll(t.Name, "_", " "), count)
	return errors.Join(err, out.Flush())
}

// Saved says where a table went.
type Saved struct {
	File string `json:"file"`
	Rows int    `json:"rows"`
}

// WriteText names the file.
func (s Saved) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "Wrote %s (rows: %d)\n", s.File, s.Rows)
	return err
}

// Save writes a CSV, TSV or XLSX file. Every cell is text, so that numbers keep their zeros.
func (t *Table) Save(path string) (Saved, error) {
	saved := Saved{File: path}
	out, err := table.Create(path, t.columns...)
	if err != nil {
		return saved, err
	}
	row := make([]table.Cell, len(t.columns))
	err = t.each(func(cells []string, _ any) error {
		for i, cell := range cells {
			row[i] = table.Text(cell)
		}
		saved.Rows++
		return out.Write(row...)
	})
	if err != nil {
		out.Discard()
		return saved, err
	}
	return saved, out.Close()
}
