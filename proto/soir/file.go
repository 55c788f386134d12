package soir

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/fixedwidth"
)

// Status is a file notification's verdict on the file as a whole.
type Status string

// The statuses. Section 5.15 gives the first four refusals; the last two are for the rules of section 5.10,
// for which it gives no text.
const (
	FileOK           Status = "File OK"
	CountMismatch    Status = "Record Count Mismatch"
	CycleMismatch    Status = "Cycle Mismatch"
	NoHeader         Status = "Header Record Not Found"
	NoTrailer        Status = "Trailer Record Not Found"
	InvalidCharacter Status = "Invalid Character"
	InvalidFormat    Status = "Invalid Format"
)

// File is a file that has been checked as a whole. Its records stay in the source.
type File struct {
	// Header is zero if missing.
	Header fixedwidth.Record
	Date   time.Time
	Cycle  int
	Count  int
	// Status is for the first of the Faults.
	Status           Status
	Faults, Warnings []fixedwidth.Fault

	survey *fixedwidth.Survey
}

// IsFile says whether a file that starts with head looks like a SOIR file, even one without its header.
func IsFile(head string) bool {
	head = strings.TrimLeft(strings.TrimPrefix(strings.TrimPrefix(head, "\xff\xfe"), "\xfe\xff"), "\r\n\x00")
	width := Format.Body.Width()
	return strings.HasPrefix(head, "UHL") || strings.HasPrefix(head, "U\x00H\x00L") ||
		len(head) >= width && head[width-1] == '*'
}

// Read checks a file's characters, lengths, header, trailer and count. Records may end with CR, LF, both or nothing;
// strict refuses anything after the trailer's end. The error is for a failure to read, not for a bad file.
func Read(src fixedwidth.Source, strict bool) (*File, error) {
	survey, err := Format.Survey(src)
	if err != nil {
		return nil, err
	}
	f := &File{Status: FileOK, Count: survey.Lines, survey: survey}
	f.refuse(InvalidCharacter, survey.Characters...)
	f.readHeader()
	if !survey.Partial && survey.Lines > 0 {
		f.readTrailer()
	}
	f.refuse(InvalidFormat, survey.Lengths...)
	if strict {
		f.refuse(InvalidFormat, survey.Endings...)
	} else {
		f.Warnings = survey.Endings
	}
	if f.Status != FileOK {
		return f, nil
	}
	f.checkEnd(survey.First)
	f.checkEnd(survey.Last)
	return f, survey.Records(func(line fixedwidth.Line, _ fixedwidth.Record) error {
		f.checkEnd(line)
		return nil
	})
}

// Records visits the data records of a file whose status is FileOK.
func (f *File) Records(visit func(fixedwidth.Line, fixedwidth.Record) error) error {
	return f.survey.Records(visit)
}

// RecordAt reads again the record that Records found at an offset.
func (f *File) RecordAt(offset int64) (fixedwidth.Record, error) { return f.survey.RecordAt(offset) }

// FirstCompanyID is the company ID of the first data record, which may name the sender of a file whose header does not.
func (f *File) FirstCompanyID() string {
	first := f.survey.First
	if f.Header.Layout() == nil {
		return Format.Body.Read(first.Text).Get(CompanyID)
	}
	id := ""
	_ = f.Records(func(_ fixedwidth.Line, record fixedwidth.Record) error { // a file that cannot be read names nobody
		id = record.Get(CompanyID)
		return io.EOF
	})
	return id
}

func (f *File) refuse(status Status, faults ...fixedwidth.Fault) {
	if len(faults) > 0 && f.Status == FileOK {
		f.Status = status
	}
	f.Faults = append(f.Faults, faults...)
}

func (f *File) checkEnd(line fixedwidth.Line) {
	width := len(line.Text)
	if !strings.HasSuffix(line.Text, "*") && len(f.Faults) < 20 {
		f.refuse(InvalidFormat, fixedwidth.Fault{
			Line:        line.Number,
			FirstColumn: width,
			LastColumn:  width,
			Field:       endOfRecord.Name,
			Found:       line.Text[width-1:],
			Problem:     "the record does not end with an asterisk",
			Fix:         "write * here",
		})
	}
}

func (f *File) readHeader() {
	first := f.survey.First
	switch {
	case f.survey.Lines == 0 && f.survey.Partial:
		return
	case !strings.HasPrefix(first.Text, "UHL"):
		f.refuse(NoHeader, fixedwidth.Fault{
			Line:    first.Number,
			Problem: "the file does not start with a header",
			Fix:     "start it with a UHL record",
		})
		return
	}
	f.Count--
	f.Header = Format.Header.Read(first.Text)
	var err error
	if f.Date, err = time.Parse(DateFormat, f.Header.Raw(ExtractDate)); err != nil {
		f.refuse(InvalidFormat, f.Header.Fault(first.Number, ExtractDate, "this is not a date", "write MMDDYY"))
	}
	cycle, err := strconv.ParseUint(f.Header.Get(Cycle), 10, 32)
	f.Cycle = int(cycle)
	if err != nil {
		f.refuse(InvalidFormat, f.Header.Fault(first.Number, Cycle, "this is not a number", "count files from 000001"))
	}
}

func (f *File) readTrailer() {
	last := f.survey.Last
	// Section 5.13 prints UHL for the trailer; NENA's exchange format, which it follows, has UTL.
	if last == f.survey.First || !strings.HasPrefix(last.Text, "UTL") && !strings.HasPrefix(last.Text, "UHL") {
		f.refuse(NoTrailer, fixedwidth.Fault{
			Line:    last.Number,
			Problem: "the last record is not a trailer",
			Fix:     "end the file with a UTL record, or send it again if it was cut short",
		})
		return
	}
	f.Count--
	trailer := Format.Trailer.Read(last.Text)
	stated, err := strconv.ParseUint(trailer.Get(RecordCount), 10, 32)
	if (err != nil || int(stated) != f.Count) && len(f.survey.Lengths) == 0 {
		f.refuse(CountMismatch,
			trailer.Fault(last.Number, RecordCount, fmt.Sprintf("the file has %d data records", f.Count),
				fmt.Sprintf("write %06d, or find the records that were lost or added", f.Count)))
	}
}

// Writer writes a file record by record, each ended by CRLF.
type Writer struct {
	out    io.Writer
	header fixedwidth.Record
	count  int
	err    error
}

// NewWriter starts a file. The trailer repeats the header's date and company.
func NewWriter(out io.Writer, header fixedwidth.Record) *Writer {
	w := &Writer{out: out, header: header}
	_ = w.put(header) // the error is kept
	return w
}

// Write adds a data record. The first of any codes marks it as in error, as in a confirmation file (section 6.2.1).
func (w *Writer) Write(record fixedwidth.Record, codes ...int) error {
	if len(codes) > 0 && w.err == nil {
		record, w.err = record.With(ErrorCode, fmt.Sprintf("%03d", codes[0]))
		if w.err == nil {
			record = record.Must(ErrorFlag, "E")
		}
	}
	w.count++
	return w.put(record)
}

// Close writes the trailer. It does not close the underlying writer.
func (w *Writer) Close() error {
	trailer := Format.Trailer.New()
	for key, value := range map[fixedwidth.Key]string{
		ExtractDate: w.header.Raw(ExtractDate),
		CompanyName: w.header.Raw(CompanyName),
		RecordCount: strconv.Itoa(w.count),
	} {
		if w.err == nil {
			trailer, w.err = trailer.With(key, value)
		}
	}
	return w.put(trailer)
}

func (w *Writer) put(record fixedwidth.Record) error {
	if w.err == nil {
		_, w.err = io.WriteString(w.out, record.String()+"\r\n")
	}
	return w.err
}
