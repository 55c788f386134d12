package outfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// mostLinks ends a circle of symbolic links.
const mostLinks = 40

// resolve gives the absolute path that a write would reach, following every symbolic link, even one whose target does
// not exist yet. It stops at a name for an open descriptor, such as /dev/stdout.
func resolve(path string) string {
	for range mostLinks {
		// The path is not cleaned first, because link/.. is not the folder that holds the link.
		folder, name := filepath.Split(path)
		folder = resolveFolder(folder)
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil || descriptorName.MatchString(path) {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return path
}

// resolveFolder follows the links in as much of a folder's path as exists.
func resolveFolder(folder string) string {
	if !filepath.IsAbs(folder) {
		here, _ := os.Getwd() // With no working directory the write itself fails, and says why.
		folder = here + string(filepath.Separator) + folder
	}
	resolved, err := filepath.EvalSymlinks(folder)
	if err == nil {
		return resolved
	}
	parent, name := filepath.Split(strings.TrimRight(filepath.FromSlash(folder), string(filepath.Separator)))
	if parent == "" || name == "" {
		return filepath.Clean(folder)
	}
	return filepath.Join(resolveFolder(parent), name)
}

// SameName reports whether two paths lead to one name in one folder, so that replacing either replaces the other.
// Two hard links to a file do not.
func SameName(a, b string) bool { return resolve(a) == resolve(b) }

// sameFile reports whether two paths lead to one file, or will once it exists.
func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil && secondErr == nil {
		return os.SameFile(first, second)
	}
	return SameName(a, b)
}

var descriptorName = regexp.MustCompile(`^(/dev/std(out|err)|/dev/fd/\d+|/proc/\d+/fd/\d+)$`)

// IsStream reports whether a path names a pipe, a device or an open descriptor, which is written but not replaced.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return false
	}
	return !info.Mode().IsRegular() || descriptorName.MatchString(resolve(path))
}

// openStream uses the process's own descriptor where it can. If the shell has sent that to a file, a second descriptor
// would have its own offset, and the two would write over each other.
func openStream(path string) (*os.File, error) {
	for _, standard := range []*os.File{os.Stdout, os.Stderr} {
		if isOpenAs(path, standard) {
			return standard, nil
		}
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
}

func isOpenAs(path string, file *os.File) bool {
	named, namedErr := os.Stat(path)
	open, openErr := file.Stat()
	return namedErr == nil && openErr == nil && os.SameFile(named, open)
}

// replaceable returns the file that a write to the path would replace, or nil if there is none.
func replaceable(path string) (fs.FileInfo, error) {
	if isDatabase(path) {
		return nil, errors.New("it is part of a database; give another name")
	}
	existing, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, checkFolder(path)
	}
	if err != nil {
		return nil, err
	}
	if existing.IsDir() {
		return nil, errors.New("it is a folder")
	}
	// A rename would replace even a file that its owner has made read-only.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	return existing, file.Close()
}

func checkFolder(path string) error {
	folder := filepath.Dir(path)
	info, err := os.Stat(filepath.Dir(resolve(path)))
	if err != nil || !info.IsDir() || os.IsPathSeparator(path[len(path)-1]) {
		return fmt.Errorf("there is no folder %s", folder)
	}
	return nil
}

// databaseSuffixes give the names of the files that make up a SQLite database.
var databaseSuffixes = []string{"", "-wal", "-shm", "-journal"}

// isDatabase recognises SQLite's files by content, so that they are safe even from a command that was not given them.
func isDatabase(path string) bool {
	target := resolve(path)
	for _, suffix := range databaseSuffixes {
		main, found := strings.CutSuffix(target, suffix)
		if found && hasDatabaseHeader(main) {
			return true
		}
	}
	return false
}

func hasDatabaseHeader(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	want := []byte("SQLite format 3\x00")
	header := make([]byte, len(want))
	_, err = io.ReadFull(file, header)
	return err == nil && bytes.Equal(header, want)
}
