package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/mail"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/desk"
)

// layoutFlags pick a carrier and the layout of its files.
type layoutFlags struct {
	dataSystemFlags
	layout *datasystem.Layout
}

func (f *layoutFlags) add(cmd *cobra.Command) {
	f.carrierFlag(cmd, "the carrier's `id` in the scenario", true)
	parsedFlag(cmd, &f.layout, datasystem.LayoutNamed, "layout",
		"the layout's `name`: bell-363, trial-318, aliant-315, aliant-310 or soir (default: the profile's)")
}

func (f *layoutFlags) composer(cmd *cobra.Command, system *datasystem.System) (*datasystem.Composer, error) {
	company, err := system.Config().Company(f.carrier)
	if err != nil {
		return nil, err
	}
	composer, err := system.NewComposer(cmd.Context(), cmp.Or(f.layout, system.Config().Layout()), company, f.now())
	return composer, dataError(err)
}

func addReadingFlags(cmd *cobra.Command, reading *desk.Reading) {
	cmd.Flags().StringVar(&reading.Sheet, "sheet", "", "`NAME` of the worksheet")
	cmd.Flags().StringVar(&reading.Encoding, "encoding", "", "the code `page`, if not Unicode or Windows-1252")
}

// buildFlags are for the commands that make a file from a carrier's list.
type buildFlags struct {
	layoutFlags
	reading desk.Reading
	cover   desk.Cover
	out     string
}

func (f *buildFlags) add(cmd *cobra.Command) {
	f.layoutFlags.add(cmd)
	f.atFlag(cmd)
	addReadingFlags(cmd, &f.reading)
	f.cover = desk.NewCover(nil, 0)
	cmd.Flags().StringVar(&f.out, "out", ".", "the `directory` for the file, whose name is generated")
	cmd.Flags().IntVar(&f.cover.Sequence, "sequence", 0,
		"the file's sequence number or cycle (default: the next in the database, or 1)")
	cmd.Flags().StringVar(&f.cover.Contact, "contact", f.cover.Contact, "the contact's `name` in a Canadian header")
	parsedFlag(cmd, &f.cover.Phone, nanp.Parse, "phone", "the contact's `number` (default "+f.cover.Phone.String()+")")
	parsedFlag(cmd, &f.cover.MailFrom, parseMailbox, "mail-from",
		"put a Canadian file in an e-mail message from this `address`")
	parsedFlag(cmd, &f.cover.MailTo, parseMailbox, "mail-to", "the `address` to which the message goes")
	cmd.MarkFlagsRequiredTogether("mail-from", "mail-to")
}

func parseMailbox(text string) (string, error) {
	address, err := mail.ParseAddress(text)
	if err != nil {
		return "", err
	}
	return address.Address, nil
}

func (f *buildFlags) readList(
	cmd *cobra.Command, system *datasystem.System, path string,
) (items []desk.Item, err error) {
	if f.cover.Composer, err = f.composer(cmd, system); err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("sequence") {
		if f.cover.Sequence, err = system.NextSequence(cmd.Context(), f.carrier, f.cover.Layout); err != nil {
			return nil, dataError(err)
		}
	}
	if err := f.cover.Check(); err != nil {
		return nil, err
	}
	if err := guardOf(cmd).Claim("--out", f.cover.Path(f.out)); err != nil {
		return nil, fmt.Errorf("the new file would replace %s: %w", f.cover.Path(f.out), err)
	}
	items, notes, err := desk.ReadSites(path, f.reading, f.cover.Composer)
	warnOfNotes(cmd, notes)
	return items, err
}

func printBuilt(cmd *cobra.Command, result textWriter, built *desk.Built) error {
	warnOfFaults(cmd, built.Warnings)
	if err := printResult(cmd, result); err != nil || len(built.Faults) == 0 {
		return err
	}
	return notAccepted(errors.New("the data system would not accept the file"))
}

func newRecordsBuildCommand() *cobra.Command {
	var flags buildFlags
	cmd := &cobra.Command{
		Use:   "build SPREADSHEET",
		Short: "Turn a spreadsheet of cell sites into a valid record file",
		Long: "Turn a spreadsheet of cell sites into a valid record file.\n" +
			"It needs the columns esrd and address, and for a Canadian layout esn. " +
			"It may have class, community, map,\n" +
			"function and any column of 'records show'. Nothing is written unless every record would be accepted.",
		Args: cobra.ExactArgs(1),
	}
	flags.add(cmd)
	return flags.bind(cmd, mayUseDatabase, func(cmd *cobra.Command, system *datasystem.System, args []string) error {
		items, err := flags.readList(cmd, system, args[0])
		if err != nil {
			return err
		}
		built, err := desk.Build(cmd.Context(), system, flags.cover, items, flags.out)
		if err != nil {
			return err
		}
		return printBuilt(cmd, built, built)
	})
}

func newRecordsReconcileCommand() *cobra.Command {
	var flags buildFlags
	cmd := &cobra.Command{
		Use:   "reconcile LIST",
		Short: "Compare a carrier's own list with the database, and write the file that corrects it",
		Long: "Compare a carrier's own list with the database, and write the file that corrects it.\n" +
			"The list is a spreadsheet as for 'records build', or a record file. Records that it lacks are deleted.",
		Args: cobra.ExactArgs(1),
	}
	flags.add(cmd)
	return flags.bind(cmd, readsDatabase, func(cmd *cobra.Command, system *datasystem.System, args []string) error {
		items, err := flags.readList(cmd, system, args[0])
		if err != nil {
			return err
		}
		result, err := desk.Reconcile(cmd.Context(), system, flags.cover, items, flags.out)
		if err != nil {
			return err
		}
		return printBuilt(cmd, result, result.Built)
	})
}

func newRecordsExtractCommand() *cobra.Command {
	var flags layoutFlags
	var saved desk.Saved
	cmd := &cobra.Command{
		Use:   "extract",
		Short: "Write a carrier's posted records as a record file, for reconciliation",
	}
	flags.add(cmd)
	flags.atFlag(cmd)
	outputFlag(cmd, &saved.File, ownOutput, "out", "the `file` to write")
	requireFlags(cmd, "out")
	return flags.bind(cmd, readsDatabase, func(cmd *cobra.Command, system *datasystem.System, _ []string) error {
		if err := guardOf(cmd).Claim("--out", saved.File); err != nil {
			return err
		}
		composer, err := flags.composer(cmd, system)
		if err != nil {
			return err
		}
		err = desk.WriteFile(saved.File, func(out io.Writer) (err error) {
			saved.Rows, err = desk.Extract(cmd.Context(), system, composer, out)
			return err
		})
		if err != nil {
			return err
		}
		return printResult(cmd, saved)
	})
}

type nextSequence struct {
	Next int `json:"next"`
}

func (n nextSequence) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "The next file must have the number %d.\n", n.Next)
	return err
}

func newRecordsSequenceCommand() *cobra.Command {
	var flags layoutFlags
	var result nextSequence
	cmd := &cobra.Command{Use: "sequence", Short: "Show or set the number that a carrier's next file must have"}
	flags.add(cmd)
	cmd.Flags().IntVar(&result.Next, "set", 0, "expect this `number` next, as when a carrier's files do not start at 1")
	return flags.bind(cmd, writesDatabase, func(cmd *cobra.Command, system *datasystem.System, _ []string) (err error) {
		layout := cmp.Or(flags.layout, system.Config().Layout())
		if cmd.Flags().Changed("set") {
			err = system.SetNextSequence(cmd.Context(), flags.carrier, layout, result.Next)
		} else {
			result.Next, err = system.NextSequence(cmd.Context(), flags.carrier, layout)
		}
		if err != nil {
			return dataError(err)
		}
		return printResult(cmd, result)
	})
}
