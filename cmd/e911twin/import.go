package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/input/inventory"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/study"
)

// inventoryFlags name a planner's spreadsheets, for import and size.
type inventoryFlags struct {
	inventory       string
	usage, psapLogs []string
}

func (f *inventoryFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.inventory, "inventory", "",
		"the `file` with a row for each trunk group: its number, its two ends and its trunks")
	cmd.Flags().StringArrayVar(&f.usage, "usage", nil,
		"the `file` with each group's peg count, overflow and usage; may be repeated")
	cmd.Flags().StringArrayVar(&f.psapLogs, "psap-log", nil,
		"a PSAP's own call log, as `PSAP=FILE`, to supply that PSAP's calls; may be repeated")
	cmd.MarkFlagsRequiredTogether("inventory", "usage")
}

// load imports the spreadsheets, builds their network, and prints the warnings.
func (f *inventoryFlags) load(
	cmd *cobra.Command, options calllog.Options,
) (*inventory.Network, *network.Network, error) {
	files := inventory.Files{Inventory: f.inventory, Usage: f.usage, Options: options}
	for _, value := range f.psapLogs {
		psap, path, _ := strings.Cut(value, "=")
		if psap == "" || path == "" {
			return nil, nil, fmt.Errorf("--psap-log takes a PSAP and a file, such as CITY=calls.csv, not %q", value)
		}
		if err := guardOf(cmd).Protect("the command reads", path); err != nil {
			return nil, nil, err
		}
		files.PSAPLogs = append(files.PSAPLogs, inventory.PSAPLog{PSAP: psap, Path: path})
	}
	imported, err := inventory.Read(files)
	if err != nil {
		return nil, nil, err
	}
	net, err := imported.Build()
	if err != nil {
		return nil, nil, err
	}
	for _, warning := range imported.Warnings {
		warn(cmd, textfmt.Plain(warning))
	}
	return imported, net, nil
}

type importCommand struct {
	inventoryFlags
	options calllog.Options
	study   studyFlags
	out     string
	html    htmlFlag
}

// importResult is the report, and where the scenario went.
type importResult struct {
	Scenario string `json:"scenario,omitempty"`
	*inventory.Report
}

func (r importResult) WriteText(w io.Writer) error {
	err := r.Report.WriteText(w)
	if err == nil && r.Scenario != "" {
		_, err = fmt.Fprintf(w, "\nWrote %s.\nNext: e911twin size %s\n", textfmt.Plain(r.Scenario),
			textfmt.ShellWord(r.Scenario))
	}
	return err
}

func newImportCommand() *cobra.Command {
	var c importCommand
	cmd := &cobra.Command{
		Use:   "import --inventory FILE --usage FILE",
		Short: "Make a scenario from a trunk inventory and a usage report",
		Long: "" +
			"Import works out the switches, tandems, mates, PSAPs, hunting order and traffic of a network from two\n" +
			"spreadsheets, and shows what it inferred. It then simulates the network, sets each group's measured\n" +
			"usage and overflow beside the twin's, and names any group that does not fit. The flags about columns\n" +
			"and dates are for the usage report.",
		Example: "  e911twin import --inventory trunks.xlsx --usage usage.csv --out network.yaml\n" +
			"  e911twin import --inventory trunks.xlsx --usage usage.csv --psap-log CITY=calls.csv --html fit.html",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return c.run(cmd) },
	}
	c.register(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("inventory"))
	outputFlag(cmd, &c.out, fileOutput, "out", "write the commented scenario to this `file`")
	c.html.register(cmd)
	cmd.Flags().Uint64Var(&c.study.seed, "seed", 1, "the same seed gives the same callers")
	registerLogFlags(cmd, &c.options)
	return cmd
}

func (c *importCommand) run(cmd *cobra.Command) error {
	imported, net, err := c.load(cmd, c.options)
	if err != nil {
		return err
	}
	c.html.prepare(cmd, net.Scenario)
	c.html.cite(imported.Inputs())
	report, err := runStudy(cmd, &c.study, c.inventory, func(options study.Options) (*inventory.Report, error) {
		return sizing.CheckImport(cmd.Context(), imported, net, options)
	})
	if err != nil {
		return err
	}
	if c.out != "" {
		if err := outfile.WriteBytes(c.out, imported.Scenario(c.out, nil)); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
	return errors.Join(printResult(cmd, importResult{c.out, report}), c.html.write(func(w io.Writer) error {
		return htmlreport.WriteImport(w, net.Name, c.study.seed, report, c.html.origin)
	}))
}
