package cri

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/e911twin/e911twin/proto/fixedwidth"
)

// Status is an Error Return file's verdict on the file as a whole (BID-0028 v3 sections 5.8.1 and 6.7.1).
type Status string

// The statuses.
const (
	FileOK           Status = "File OK"
	NoHeader         Status = "No Header record"
	NoTrailer        Status = "No Trailer record"
	InvalidCharacter Status = "Invalid Character"
	InvalidFormat    Status = "Invalid Format"
	OutOfSequence    Status = "File Out of Sequence"
	CountMismatch    Status = "Record Count Mismatch"
)

// Options change what Read accepts.
type Options struct {
	// Strict refuses any record ends but one CR between records.
	Strict bool
	// Returned accepts an Error Return file, which has lower case and may have no transaction records.
	Returned bool
}

// File is a file that has been checked as a whole. Its records stay in the source.
type File struct {
	Layout *Layout
	// Header and Trailer are zero if missing or unreadable.
	Header, Trailer fixedwidth.Record
	Count           int
	// Status is for the first of the Faults, in the order of BID-0028 v3 section 6.1.
	Status           Status
	Feedback         string
	Faults, Warnings []fixedwidth.Fault

	survey *fixedwidth.Survey
}

// Read finds a file's layout and checks its characters, lengths, header, trailer and count.
// The error is for a failure to read, not for a bad file.
func Read(src fixedwidth.Source, options Options) (*File, error) {
	head, err := fixedwidth.Head(src, 4096)
	if err != nil {
		return nil, err
	}
	f := &File{Layout: detect(head), Status: FileOK}
	format := f.Layout.Format
	format.AnyCase = options.Returned
	if f.survey, err = format.Survey(src); err != nil {
		return nil, err
	}
	f.refuse(InvalidCharacter, f.survey.Characters...)
	if !f.survey.Partial {
		f.readEnds()
	}
	f.refuse(InvalidFormat, f.survey.Lengths...)
	if options.Strict {
		f.refuse(InvalidFormat, f.survey.Endings...)
	} else {
		f.Warnings = f.survey.Endings
	}
	f.checkHeader(options)
	f.checkTrailer(options)
	return f, nil
}

// Records visits the transaction records of a file whose status is FileOK.
func (f *File) Records(visit func(fixedwidth.Line, fixedwidth.Record) error) error {
	return f.survey.Records(visit)
}

// RecordAt reads again the record that Records found at an offset.
func (f *File) RecordAt(offset int64) (fixedwidth.Record, error) { return f.survey.RecordAt(offset) }

// detect finds the layout from the first line whose length matches one exactly. If none does, trailing spaces were
// probably trimmed, and it takes the narrowest layout that holds the longest line.
func detect(head string) *Layout {
	layouts := Layouts()
	longest := 0
	lines := strings.FieldsFunc(head, func(c rune) bool { return c == '\r' || c == '\n' })
	for _, line := range lines[:min(len(lines), 3)] {
		length := utf8.RuneCountInString(line)
		if at := slices.IndexFunc(layouts, func(l *Layout) bool { return l.Body.Width() == length }); at >= 0 {
			return layouts[at]
		}
		longest = max(longest, utf8.RuneCountInString(strings.TrimRight(line, " ")))
	}
	for _, layout := range slices.Backward(layouts) {
		if longest > 280 && longest <= layout.Body.Width() {
			return layout
		}
	}
	return Bell363
}

func (f *File) refuse(status Status, faults ...fixedwidth.Fault) {
	if len(faults) > 0 && f.Status == FileOK {
		f.Status = status
	}
	f.Faults = append(f.Faults, faults...)
}

func (f *File) readEnds() {
	s := f.survey
	f.Count = s.Lines
	unreadable := func(line fixedwidth.Line) bool {
		return slices.ContainsFunc(s.Characters, func(c fixedwidth.Fault) bool {
			return c.Line == line.Number && c.Field != ""
		})
	}
	if s.Lines == 0 {
		f.refuse(NoHeader, fixedwidth.Fault{
			Problem: "the file is empty",
			Fix:     "send a header, at least one transaction and a trailer",
		})
		return
	}
	if s.First.Text[0] != 'H' {
		f.refuse(NoHeader, fixedwidth.Fault{
			Line:        s.First.Number,
			FirstColumn: 1,
			LastColumn:  1,
			Problem:     "the first record is not a header",
			Fix:         "start the file with a record of type H",
		})
	} else {
		f.Count--
		if !unreadable(s.First) {
			f.Header = f.Layout.Header.Read(s.First.Text)
		}
	}
	if s.Last.Text[0] != 'T' {
		f.refuse(NoTrailer, fixedwidth.Fault{
			Line:        s.Last.Number,
			FirstColumn: 1,
			LastColumn:  1,
			Problem:     "the last record is not a trailer",
			Fix:         "end the file with a record of type T, or send it again if it was cut short",
		})
	} else {
		f.Count--
		if !unreadable(s.Last) {
			f.Trailer = f.Layout.Trailer.Read(s.Last.Text)
		}
	}
}

var (
	contactPattern = regexp.MustCompile(`^\d{3}-\d{3}-\d{4}$`)
	stampPattern   = regexp.MustCompile(`^\d\d(:\d\d){4}$`)
)

func (f *File) checkStamp(line int, r fixedwidth.Record) {
	if _, err := time.Parse(StampFormat, r.Raw(Stamp)); err != nil || !stampPattern.MatchString(r.Raw(Stamp)) {
		f.refuse(InvalidFormat,
			r.Fault(line, Stamp, "this is not a date and time", "write YY:MM:DD:HH:MM, as in 26:01:15:09:30"))
	}
}

func (f *File) checkHeader(options Options) {
	if f.Header.Layout() == nil || options.Returned {
		return
	}
	line := f.survey.First.Number
	if !contactPattern.MatchString(f.Header.Raw(ContactNumber)) {
		f.refuse(InvalidFormat, f.Header.Fault(line, ContactNumber, "this is not a telephone number",
			"write NPA-NXX-LINE, as in 416-555-0100"))
	}
	f.checkStamp(line, f.Header)
	for _, key := range []fixedwidth.Key{ReturnStatus, ErrorFeedback} {
		if f.Header.Get(key) != "" {
			f.refuse(InvalidFormat,
				f.Header.Fault(line, key, "only an Error Return file fills this field", "leave it blank"))
		}
	}
}

func (f *File) checkTrailer(options Options) {
	if f.Trailer.Layout() == nil {
		return
	}
	line := f.survey.Last.Number
	f.checkStamp(line, f.Trailer)
	stated, err := strconv.ParseUint(f.Trailer.Get(RecordCount), 10, 32)
	fix := fmt.Sprintf("write %06d, or find the records that were lost or added", f.Count)
	switch {
	case f.Count > fixedwidth.MaxRecords:
		f.refuse(InvalidFormat,
			f.Trailer.Fault(line, RecordCount, "the file has more records than a trailer can count", "split it"))
	case err != nil:
		f.refuse(InvalidFormat, f.Trailer.Fault(line, RecordCount, "this is not a number", fix))
	case int(stated) != f.Count:
		if f.Status == FileOK {
			// Both specifications' examples put the records received first, whatever BID-0028's prose says.
			f.Feedback = fmt.Sprintf("%06d %06d", f.Count, stated)
		}
		f.refuse(CountMismatch, f.Trailer.Fault(line, RecordCount,
			fmt.Sprintf("the trailer counts %d transaction records, and the file has %d", stated, f.Count), fix))
	case f.Count == 0 && !options.Returned:
		f.refuse(InvalidFormat, fixedwidth.Fault{
			Line:    line,
			Problem: "the file has no transaction records",
			Fix:     "send at least one",
		})
	}
}
