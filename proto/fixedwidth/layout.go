// Package fixedwidth reads and writes files of fixed-width text records, and says where and why one is malformed.
// The record formats in packages cri and soir are tables of its fields.
package fixedwidth

import (
	"fmt"
	"slices"
	"strings"
)

// Key names a field in code and in the header of a table. Fillers have none.
type Key string

// Fill is how a short value is padded to the length of its field.
type Fill uint8

// The ways to pad a value.
const (
	SpacesAfter Fill = iota
	SpacesBefore
	ZerosBefore
)

// Field is a run of columns.
type Field struct {
	Key    Key
	Name   string
	Start  int // counted from 1, and set by NewLayout
	Length int
	Fill   Fill
	Fixed  string // what a new record holds
	Holds  string // for the documentation
}

// End is the field's last column.
func (f Field) End() int { return f.Start + f.Length - 1 }

// Layout is the fields of one kind of record.
type Layout struct {
	fields []Field
	byKey  map[Key]*Field
	blank  string
}

// NewLayout lays fields end to end, leaving out those of no length.
func NewLayout(fields ...Field) *Layout {
	l := &Layout{byKey: map[Key]*Field{}}
	for _, f := range fields {
		if f.Length == 0 {
			continue
		}
		f.Start = len(l.blank) + 1
		l.blank += fmt.Sprintf("%-*s", f.Length, f.Fixed)
		l.fields = append(l.fields, f)
		if f.Key != "" {
			l.byKey[f.Key] = &f
		}
	}
	return l
}

// Width is the length of a record.
func (l *Layout) Width() int { return len(l.blank) }

// Fields lists the fields from left to right.
func (l *Layout) Fields() []Field { return slices.Clone(l.fields) }

// Field finds a field by its key.
func (l *Layout) Field(key Key) (Field, bool) {
	if f := l.byKey[key]; f != nil {
		return *f, true
	}
	return Field{}, false
}

// New returns a record that is blank but for its fixed values.
func (l *Layout) New() Record { return Record{l, l.blank} }

// Read takes text as a record, padding or cutting it to the layout's width.
func (l *Layout) Read(text string) Record {
	if short := l.Width() - len(text); short > 0 {
		text += strings.Repeat(" ", short)
	}
	return Record{l, text[:l.Width()]}
}

// Unpack reverses Record.Pack.
func (l *Layout) Unpack(packed string) Record {
	text := make([]byte, 0, l.Width())
	for _, f := range l.fields {
		var value string
		value, packed, _ = strings.Cut(packed, "\t")
		text = append(text, value[:min(len(value), f.Length)]...)
		for len(text) < f.End() {
			text = append(text, ' ')
		}
	}
	return Record{l, string(text)}
}

// Record is one record's text with its layout. It is a value: With returns a changed copy.
type Record struct {
	layout *Layout
	text   string
}

// Layout is nil for the zero Record.
func (r Record) Layout() *Layout { return r.layout }

// String is the record as it stands in a file.
func (r Record) String() string { return r.text }

// Raw is a field with its padding, or nothing if the layout lacks the field.
func (r Record) Raw(key Key) string {
	if r.layout == nil {
		return ""
	}
	f := r.layout.byKey[key]
	if f == nil {
		return ""
	}
	return r.text[f.Start-1 : f.Start-1+f.Length]
}

// Get is a field without the spaces around it.
func (r Record) Get(key Key) string { return strings.Trim(r.Raw(key), " ") }

// With sets a field. It refuses a value that does not fit or is not printable ASCII.
func (r Record) With(key Key, value string) (Record, error) {
	f := r.layout.byKey[key]
	if f == nil {
		return r, fmt.Errorf("the layout has no field %s", key)
	}
	for _, c := range value {
		if c < ' ' || c > '~' {
			return r, fmt.Errorf("%s cannot hold %q", f.Name, c)
		}
	}
	short := f.Length - len(value)
	switch {
	case short < 0:
		return r, fmt.Errorf("%s holds %d characters, and %q has %d", f.Name, f.Length, value, len(value))
	case f.Fill == SpacesBefore:
		value = strings.Repeat(" ", short) + value
	case f.Fill == ZerosBefore && value != "":
		value = strings.Repeat("0", short) + value
	default:
		value += strings.Repeat(" ", short)
	}
	return Record{r.layout, r.text[:f.Start-1] + value + r.text[f.End():]}, nil
}

// Must is With for a value that is known to fit. It panics on one that does not.
func (r Record) Must(key Key, value string) Record {
	r, err := r.With(key, value)
	if err != nil {
		panic(err)
	}
	return r
}

// Pack writes the fields between tabs, without their trailing spaces: about a quarter of the record's size.
func (r Record) Pack() string {
	packed := make([]byte, 0, 256)
	for _, f := range r.layout.fields {
		packed = append(packed, strings.TrimRight(r.text[f.Start-1:f.Start-1+f.Length], " ")...)
		packed = append(packed, '\t')
	}
	return string(packed)
}
