package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/desk"
)

// bindReport makes a command that prints or saves a table.
func (f *dataSystemFlags) bindReport(
	cmd *cobra.Command, report func(context.Context, *datasystem.System) (*desk.Table, error),
) *cobra.Command {
	var output tableFlag
	output.add(cmd)
	return f.bind(cmd, readsDatabase, func(cmd *cobra.Command, system *datasystem.System, _ []string) error {
		table, err := report(cmd.Context(), system)
		if err != nil {
			return dataError(err)
		}
		return output.print(cmd, table)
	})
}

// carrierReport is a report that --carrier narrows.
func (f *dataSystemFlags) carrierReport(
	use, short string, report func(context.Context, *datasystem.System) (*desk.Table, error),
) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short}
	f.carrierFlag(cmd, "list only the carrier with this `id`", false)
	return f.bindReport(cmd, report)
}

func newRecordsListCommand() *cobra.Command {
	var flags dataSystemFlags
	return flags.carrierReport("list", "List the posted records, by which calls route",
		func(ctx context.Context, system *datasystem.System) (*desk.Table, error) {
			return desk.PostedTable(ctx, system, flags.carrier), nil
		})
}

func newRecordsESNsCommand() *cobra.Command {
	var flags dataSystemFlags
	var output tableFlag
	cmd := &cobra.Command{Use: "esns", Short: "List the zones and their agencies: the ESN file that carriers are sent"}
	output.add(cmd)
	flags.bind(cmd, mayUseDatabase, func(cmd *cobra.Command, system *datasystem.System, _ []string) error {
		return output.print(cmd, desk.ESNTable(system.Config()))
	})
	requireFlags(cmd, "scenario")
	return cmd
}

func newRecordsErrorsCommand() *cobra.Command {
	var flags dataSystemFlags
	cmd := flags.carrierReport("errors", "List the records in error or waiting, by street: the compiled error report",
		func(ctx context.Context, system *datasystem.System) (*desk.Table, error) {
			held, err := system.Errors(ctx, flags.carrier, flags.now())
			return desk.HeldTable("errors", held), err
		})
	flags.atFlag(cmd)
	return cmd
}

func newRecordsDisconnectsCommand() *cobra.Command {
	var flags dataSystemFlags
	return flags.carrierReport("disconnects", "List the SOIR disconnect file",
		func(ctx context.Context, system *datasystem.System) (*desk.Table, error) {
			held, err := system.Disconnects(ctx, flags.carrier)
			return desk.HeldTable("disconnects", held), err
		})
}

func newRecordsReturnsCommand() *cobra.Command {
	var flags dataSystemFlags
	var out string
	cmd := &cobra.Command{Use: "returns", Short: "List a carrier's return files, or write them out again"}
	flags.carrierFlag(cmd, "the carrier's `id` in the scenario", true)
	cmd.Flags().StringVar(&out, "out", "", "write the files into this `directory`")
	return flags.bind(cmd, readsDatabase, func(cmd *cobra.Command, system *datasystem.System, _ []string) error {
		returns, err := system.Returns(cmd.Context(), flags.carrier)
		if err != nil {
			return dataError(err)
		}
		if out != "" {
			if err := desk.SaveReturns(cmd.Context(), system, returns, out); err != nil {
				return err
			}
		}
		return printResult(cmd, desk.ReturnTable(returns))
	})
}

func newMSAGCommand() *cobra.Command {
	var listing, flags dataSystemFlags
	list := listing.bindReport(&cobra.Command{Use: "list", Short: "List the MSAG in force"},
		func(ctx context.Context, system *datasystem.System) (*desk.Table, error) {
			ranges, err := system.Guide(ctx)
			return desk.GuideTable(ranges), err
		})
	var reading desk.Reading
	var replace, rehearse bool
	update := &cobra.Command{
		Use:   "import TABLE",
		Short: "Add, change and delete MSAG ranges, and revalidate every record",
		Long: "Add, change and delete MSAG ranges, and revalidate every record.\n" +
			"The table needs the columns low, high, street, community and esn. It may have side, prefix, state,\n" +
			"municipality_code and action (add or delete).",
		Args: cobra.ExactArgs(1),
	}
	addReadingFlags(update, &reading)
	flags.atFlag(update)
	update.Flags().BoolVar(&replace, "replace", false,
		"take the table as the whole MSAG, and delete the ranges that it lacks")
	update.Flags().BoolVar(&rehearse, "dry-run", false, "report the effects and change nothing")
	flags.bind(update, writesDatabase, func(cmd *cobra.Command, system *datasystem.System, args []string) error {
		change, notes, err := desk.ReadGuide(args[0], reading)
		if err != nil {
			return err
		}
		warnOfNotes(cmd, notes)
		change.Replace = replace
		change.Rehearse = rehearse
		change.At = flags.now()
		revision, err := system.UpdateGuide(cmd.Context(), change)
		if err != nil {
			return dataError(err)
		}
		return printResult(cmd, revision)
	})
	return withSubcommands(&cobra.Command{Use: "msag", Short: "Maintain the master street address guide"}, update, list)
}

func newNRFCommand() *cobra.Command {
	var flags, closing dataSystemFlags
	var filter desk.NRFFilter
	cmd := flags.carrierReport("nrf", "List the bids that found no record, from every ALI host's log",
		func(ctx context.Context, system *datasystem.System) (*desk.Table, error) {
			report, err := system.NoRecordReport(ctx, flags.now())
			filter.Company = flags.carrier
			return desk.NRFTable(report, filter), err
		})
	cmd.Flags().BoolVar(&filter.Closed, "all", false, "list closed events too")
	parsedFlag(cmd, &filter.Day, func(text string) (string, error) {
		day, err := parseMoment(text)
		return day.Format(time.DateOnly), err
	}, "day", "list only the bids of this UTC `date`")
	closeCmd := &cobra.Command{
		Use:   "close NUMBER",
		Short: "Close the events of a number that needs no record",
		Args:  cobra.ExactArgs(1),
	}
	cmd.AddCommand(closing.bind(closeCmd, readsDatabase,
		func(cmd *cobra.Command, system *datasystem.System, args []string) error {
			number, err := nanp.Parse(args[0])
			if err != nil {
				return err
			}
			if err := system.CloseNoRecord(cmd.Context(), number); err != nil {
				return dataError(err)
			}
			report, err := system.NoRecordReport(cmd.Context(), closing.now())
			if err != nil {
				return dataError(err)
			}
			return printResult(cmd, desk.NRFTable(report, desk.NRFFilter{Number: number, Closed: true}))
		}))
	return cmd
}

func newInquiryCommand() *cobra.Command {
	var flags dataSystemFlags
	list := flags.carrierReport("list", "List the inquiry log",
		func(ctx context.Context, system *datasystem.System) (*desk.Table, error) {
			all, err := system.Inquiries(ctx)
			return desk.InquiryTable(slices.DeleteFunc(all, func(i datasystem.Inquiry) bool {
				return flags.carrier != "" && i.Company != flags.carrier
			})...), err
		})
	return withSubcommands(&cobra.Command{Use: "inquiry", Short: "Maintain the log of PSAPs' inquiries"},
		newInquiryAddCommand(), newInquiryResolveCommand(), list)
}

func printInquiry(cmd *cobra.Command, inquiry datasystem.Inquiry, err error) error {
	if err != nil {
		return dataError(err)
	}
	return printResult(cmd, desk.InquiryTable(inquiry))
}

func newInquiryAddCommand() *cobra.Command {
	var flags dataSystemFlags
	var inquiry datasystem.Inquiry
	cmd := &cobra.Command{
		Use:   "add NUMBER",
		Short: "Log an inquiry, with what the database says of the number",
		Args:  cobra.ExactArgs(1),
	}
	flags.atFlag(cmd)
	cmd.Flags().StringVar((*string)(&inquiry.Reason), "reason", "", "misroute, wrong-display or no-record")
	cmd.Flags().StringVar(&inquiry.PSAP, "psap", "", "the PSAP that asks")
	cmd.Flags().StringVar(&inquiry.Comment, "comment", "", "what was shown, and what should have been")
	parsedFlag(cmd, &inquiry.Called, parseMoment, "called", "the `time` of the 9-1-1 call")
	requireFlags(cmd, "reason")
	return flags.bind(cmd, readsDatabase,
		func(cmd *cobra.Command, system *datasystem.System, args []string) (err error) {
			if inquiry.Number, err = nanp.Parse(args[0]); err != nil {
				return err
			}
			inquiry.Received = flags.now()
			inquiry, err = system.LogInquiry(cmd.Context(), inquiry)
			return printInquiry(cmd, inquiry, err)
		})
}

func newInquiryResolveCommand() *cobra.Command {
	var flags dataSystemFlags
	var response, action string
	cmd := &cobra.Command{Use: "resolve SERIAL", Short: "Record how an inquiry ended", Args: cobra.ExactArgs(1)}
	flags.atFlag(cmd)
	cmd.Flags().StringVar(&response, "response", "", "cleared, no-trouble or referred (to repair)")
	cmd.Flags().StringVar(&action, "action", "", "what was done")
	requireFlags(cmd, "response")
	return flags.bind(cmd, readsDatabase, func(cmd *cobra.Command, system *datasystem.System, args []string) error {
		serial, err := strconv.Atoi(args[0])
		if err != nil {
			return fmt.Errorf("%q is not an inquiry's serial number", args[0])
		}
		inquiry, err := system.ResolveInquiry(cmd.Context(), serial, datasystem.Response(response), action, flags.now())
		return printInquiry(cmd, inquiry, err)
	})
}
