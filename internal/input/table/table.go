// Package table reads the tables that users bring, as CSV, TSV, XLSX or GeoJSON points and as people really
// save them, and writes tables in which a user's text is never a formula.
package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// Limits past which a file is refused.
const (
	MaxFileBytes = 2 << 30
	MaxLines     = 20_000_000
	MaxRowBytes  = 1 << 20
	MaxColumns   = 1024
	// HeaderWithin is the number of rows, blank ones aside, among which the header must be.
	HeaderWithin = 100
)

// sampleRows is how far the reader looks ahead to learn the decimal mark.
const sampleRows = 1000

// Options tell the reader what the caller knows about a table.
type Options struct {
	// IsHeader recognises the header row from its cells; see HasColumns.
	IsHeader func(names []string) bool
	// IsData, if set, recognises a row of data, so that a table with an unknown header or none can be read.
	IsData func(cells []string) bool
	// Wanted describes the header for the error when there is none: "the columns esrd and switch".
	Wanted string
	// Sheet names the worksheet. The default is the first visible one that has the header.
	Sheet string
	// Encoding names the code page of a text file that has no byte-order mark.
	Encoding string
	// DecimalMark is '.' or ','. Zero leaves it to the evidence in the file.
	DecimalMark byte
	// Skipped receives each row below the header that is not data, blank rows aside. Without it
	// such rows go to Notes, and a row with more cells than the header is an error.
	Skipped func(row Row, reason string)
}

// ErrNoHeader is wrapped by the error for a file in which no row satisfies Options.IsHeader.
var ErrNoHeader = errors.New("no header row")

// source yields the rows of one format, blank ones left out, and then io.EOF.
type source interface {
	next() (Row, error)
}

// Reader streams the data rows of a table. Its errors name the file and the line.
type Reader struct {
	path    string
	options Options
	file    *os.File
	source  source
	decoder *decoder
	header  Row
	keys    []string
	// separator is zero in a workbook.
	separator byte
	lines     int
	marks     []byte
	ahead     []Row
	row       Row
	notes     []string
	leftOut   int
	err       error
}

// Open finds the table in a file. The content decides the format, not the file's name.
func Open(path string, options Options) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{path: path, options: options, file: file}
	if err := r.start(); err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func (r *Reader) start() error {
	info, err := r.file.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("this is a folder, not a table")
	case info.Size() > MaxFileBytes:
		return fmt.Errorf("the file is larger than the limit of %d GiB", MaxFileBytes>>30)
	}
	buffered := bufio.NewReader(r.file)
	magic, _ := buffered.Peek(4)
	switch {
	case bytes.HasPrefix(magic, []byte("PK\x03\x04")):
		err = r.startWorkbook(info.Size())
	case bytes.HasPrefix(magic, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("this is an old .xls or a password-protected workbook; save it as plain .xlsx or as CSV")
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		err = r.startGzip(buffered, info)
	case isJSON(buffered):
		err = r.startGeoJSON(buffered)
	default:
		if info.Mode().IsRegular() {
			r.lines, err = countLines(io.NewSectionReader(r.file, 0, info.Size()))
		}
		if err == nil {
			err = r.startText(buffered)
		}
	}
	if err != nil {
		return err
	}
	for _, name := range r.header.cells {
		r.keys = append(r.keys, Key(name))
	}
	for size := 0; len(r.ahead) < sampleRows && size < 4*MaxRowBytes; {
		row, ok := r.read()
		if !ok {
			break
		}
		r.ahead = append(r.ahead, row)
		for _, cell := range row.cells {
			size += len(cell)
		}
	}
	r.learnDecimalMarks()
	return nil
}

// Header is the column names as the file spells them.
func (r *Reader) Header() []string { return r.header.cells }

// HeaderLine is the line on which the header stands.
func (r *Reader) HeaderLine() int { return r.header.Line }

// Lines is how many a text file has, and so the most rows to come. It is zero for a workbook or a pipe.
func (r *Reader) Lines() int { return r.lines }

// Column is the index of the column with this name, compared by Key, or -1. Two such columns are an error.
func (r *Reader) Column(name string) (int, error) {
	key := Key(name)
	i := slices.Index(r.keys, key)
	if i >= 0 && slices.Contains(r.keys[i+1:], key) {
		return -1, fmt.Errorf("%s: line %d: two columns are named %q", r.path, r.header.Line, r.header.cells[i])
	}
	return i, nil
}

// Sample is the first rows, up to a thousand, for a caller that judges columns by their content.
// It is valid until Next is called, and consumes nothing.
func (r *Reader) Sample() []Row { return r.ahead }

// Next advances to the next data row. When it returns false, check Err.
func (r *Reader) Next() (ok bool) {
	if len(r.ahead) > 0 {
		r.row = r.ahead[0]
		r.ahead = r.ahead[1:]
		return true
	}
	r.row, ok = r.read()
	return ok
}

// Row is the row that Next reached. It stays valid after later calls.
func (r *Reader) Row() Row { return r.row }

// Err is the error that stopped Next, if any.
func (r *Reader) Err() error {
	if r.err == nil || errors.Is(r.err, io.EOF) {
		return nil
	}
	return fmt.Errorf("%s: %w", r.path, r.err)
}

// Notes are what the user should be told about how the file was read. Ask after the last row.
func (r *Reader) Notes() []string {
	notes := slices.Clone(r.notes)
	if r.leftOut > maxNotedRows {
		notes = append(notes, fmt.Sprintf("%d more rows were left out", r.leftOut-maxNotedRows))
	}
	if r.decoder != nil && r.decoder.guessed {
		notes = append(notes,
			"some text is not UTF-8 and was read as Windows-1252; if names look wrong, save the file as UTF-8")
	}
	for i := range notes {
		notes[i] = r.path + ": " + notes[i]
	}
	return notes
}

// Close releases the file.
func (r *Reader) Close() error { return r.file.Close() }
