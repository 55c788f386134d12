package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/loadtest/report"
)

// outputKind says how a flag's file is checked before its command runs. It is kept as an annotation of the flag.
type outputKind string

const (
	fileOutput  outputKind = "file"
	tableOutput outputKind = "table"
	// ownOutput marks a flag that the command checks itself, because its value is not always just a file to be
	// replaced.
	ownOutput outputKind = "own"

	outputAnnotation = "output"
)

// outputFlag adds a flag that names a file to write. The file must be written through package outfile.
func outputFlag(cmd *cobra.Command, path *string, kind outputKind, name, usage string) {
	cmd.Flags().StringVar(path, name, "", usage)
	cobra.CheckErr(cmd.Flags().SetAnnotation(name, outputAnnotation, []string{string(kind)}))
}

func outputKindOf(flag *pflag.Flag) outputKind {
	return outputKind(strings.Join(flag.Annotations[outputAnnotation], ""))
}

// guardFiles comes before every command, so that a bad output wastes no time. It claims the outputs that flags name,
// and protects the files that the arguments and the other flags name.
func guardFiles(cmd *cobra.Command, args []string) error {
	cmd.SetContext(outfile.WithGuard(cmd.Context()))
	inputs := args
	var outputs []*pflag.Flag
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if outputKindOf(flag) == "" {
			inputs = slices.Concat(inputs, filesReadBy(flag))
		} else if flag.Value.String() != "" {
			outputs = append(outputs, flag)
		}
	})
	err := guardOf(cmd).Protect("the command reads", inputs...)
	if err != nil {
		return err
	}
	if state := cmd.Flag("temporal-state"); state != nil && state.Changed {
		err = guardOf(cmd).ProtectDatabase(filepath.Join(state.Value.String(), "temporal.db"))
	}
	for _, flag := range outputs {
		if err == nil && outputKindOf(flag) != ownOutput {
			err = claimOutput(cmd, outputKindOf(flag), "--"+flag.Name, flag.Value.String())
		}
	}
	return err
}

// filesReadBy returns the input files that a flag names. It recognises such a flag by its help, which calls the value a
// `file`.
func filesReadBy(flag *pflag.Flag) []string {
	placeholder, _ := pflag.UnquoteUsage(flag)
	if !strings.HasPrefix(strings.ToLower(placeholder), "file") {
		return nil
	}
	if list, isList := flag.Value.(pflag.SliceValue); isList {
		return list.GetSlice()
	}
	path := cmp.Or(flag.Value.String(), os.Getenv(variableOf(flag.Name)))
	if path == "" {
		return nil
	}
	return []string{path}
}

func guardOf(cmd *cobra.Command) *outfile.Guard { return outfile.GuardOf(cmd.Context()) }

// claimOutput refuses a file that is an input, a database or another output, or that cannot be written.
func claimOutput(cmd *cobra.Command, kind outputKind, flag, path string) error {
	err := guardOf(cmd).Claim(flag, path)
	if err != nil {
		return err
	}
	if kind == tableOutput {
		err = table.CheckName(path)
	}
	if err == nil {
		err = outfile.CheckWritable(path)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", flag, err)
	}
	return nil
}

// protectScenario stops any output from overwriting a scenario, the scenarios that it extends, or the files that they
// name.
func protectScenario(cmd *cobra.Command, file *scenario.File) error {
	return guardOf(cmd).Protect("the scenario reads", file.Inputs()...)
}

// claimScenarioOutput is for an --out that writes an edited copy of the scenario, which may take the scenario's place.
func claimScenarioOutput(cmd *cobra.Command, path string, file *scenario.File) error {
	switch {
	case path == "":
		return nil
	case file.IsReadFrom(path):
		return outfile.CheckWritable(path)
	default:
		return claimOutput(cmd, fileOutput, "--out", path)
	}
}

// writeTable writes a table to a file, or does nothing if the path is empty.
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

// writeJUnit writes a JUnit report, or does nothing if the path is empty.
func writeJUnit(path, suite string, checks []report.Check) error {
	if path == "" {
		return nil
	}
	return outfile.Write(path, func(w io.Writer) error { return report.WriteJUnit(w, suite, checks) })
}
