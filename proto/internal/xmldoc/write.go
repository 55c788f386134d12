package xmldoc

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"
)

// Writer writes one element a line.
type Writer struct{ bytes.Buffer }

// NewDocument returns a writer that has written the XML declaration.
func NewDocument() *Writer {
	w := &Writer{}
	w.Lines(`<?xml version="1.0" encoding="UTF-8"?>`)
	return w
}

// Line writes markup as it is, and escapes each value that replaces a %s in it.
func (w *Writer) Line(markup string, values ...string) {
	escaped := make([]any, len(values))
	for i, value := range values {
		var text strings.Builder
		_ = xml.EscapeText(&text, []byte(value)) // A Builder cannot fail.
		escaped[i] = text.String()
	}
	fmt.Fprintf(w, markup+"\n", escaped...)
}

// Lines writes markup as it is.
func (w *Writer) Lines(markup ...string) {
	w.WriteString(strings.Join(markup, "\n") + "\n")
}

// Optional writes an element unless its text is empty.
func (w *Writer) Optional(name, text string) {
	if text != "" {
		w.Line("<%[1]s>%[2]s</%[1]s>", name, text)
	}
}
