package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/progress"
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

// runStudy runs a study with its options, its simulator and a progress bar, and maps its error to an exit status.
func runStudy[R any](
	cmd *cobra.Command, flags *studyFlags, subject string, do func(study.Options) (R, error),
) (result R, err error) {
	where, err := flags.remote.open(cmd)
	if err != nil {
		return result, err
	}
	defer where.close()
	bar := progress.NewBar(cmd.ErrOrStderr(), "calls")
	defer bar.Clear()
	result, err = do(study.Options{
		Seed:      flags.seed,
		Workers:   cmp.Or(flags.workers, where.cores),
		Length:    flags.length,
		Progress:  bar.Update,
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
