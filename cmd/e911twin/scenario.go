package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// withoutRecordFiles drops a scenario's record files. It is for a process that is sent the records, and may not have
// the files.
func withoutRecordFiles(file *scenario.File, _ *scenario.Problems) { file.Records = nil }

// loadScenario is provision.Load for a command with no database. It prints the warnings, and stops the command's
// outputs from overwriting the scenario's files.
func loadScenario(cmd *cobra.Command, path string, amendments ...provision.Amendment) (*network.Network, error) {
	var noDatabase storageFlags
	loaded, err := noDatabase.loadNetwork(cmd, path, false, amendments...)
	return loaded.net, err
}

// warnOfProblems prints only the first few warnings, so that they do not bury the command's result. A JSON
// result gets them all.
func warnOfProblems(cmd *cobra.Command, problems *scenario.Problems) {
	const maxWarnings = 8
	keepWarnings(cmd, problems.Warnings)
	for i, warning := range problems.Warnings {
		if i == maxWarnings {
			warn(cmd, fmt.Sprintf("and %d more; 'e911twin check' lists them", len(problems.Warnings)-i))
			break
		}
		warn(cmd, textfmt.Plain(warning.String()))
	}
}

// oneFile checks for a command's single argument.
func oneFile(name string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes one %s file, and was given %d; see '%s --help'", cmd.Name(), name, len(args),
				cmd.CommandPath())
		}
		return nil
	}
}

// spanFlag is a flag for a length of model time. Unlike Go's durations, it accepts days.
type spanFlag struct{ span *clock.Time }

func (f spanFlag) Type() string { return "duration" }

func (f spanFlag) String() string {
	if *f.span == 0 {
		return ""
	}
	return f.span.String()
}

func (f spanFlag) Set(text string) (err error) {
	if *f.span, err = clock.Parse(text); err == nil && *f.span == 0 {
		return fmt.Errorf("%q is not longer than zero", text)
	}
	return err
}

// runFlags are the flags of every command that simulates.
type runFlags struct {
	length  traffic.Length
	seed    uint64
	workers int
}

func (f *runFlags) register(cmd *cobra.Command) {
	cmd.Flags().Uint64Var(&f.length.Calls, "calls", 0, "how many calls to measure")
	cmd.Flags().Var(spanFlag{&f.length.Duration}, "duration", "how much model time to measure, such as 90m or 30d")
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "the same seed gives the same callers")
	cmd.Flags().IntVar(&f.workers, "workers", 0, "cores to simulate on, which never changes the result (default all)")
	cmd.MarkFlagsMutuallyExclusive("calls", "duration")
}

func (f *runFlags) validate(cmd *cobra.Command) error {
	const maxWorkers = 4096
	switch {
	case cmd.Flags().Changed("calls") && f.length.Calls == 0:
		return fmt.Errorf("--calls must be at least 1")
	case f.workers < 0 || f.workers > maxWorkers:
		return fmt.Errorf("--workers must be from 1 to %d", maxWorkers)
	}
	return nil
}
