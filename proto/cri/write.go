package cri

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/fixedwidth"
)

// NoErrors is the one record in the Error Return file of a faultless file.
const NoErrors = "No errors found"

// MaxCodes is how many error codes a returned record carries.
const MaxCodes = 3

// Writer writes a file record by record.
type Writer struct {
	out     io.Writer
	trailer fixedwidth.Record
	count   int
	err     error
	filler  string // written by Close if nothing else was
}

// NewWriter starts a file with a header of the layout. The trailer repeats the header's time.
func (l *Layout) NewWriter(out io.Writer, header fixedwidth.Record) *Writer {
	w := &Writer{out: out}
	w.trailer, w.err = l.Trailer.New().With(Stamp, header.Raw(Stamp))
	if w.err == nil {
		_, w.err = io.WriteString(out, header.String())
	}
	return w
}

// NewReturn starts the Error Return file that answers f, with its status and feedback. It repeats f's header and
// trailer (BID-0028 v3 section 6.6). If they are unreadable, it builds them from code and now.
func (f *File) NewReturn(out io.Writer, companyCode string, now time.Time) *Writer {
	header := f.Header
	if header.Layout() == nil {
		header = f.Layout.Header.New()
	}
	if _, err := time.Parse(StampFormat, header.Raw(Stamp)); err != nil {
		header = header.Must(Stamp, now.Format(StampFormat))
	}
	header, errCode := header.With(CompanyCode, companyCode)
	header, errStatus := header.With(ReturnStatus, string(f.Status))
	header, errFeedback := header.With(ErrorFeedback, f.Feedback)
	if err := errors.Join(errCode, errStatus, errFeedback); err != nil {
		return &Writer{err: err}
	}
	w := f.Layout.NewWriter(out, header)
	if _, err := time.Parse(StampFormat, f.Trailer.Raw(Stamp)); err == nil {
		w.trailer = w.trailer.Must(Stamp, f.Trailer.Raw(Stamp))
	}
	if f.Status == FileOK {
		w.filler = f.Layout.Body.Read(NoErrors).String()
	}
	return w
}

// Write adds a transaction record. Any codes, up to MaxCodes, replace its additional information.
func (w *Writer) Write(record fixedwidth.Record, codes ...int) error {
	if len(codes) > 0 && w.err == nil {
		var texts []string
		for _, code := range codes[:min(len(codes), MaxCodes)] {
			texts = append(texts, fmt.Sprintf("%03d", code))
		}
		record, w.err = record.With(Additional, strings.Join(texts, " "))
	}
	w.count++
	return w.put(record.String())
}

// Close writes the trailer. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.count == 0 && w.filler != "" {
		w.count++
		_ = w.put(w.filler) // the error is kept
	}
	if w.err == nil {
		w.trailer, w.err = w.trailer.With(RecordCount, strconv.Itoa(w.count))
	}
	return w.put(w.trailer.String())
}

func (w *Writer) put(text string) error {
	if w.err == nil {
		_, w.err = io.WriteString(w.out, "\r"+text)
	}
	return w.err
}
