package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// ErrAmbiguousNumber is wrapped by the error for a number such as 1,234 in a file that nowhere
// shows which mark is its decimal mark.
var ErrAmbiguousNumber = errors.New("the decimal mark cannot be told")

// Number is a cell as a finite number, read with the table's decimal mark. An empty cell is an error.
func (r Row) Number(column int) (float64, error) {
	if err := r.Check(column); err != nil {
		return 0, err
	}
	text := r.Text(column)
	if text == "" {
		return 0, r.Errorf(column, "a number is needed, and the cell is empty")
	}
	mark := byte('.')
	if column >= len(r.typed) || !r.typed[column] {
		mark = r.reader.options.DecimalMark
		if mark == 0 {
			mark = shownMark(text)
		}
	}
	if mark == 0 && column < len(r.reader.marks) {
		mark = r.reader.marks[column]
	}
	if mark == 0 {
		mark = r.reader.customaryMark(text)
	}
	value, err := parseNumber(text, mark)
	if err != nil {
		return 0, r.Errorf(column, "%w", err)
	}
	return value, nil
}

// customaryMark decides where no cell does. Semicolons come from locales of either kind, and so decide nothing.
func (r *Reader) customaryMark(text string) byte {
	if r.separator == ',' || r.separator != ';' && !strings.Contains(text, ",") {
		return '.'
	}
	return 0
}

// learnDecimalMarks gives each column the mark that its own cells show, or else the one that the table shows.
func (r *Reader) learnDecimalMarks() {
	const conflict = '!'
	merge := func(known *byte, shown byte) {
		if *known == 0 {
			*known = shown
		} else if *known != shown {
			*known = conflict
		}
	}
	r.marks = make([]byte, len(r.keys))
	var overall byte
	for _, row := range r.ahead {
		for column := range r.marks {
			if column < len(row.typed) && row.typed[column] {
				continue
			}
			if shown := shownMark(row.cell(column)); shown != 0 {
				if _, err := parseNumber(row.cell(column), shown); err == nil {
					merge(&r.marks[column], shown)
					merge(&overall, shown)
				}
			}
		}
	}
	for column, mark := range r.marks {
		if mark == 0 {
			mark = overall
		}
		if mark == conflict {
			mark = 0
		}
		r.marks[column] = mark
	}
}

// shownMark is the decimal mark that a number proves by its own shape, or zero.
func shownMark(text string) byte {
	first := strings.IndexAny(text, ".,")
	last := strings.LastIndexAny(text, ".,")
	switch {
	case first < 0:
		return 0
	case text[first] != text[last]:
		return text[last]
	case first != last:
		return otherMark(text[last])
	}
	whole := strings.TrimLeft(text[:first], "+-−")
	if len(text)-last == 4 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' && allDigits(text[last+1:]) {
		return 0
	}
	return text[last]
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c < '0' || c > '9' })
}

func parseNumber(text string, mark byte) (float64, error) {
	if mark == 0 {
		if i := strings.IndexAny(text, ".,"); i >= 0 {
			if _, err := parseNumber(text, text[i]); err == nil {
				return 0, fmt.Errorf("%w in %q; write %s for the fraction or %s for the whole number",
					ErrAmbiguousNumber, text, text+"0", text[:i]+text[i+1:])
			}
		}
		mark = '.'
	}
	plain := strings.Replace(text, "−", "-", 1)
	grouped := true
	if !allDigits(plain) {
		whole, fraction, hasFraction := strings.Cut(plain, string(mark))
		plain, grouped = ungroup(whole, otherMark(mark))
		if hasFraction {
			plain += "." + fraction
		}
	}
	value, err := strconv.ParseFloat(plain, 64)
	// ParseFloat alone would also take Inf, hexadecimal and underscores.
	if err != nil || !grouped || strings.Trim(plain, "0123456789+-.eE") != "" {
		return 0, fmt.Errorf("%q is not a number", clip(text, 40))
	}
	return value, nil
}

// ungroup removes thousands marks, which must stand before groups of three digits.
func ungroup(whole string, thousands byte) (string, bool) {
	groups := strings.Split(strings.Map(func(c rune) rune {
		if c == rune(thousands) || c == '\'' {
			return ' '
		}
		return c
	}, whole), " ")
	for _, group := range groups[1:] {
		if lead := strings.TrimLeft(groups[0], "+-"); len(group) != 3 || lead == "" || len(lead) > 3 || lead[0] == '0' {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}
