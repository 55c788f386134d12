package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// startGzip reads a compressed text file, within the limits of a plain one.
func (r *Reader) startGzip(in io.Reader, info os.FileInfo) error {
	if info.Mode().IsRegular() {
		whole, err := unpack(io.NewSectionReader(r.file, 0, info.Size()))
		if err != nil {
			return err
		}
		if r.lines, err = countLines(whole); err != nil {
			return err
		}
	}
	text, err := unpack(in)
	if err != nil {
		return err
	}
	buffered := bufio.NewReader(text)
	if magic, _ := buffered.Peek(4); bytes.Equal(magic, []byte("PK\x03\x04")) {
		return errors.New("this is a workbook compressed with gzip; unpack it first")
	}
	return r.startText(buffered)
}

func unpack(in io.Reader) (io.Reader, error) {
	text, err := gzip.NewReader(in)
	if err != nil {
		return nil, damagedGzip(err)
	}
	return &unpacked{text: text}, nil
}

func damagedGzip(err error) error {
	return fmt.Errorf("the gzip file is damaged or cut short: %w", err)
}

// unpacked fails once a compressed file has given more than a plain one may hold.
type unpacked struct {
	text io.Reader
	size int64
}

func (u *unpacked) Read(p []byte) (int, error) {
	n, err := u.text.Read(p)
	u.size += int64(n)
	switch {
	case u.size > MaxFileBytes:
		return n, fmt.Errorf("the file unpacks to more than the limit of %d GiB", MaxFileBytes>>30)
	case err != nil && !errors.Is(err, io.EOF):
		return n, damagedGzip(err)
	}
	return n, err
}
