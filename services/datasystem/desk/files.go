package desk

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/services/datasystem"
)

// File is an open record file.
type File struct {
	*io.SectionReader
	io.Closer
	Name string
}

// Open opens a record file. It is read more than once, so it cannot be a pipe.
func Open(path string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a plain file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &File{io.NewSectionReader(file, 0, info.Size()), file, filepath.Base(path)}, nil
}

// WriteFile writes a file atomically, and creates its directory if need be.
func WriteFile(path string, content func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return outfile.Write(path, content)
}

// SaveReturns writes return files into a directory. If two have the same name, the earlier one gets a tilde and its id.
func SaveReturns(ctx context.Context, system *datasystem.System, returns []datasystem.Return, dir string) error {
	taken := map[string]bool{}
	for _, r := range slices.Backward(returns) {
		if taken[r.Name] {
			r.Name = fmt.Sprintf("%s~%d", r.Name, r.ID)
		}
		taken[r.Name] = true
		path := filepath.Join(dir, r.Name)
		if err := outfile.GuardOf(ctx).Claim("--out", path); err != nil {
			return err
		}
		err := WriteFile(path, func(out io.Writer) error { return system.CopyReturn(ctx, r, out) })
		if err != nil {
			return err
		}
	}
	return nil
}
