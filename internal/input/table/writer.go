package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/e911twin/e911twin/internal/outfile"
)

// Cell is a value to write. The zero Cell is empty.
type Cell struct {
	text     string
	number   float64
	isNumber bool
}

// Text is a cell that a spreadsheet never runs as a formula.
func Text(text string) Cell { return Cell{text: text} }

// Int is a whole number.
func Int[T ~int | ~int32 | ~int64 | ~uint16 | ~uint32 | ~uint64](n T) Cell {
	return Cell{text: fmt.Sprintf("%d", n), number: float64(n), isNumber: true}
}

// Number is a number in full precision. NaN and the infinities, which spreadsheets lack, are left empty.
func Number(x float64) Cell {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return Cell{}
	}
	format := byte('f')
	if size := math.Abs(x); size != 0 && size < 1e-9 || size > 1e20 {
		format = 'E'
	}
	return Cell{text: strconv.FormatFloat(x, format, -1, 64), number: x, isNumber: true}
}

// Writer writes a table row by row. Nothing is certain to be written until Close returns nil.
type Writer struct {
	write  func([]Cell) error
	finish func() error
	err    error
}

// Write adds a row. After an error every later call, and Close, returns it.
func (w *Writer) Write(cells ...Cell) error {
	if w.err == nil {
		w.err = w.write(cells)
	}
	return w.err
}

// Close completes the table.
func (w *Writer) Close() error {
	if finish := w.finish; finish != nil {
		w.finish = nil
		if err := finish(); w.err == nil {
			w.err = err
		}
	}
	return w.err
}

// Discard gives up a table that cannot be completed. A file that it was to replace stays as it is.
func (w *Writer) Discard() {
	w.err = cmp.Or(w.err, errors.New("the table was discarded"))
	_ = w.Close() // It returns that error.
}

func (w *Writer) withHeader(header []string) *Writer {
	cells := make([]Cell, len(header))
	for i, name := range header {
		cells[i] = Text(name)
	}
	w.err = w.Write(cells...)
	return w
}

// NewCSVWriter streams CSV to out, which Close flushes and leaves open.
func NewCSVWriter(out io.Writer, header ...string) *Writer {
	return newDelimitedWriter(out, ',').withHeader(header)
}

// CheckName refuses a name that Create would. A pipe or a device may have any name, and then gets CSV.
func CheckName(path string) error {
	extension := strings.ToLower(filepath.Ext(path))
	if !slices.Contains([]string{".csv", ".tsv", ".xlsx"}, extension) && !outfile.IsStream(path) {
		return fmt.Errorf("%s: a table's name must end in .csv, .tsv or .xlsx", path)
	}
	return nil
}

// Create writes a .csv, .tsv or .xlsx file. An existing file is replaced only when Close succeeds.
func Create(path string, header ...string) (*Writer, error) {
	if err := CheckName(path); err != nil {
		return nil, err
	}
	file, err := outfile.Create(path)
	if err != nil {
		return nil, err
	}
	var w *Writer
	switch strings.ToLower(filepath.Ext(path)) {
	case ".xlsx":
		w = newWorkbookWriter(file)
	case ".tsv":
		w = newDelimitedWriter(file, '\t')
	default:
		w = newDelimitedWriter(file, ',')
	}
	flush := w.finish
	w.finish = func() error {
		defer file.Discard()
		if err := errors.Join(w.err, flush()); err != nil {
			return err
		}
		return file.Commit()
	}
	return w.withHeader(header), nil
}

func looksLikeFormula(text string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(text, func(c rune) bool {
		return unicode.IsSpace(c) || unicode.IsControl(c)
	}))
	return strings.ContainsRune("=+-@＝＋－＠", first)
}

func newDelimitedWriter(out io.Writer, separator rune) *Writer {
	encoder := csv.NewWriter(out)
	encoder.Comma = separator
	var record []string
	return &Writer{
		write: func(cells []Cell) error {
			record = record[:0]
			for _, cell := range cells {
				if !cell.isNumber && looksLikeFormula(cell.text) {
					cell.text = "'" + cell.text
				}
				record = append(record, cell.text)
			}
			return encoder.Write(record)
		},
		finish: func() error {
			encoder.Flush()
			return encoder.Error()
		},
	}
}

func newWorkbookWriter(out io.Writer) *Writer {
	book := excelize.NewFile()
	stream, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return &Writer{err: err, finish: book.Close}
	}
	line := 0
	return &Writer{
		write: func(cells []Cell) error {
			line++
			if line > excelize.TotalRows {
				return fmt.Errorf("a worksheet holds at most %d rows; write CSV instead", excelize.TotalRows)
			}
			values := make([]any, len(cells))
			for i, cell := range cells {
				if cell.isNumber {
					values[i] = cell.number
				} else if cell.text != "" {
					values[i] = cell.text
				}
			}
			if line == 1 && len(cells) > 0 {
				if err := stream.SetColWidth(1, len(cells), 18); err != nil {
					return err
				}
			}
			return stream.SetRow("A"+strconv.Itoa(line), values)
		},
		finish: func() error { return errors.Join(stream.Flush(), book.Write(out), book.Close()) },
	}
}
