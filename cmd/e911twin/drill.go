package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/progress"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/study"
)

func newDrillCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "drill",
		Short: "Find the failures that a network cannot survive",
		Long:  "A drill with a timeline of its own is a scenario with faults, and 'e911twin run' plays it.",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newDrillSweepCommand())
	return cmd
}

type drillSweepCommand struct {
	studyFlags
	options drill.Options
	junit   string
	html    htmlFlag
}

func newDrillSweepCommand() *cobra.Command {
	var c drillSweepCommand
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO",
		Short: "Take down each part in turn, and name the single points of failure",
		Long: "Sweep simulates the scenario with each element, trunk group and facility down, and with --depth 2 " +
			"each pair.\n" +
			"It ranks the cases by harm and judges each by the scenario's expectations, or with none by the grade\n" +
			"of service. It exits with 1 unless every case is shown to pass.\n" +
			"With failure_rates it also gives availability and the calls lost a year, and ranks the parts.",
		Example: "  e911twin drill sweep network.yaml\n" +
			"  e911twin drill sweep network.yaml --depth 2 --except msc --junit sweep.xml",
		Args: oneFile("scenario"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	c.register(cmd)
	c.html.register(cmd)
	cmd.Flags().IntVar(&c.options.Depth, "depth", 1, "how many parts may be down together, up to 3")
	cmd.Flags().StringSliceVar(&c.options.Except, "except", nil,
		"leave these `parts` up: ids, or the kinds "+textfmt.And(network.PartKinds))
	outputFlag(cmd, &c.junit, fileOutput, "junit", "write the cases to this `file` as JUnit XML")
	return cmd
}

func (c *drillSweepCommand) run(cmd *cobra.Command, path string) error {
	if err := c.validate(cmd); err != nil {
		return err
	}
	if c.options.Depth < 1 || c.options.Depth > drill.MostDepth {
		return fmt.Errorf("--depth must be from 1 to %d", drill.MostDepth)
	}
	net, err := loadScenario(cmd, path)
	if err != nil {
		return err
	}
	c.html.prepare(cmd, net.Scenario)
	sweep, err := runStudy(cmd, &c.studyFlags, path, func(options study.Options) (*drill.Sweep, error) {
		bar := progress.NewBar(cmd.ErrOrStderr(), "cases")
		defer bar.Clear()
		options.Progress = bar.Update
		c.options.Options = options
		return drill.Run(cmd.Context(), net, c.options)
	})
	if err != nil {
		return err
	}
	htmlErr := c.html.write(func(w io.Writer) error { return htmlreport.WriteDrillSweep(w, net, sweep, c.html.origin) })
	junitErr := writeJUnit(c.junit, sweep.Scenario, sweep.Checks())
	if err := errors.Join(printResult(cmd, sweep), junitErr, htmlErr); err != nil || sweep.Passed() {
		return err
	}
	if sweep.Failures() == 0 && !sweep.Baseline.Failed() {
		return notAccepted(errors.New("the runs did not show that every case meets the expectations"))
	}
	if sweep.Baseline.Failed() {
		return notAccepted(errors.New("the network fails with nothing taken down"))
	}
	return notAccepted(fmt.Errorf("%s of %s failed", textfmt.Count(sweep.Failures()),
		textfmt.Plural(len(sweep.Cases), "case")))
}
