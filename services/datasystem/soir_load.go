package datasystem

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
)

type soirFile struct {
	*soir.File
	unlocks map[string]bool
	images  []image
}

// image holds only the parts of an entry that Image needs. This saves memory when a file is sent twice, since every
// record then has one.
type image struct {
	number nanp.Number
	esn    int
	packed string
}

func (l *load) openSOIR() error {
	read, err := soir.Read(l.upload.Body, l.upload.Strict)
	if err != nil {
		return err
	}
	file := &soirFile{File: read, unlocks: map[string]bool{}}
	l.file = file
	l.layout = soirLayout
	l.sound = file.Status == soir.FileOK
	l.result.Layout = soir.Name
	l.result.Records = file.Count
	l.result.Sequence = file.Cycle
	l.result.warn(file.Warnings...)
	l.result.refuse(string(file.Status), file.Faults...)

	name := file.Header.Get(soir.CompanyName)
	claimed := l.config.companyWith(func(c *Company) string { return c.foldedName }, fixedwidth.Fold(name))
	firstID := file.FirstCompanyID()
	if claimed == nil && l.upload.Sender == "" {
		claimed = l.config.companyWith(func(c *Company) string { return c.NENAID }, firstID)
	}
	if err := l.identify(claimed); err != nil {
		return err
	}
	if l.company == nil && l.sound {
		l.result.refuse(string(soir.InvalidFormat), file.Header.Fault(1, soir.CompanyName,
			fmt.Sprintf("no carrier has this name or the NENA ID %q", firstID),
			"write the carrier's name as the scenario has it"))
	}
	if !l.sound {
		return nil
	}
	if file.Count == 0 { // section 5.10
		l.result.refuse(string(soir.InvalidFormat), fixedwidth.Fault{
			Line:    2,
			Problem: "the file has no data records",
			Fix:     "send at least one",
		})
	}
	return file.Records(func(_ fixedwidth.Line, record fixedwidth.Record) error {
		if record.Get(soir.Function) == "U" {
			file.unlocks[strings.Clone(NumberOf(record))] = true
		}
		return nil
	})
}

func (f *soirFile) refuseSequence(l *load) {
	if f.Cycle != 0 || l.sound {
		problem, fix := l.sequenceFault("cycle")
		l.result.refuse(string(soir.CycleMismatch), f.Header.Fault(1, soir.Cycle, problem, fix))
	}
}

func (f *soirFile) apply(p *posting, v *validation) {
	sent := v.record
	defer func() { v.record = sent }()
	// A record that was corrected in a confirmation file still carries its old code.
	if v.get(soir.ErrorCode)+v.get(soir.ErrorFlag) != "" {
		v.record = v.record.Must(soir.ErrorCode, "").Must(soir.ErrorFlag, "")
	}
	// Table G has no code for a bad date, and the rules on completion dates need one.
	if v.get(soir.Function) != "E" && CompletionDate(v.record).IsZero() {
		v.advise(soir.ExtractDate, "this is not a date, so the header's is used", "write MMDDYY")
		v.record = v.record.Must(soir.ExtractDate, f.Date.Format(soir.DateFormat))
	}
	p.applySOIR(v)
	if v.image != nil && v.image.Layout == soir.Name {
		f.images = append(f.images, image{v.number(), v.image.ESN, v.image.Packed})
	}
	if esn := v.get(soir.ESN); esn != "" && v.esn != 0 && leadingNumber(esn) != v.esn {
		v.advise(soir.ESN, "the MSAG gives the address another ESN, by which its calls route", "leave the field blank")
	}
}

func (f *soirFile) answer(l *load, p *posting) error {
	name := func(kind string) string {
		return fmt.Sprintf("%s-%06d-%s.txt", cmp.Or(l.company.NENAID, "SOIR"), f.Cycle, kind)
	}
	notification := soir.Notification{
		Processed:     l.upload.At,
		Status:        soir.Status(l.result.Status),
		Cycle:         f.Cycle,
		ExpectedCycle: l.expected,
		Records:       f.Count,
	}
	if !l.result.Accepted {
		return l.keep(p.tx, name("refusal"), notification.WriteText)
	}
	if err := l.keep(p.tx, name("notification"), notification.WriteText); err != nil {
		return err
	}
	// Section 6.1 sorts errors by number.
	slices.SortStableFunc(l.returned, func(a, b returned) int { return cmp.Compare(a.number, b.number) })
	err := l.keep(p.tx, name("confirmation"), func(out io.Writer) error {
		return writeReturned(soir.NewWriter(out, f.Header), l.returned, f.RecordAt)
	})
	if err != nil {
		return err
	}
	l.statistics.Run = l.upload.At
	l.statistics.Received = f.Count
	l.statistics.Meanings = map[int]string{}
	for code, meaning := range soirMeanings {
		l.statistics.Meanings[int(code)] = meaning
	}
	if err := l.keep(p.tx, name("statistics"), l.statistics.WriteText); err != nil || len(f.images) == 0 {
		return err
	}
	return l.keep(p.tx, name("images"), f.writeImages)
}

// writeImages has a file of its own, since section 6.2.1 keeps the confirmation file to the records in error.
// As in an extract, the cycle is 0 so that it cannot be loaded by mistake.
func (f *soirFile) writeImages(out io.Writer) error {
	slices.SortStableFunc(f.images, func(a, b image) int { return cmp.Compare(a.number, b.number) })
	w := soir.NewWriter(out, f.Header.Must(soir.Cycle, "0"))
	for _, i := range slices.Compact(f.images) {
		if err := w.Write(Entry{Layout: soir.Name, Packed: i.packed, ESN: i.esn}.Image()); err != nil {
			return err
		}
	}
	return w.Close()
}
