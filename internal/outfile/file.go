// Package outfile writes every file that a command produces. A file appears whole or not at all, a database is
// never replaced, and a Guard refuses an output that is one of the command's inputs or another of its outputs.
package outfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// The permissions of a new file, before the umask. A file that is replaced keeps its own.
const (
	ordinary fs.FileMode = 0o666
	private  fs.FileMode = 0o600
)

// File is an output being written. Its content goes to a temporary file, which Commit renames into place. A pipe or
// a device cannot be replaced, so it is written directly.
type File struct {
	// path is as the user gave it, and target is where its symbolic links lead.
	path, target string
	file         *os.File
	buffer       *bufio.Writer
	// temporary is empty for a pipe or a device.
	temporary string
	finished  bool
}

// unfinished holds the names of the temporary files that exist, for DiscardAll.
var unfinished sync.Map

// Create starts a file. Whatever is at the path stays as it is until Commit.
func Create(path string) (*File, error) { return create(path, ordinary) }

func create(path string, mode fs.FileMode) (*File, error) {
	f := &File{path: path, target: resolve(path)}
	var err error
	if IsStream(path) {
		f.file, err = openStream(path)
	} else {
		err = f.openTemporary(mode)
	}
	if err != nil {
		return nil, f.describe(err)
	}
	f.buffer = bufio.NewWriterSize(f.file, 64<<10)
	return f, nil
}

func (f *File) openTemporary(mode fs.FileMode) error {
	existing, err := replaceable(f.path)
	if err != nil {
		return err
	}
	if existing != nil {
		mode = existing.Mode().Perm()
	}
	name := ".e911twin-" + rand.Text()[:12] + ".part"
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL
	f.file, err = os.OpenFile(filepath.Join(filepath.Dir(f.target), name), flags, mode)
	if err != nil && existing != nil && isReadOnly(err) {
		// The file may be written but its folder may not, so Commit will copy the content in.
		f.file, err = os.OpenFile(filepath.Join(os.TempDir(), name), flags, private)
	} else if err == nil && existing != nil {
		// This undoes the umask. Some file systems have no permissions to set.
		_ = f.file.Chmod(mode)
	}
	if err != nil {
		return err
	}
	f.temporary = f.file.Name()
	unfinished.Store(f.temporary, true)
	return nil
}

func isReadOnly(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// Write is buffered. After an error every later Write, and Commit, returns it.
func (f *File) Write(data []byte) (int, error) {
	n, err := f.buffer.Write(data)
	return n, f.describe(err)
}

// Commit puts the file in place. If it fails, what was at the path is still there.
func (f *File) Commit() error { return f.commit(f.replace) }

func (f *File) commit(install func() error) error {
	defer f.Discard()
	err := f.buffer.Flush()
	if err != nil || f.temporary == "" {
		return f.describe(err)
	}
	// Without this, a power cut soon after the rename could leave an empty file in place of the old one.
	err = f.file.Sync()
	if err == nil {
		err = f.file.Close()
	}
	if err == nil {
		err = install()
	}
	return f.describe(err)
}

func (f *File) replace() error {
	// A database may have been made at the path since the file was started.
	_, err := replaceable(f.path)
	if err != nil {
		return err
	}
	if filepath.Dir(f.temporary) != filepath.Dir(f.target) {
		return f.copyIn()
	}
	err = os.Rename(f.temporary, f.target)
	if errors.Is(err, syscall.EBUSY) {
		// The file is mounted by itself, as into a container.
		return f.copyIn()
	}
	return err
}

// copyIn is for a file that cannot be renamed over. It is not atomic, but it starts only once the content is complete.
func (f *File) copyIn() error {
	from, err := os.Open(f.temporary)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.OpenFile(f.target, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

// add installs the file only if nothing has its name.
func (f *File) add() error {
	err := os.Link(f.temporary, f.target)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// Some file systems have no hard links.
	return os.Rename(f.temporary, f.target)
}

// Discard gives the file up, and leaves the path as it was. It does nothing after Commit, so it can be deferred.
func (f *File) Discard() {
	if f.finished {
		return
	}
	f.finished = true
	if f.file != os.Stdout && f.file != os.Stderr {
		f.file.Close()
	}
	if f.temporary != "" {
		os.Remove(f.temporary)
		unfinished.Delete(f.temporary)
	}
}

// DiscardAll removes the temporary file of every output that is unfinished. It is for a process that is about to exit.
func DiscardAll() {
	for name := range unfinished.Range {
		os.Remove(name.(string))
	}
}

// describe names the user's path in an error, and not the temporary file.
func (f *File) describe(err error) error {
	if err == nil {
		return nil
	}
	var onPath *fs.PathError
	var onLink *os.LinkError
	switch {
	case errors.As(err, &onPath):
		err = onPath.Err
	case errors.As(err, &onLink):
		err = onLink.Err
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

// Write writes a whole file. If content fails, the path is left as it was, and its error is returned unchanged.
func Write(path string, content func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	err = content(f)
	if err != nil {
		return err
	}
	return f.Commit()
}

// WriteBytes is Write for content that is in memory.
func WriteBytes(path string, data []byte) error {
	return writeBytes(path, data, ordinary, (*File).replace)
}

// WritePrivate is WriteBytes for secrets: a new file can be read by its owner alone.
func WritePrivate(path string, data []byte) error {
	return writeBytes(path, data, private, (*File).replace)
}

// WriteNew is WriteBytes for a path at which there must be nothing yet. Otherwise the error is fs.ErrExist.
func WriteNew(path string, data []byte) error {
	_, err := os.Lstat(path)
	if err == nil {
		return fmt.Errorf("cannot write %s: %w", path, fs.ErrExist)
	}
	return writeBytes(path, data, ordinary, (*File).add)
}

func writeBytes(path string, data []byte, mode fs.FileMode, install func(*File) error) error {
	f, err := create(path, mode)
	if err != nil {
		return err
	}
	_, _ = f.Write(data) // commit returns the error.
	return f.commit(func() error { return install(f) })
}

// CheckWritable reports why a path cannot be written, and changes nothing. Call it before work that takes long.
func CheckWritable(path string) error {
	if IsStream(path) {
		// Opening a pipe would wait for its reader, and closing it would end what the reader gets.
		return nil
	}
	f, err := Create(path)
	if err == nil {
		f.Discard()
	}
	return err
}
