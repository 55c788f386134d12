package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

var errEmpty = errors.New("the table is empty")

// HasColumns recognises a header by at least atLeast of the given names, compared by Key.
func HasColumns(atLeast int, names ...string) func([]string) bool {
	return func(cells []string) bool {
		keys := map[string]bool{}
		for _, cell := range cells {
			keys[Key(cell)] = true
		}
		found := 0
		for _, name := range names {
			if keys[Key(name)] {
				found++
			}
		}
		return found >= atLeast
	}
}

// IsTotal reports whether a cell labels a summary row. A name such as Total Wireless does not.
func IsTotal(text string) bool {
	label, _, _ := strings.Cut(text, ":")
	if label == "" || len(label) > 20 || label[0] <= '9' || strings.ContainsAny(label, "0123456789") {
		return false
	}
	switch Key(label) {
	case "total", "totals", "grandtotal", "subtotal", "totalcalls", "totalrows", "totalrecords", "sum", "average",
		"totaux", "totalgeneral", "soustotal", "somme", "moyenne":
		return true
	}
	return false
}

// findHeader reads up to the header. Its error quotes the widest row, as the likeliest to be meant.
func findHeader(s source, options Options) (Row, error) {
	var widest Row
	for range HeaderWithin {
		row, err := s.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return widest, err
		}
		if options.IsHeader(row.cells) {
			return row, nil
		}
		if row.filled() > widest.filled() {
			widest = row
		}
	}
	if widest.Line == 0 {
		return widest, errEmpty
	}
	wanted := ""
	if options.Wanted != "" {
		wanted = " with " + options.Wanted
	}
	return widest, fmt.Errorf("%w%s in the first %d rows; line %d has %q", ErrNoHeader, wanted, HeaderWithin,
		widest.Line, widest.String())
}

const maxNotedRows = 5

func (r *Reader) read() (Row, bool) {
	for r.err == nil {
		var row Row
		row, r.err = r.source.next()
		if r.err != nil {
			break
		}
		row.reader = r
		reason := r.notData(row)
		switch {
		case reason == "":
			return row, true
		case r.options.Skipped != nil:
			r.options.Skipped(row, reason)
		case reason == reasonOverfull:
			r.err = fmt.Errorf("line %d: %d cells under a header of %d; put quotes around a cell that holds %q",
				row.Line, len(row.cells), len(r.keys), r.separator)
		default:
			r.leftOut++
			if r.leftOut <= maxNotedRows {
				r.notes = append(r.notes, fmt.Sprintf("line %d was left out: %s", row.Line, reason))
			}
		}
	}
	return Row{}, false
}

const reasonOverfull = "more cells than the header"

// IsDecoration reports whether a reason given to Options.Skipped is for a row that never was data, such as a total.
func IsDecoration(reason string) bool { return reason != reasonOverfull }

func (r *Reader) notData(row Row) string {
	first := slices.IndexFunc(row.cells, isFilled)
	text := row.cells[first]
	switch {
	case IsTotal(text):
		return "a total row"
	case strings.HasPrefix(text, "# "), strings.HasPrefix(text, "```"),
		text[0] == '#' && len(r.keys) > 1 && row.filled() == 1:
		return "a comment"
	case strings.HasPrefix(text, "--") && strings.Trim(strings.Join(row.cells, ""), "-+ ") == "":
		return "a ruled line"
	case text == r.header.cell(first) && row.String() == r.header.String():
		return "the header again"
	case r.separator != 0 && len(row.cells) > len(r.keys) && slices.ContainsFunc(row.cells[len(r.keys):], isFilled):
		return reasonOverfull
	}
	return ""
}
