package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/study"
)

func newCompareCommand() *cobra.Command {
	var flags studyFlags
	var html htmlFlag
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Give the difference between two designs, with its interval",
		Long: "Compare runs two scenarios on the same callers, and gives B − A with a 95% interval.\n" +
			"Both run for the same time, so --calls gives about that many.",
		Example: "  e911twin compare today.yaml sized.yaml",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("compare takes two scenario files, and was given %d; see '%s --help'", len(args),
					cmd.CommandPath())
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
					return compare.Compare(cmd.Context(), a, b, options)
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
	return cmd
}
