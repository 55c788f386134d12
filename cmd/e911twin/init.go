package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/examples"
	"github.com/e911twin/e911twin/internal/outfile"
)

type initResult struct {
	Files []string `json:"files"`
	next  string
}

func (r initResult) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "Wrote %s.\nNext: e911twin run %s\n", strings.Join(r.Files, ", "), r.next)
	return err
}

func newInitCommand() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented example scenario",
		Long: "Init writes network.yaml, or the file that is named, and beside it a schema for editors. " +
			"It never overwrites a file.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			write := writeStarter
			target := "network.yaml"
			if all {
				write = writeExamples
				target = "examples"
			}
			if len(args) == 1 {
				target = args[0]
			}
			result, err := write(target)
			if err != nil {
				return err
			}
			return printResult(cmd, result)
		},
	}
	cmd.Flags().BoolVar(&all, "examples", false,
		"write every example, with its drills and cutovers, into a directory (default examples)")
	return cmd
}

func writeStarter(target string) (initResult, error) {
	if info, err := os.Stat(target); err == nil && info.IsDir() {
		target = filepath.Join(target, "network.yaml")
	}
	result := initResult{[]string{target}, target}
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

func writeExamples(dir string) (initResult, error) {
	result := initResult{Files: []string{dir}, next: filepath.Join(dir, examples.Main)}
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
		return twinFailed(err)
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
