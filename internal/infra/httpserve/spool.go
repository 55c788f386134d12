package httpserve

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"strconv"
)

// Spool is a temporary file that holds an upload or a download. With the content on disk, nothing that other clients
// need, such as a lock or a database connection, has to be held while a slow client sends or receives it.
type Spool struct {
	// SectionReader reads the content.
	*io.SectionReader
	file *os.File
}

// NewSpool keeps what fill writes, in dir or else the system's temporary directory. An error from fill is returned as
// it is. The caller must close the spool.
func NewSpool(dir string, fill func(io.Writer) error) (*Spool, error) {
	file, err := os.CreateTemp(dir, ".spool-*")
	if err != nil {
		return nil, err
	}
	// Where the system allows it, the name goes at once, so that not even a kill leaves the file behind.
	os.Remove(file.Name())
	spool := &Spool{file: file}
	size, err := fillFile(file, fill)
	if err != nil {
		spool.Close()
		return nil, err
	}
	spool.SectionReader = io.NewSectionReader(file, 0, size)
	return spool, nil
}

func fillFile(file *os.File, fill func(io.Writer) error) (size int64, err error) {
	buffer := bufio.NewWriterSize(file, 64<<10)
	err = fill(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if err != nil {
		return 0, err
	}
	return file.Seek(0, io.SeekCurrent)
}

// Send writes the content as an answer, with its length, by which the client can tell if it is cut short.
func (s *Spool) Send(w http.ResponseWriter) {
	w.Header().Set("Content-Length", strconv.FormatInt(s.Size(), 10))
	_, _ = io.Copy(w, s.SectionReader) // The client has gone.
}

// Close frees the file.
func (s *Spool) Close() error {
	err := s.file.Close()
	os.Remove(s.file.Name())
	return err
}
