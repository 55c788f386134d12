package table

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Row is one row of a table.
type Row struct {
	// Line is where the row starts: a line of a text file or a row of a worksheet, counted from 1.
	Line  int
	cells []string
	// typed marks a workbook's true numbers, which have a decimal point whatever its text has.
	typed  []bool
	reader *Reader
}

func (r Row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// Text is a cell, trimmed. It is empty for NULL and for a column that is absent, such as -1.
// It gives a spreadsheet's error as it is shown; see Check.
// A workbook's dates read as 2006-01-02 15:04:05, and its times and durations as 15:04:05.
func (r Row) Text(column int) string {
	switch text := r.cell(column); text {
	case "NULL", "Null", "null", "(null)", "<null>", `\N`, "N/A", "n/a", "NaN":
		return ""
	default:
		return text
	}
}

// Errorf makes an error that names the file, the line and the column.
func (r Row) Errorf(column int, format string, args ...any) error {
	return fmt.Errorf("%s: line %d, column %q: %w", r.reader.path, r.Line, r.reader.header.cell(column),
		fmt.Errorf(format, args...))
}

// String is the start of the row, for messages.
func (r Row) String() string {
	return clip(strings.Trim(strings.Join(r.cells, " | "), " |"), 160)
}

func clip(text string, runes int) string {
	if utf8.RuneCountInString(text) <= runes {
		return text
	}
	return string([]rune(text)[:runes]) + "..."
}

func (r Row) filled() (n int) {
	for _, cell := range r.cells {
		if isFilled(cell) {
			n++
		}
	}
	return n
}

func isFilled(cell string) bool { return cell != "" }

// Words splits a column name into lower-case words without accents: "CallStart (UTC)" gives call, start, utc.
func Words(name string) []string {
	var spaced strings.Builder
	var previous rune
	for _, c := range norm.NFKD.String(name) {
		switch {
		case unicode.Is(unicode.Mn, c):
			continue
		case !unicode.IsLetter(c) && !unicode.IsDigit(c):
			c = ' '
		case unicode.IsUpper(c) && unicode.IsLower(previous):
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(c))
		previous = c
	}
	return strings.Fields(spaced.String())
}

// Key is a column name without its case, accents, spaces and punctuation: "Default ESN" and default_esn agree.
func Key(name string) string { return strings.Join(Words(name), "") }

// clean makes cells that look alike compare alike.
func clean(cell string) string {
	if strings.ContainsFunc(cell, func(c rune) bool { return c < ' ' || c > '~' }) {
		cell = norm.NFC.String(strings.Map(plainRune, cell))
	}
	cell = strings.TrimSpace(cell)
	switch {
	case len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.IndexByte(cell[2:], '"') == len(cell)-3:
		return cell[2 : len(cell)-1] // ="0123" keeps a leading zero from a spreadsheet
	case strings.HasPrefix(cell, "'") && looksLikeFormula(cell[1:]):
		return cell[1:] // the guard that Writer adds
	}
	return cell
}

func plainRune(c rune) rune {
	switch {
	case unicode.IsSpace(c):
		return ' '
	case unicode.IsControl(c), c == '\ufeff', c == '\u200b', c == '\u200e', c == '\u200f':
		return -1
	case c >= '，' && c <= '：': // full-width digits and their punctuation
		return c - '０' + '0'
	}
	return c
}
