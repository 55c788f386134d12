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
		Use:   "traffic LOG...",
		Short: "Measure the busy hour, talk times and bursts of a call log",
		Long: "Measure the busy hour, talk times and bursts of a call log, and write a scenario's traffic block.\n" +
			"LOG is CSV, TSV or XLSX: calls, legs of calls, counts by interval, or trunk-group usage. Several files\n" +
			"are read as one log. Each reading of the columns is tested against the rest of the file; the report\n" +
			"says which was chosen and why, and the flags override it.",
		Example: "  e911twin traffic calls.xlsx --timezone America/Toronto --out traffic.yaml",
		Args:    cobra.MinimumNArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	outputFlag(cmd, &f.out, ownOutput, "out",
		"write a scenario's traffic block to `FILE`; - prints it in place of the report")
	flags.StringVar(&f.block.Switch, "switch", "", "give all the block's traffic to the switch with this `ID`")
	parsedFlag(cmd, &f.block.Talk, logstats.ParseTalkModel, "talk-model",
		"the block's talk `model`: empirical (default), exponential or lognormal")
	flags.StringVar(&f.where, "where", "", "keep only the calls of this switch, PSAP or trunk group `label`")
	parsedFlag(cmd, &f.analysis.Blocking, calculator.ParseTarget, "gos",
		"the blocked `share` for the Erlang B comparison (default 0.001)")
	parsedFlag(cmd, &f.analysis.Talk, calculator.ParseLength, "talk",
		"the mean talk `time`, for counts or starts that have none")
	registerLogFlags(cmd, &f.reading)
	return cmd
}

func (f *trafficFlags) run(cmd *cobra.Command, paths []string) error {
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
	log, err := calllog.ReadFiles(paths, f.reading, f.analysis.Talk)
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
