package scenario

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// unixLineEnds gives text the line ends by which the parser numbers its lines.
var unixLineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// lineStarts returns the offset at which each line of a text starts.
func lineStarts(text string) []int {
	starts := []int{0}
	for i := range len(text) {
		if text[i] == '\n' {
			starts = append(starts, i+1)
		}
	}
	return starts
}

// offsetOf turns a node's line and column, which counts characters, into an offset in the text.
func offsetOf(n *node, text string, lines []int) int {
	offset := lines[min(n.line, len(lines))-1]
	for column := 1; column < n.column && offset < len(text) && text[offset] != '\n'; column++ {
		_, width := utf8.DecodeRuneInString(text[offset:])
		offset += width
	}
	return offset
}

var (
	// beforeValue matches spaces, comments, anchors, tags, and the line that opens a block of text.
	beforeValue = regexp.MustCompile(`^(\s+|#.*|[&!][^\s,\]}]*|[|>][-+0-9]*)*`)
	// oneValue matches a quoted text, an alias or a single word.
	oneValue = regexp.MustCompile(`^(?s:"(\\.|[^"\\])*"|'(''|[^'])*'|[^\s,\]}]*)`)
)

// valueExtent finds where a single value is written, given an offset at or before it.
func valueExtent(text string, offset int, value *node) (from, to int) {
	from = offset + len(beforeValue.FindString(text[offset:]))
	// A value with no quotes is written as its own words, which may be spread over several lines.
	rest := text[from:]
	matched := value.text != ""
	for word := range strings.FieldsSeq(value.text) {
		rest, matched = strings.CutPrefix(strings.TrimLeftFunc(rest, unicode.IsSpace), word)
		if !matched {
			break
		}
	}
	if matched {
		return from, len(text) - len(rest)
	}
	return from, from + len(oneValue.FindString(text[from:]))
}
