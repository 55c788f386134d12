// Package xmldoc reads and writes the small XML documents of MLP, PIDF-LO, LoST and HELD, under one set of limits.
package xmldoc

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

// The limits on a document that is read.
const (
	MaxBytes = 64 << 10
	MaxDepth = 16
)

// Error says why a document was refused.
type Error struct {
	// OverLimit is false for a document that is not well-formed.
	OverLimit bool
	Detail    string
}

func (e *Error) Error() string {
	if e.OverLimit {
		return "beyond the reader's limits: " + e.Detail
	}
	return "not well-formed XML: " + e.Detail
}

// Element is a parsed XML element. Its methods treat nil as an element that is absent, and ignore namespaces, which
// real equipment often gets wrong.
type Element struct {
	xml.StartElement
	content  []byte
	children []*Element
}

// Child follows a path of names, taking the first child with each.
func (e *Element) Child(path ...string) *Element {
	if e == nil || len(path) == 0 {
		return e
	}
	for _, c := range e.children {
		if c.Name.Local == path[0] {
			return c.Child(path[1:]...)
		}
	}
	return nil
}

// Children returns the child elements in document order.
func (e *Element) Children() []*Element {
	if e == nil {
		return nil
	}
	return e.children
}

// Attribute is empty if the attribute is absent.
func (e *Element) Attribute(name string) string {
	if e != nil {
		for _, a := range e.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
	}
	return ""
}

// ExactText returns the element's own text with the white space around it.
func (e *Element) ExactText() string {
	if e == nil {
		return ""
	}
	return string(e.content)
}

// Text returns the element's own text without the white space around it.
func (e *Element) Text() string { return strings.TrimSpace(e.ExactText()) }

// Read returns a nameless element that holds the root, or an *Error. encoding/xml fetches no DTD and expands no
// declared entity; a document that declares one is refused outright.
func Read(data []byte) (*Element, error) {
	if len(data) > MaxBytes {
		return nil, &Error{OverLimit: true, Detail: fmt.Sprintf("more than %d bytes", MaxBytes)}
	}
	decoder := xml.NewDecoder(transform.NewReader(bytes.NewReader(data), unicode.BOMOverride(transform.Nop)))
	decoder.CharsetReader = charsetReader
	open := []*Element{{}}
	for {
		token, err := decoder.Token()
		top := open[len(open)-1]
		if errors.Is(err, io.EOF) && len(open) == 1 {
			if len(top.children) != 1 || top.Text() != "" {
				return nil, &Error{Detail: "want one root element and no text outside it"}
			}
			return top, nil
		}
		if err != nil {
			return nil, &Error{Detail: fmt.Sprintf("%.200q", err)}
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > MaxDepth {
				detail := fmt.Sprintf("elements are nested more than %d deep", MaxDepth)
				return nil, &Error{OverLimit: true, Detail: detail}
			}
			opened := &Element{StartElement: token}
			top.children = append(top.children, opened)
			open = append(open, opened)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			top.content = append(top.content, token...)
		case xml.Directive:
			if bytes.Contains(token, []byte("<!ENTITY")) {
				return nil, &Error{OverLimit: true, Detail: "it declares an entity"}
			}
		}
	}
}

func charsetReader(name string, input io.Reader) (io.Reader, error) {
	switch strings.ToLower(name) {
	case "utf-16", "us-ascii": // UTF-16 has already been converted, by its byte order mark.
		return input, nil
	case "iso-8859-1", "windows-1252":
		return charmap.Windows1252.NewDecoder().Reader(input), nil
	}
	return nil, errors.New("unsupported encoding")
}
