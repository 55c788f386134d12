package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/loadtest/calculator"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/sweep"
)

func newSweepCommand() *cobra.Command {
	var flags studyFlags
	var html htmlFlag
	var out string
	loads := sweep.UsualLoads
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO",
		Short: "Give the blocking curve over a range of loads",
		Long: "Sweep runs a scenario with its traffic multiplied by each load, and finds where blocking reaches the\n" +
			"grade of service. A log is resampled by whole days. For a sweep over failures, see 'drill sweep'.",
		Example: "  e911twin sweep network.yaml --loads 100%,120%,150% --out curve.csv",
		Args:    oneFile("scenario"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.validate(cmd); err != nil {
				return err
			}
			net, err := loadScenario(cmd, args[0])
			if err != nil {
				return err
			}
			html.prepare(cmd, net.Scenario)
			result, err := runStudy(cmd, &flags, args[0], func(options study.Options) (*sweep.Result, error) {
				return sweep.Sweep(cmd.Context(), net, loads, options)
			})
			if err != nil {
				return err
			}
			if err := printResult(cmd, result); err != nil {
				return err
			}
			return errors.Join(writeTable(out, sweep.Columns, result.WriteTable),
				html.write(func(w io.Writer) error { return htmlreport.WriteLoadSweep(w, net, result, html.origin) }))
		},
	}
	flags.register(cmd)
	html.register(cmd)
	parsedFlag(cmd, &loads, parseLoads, "loads",
		"a `list` of factors on the traffic, as 1,1.5 or 100%,150% (default 50% to 200%)")
	outputFlag(cmd, &out, tableOutput, "out",
		"write the curve, end to end and for each group, to this CSV, TSV or XLSX `file`")
	return cmd
}

func parseLoads(list string) (loads []float64, err error) {
	for item := range strings.SplitSeq(list, ",") {
		number, isPercent := strings.CutSuffix(strings.TrimSpace(item), "%")
		load, err := calculator.ParseAmount(number)
		if isPercent {
			load /= 100
		}
		if err != nil || load < sweep.LightestLoad || load > sweep.HeaviestLoad {
			return nil, fmt.Errorf("%q is not a factor from %g to %d, such as 1.5 or 150%%", item, sweep.LightestLoad,
				sweep.HeaviestLoad)
		}
		loads = append(loads, load)
	}
	return loads, nil
}
