package desk

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
	"github.com/e911twin/e911twin/services/datasystem"
)

// recordFile is an incoming or return file, of any layout, whose fields are known to be in the right columns.
type recordFile struct {
	layout   *datasystem.Layout
	records  func(func(fixedwidth.Line, fixedwidth.Record) error) error
	about    string
	returned bool
	notes    []string
}

func isRecordFile(head string) bool {
	head = strings.TrimLeft(head, "\r\n")
	return cri.IsMessage(head) && strings.Contains(strings.ToLower(head), "\nsubject:") || soir.IsFile(head) ||
		strings.HasPrefix(head, "H") && len(head) > 44 && head[32] == ':' && head[35] == ':'
}

func openRecordFile(name string, src fixedwidth.Source) (*recordFile, error) {
	head, err := fixedwidth.Head(src, 1024)
	if err != nil {
		return nil, err
	}
	if soir.IsReport(head) {
		return nil, fmt.Errorf("%s is a report with no records, to be read as it stands", name)
	} else if cri.IsMessage(head) {
		if _, src, err = datasystem.Unwrap(src); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	} else if soir.IsFile(head) {
		file, err := soir.Read(src, false)
		if err != nil {
			return nil, err
		}
		f := &recordFile{
			records: file.Records,
			about:   fmt.Sprintf("from %s, cycle %d", file.Header.Get(soir.CompanyName), file.Cycle),
		}
		return f, f.settle(name, soir.Name, file.Status == soir.CountMismatch, file.Faults)
	}
	file, err := cri.Read(src, cri.Options{Returned: true})
	if err != nil {
		return nil, err
	}
	f := &recordFile{records: file.Records, about: "from company " + file.Header.Get(cri.CompanyCode)}
	if status := file.Header.Get(cri.ReturnStatus); status != "" {
		f.returned = true
		f.about = strings.TrimSpace("an Error Return file, which lists only the records with errors: " +
			status + " " + file.Header.Get(cri.ErrorFeedback))
	}
	return f, f.settle(name, file.Layout.Name, file.Status == cri.CountMismatch, file.Faults)
}

// settle refuses a file with any error other than a wrong count, since its fields may be in the wrong columns.
func (f *recordFile) settle(name, layout string, miscounted bool, faults []fixedwidth.Fault) (err error) {
	if len(faults) > 1 || len(faults) == 1 && !miscounted {
		return fmt.Errorf("%s: %s ('records check' lists every fault)", name, faults[0])
	}
	for _, fault := range faults {
		f.notes = append(f.notes, fault.String())
	}
	f.layout, err = datasystem.LayoutNamed(layout)
	return err
}

// Shown is a record file as a table.
type Shown struct {
	*Table
	// About is what the header says, and Notes are what is wrong with the file.
	About string
	Notes []string
}

// Show reads a record file, an Error Return or confirmation file, or a message with one. The table's columns
// are those that ReadSites reads. The source must stay open while the table is used.
func Show(name string, src fixedwidth.Source) (*Shown, error) {
	file, err := openRecordFile(name, src)
	if err != nil {
		return nil, err
	}
	columns := []string{string(cri.Function), string(soir.Number)}
	for _, f := range file.layout.Body.Fields() {
		if f.Key != "" && f.Start > 11 {
			columns = append(columns, string(f.Key))
		}
	}
	each := func(visit func([]string, any) error) error {
		return file.records(func(_ fixedwidth.Line, record fixedwidth.Record) error {
			if file.returned && strings.HasPrefix(record.String(), cri.NoErrors) {
				return nil
			}
			cells := make([]string, len(columns), len(columns)+1)
			for i, column := range columns {
				cells[i] = record.Get(fixedwidth.Key(column))
			}
			cells[1] = datasystem.NumberOf(record)
			codes := record.Get(soir.ErrorCode)
			if file.returned {
				codes = record.Get(cri.Additional)
			}
			cells = append(cells, meanings(codes))
			return visit(cells, shownRecord{columns, cells})
		})
	}
	return &Shown{
		&Table{"records", append(slices.Clone(columns), meaningColumn), each}, file.layout.Name + ", " + file.about,
		file.notes,
	}, nil
}

const meaningColumn = "error_meaning"

func meanings(codes string) string {
	var all []string
	for text := range strings.FieldsSeq(codes) {
		code, _ := strconv.Atoi(text)
		all = append(all, datasystem.Code(code).Meaning())
	}
	return strings.Join(all, "; ")
}

type shownRecord struct{ columns, cells []string }

func (r shownRecord) MarshalJSON() ([]byte, error) {
	fields := map[string]string{meaningColumn: r.cells[len(r.columns)]}
	for i, column := range r.columns {
		fields[column] = r.cells[i]
	}
	return json.Marshal(fields)
}
