package datasystem

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
)

type canadianFile struct {
	*cri.File
	name cri.Name
}

func (l *load) openCanadian() error {
	file, err := cri.Read(l.upload.Body, cri.Options{Strict: l.upload.Strict})
	if err != nil {
		return err
	}
	l.layout, _ = LayoutNamed(file.Layout.Name) // every Canadian layout is one
	l.result.Layout = l.layout.Name
	l.result.Records = file.Count
	l.sound = file.Status == cri.FileOK
	l.result.warn(file.Warnings...)

	name, nameErr := cri.ParseName(l.upload.Name)
	if nameErr != nil {
		l.result.refuse(string(cri.InvalidFormat), fixedwidth.Fault{Problem: nameErr.Error()})
		name.CompanyCode = file.Header.Get(cri.CompanyCode)
	}
	l.file = &canadianFile{file, name}
	l.result.Sequence = name.Sequence
	claimed := l.config.companyWith(func(c *Company) string { return c.Code }, name.CompanyCode)
	switch {
	case nameErr != nil && !l.rehearsal:
		// A return file is named after the incoming file, so an upload with no name cannot be answered.
	case claimed == nil && l.upload.Sender != "" && l.configured != nil:
		return ErrWrongCompany
	default:
		if err := l.identify(claimed); err != nil {
			return err
		}
	}
	if l.company == nil && nameErr == nil {
		l.result.refuse(string(cri.InvalidFormat), fixedwidth.Fault{
			Problem: "no carrier has the company code " + name.CompanyCode,
			Fix:     "check the file's name, or give a carrier that company_code",
		})
	}
	l.result.refuse(string(file.Status), file.Faults...)
	if l.result.Status == string(file.Status) {
		l.result.Feedback = file.Feedback
	}
	if file.Header.Layout() != nil && file.Header.Get(cri.CompanyCode) != name.CompanyCode {
		l.result.refuse(string(cri.InvalidFormat), file.Header.Fault(1, cri.CompanyCode,
			"this is not the code in the file's name", "write "+name.CompanyCode))
	}
	if l.message != nil && !strings.EqualFold(l.message.Subject, cri.SubjectCRI) {
		l.result.refuse(string(cri.InvalidFormat), fixedwidth.Fault{
			Problem: fmt.Sprintf("the message's subject is %.80q", l.message.Subject),
			Fix:     "write CRI",
		})
	}
	return nil
}

func (f *canadianFile) refuseSequence(l *load) {
	if f.name.String() != l.upload.Name {
		return // the name is refused, and has no number
	}
	problem, fix := l.sequenceFault("sequence number")
	// BID-0028 v3 section 6.1 checks the sequence number before the file's contents.
	l.result.refuseFirst(string(cri.OutOfSequence), fixedwidth.Fault{Problem: problem, Fix: fix})
	l.result.Feedback = fmt.Sprintf("%06d %06d", f.name.Sequence, l.expected)
}

func (f *canadianFile) apply(p *posting, v *validation) { p.applyCanadian(v) }

func (f *canadianFile) answer(l *load, p *posting) error {
	notices, err := f.takeNotices(l, p)
	if err != nil {
		return err
	}
	serial, err := increment(p.tx, "return/"+l.company.ID)
	if err != nil {
		return err
	}
	name := f.name.Return(f.Layout, int(serial-1)%cri.MaxSequence+1)
	content := func(out io.Writer) error { return f.writeReturn(l, notices, out) }
	if err := l.keep(p.tx, name, content); err != nil || l.message == nil {
		return err
	}
	// ATID-0004 section 4.2.2 defines only two subjects, so RECORD ERROR also answers a file with no errors.
	reply := cri.Message{
		From:     cmp.Or(l.message.To, "data-system@example.invalid"),
		To:       l.message.From,
		Subject:  cri.SubjectFileError,
		Date:     l.upload.At,
		FileName: name,
	}
	if l.result.Accepted {
		reply.Subject = cri.SubjectRecordError
	}
	return l.keep(p.tx, name+".eml", func(out io.Writer) error { return reply.Write(out, content) })
}

// takeNotices collects the company's records that have left the waiting file, up to the number that the trailer can
// count.
func (f *canadianFile) takeNotices(l *load, p *posting) (notices []Entry, err error) {
	if !l.result.Accepted {
		return nil, nil
	}
	var numbers []string
	err = p.tx.Scan(Untold, l.company.ID, func(e Entry) error {
		if len(l.returned)+len(notices) < fixedwidth.MaxRecords {
			notices = append(notices, e)
			numbers = append(numbers, e.Number)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return notices, p.inBatches(numbers, func(number string) { p.drop(number, Untold, l.company.ID) })
}

func (f *canadianFile) writeReturn(l *load, notices []Entry, out io.Writer) error {
	f.Status = cri.Status(l.result.Status)
	f.Feedback = l.result.Feedback
	w := f.NewReturn(out, f.name.CompanyCode, l.upload.At)
	for _, notice := range notices {
		if err := w.Write(l.layout.Convert(notice.Record()), int(notice.Code)); err != nil {
			return err
		}
	}
	return writeReturned(w, l.returned, f.RecordAt)
}

// RecordWriter writes a file of any layout.
type RecordWriter interface {
	Write(record fixedwidth.Record, codes ...int) error
	Close() error
}

func writeReturned(w RecordWriter, all []returned, recordAt func(int64) (fixedwidth.Record, error)) error {
	for _, back := range all {
		record, err := recordAt(back.offset)
		if err != nil {
			return err
		}
		if err := w.Write(record, back.codeList()...); err != nil {
			return err
		}
	}
	return w.Close()
}
