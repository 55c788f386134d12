package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// sheet streams the rows of one worksheet.
type sheet struct {
	book   *workbook
	tokens *tokens
	row    Row
	column int
}

func (b *workbook) openSheet(part string) (*sheet, error) {
	in, err := b.openPart(part, maxUnpackedBytes)
	if err != nil {
		return nil, err
	}
	return &sheet{book: b, tokens: newTokens(in)}, nil
}

func (s *sheet) next() (Row, error) {
	for {
		start, err := s.tokens.nextStart()
		if err != nil && !errors.Is(err, io.EOF) {
			return Row{}, err
		}
		switch {
		case err != nil, start.Name.Local == "row":
			done := s.row
			s.row = Row{Line: done.Line + 1}
			s.column = 0
			if line, err := strconv.Atoi(attribute(start, "r")); err == nil {
				s.row.Line = line
			}
			s.tokens.renew()
			if len(done.cells) > 0 {
				return done, nil
			} else if err != nil {
				return Row{}, err
			}
		case start.Name.Local == "c":
			if err := s.readCell(start); err != nil {
				return Row{}, fmt.Errorf("line %d: %w", s.row.Line, err)
			}
		default:
			s.tokens.renew()
		}
	}
}

func (s *sheet) readCell(start xml.StartElement) error {
	s.column++
	if letters := strings.TrimRight(attribute(start, "r"), "0123456789"); letters != "" {
		if len(letters) > 3 || strings.ContainsFunc(letters, func(c rune) bool { return c < 'A' || c > 'Z' }) {
			return damaged(fmt.Errorf("no cell is named %q", clip(attribute(start, "r"), 20)))
		}
		s.column = 0
		for _, letter := range letters {
			s.column = s.column*26 + int(letter-'A') + 1
		}
	}
	content, err := s.tokens.content()
	if err != nil {
		return err
	}
	text := content.text
	kind := attribute(start, "t")
	// A formula may have given empty text, which is saved as an empty value of the kind str.
	if content.hasFormula && text == "" && (kind != "str" || !content.hasValue) {
		text = unsavedFormula
		kind = "e"
	}
	if text == "" {
		return nil
	}
	typed := false
	switch kind {
	case "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(s.book.strings) {
			return damaged(fmt.Errorf("there is no shared string %q", clip(text, 20)))
		}
		text = s.book.strings[i]
	case "b":
		text = strconv.FormatBool(text == "1")
	case "", "n":
		style, _ := strconv.Atoi(attribute(start, "s"))
		text = s.book.showNumber(clean(text), style)
		typed = true
	default:
		text = clean(unescape(text))
	}
	if text == "" {
		return nil
	}
	if s.column > MaxColumns {
		return fmt.Errorf("more than the limit of %d columns", MaxColumns)
	}
	for len(s.row.cells) < s.column {
		s.row.cells = append(s.row.cells, "")
		s.row.typed = append(s.row.typed, false)
	}
	s.row.cells[s.column-1] = text
	s.row.typed[s.column-1] = typed
	return nil
}

func attribute(start xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

var escapedRune = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape undoes the _xHHHH_ form in which a workbook keeps control characters.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedRune.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

// tokens reads XML on a budget of bytes that is renewed for each row, so that no row can fill memory.
type tokens struct {
	budget  io.LimitedReader
	decoder *xml.Decoder
	depth   int
}

func newTokens(in io.Reader) *tokens {
	t := &tokens{budget: io.LimitedReader{R: in, N: MaxRowBytes}}
	t.decoder = xml.NewDecoder(&t.budget)
	return t
}

func (t *tokens) renew() { t.budget.N = MaxRowBytes }

func (t *tokens) next() (xml.Token, error) {
	token, err := t.decoder.RawToken()
	switch token.(type) {
	case xml.StartElement:
		t.depth++
	case xml.EndElement:
		t.depth--
	}
	switch {
	case err == nil:
		return token, nil
	case t.budget.N <= 0:
		return nil, fmt.Errorf("a row is longer than the limit of %d MiB", MaxRowBytes>>20)
	case errors.Is(err, io.EOF) && t.depth == 0:
		return nil, io.EOF
	case errors.Is(err, io.EOF):
		err = io.ErrUnexpectedEOF
	}
	return nil, damaged(err)
}

func (t *tokens) nextStart() (xml.StartElement, error) {
	for {
		token, err := t.next()
		if start, ok := token.(xml.StartElement); ok || err != nil {
			return start, err
		}
	}
}

// cellContent is what a cell or a shared string holds. Its text is without the formula and phonetic hints.
type cellContent struct {
	text                 string
	hasFormula, hasValue bool
}

// content reads the cell or shared string just opened.
func (t *tokens) content() (cellContent, error) {
	var content cellContent
	var text strings.Builder
	var inValue, inHint bool
	for outer := t.depth - 1; t.depth > outer; {
		token, err := t.next()
		if err != nil {
			return content, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			inValue = token.Name.Local == "v" || token.Name.Local == "t"
			content.hasValue = content.hasValue || inValue
			content.hasFormula = content.hasFormula || token.Name.Local == "f"
			inHint = inHint || token.Name.Local == "rPh"
		case xml.EndElement:
			inValue = false
			inHint = inHint && token.Name.Local != "rPh"
		case xml.CharData:
			if inValue && !inHint {
				text.Write(token)
			}
		}
	}
	content.text = text.String()
	return content, nil
}
