package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// Limits on what a workbook unpacks to. archive/zip fails a part that outgrows its declared size,
// so the declared sizes can be trusted.
const (
	maxUnpackedBytes = 1 << 30
	maxStringsBytes  = 256 << 20
	maxSettingsBytes = 16 << 20
	maxPackingRatio  = 200
)

// workbook reads XLSX directly, because the row iterator of excelize does not give a cell's number
// format, and only that tells 0.5 seconds from half a day.
type workbook struct {
	parts   map[string]*zip.File
	sheets  []sheetEntry
	strings []string
	styles  []cellFormat
	is1904  bool
}

type sheetEntry struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

func (r *Reader) startWorkbook(size int64) error {
	book, err := openWorkbook(r.file, size)
	if err != nil {
		return err
	}
	var names, others []string
	var chosen string
	var failure error
	var widestSheet *recording
	widest := -1
	for _, entry := range book.sheets {
		names = append(names, entry.Name)
		if wanted := r.options.Sheet; !strings.EqualFold(wanted, entry.Name) &&
			(wanted != "" || strings.Contains(strings.ToLower(entry.State), "hidden")) {
			continue
		}
		sheet, err := book.openSheet(entry.part)
		if err != nil {
			return err
		}
		seen := &recording{source: sheet}
		header, err := findHeader(seen, r.options)
		switch {
		case err == nil && r.source == nil:
			r.source = sheet
			r.header = header
			chosen = entry.Name
		case err == nil:
			others = append(others, entry.Name)
		case !errors.Is(err, ErrNoHeader) && !errors.Is(err, errEmpty):
			return fmt.Errorf("sheet %q: %w", entry.Name, err)
		case header.filled() > widest:
			widest = header.filled()
			widestSheet = seen
			failure = fmt.Errorf("sheet %q: %w", entry.Name, err)
		}
	}
	if len(others) > 0 {
		r.notes = append(r.notes, fmt.Sprintf("only sheet %q was read; %q would also fit", chosen, others))
	}
	switch {
	case r.source != nil, r.startAtData(widestSheet):
		return nil
	case failure != nil:
		return failure
	}
	return fmt.Errorf("no sheet %q; the workbook has %q", r.options.Sheet, names)
}

func openWorkbook(file io.ReaderAt, size int64) (*workbook, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, damaged(err)
	}
	book := &workbook{parts: map[string]*zip.File{}}
	var unpacked uint64
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, maxUnpackedBytes+1)
		book.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if unpacked > maxUnpackedBytes || unpacked > maxSettingsBytes && unpacked > maxPackingRatio*uint64(size) {
		return nil, fmt.Errorf(
			"the workbook unpacks to more than the limit of %d GiB or %d times its size; save the sheet as CSV",
			maxUnpackedBytes>>30, maxPackingRatio)
	}
	if book.parts["xl/workbook.xml"] == nil {
		return nil, errors.New("this is a zip archive but not an XLSX workbook; unpack it, or save it as .xlsx or CSV")
	}
	return book, book.readIndex()
}

func (b *workbook) readIndex() error {
	var index struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []sheetEntry `xml:"sheets>sheet"`
	}
	var links struct {
		Links []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := b.decodePart("xl/workbook.xml", &index); err != nil {
		return err
	}
	if err := b.decodePart("xl/_rels/workbook.xml.rels", &links); err != nil {
		return err
	}
	if len(index.Sheets) > MaxColumns {
		return fmt.Errorf("more than the limit of %d sheets", MaxColumns)
	}
	b.is1904 = index.Properties.Date1904
	byID := map[string]string{}
	byType := map[string]string{}
	for _, link := range links.Links {
		part, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		byID[link.ID] = part
		byType[path.Base(link.Type)] = part
	}
	for _, entry := range index.Sheets {
		entry.part = byID[entry.ID]
		b.sheets = append(b.sheets, entry)
	}
	return errors.Join(b.readStyles(byType["styles"]), b.readStrings(byType["sharedStrings"]))
}

func (b *workbook) openPart(name string, limit uint64) (io.Reader, error) {
	part := b.parts[name]
	if part == nil {
		return nil, damaged(fmt.Errorf("the part %q is missing", name))
	}
	if part.UncompressedSize64 > limit {
		return nil, fmt.Errorf("the workbook's %s is larger than the limit of %d MiB; save the sheet as CSV", name,
			limit>>20)
	}
	in, err := part.Open()
	return in, damaged(err)
}

func (b *workbook) decodePart(name string, into any) error {
	in, err := b.openPart(name, maxSettingsBytes)
	if err != nil {
		return err
	}
	return damaged(xml.NewDecoder(in).Decode(into))
}

func (b *workbook) readStrings(name string) error {
	if b.parts[name] == nil {
		return nil
	}
	in, err := b.openPart(name, maxStringsBytes)
	if err != nil {
		return err
	}
	tokens := newTokens(in)
	for {
		start, err := tokens.nextStart()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if start.Name.Local == "si" {
			tokens.renew()
			content, err := tokens.content()
			if err != nil {
				return err
			}
			b.strings = append(b.strings, clean(unescape(content.text)))
		}
	}
}

func damaged(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the workbook is damaged: %w", err)
}
