package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/loadtest/calculator"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/logstats"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/study"
)

type sizeCommand struct {
	studyFlags
	options    sizing.Options
	out, order string
	html       htmlFlag
	sheets     inventoryFlags
	logOptions calllog.Options
	log        logstats.Request
}

func newSizeCommand() *cobra.Command {
	var size sizeCommand
	cmd := &cobra.Command{
		Use:   "size {SCENARIO | LOG... | --inventory FILE --usage FILE}",
		Short: "Find the fewest trunks, ESRKs and positions that meet the targets",
		Long: "" +
			"Size finds the fewest trunks for every group that meet the grade of service in normal running and with\n" +
			"any one tandem lost, and the positions that meet the answer target. A formula settles the sizes that\n" +
			"it can, and the rest are simulated in the hours that bind until they are decided. --calls and\n" +
			"--duration set the length of the last run, of the whole network. They never leave out an hour or\n" +
			"part of a log.\n\n" +
			"In place of a scenario, give a call log or counts, in any form that the traffic command reads. " +
			"Size then\n" +
			"finds the trunks and positions for one group that takes all those calls, and says what it assumed.",
		Example: "  e911twin size calls.csv\n" +
			"  e911twin size network.yaml\n  e911twin size network.yaml --gos P.01 --out sized.yaml " +
			"--order order.xlsx\n  e911twin size --inventory trunks.xlsx --usage usage.csv --html order.html\n" +
			"  e911twin size network.yaml --growth 6% --years 3 --trunk-price 45 --ds1-price 400 --end-to-end",
		Args: size.checkArgs,
		RunE: size.run,
	}
	size.register(cmd)
	size.html.register(cmd)
	size.sheets.register(cmd)
	outputFlag(cmd, &size.out, ownOutput, "out",
		"write the scenario with the new sizes, and its comments, to this `file`")
	outputFlag(cmd, &size.order, tableOutput, "order", "write the order to this CSV, TSV or XLSX `file`")
	parsedFlag(cmd, &size.options.Target, calculator.ParseTarget, "gos",
		"the `share` of calls that a group may block, as 0.001, 0.1% or P.001 (default the scenario's)")
	parsedFlag(cmd, &size.options.AnswerShare, calculator.ParseTarget, "service-level",
		"the `share` of calls to be answered in time (default 90%)")
	cmd.Flags().Var(spanFlag{&size.options.AnswerWithin}, "within", "how long a call may ring (default 15s)")
	parsedFlag(cmd, &size.options.Staffing, sizing.ParseStaffing, "positions",
		"the `choice` of positions to size trunks for: add those lacking (default), the fewest that meet the answer "+
			"target, or keep today's")
	size.registerForecast(cmd)
	size.registerLog(cmd)
	registerLogFlags(cmd, &size.logOptions)
	return cmd
}

// registerForecast adds the flags for growth and cost.
func (c *sizeCommand) registerForecast(cmd *cobra.Command) {
	parsedFlag(cmd, &c.options.Growth, sizing.ParseGrowth, "growth", "the `share` by which calls grow a year, as 6%")
	parsedFlag(cmd, &c.options.Years, sizing.ParseYears, "years", "the `number` of years of growth to size for")
	cmd.MarkFlagsRequiredTogether("growth", "years")
	prices := &c.options.Prices
	parsedFlag(cmd, &prices.Trunk, calculator.ParseAmount, "trunk-price", "the `price` of one trunk")
	parsedFlag(cmd, &prices.DS1, calculator.ParseAmount, "ds1-price",
		"the `price` of one DS1, which carries up to 24 trunks of a group")
	parsedFlag(cmd, &prices.Position, calculator.ParseAmount, "position-price",
		"the `price` of one position on one shift")
	cmd.Flags().BoolVar(&c.options.EndToEnd, "end-to-end", false,
		"hold the whole path to the target as well as each group, with the trunks that cost the least")
}

func (c *sizeCommand) run(cmd *cobra.Command, args []string) error {
	if err := c.validate(cmd); err != nil {
		return err
	}
	subject, err := c.load(cmd, args)
	if err != nil {
		return err
	}
	net := subject.net
	c.html.prepare(cmd, net.Scenario)
	if subject.imported != nil {
		c.html.cite(subject.imported.Inputs())
	}
	if subject.log != nil {
		c.html.cite(subject.log.Paths)
	}
	c.options.Imported = subject.imported
	c.options.Log = subject.log
	result, err := runStudy(cmd, &c.studyFlags, subject.name, func(options study.Options) (*sizing.Result, error) {
		c.options.Options = options
		return sizing.Size(cmd.Context(), net, c.options)
	})
	if err != nil {
		return err
	}
	if err := printResult(cmd, result); err != nil {
		return err
	}
	htmlErr := c.html.write(func(w io.Writer) error { return htmlreport.WriteSizing(w, net, result, c.html.origin) })
	if result.Failing {
		return errors.Join(notAccepted(errors.New(
			"the network still fails as sized, so no scenario or order was written")), htmlErr)
	}
	if c.out != "" {
		err = subject.save(result.Sized)
	}
	return errors.Join(err, htmlErr, writeTable(c.order, result.OrderHeader(), result.WriteOrder))
}
