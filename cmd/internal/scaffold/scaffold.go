// Package scaffold copies the embedded examples to disk. It never overwrites a file.
package scaffold

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/e911twin/e911twin/examples"
	"github.com/e911twin/e911twin/internal/outfile"
)

// Written lists the files that were written.
type Written struct {
	Files []string `json:"files"`
	next  string
}

// WriteText names the files and the next command.
func (r Written) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "Wrote %s.\nNext: e911twin run %s\n", strings.Join(r.Files, ", "), r.next)
	return err
}

// Starter writes the starter scenario, and its schema beside it unless one is there.
func Starter(target string) (Written, error) {
	if info, err := os.Stat(target); err == nil && info.IsDir() {
		target = filepath.Join(target, "network.yaml")
	}
	result := Written{[]string{target}, target}
	schema := filepath.Join(filepath.Dir(target), examples.Schema)
	if err := copyExample(examples.Starter, target); err != nil {
		return result, err
	}
	if _, err := os.Lstat(schema); !errors.Is(err, fs.ErrNotExist) {
		return result, err
	}
	result.Files = append(result.Files, schema)
	return result, copyExample(examples.Schema, schema)
}

// Examples writes every example into a directory, which must be empty or absent.
func Examples(dir string) (Written, error) {
	result := Written{Files: []string{dir}, next: filepath.Join(dir, examples.Main)}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return result, fmt.Errorf("%s is not empty; name another directory", dir)
	}
	return result, fs.WalkDir(examples.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || path.Ext(name) == ".go" {
			return err
		}
		return copyExample(name, filepath.Join(dir, filepath.FromSlash(name)))
	})
}

func copyExample(name, target string) error {
	data, err := examples.Files.ReadFile(name)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	err = outfile.WriteNew(target, data)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists; name another file", target)
	}
	return err
}
