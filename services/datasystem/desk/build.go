package desk

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	"github.com/e911twin/e911twin/services/datasystem"
)

// Cover is a file's header information: everything but its records.
type Cover struct {
	*datasystem.Composer
	Sequence int
	// Contact and Phone identify the person to ask about a Canadian file.
	Contact string
	Phone   nanp.Number
	// MailFrom and MailTo, if set, put a Canadian file in an e-mail message.
	MailFrom, MailTo string
}

// NewCover returns a cover with a placeholder contact, whose number is in the range reserved for fiction.
func NewCover(composer *datasystem.Composer, sequence int) Cover {
	return Cover{Composer: composer, Sequence: sequence, Contact: "DATA DESK", Phone: nanp.New(416, 555, 100)}
}

// FileName returns the name that a Canadian file must have. For SOIR the name is only a suggestion.
func (c Cover) FileName() string {
	if c.Layout.Canadian == nil {
		return fmt.Sprintf("%s-%06d.txt", c.Company.NENAID, c.Sequence)
	}
	return cri.Name{CompanyCode: c.Company.Code, Sequence: c.Sequence}.String()
}

// Path is where Build writes the file, or the message that carries it.
func (c Cover) Path(dir string) string {
	if c.MailFrom != "" {
		return filepath.Join(dir, c.FileName()+".eml")
	}
	return filepath.Join(dir, c.FileName())
}

// Check returns an error if no valid file can have this cover.
func (c Cover) Check() error {
	if c.MailFrom != "" && c.Layout.Canadian == nil {
		return errors.New("only Canadian files travel by e-mail")
	}
	_, err := c.NewWriter(io.Discard)
	return errors.Join(c.Layout.CheckSequence(c.Sequence), err)
}

// NewWriter starts the file with its header.
func (c Cover) NewWriter(out io.Writer) (datasystem.RecordWriter, error) {
	header := c.Layout.Header.New()
	var err error
	set := func(key fixedwidth.Key, value string) {
		if err == nil {
			header, err = header.With(key, fixedwidth.Fold(value))
		}
	}
	if c.Layout.Canadian == nil {
		if c.Company.NENAID == "" {
			return nil, fmt.Errorf("carrier %s needs a nena_id in the scenario for SOIR files", c.Company.ID)
		}
		set(soir.ExtractDate, c.Date.Format(soir.DateFormat))
		set(soir.CompanyName, c.Company.Name)
		set(soir.Cycle, strconv.Itoa(c.Sequence))
		return soir.NewWriter(out, header), err
	}
	if c.Company.Code == "" {
		return nil, fmt.Errorf("carrier %s needs a company_code in the scenario for Canadian files", c.Company.ID)
	}
	set(cri.CompanyCode, c.Company.Code)
	set(cri.ContactName, c.Contact)
	set(cri.ContactNumber, c.Phone.String())
	set(cri.Stamp, c.Date.Format(cri.StampFormat))
	return c.Layout.Canadian.NewWriter(out, header), err
}

// Built is the outcome of making a file. File is empty if there were faults, or nothing to send.
type Built struct {
	File    string `json:"file"`
	Records int    `json:"records"`
	// Faults and Warnings refer to lines of the carrier's list.
	Faults   []fixedwidth.Fault `json:"faults"`
	Warnings []fixedwidth.Fault `json:"warnings"`
}

// WriteText names the file, or lists the faults.
func (b *Built) WriteText(w io.Writer) error {
	text := fmt.Sprintf("Wrote %s (records: %d)\n", b.File, b.Records)
	if b.File == "" {
		text = "No file was written.\n"
	}
	for _, fault := range b.Faults {
		text += "  " + fault.String() + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// Build sorts records by number and writes them as a file in dir, if the system would accept every one.
func Build(ctx context.Context, system *datasystem.System, cover Cover, items []Item, dir string) (*Built, error) {
	slices.SortStableFunc(items, func(a, b Item) int {
		return cmp.Compare(datasystem.NumberOf(a.Record), datasystem.NumberOf(b.Record))
	})
	text := bytes.NewBuffer(make([]byte, 0, (len(items)+2)*(cover.Layout.Body.Width()+2)))
	w, err := cover.NewWriter(text)
	for i := 0; i < len(items) && err == nil; i++ {
		err = w.Write(items[i].Record)
	}
	if err == nil {
		err = w.Close()
	}
	if err != nil {
		return nil, err
	}
	name := cover.FileName()
	result, err := system.Check(ctx, datasystem.Upload{
		Name:   name,
		Body:   bytes.NewReader(text.Bytes()),
		At:     cover.Date,
		Sender: cover.Company.ID,
	})
	if err != nil {
		return nil, err
	}
	built := &Built{Records: len(items), Faults: []fixedwidth.Fault{}, Warnings: inList(result.Warnings, items)}
	const heldForUnlock = 755
	for _, fault := range inList(result.Faults, items) {
		if fault.Code == heldForUnlock && result.Omitted == 0 {
			built.Warnings = append(built.Warnings, fault)
		} else {
			built.Faults = append(built.Faults, fault)
		}
	}
	if len(built.Faults) > 0 {
		return built, nil
	}
	built.File = cover.Path(dir)
	return built, cover.save(built.File, text.Bytes())
}

// save writes the file, but refuses to replace one that has other records. The user did not choose the name, so may not
// know that it is taken, and the file may be the only copy of one that has been sent.
func (c Cover) save(path string, records []byte) error {
	if !c.mayReplace(path, records) {
		return fmt.Errorf("%s already exists with other contents; move it away, or give another --out or --sequence",
			path)
	}
	content := func(out io.Writer) error {
		_, err := out.Write(records)
		return err
	}
	if c.MailFrom == "" {
		return WriteFile(path, content)
	}
	message := cri.Message{
		From:     c.MailFrom,
		To:       c.MailTo,
		Subject:  cri.SubjectCRI,
		Date:     c.Date,
		FileName: c.FileName(),
	}
	return WriteFile(path, func(out io.Writer) error { return message.Write(out, content) })
}

// mayReplace reports whether the path is free, or has the same records. It ignores the header, which has the time at
// which the file was built.
func (c Cover) mayReplace(path string, records []byte) bool {
	if outfile.IsStream(path) {
		return true
	}
	old, err := os.ReadFile(path)
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	if c.MailFrom != "" {
		var attachment bytes.Buffer
		if _, err := cri.ReadMessage(bytes.NewReader(old), &attachment); err != nil {
			return false
		}
		old = attachment.Bytes()
	}
	header := c.Layout.Header.Width()
	return len(old) == len(records) && bytes.Equal(old[header:], records[header:])
}

// inList changes the faults' line numbers from those of the built file to those of the carrier's list.
func inList(faults []fixedwidth.Fault, items []Item) []fixedwidth.Fault {
	for i := range faults {
		f := &faults[i]
		index := f.Line - 2
		f.Line = 0
		f.FirstColumn = 0
		f.LastColumn = 0
		if 0 <= index && index < len(items) {
			f.Line = items[index].Line
			if f.Line == 0 {
				f.Problem = "in the delete of " + datasystem.NumberOf(items[index].Record) + ", " + f.Problem
			}
		}
	}
	return faults
}
