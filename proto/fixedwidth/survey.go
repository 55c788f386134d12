package fixedwidth

import (
	"bufio"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// MaxRecords is the most that a trailer's six digits can count.
const MaxRecords = 999999

// These limits end the survey early when a file is entirely wrong.
const (
	mostCharacterFaults = 500
	mostLengthFaults    = 20
)

// Format is what a kind of file demands of its bytes.
type Format struct {
	Header, Body, Trailer *Layout
	// Highest is the last character allowed; the first is the space. Lower case is never allowed, unless AnyCase is
	// set.
	Highest byte
	AnyCase bool
	// BareCR demands one CR between records and none after the last. Otherwise any separator will do, or none.
	BareCR bool
}

// Survey is what one pass over a file finds.
type Survey struct {
	First, Last Line
	Lines       int
	// Characters are forbidden characters, and Lengths are records of the wrong length.
	Characters, Lengths []Fault
	// Endings are what transfers and editors do to record ends. They do not change the file's meaning.
	Endings []Fault
	// Partial is set if the survey gave up before the end of the file.
	Partial bool

	format Format
	src    Source
	block  int
}

// Survey reads a file once, in constant memory. The error is for a failure to read, not for a bad file.
func (f Format) Survey(src Source) (*Survey, error) {
	s := &Survey{format: f, src: src}
	head, err := Head(src, 4*f.Body.Width())
	if err != nil {
		return nil, err
	}
	if fault, foreign := foreignFile(head); foreign {
		s.Characters = []Fault{fault}
		s.Partial = true
		return s, nil
	}
	if !f.BareCR && !strings.ContainsAny(head, "\r\n") {
		s.block = f.Body.Width()
	}
	pass := surveyor{Survey: s}
	err = scan(src, s.block, pass.visit)
	if errors.Is(err, bufio.ErrTooLong) {
		s.Lengths = append(s.Lengths, Fault{
			Line:    s.Last.Number + 1,
			Problem: "the line runs on for over 65,536 characters",
			Fix:     "end each record with a carriage return",
		})
		s.Partial = true
		err = nil
	}
	pass.finish()
	return s, err
}

// Records visits the records between the header and the trailer of a file in which the survey found no fault.
func (s *Survey) Records(visit func(Line, Record) error) error {
	changed := errors.New("the file changed while it was being read")
	seen := 0
	err := scan(s.src, s.block, func(line Line, _ string) error {
		switch {
		case line.Number == s.First.Number:
			return nil
		case line.Number >= s.Last.Number:
			return errStop
		case len(line.Text) != s.format.Body.Width():
			return changed
		}
		seen++
		return visit(line, Record{s.format.Body, line.Text})
	})
	if err == nil && seen != max(s.Lines-2, 0) {
		return changed
	}
	return err
}

// RecordAt reads again the record that Records found at an offset.
func (s *Survey) RecordAt(offset int64) (Record, error) {
	text := make([]byte, s.format.Body.Width())
	if n, err := s.src.ReadAt(text, offset); n < len(text) {
		return Record{}, fmt.Errorf("reading a record again: %w", err)
	}
	return Record{s.format.Body, string(text)}, nil
}

// foreignFile recognises a file that is not plain text at all.
func foreignFile(head string) (Fault, bool) {
	switch {
	case strings.HasPrefix(head, "\xff\xfe"), strings.HasPrefix(head, "\xfe\xff"):
		return Fault{
			Line:        1,
			FirstColumn: 1,
			LastColumn:  1,
			Problem:     "the file starts with a byte-order mark and is in UTF-16",
			Fix:         "save it as ASCII",
		}, true
	case len(head) > 3 && (head[0] == 0 && head[2] == 0 || head[1] == 0 && head[3] == 0):
		return Fault{Line: 1, Problem: "every other byte is zero, as in UTF-16", Fix: "save the file as ASCII"}, true
	case strings.HasPrefix(head, "PK\x03\x04"), strings.HasPrefix(head, "\x1f\x8b"):
		return Fault{
			Problem: "the file is a spreadsheet or a compressed archive",
			Fix:     "send the records as plain text",
		}, true
	case tableHeader.MatchString(head):
		return Fault{
			Line:    1,
			Problem: "the file is a table, not fixed-width records",
			Fix:     "'records build' makes a record file from it",
		}, true
	}
	return Fault{}, false
}

// tableHeader is a short first line of separated words. A header record is longer, and has a date in it.
var tableHeader = regexp.MustCompile(`^[^\d\r\n]{1,40}[,;\t][^\d\r\n]{1,200}[\r\n]`)
