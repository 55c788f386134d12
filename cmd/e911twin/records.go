package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/desk"
)

func newRecordsCommand() *cobra.Command {
	return withSubcommands(&cobra.Command{
		Use:   "records",
		Short: "Check, build and load carriers' record files, and report on the data system",
	},
		newRecordsCheckCommand(), newRecordsLoadCommand(), newRecordsShowCommand(), newRecordsBuildCommand(),
		newRecordsListCommand(), newRecordsErrorsCommand(), newRecordsDisconnectsCommand(), newRecordsReturnsCommand(),
		newRecordsSequenceCommand(), newRecordsESNsCommand(),
		newRecordsExtractCommand(), newRecordsReconcileCommand(), newMSAGCommand(), newNRFCommand(),
		newInquiryCommand())
}

// withSubcommands makes a mistyped subcommand an error, where cobra would print the help and succeed.
func withSubcommands(cmd *cobra.Command, subcommands ...*cobra.Command) *cobra.Command {
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	cmd.AddCommand(subcommands...)
	return cmd
}

type uploadFlags struct {
	dataSystemFlags
	upload datasystem.Upload
}

func (f *uploadFlags) add(cmd *cobra.Command) {
	f.carrierFlag(cmd, "the `id` of the carrier that sent the file (default: as the file says)", false)
	f.atFlag(cmd)
	cmd.Flags().BoolVar(&f.upload.Strict, "strict", false, "refuse record ends that the specification does not give")
	cmd.Flags().IntVar(&f.upload.MaxFaults, "max-faults", 1000, "how many faults to explain")
}

func (f *uploadFlags) submit(
	cmd *cobra.Command, path string, to func(context.Context, datasystem.Upload) (*datasystem.Result, error),
) (*datasystem.Result, error) {
	if f.upload.MaxFaults < 1 {
		return nil, errors.New("--max-faults must be at least 1")
	}
	file, err := desk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f.upload.Name = file.Name
	f.upload.Body = file
	f.upload.At = f.now()
	f.upload.Sender = f.carrier
	f.upload.OmitChanges = true
	result, err := to(cmd.Context(), f.upload)
	if err != nil {
		return nil, dataError(err)
	}
	warnOfFaults(cmd, result.Warnings)
	return result, nil
}

func warnOfFaults(cmd *cobra.Command, warnings []fixedwidth.Fault) {
	for _, warning := range warnings {
		warn(cmd, warning.String())
	}
}

func warnOfNotes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		warn(cmd, note)
	}
}

func newRecordsCheckCommand() *cobra.Command {
	var flags uploadFlags
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Explain every fault in a record file, and change nothing",
		Long: "Explain every fault in a record file, and change nothing.\n" +
			"Alone it checks the file's form. --scenario adds the street guide and the carrier's ids and numbers.\n" +
			"--data or --postgres adds the sequence number and the records already posted.",
		Args: cobra.ExactArgs(1),
	}
	flags.add(cmd)
	return flags.bind(cmd, mayUseDatabase, func(cmd *cobra.Command, system *datasystem.System, args []string) error {
		result, err := flags.submit(cmd, args[0], system.Check)
		if err == nil {
			err = printResult(cmd, result)
		}
		if err == nil && len(result.Faults) > 0 {
			return notAccepted(fmt.Errorf("%s has faults", args[0]))
		}
		return err
	})
}

func newRecordsLoadCommand() *cobra.Command {
	var flags uploadFlags
	var out string
	cmd := &cobra.Command{
		Use:   "load FILE",
		Short: "Apply a record file to the data system, whole or not at all",
		Args:  cobra.ExactArgs(1),
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&out, "out", "", "the `directory` for the return files, which the database keeps too")
	return flags.bind(cmd, writesDatabase, func(cmd *cobra.Command, system *datasystem.System, args []string) error {
		if out != "" {
			if err := os.MkdirAll(out, 0o755); err != nil {
				return err
			}
		}
		result, err := flags.submit(cmd, args[0], system.Load)
		if err != nil {
			return err
		}
		if out != "" {
			if err := desk.SaveReturns(cmd.Context(), system, result.Returns, out); err != nil {
				return twinFailed(fmt.Errorf(
					"%s; but the return files were not written, and 'records returns' has them: %w", result.Summary(),
					err))
			}
		}
		if err := printResult(cmd, result); err != nil || result.Accepted {
			return err
		}
		return notAccepted(fmt.Errorf("%s was refused", args[0]))
	})
}

// tableFlag sends a table to a spreadsheet instead of standard output.
type tableFlag struct{ out string }

func (f *tableFlag) add(cmd *cobra.Command) {
	outputFlag(cmd, &f.out, tableOutput, "out", "write the table to a .csv, .tsv or .xlsx `file`")
}

func (f *tableFlag) print(cmd *cobra.Command, table *desk.Table) error {
	if asJSON, _ := cmd.Flags().GetBool(jsonFlag); f.out == "" && asJSON {
		return twinFailed(table.WriteJSON(cmd.OutOrStdout()))
	} else if f.out == "" {
		return printResult(cmd, table)
	}
	saved, err := table.Save(f.out)
	if err != nil {
		return err
	}
	return printResult(cmd, saved)
}

func newRecordsShowCommand() *cobra.Command {
	var output tableFlag
	cmd := &cobra.Command{
		Use:   "show FILE",
		Short: "Turn a record file, a return file or a message with one into a table",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := desk.Open(args[0])
			if err != nil {
				return err
			}
			defer file.Close()
			shown, err := desk.Show(args[0], file)
			if err != nil {
				return err
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "%s: %s\n", file.Name, shown.About)
			warnOfNotes(cmd, shown.Notes)
			return output.print(cmd, shown.Table)
		},
	}
	output.add(cmd)
	return cmd
}
