package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/e911twin/e911twin/internal/textfmt"
)

var errTooManyLines = fmt.Errorf("more than the limit of %s lines; split the file", textfmt.Count(MaxLines))

// countLines refuses a file that is too long in a second, where reading its rows would take a minute.
func countLines(in io.Reader) (int, error) {
	var feeds, returns int
	for buffer := make([]byte, 256<<10); max(feeds, returns) <= MaxLines; {
		n, err := in.Read(buffer)
		feeds += bytes.Count(buffer[:n], []byte{'\n'})
		returns += bytes.Count(buffer[:n], []byte{'\r'})
		if errors.Is(err, io.EOF) {
			return max(feeds, returns) + 1, nil
		} else if err != nil {
			return 0, err
		}
	}
	return 0, errTooManyLines
}

func scanLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	i := bytes.IndexAny(data, "\r\n")
	switch {
	case i < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case i < 0, data[i] == '\r' && i+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2, data[:i], nil
	}
	return i + 1, data[:i], nil
}

func (d *delimited) nextLine() (string, error) {
	d.line++
	more := d.lines.Scan()
	switch err := d.lines.Err(); {
	case more && d.line > MaxLines:
		return "", errTooManyLines
	case more:
		return d.lines.Text(), nil
	case errors.Is(err, bufio.ErrTooLong):
		return "", fmt.Errorf("line %d is longer than the limit of %d MiB", d.line, MaxRowBytes>>20)
	case err != nil:
		return "", err
	}
	return "", io.EOF
}
