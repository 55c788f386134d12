package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/progress"
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/study"
)

func newCompareCommand() *cobra.Command {
	var flags studyFlags
	var html htmlFlag
	var depth int
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Give the difference between two designs, with its interval",
		Long: "Compare runs two scenarios on the same callers, and gives B − A with a 95% interval.\n" +
			"Both run for the same time, so --calls gives about that many.\n" +
			"With failure_rates it also gives each design's availability and the calls that it loses a year.",
		Example: "  e911twin compare today.yaml sized.yaml",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("compare takes two scenario files, and was given %d; see '%s --help'", len(args),
					cmd.CommandPath())
			}
			if depth < 1 || depth > drill.MostDepth {
				return fmt.Errorf("--depth must be from 1 to %d", drill.MostDepth)
			}
			return flags.validate(cmd)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			a, errA := loadScenario(cmd, args[0])
			b, errB := loadScenario(cmd, args[1])
			if err := errors.Join(errA, errB); err != nil {
				return err
			}
			html.prepare(cmd, a.Scenario, b.Scenario)
			result, err := runStudy(cmd, &flags, args[0]+" and "+args[1],
				func(options study.Options) (*compare.Result, error) {
					result, err := compare.Compare(cmd.Context(), a, b, options)
					if err != nil {
						return nil, err
					}
					bar := progress.NewBar(cmd.ErrOrStderr(), "cases")
					defer bar.Clear()
					options.Progress = bar.Update
					return result, result.WeighFailures(cmd.Context(), a, b, depth, options)
				})
			if err != nil {
				return err
			}
			if err := printResult(cmd, result); err != nil {
				return err
			}
			return html.write(func(w io.Writer) error {
				return htmlreport.WriteComparison(w, a, b, result, html.origin)
			})
		},
	}
	flags.register(cmd)
	html.register(cmd)
	cmd.Flags().IntVar(&depth, "depth", compare.UsualDepth,
		"with failure_rates, how many parts may be down together, up to 3")
	return cmd
}
