package fixedwidth

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// surveyor validates a file line by line.
type surveyor struct {
	*Survey
	lastEnd    string
	otherEnd   bool
	firstBlank int // the first of the empty lines since the last record
	shortLines int
	// These count the faulty lines beyond the limit on faults that are reported one by one.
	moreCharacters, moreLengths int
}

func (s *surveyor) visit(line Line, end string) error {
	if line.Number == 1 && strings.HasPrefix(line.Text, byteOrderMark) {
		line.Text = line.Text[len(byteOrderMark):]
		s.Characters = append(s.Characters, Fault{
			Line:        1,
			FirstColumn: 1,
			LastColumn:  1,
			Problem:     "the file starts with a UTF-8 byte-order mark, which editors do not show",
			Fix:         "save it as ASCII, or as UTF-8 without the mark",
		})
	}
	if size := len(line.Text); end == "" && size > 0 && line.Text[size-1] == controlZ {
		line.Text = line.Text[:size-1]
		s.Endings = append(s.Endings, Fault{
			Line:    line.Number,
			Problem: "the file ends with Ctrl-Z, the DOS end-of-file mark",
			Fix:     "remove it",
		})
		if line.Text == "" {
			return nil
		}
	}
	switch {
	case line.Number > MaxRecords+100:
		s.Lengths = append(s.Lengths, Fault{
			Line:    line.Number,
			Problem: "the file has more than the 999,999 records that a trailer can count",
			Fix:     "split it",
		})
		s.Partial = true
		return errStop
	case len(line.Text) != s.format.Body.Width() && strings.Trim(line.Text, " \t") == "":
		s.firstBlank = cmp.Or(s.firstBlank, line.Number)
	default:
		s.record(line, end)
	}
	return nil
}

func (s *surveyor) wrongLength(fault Fault) {
	if len(s.Lengths) < mostLengthFaults {
		s.Lengths = append(s.Lengths, fault)
	} else {
		s.moreLengths++
	}
}

func (s *surveyor) record(line Line, end string) {
	if s.firstBlank != 0 {
		s.wrongLength(Fault{Line: s.firstBlank, Problem: "the line is empty", Fix: "remove it"})
	}
	if s.format.BareCR && !s.otherEnd && strings.HasSuffix(end, "\n") {
		s.otherEnd = true
		name := map[string]string{"\n": "LF", "\r\n": "CRLF"}[end]
		s.Endings = append(s.Endings, Fault{
			Line:    line.Number,
			Problem: "records end with " + name,
			Fix:     "the specification asks for CR alone",
		})
	}
	s.Lines++
	if s.Lines == 1 {
		s.First = line
	}
	s.Last = line
	s.lastEnd = end
	s.firstBlank = 0
	s.checkLength(line, s.checkCharacters(line))
}

func (s *surveyor) finish() {
	if s.moreCharacters > 0 {
		s.Characters = append(s.Characters,
			Fault{Problem: fmt.Sprintf("further lines with characters that are not allowed: %d", s.moreCharacters)})
	}
	if s.moreLengths > 0 {
		s.Lengths = append(s.Lengths,
			Fault{Problem: fmt.Sprintf("further lines of the wrong length: %d", s.moreLengths)})
	}
	switch {
	case s.Partial:
	case s.firstBlank != 0 && s.Lines > 0:
		s.Endings = append(s.Endings, Fault{
			Line:    s.firstBlank,
			Problem: "empty lines follow the last record",
			Fix:     "remove them",
		})
	case s.format.BareCR && s.lastEnd != "":
		s.Endings = append(s.Endings, Fault{
			Line:    s.Last.Number,
			Problem: "a separator follows the last record",
			Fix:     "the specification puts one only between records",
		})
	}
}

func (s *surveyor) allows(c byte) bool {
	if 'a' <= c && c <= 'z' {
		return s.format.AnyCase
	}
	return ' ' <= c && c <= s.format.Highest
}

// checkCharacters reports the first forbidden character of each field, and returns the line's length as an editor
// counts it.
func (s *surveyor) checkCharacters(line Line) int {
	at := 0
	for at < len(line.Text) && s.allows(line.Text[at]) {
		at++
	}
	if at == len(line.Text) {
		return at
	}
	if len(s.Characters) >= mostCharacterFaults {
		s.moreCharacters++
		return utf8.RuneCountInString(line.Text)
	}
	text := line.Text
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte decodes
	}
	characters := []rune(text)
	overrun := Field{Start: s.format.Body.Width() + 1, Length: len(characters)}
	for _, f := range append(s.layoutOf(line).Fields(), overrun) {
		value := characters[min(f.Start-1, len(characters)):min(f.End(), len(characters))]
		for i, c := range value {
			if c >= utf8.RuneSelf || !s.allows(byte(c)) {
				problem, fix := describe(c)
				s.Characters = append(s.Characters, Fault{
					Line:        line.Number,
					FirstColumn: f.Start + i,
					LastColumn:  f.Start + i,
					Field:       f.Name,
					Found:       strings.Trim(string(value), " "),
					Problem:     problem,
					Fix:         fix,
				})
				break
			}
		}
	}
	return len(characters)
}

// layoutOf guesses a line's layout, since the survey does not yet know whether the line is the last.
func (s *surveyor) layoutOf(line Line) *Layout {
	switch {
	case s.Lines == 1:
		return s.format.Header
	case strings.HasPrefix(line.Text, strings.TrimRight(s.format.Trailer.fields[0].Fixed, " ")):
		return s.format.Trailer
	}
	return s.format.Body
}

func (s *surveyor) checkLength(line Line, length int) {
	width := s.format.Body.Width()
	if length == width {
		return
	}
	fault := Fault{Line: line.Number, FirstColumn: min(length, width) + 1, LastColumn: max(length, width),
		Problem: fmt.Sprintf("the record has %d characters, not %d", length, width)}
	switch {
	case length < width && !strings.HasSuffix(line.Text, " ") && s.format.BareCR:
		s.shortLines++
		if s.shortLines > 3 {
			s.moreLengths++
			return
		}
		fault.Fix = "an editor or a transfer has probably cut its trailing spaces: pad every record with spaces again"
	case length < width:
		fault.Fix = fmt.Sprintf("a field is too short or the record is cut off: add the missing %d", width-length)
	case length > 2*width:
		fault.Fix = "end each record with a carriage return"
	case len(strings.TrimRight(line.Text, " ")) <= width:
		fault.Fix = fmt.Sprintf("a field has grown or spaces were added at the end: take out %d", length-width)
	default:
		fault.Fix = fmt.Sprintf("a field is too long: take out %d", length-width)
	}
	s.wrongLength(fault)
}

func describe(c rune) (problem, fix string) {
	plain := Fold(string(c))
	switch {
	case c == '\t':
		return "a tab is not allowed", "write spaces"
	case unicode.IsControl(c):
		return fmt.Sprintf("the control character 0x%02X is not allowed", c), "write a space"
	case c == '\u00a0':
		return "a no-break space is not allowed", "write a plain space"
	case 'a' <= c && c <= 'z':
		return fmt.Sprintf("the lower-case letter %c is not allowed", c), "write the field in upper case"
	case unicode.IsLetter(c) && plain != "" && plain[0] < utf8.RuneSelf:
		return fmt.Sprintf("the accented letter %c is not allowed", c), "write " + plain
	case c >= utf8.RuneSelf && plain != "" && plain[0] < utf8.RuneSelf:
		return fmt.Sprintf("the character %c (%U) is not allowed", c, c), "write " + plain
	}
	return fmt.Sprintf("the character %q (%U) is not allowed", c, c), "leave it out"
}
