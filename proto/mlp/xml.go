package mlp

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxMessageBytes is the size of the largest message that is read. A real one is under 1,000 bytes.
const MaxMessageBytes = 64 << 10

const maxDepth = 16

// element is a parsed XML element. Its methods treat nil as an element that is absent.
type element struct {
	xml.StartElement
	content  []byte
	children []*element
}

func (e *element) child(path ...string) *element {
	if e == nil || len(path) == 0 {
		return e
	}
	for _, c := range e.children {
		if c.Name.Local == path[0] {
			return c.child(path[1:]...)
		}
	}
	return nil
}

func (e *element) attribute(name string) string {
	if e != nil {
		for _, a := range e.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
	}
	return ""
}

func (e *element) exactText() string {
	if e == nil {
		return ""
	}
	return string(e.content)
}

func (e *element) text() string { return strings.TrimSpace(e.exactText()) }

// readDocument returns a nameless element that holds the root. encoding/xml fetches no DTD and expands
// no declared entity; a document that declares one is refused outright.
func readDocument(data []byte) (*element, error) {
	if len(data) > MaxMessageBytes {
		return nil, violationf(ErrLimit, "more than %d bytes", MaxMessageBytes)
	}
	decoder := xml.NewDecoder(transform.NewReader(bytes.NewReader(data), unicode.BOMOverride(transform.Nop)))
	decoder.CharsetReader = charsetReader
	open := []*element{{}}
	for {
		token, err := decoder.Token()
		top := open[len(open)-1]
		if errors.Is(err, io.EOF) && len(open) == 1 {
			if len(top.children) != 1 || top.text() != "" {
				return nil, violationf(ErrSyntax, "want one root element and no text outside it")
			}
			return top, nil
		}
		if err != nil {
			return nil, violationf(ErrSyntax, "%.200q", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > maxDepth {
				return nil, violationf(ErrLimit, "elements are nested more than %d deep", maxDepth)
			}
			opened := &element{StartElement: token}
			top.children = append(top.children, opened)
			open = append(open, opened)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			top.content = append(top.content, token...)
		case xml.Directive:
			if bytes.Contains(token, []byte("<!ENTITY")) {
				return nil, violationf(ErrLimit, "it declares an entity")
			}
		}
	}
}

func charsetReader(name string, input io.Reader) (io.Reader, error) {
	switch strings.ToLower(name) {
	case "utf-16", "us-ascii": // UTF-16 has already been converted, by its byte order mark
		return input, nil
	case "iso-8859-1", "windows-1252":
		return charmap.Windows1252.NewDecoder().Reader(input), nil
	}
	return nil, errors.New("unsupported encoding")
}

// document writes one element a line, as BID-0028 prints its messages.
type document struct{ bytes.Buffer }

// linef writes markup as it is, and escapes every value put into it.
func (d *document) linef(markup string, values ...string) {
	escaped := make([]any, len(values))
	for i, value := range values {
		var text strings.Builder
		_ = xml.EscapeText(&text, []byte(value)) // a Builder cannot fail
		escaped[i] = text.String()
	}
	fmt.Fprintf(d, markup+"\n", escaped...)
}

func (d *document) lines(markup ...string) {
	d.WriteString(strings.Join(markup, "\n") + "\n")
}

func (d *document) optional(name, value string) {
	if value != "" {
		d.linef("<%[1]s>%[2]s</%[1]s>", name, value)
	}
}
