package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/loadtest/calculator"
	"github.com/e911twin/e911twin/loadtest/logstats"
)

type trafficFlags struct {
	reading    calllog.Options
	analysis   logstats.Options
	block      logstats.BlockOptions
	where, out string
}

func newTrafficCommand() *cobra.Command {
	f := trafficFlags{analysis: logstats.Options{Blocking: 0.001}}
	cmd := &cobra.Command{
		Use:   "traffic LOG",
		Short: "Measure the busy hour, talk times and bursts of a call log",
		Long: "Measure the busy hour, talk times and bursts of a call log, and write a scenario's traffic block.\n" +
			"LOG is CSV, TSV or XLSX, with a row for each call or a count for each hour. The columns are found by\n" +
			"name and content; the report says which were chosen, and the flags override them.",
		Example: "  e911twin traffic calls.xlsx --timezone America/Toronto --out traffic.yaml",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	outputFlag(cmd, &f.out, ownOutput, "out",
		"write a scenario's traffic block to `FILE`; - prints it in place of the report")
	flags.StringVar(&f.block.Switch, "switch", "", "give all the block's traffic to the switch with this `ID`")
	parsedFlag(cmd, &f.block.Talk, logstats.ParseTalkModel, "talk-model",
		"the block's talk `model`: empirical (default), exponential or lognormal")
	flags.StringVar(&f.where, "where", "", "keep only the calls of this switch or PSAP `label`")
	parsedFlag(cmd, &f.analysis.Blocking, calculator.ParseTarget, "gos",
		"the blocked `share` for the Erlang B comparison (default 0.001)")
	parsedFlag(cmd, &f.analysis.Talk, calculator.ParseLength, "talk", "the mean talk `time`, for counts that have none")
	o := &f.reading
	flags.StringVar(&o.StartColumn, "start-column", "", "`NAME` of the column with the start time or the hour")
	flags.StringVar(&o.DateColumn, "date-column", "", "`NAME` of the column with the date, if it stands apart")
	flags.StringVar(&o.DurationColumn, "duration-column", "", "`NAME` of the column with the duration")
	flags.StringVar(&o.EndColumn, "end-column", "", "`NAME` of the column with the end time")
	flags.StringVar(&o.CountColumn, "count-column", "", "`NAME` of the column with the number of calls, or none")
	flags.StringVar(&o.LabelColumn, "label-column", "", "`NAME` of the column with the switch or PSAP, or none")
	flags.StringVar(&o.DurationUnit, "duration-unit", "",
		"the `unit` of bare durations: ms, s, min, h, days, ccs or erlangs")
	flags.StringVar(&o.DateOrder, "date-order", "", "the `order` of dates such as 01/02/2024: mdy, dmy or ymd")
	flags.StringVar(&o.Timezone, "timezone", "", "the `zone` of the network's clocks, such as America/Toronto")
	flags.StringVar(&o.From, "from", "", "the first `date` to keep, such as 2024-01-01")
	flags.StringVar(&o.To, "to", "", "the last `date` to keep")
	flags.IntVar(&o.Days, "days", 0, "counts with no dates are sums over `N` days")
	flags.StringVar(&o.Sheet, "sheet", "", "`NAME` of the worksheet")
	flags.StringVar(&o.Encoding, "encoding", "", "the code `page`, if not Unicode or Windows-1252")
	flags.StringVar(&o.DecimalMark, "decimal-mark", "", "the decimal `mark`: point or comma")
	return cmd
}

func (f *trafficFlags) run(cmd *cobra.Command, path string) error {
	if asJSON, _ := cmd.Flags().GetBool(jsonFlag); asJSON && f.out == "-" {
		return errors.New("--json and --out - both want standard output; give --out a file")
	}
	if f.out == "" && f.block != (logstats.BlockOptions{}) {
		return errors.New(
			"--switch and --talk-model shape the block that --out writes; to report on one switch, use --where")
	}
	if f.out != "" && f.out != "-" {
		if err := claimOutput(cmd, fileOutput, "--out", f.out); err != nil {
			return err
		}
	}
	log, err := calllog.Read(path, f.reading)
	if err == nil && f.where != "" {
		log, err = log.Where(f.where)
	}
	if err != nil {
		return err
	}
	report, err := logstats.Analyze(log, f.analysis)
	if err != nil {
		return err
	}
	for _, warning := range report.Warnings {
		warn(cmd, warning)
	}
	if f.out == "" {
		return printResult(cmd, report)
	}
	block, err := report.Block(f.block)
	if err != nil {
		return err
	}
	if f.out == "-" {
		_, err := cmd.OutOrStdout().Write(block)
		return twinFailed(err)
	}
	if err := logstats.SaveBlock(f.out, block); err != nil {
		return err
	}
	return printResult(cmd, report)
}
