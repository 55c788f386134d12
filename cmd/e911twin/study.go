package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/study"
)

// studyFlags are those of every command that simulates many times.
type studyFlags struct {
	runFlags
	remote remoteFlags
}

func (f *studyFlags) register(cmd *cobra.Command) {
	f.runFlags.register(cmd)
	f.remote.register(cmd, nil)
}

// runStudy gives a study its options, its simulator and a progress bar, and sorts its error.
func runStudy[R any](
	cmd *cobra.Command, flags *studyFlags, subject string, do func(study.Options) (R, error),
) (result R, err error) {
	where, err := flags.remote.open(cmd)
	if err != nil {
		return result, err
	}
	defer where.close()
	bar := newProgressBar(cmd, "calls")
	defer bar.clear()
	result, err = do(study.Options{
		Seed:      flags.seed,
		Workers:   cmp.Or(flags.workers, where.cores),
		Length:    flags.length,
		Progress:  bar.update,
		Simulator: where.simulate,
	})
	switch {
	case errors.As(err, &study.Failure{}):
		err = twinFailed(err)
	case err != nil:
		err = fmt.Errorf("%s: %w", subject, err)
	}
	return result, err
}

// checkOutput refuses, before any time is spent, a file that cannot be written or that the scenario is read from.
func checkOutput(flag, path string, inputs []string) error {
	if path == "" {
		return nil
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("%s: there is no folder %s", flag, filepath.Dir(path))
	}
	existing, err := os.Stat(path)
	if err == nil && existing.IsDir() {
		return fmt.Errorf("%s: %s is a folder", flag, path)
	}
	for _, input := range inputs {
		if read, err := os.Stat(input); err == nil && os.SameFile(read, existing) {
			return fmt.Errorf("%s: the scenario reads %s; give another name", flag, path)
		}
	}
	return nil
}

// checkTable is checkOutput for a table.
func checkTable(flag, path string, file *scenario.File) error {
	if path == "" {
		return nil
	}
	if err := table.CheckName(path); err != nil {
		return fmt.Errorf("%s: %w", flag, err)
	}
	return checkOutput(flag, path, file.Inputs())
}

func writeTable(path string, header []string, write func(*table.Writer)) error {
	if path == "" {
		return nil
	}
	w, err := table.Create(path, header...)
	if err != nil {
		return err
	}
	write(w)
	return w.Close()
}
