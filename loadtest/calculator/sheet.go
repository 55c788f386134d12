package calculator

import (
	"fmt"
	"io"
	"strconv"
	"strings"
)

// sheet is an answer formatted as text, with the solved line marked.
type sheet struct {
	solved string
	text   strings.Builder
}

func newSheet(title, solved string) *sheet {
	s := &sheet{solved: strings.ReplaceAll(solved, "_", " ")}
	fmt.Fprintln(&s.text, title)
	return s
}

func (s *sheet) line(name, format string, args ...any) {
	mark := " "
	if name == s.solved {
		mark = ">"
	}
	fmt.Fprintf(&s.text, "%s %-19s %s\n", mark, name, fmt.Sprintf(format, args...))
}

func (s *sheet) writeTo(w io.Writer) error {
	_, err := io.WriteString(w, s.text.String())
	return err
}

// figure formats a number to five significant digits, with an exponent only if it is tiny.
func figure(x float64) string {
	if x >= 1e4 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 5, 64), 64)
	if x > 0 && x < 1e-7 {
		return strconv.FormatFloat(rounded, 'g', -1, 64)
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func percent(share float64) string { return figure(100*share) + "%" }
