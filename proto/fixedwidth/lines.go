package fixedwidth

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// Source is a file that can be read more than once without being held in memory.
// A *bytes.Reader and an *io.SectionReader are sources.
type Source interface {
	io.ReaderAt
	Size() int64
}

// Line is a record's text and its place in the file.
type Line struct {
	Number int // counted from 1
	Offset int64
	Text   string
}

const (
	longestLine   = 64 << 10
	controlZ      = 0x1a
	byteOrderMark = "\xef\xbb\xbf"
)

// errStop ends a scan early and is not passed on.
var errStop = errors.New("stop")

// scan visits each line with the separator that ends it. If block is set, a run of that many bytes is a line too.
// A line longer than longestLine ends the scan with bufio.ErrTooLong.
func scan(src Source, block int, visit func(line Line, end string) error) error {
	scanner := bufio.NewScanner(io.NewSectionReader(src, 0, src.Size()))
	scanner.Buffer(make([]byte, min(src.Size()+1, longestLine)), longestLine)
	var end string
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		var length int
		length, end = cut(data, block, atEOF)
		if length < 0 {
			return 0, nil, nil
		}
		return length + len(end), data[:length], nil
	})
	var offset int64
	for number := 1; scanner.Scan(); number++ {
		line := Line{number, offset, scanner.Text()}
		offset += int64(len(line.Text) + len(end))
		if err := visit(line, end); errors.Is(err, errStop) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return scanner.Err()
}

// cut finds the length of the first line and its separator. A negative length asks for more data.
func cut(data []byte, block int, atEOF bool) (int, string) {
	at := bytes.IndexAny(data, "\r\n")
	switch {
	case block > 0 && len(data) > block && (at < 0 || at > block):
		return block, ""
	case at < 0 && atEOF && len(data) > 0:
		return len(data), ""
	case at < 0:
		return -1, ""
	case data[at] == '\n':
		return at, "\n"
	case at+1 == len(data) && !atEOF:
		return -1, ""
	case at+1 < len(data) && data[at+1] == '\n':
		return at, "\r\n"
	}
	return at, "\r"
}

// Head returns up to size bytes from the start of a file, less any byte-order mark.
func Head(src Source, size int) (string, error) {
	head := make([]byte, min(int64(size), src.Size()))
	if n, err := src.ReadAt(head, 0); n < len(head) {
		return "", err
	}
	return string(bytes.TrimPrefix(head, []byte(byteOrderMark))), nil
}
