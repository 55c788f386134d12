package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/network"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

type runCommand struct {
	runFlags

	details detailFlags
}

func newRunCommand() *cobra.Command {
	var run runCommand
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Run a scenario's calls and report the grade of service",
		Long: "Run simulates a scenario, or with --live plays it through real services on NATS and Temporal.\n\n" +
			"With no length given, steady traffic is simulated until the verdicts are settled or there have been\n" +
			"20,000,000 calls; a log is replayed once; and timed faults run until a while after the last.\n" +
			"Ctrl-C prints the results so far.",
		Example: "  e911twin run network.yaml\n  e911twin run network.yaml --duration 30d --cdr calls.csv\n" +
			"  e911twin run network.yaml --calls 10 --ladder 1\n  e911twin run network.yaml --live --calls 20 --speed 30",
		Args: oneFile("scenario"),
		RunE: func(cmd *cobra.Command, args []string) error { return run.run(cmd, args[0]) },
	}
	run.register(cmd)

	run.details.register(cmd)
	return cmd
}

func (c *runCommand) run(cmd *cobra.Command, path string) error {
	if err := c.validate(cmd); err != nil {
		return err
	}
	net, err := loadScenario(cmd, path)
	if err != nil {
		return err
	}
	plan, err := c.plan(cmd, net)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	details, err := c.details.open(net)
	if err != nil {
		return err
	}
	result, err := c.play(cmd, net, plan, details.observer())
	if err != nil {
		return err
	}
	detailsErr := details.finish(cmd, result)
	if err := printResult(cmd, result); err != nil {
		return err
	}
	switch {
	case detailsErr != nil:
		return detailsErr
	case result.Machinery != nil && !result.Machinery.Valid:
		return twinFailed(errors.New("the live run is invalid: " + result.Machinery.Problems[0]))
	case !result.Passed():
		return notAccepted(errors.New("an expectation was not met"))
	}
	return nil
}

func (c *runCommand) plan(cmd *cobra.Command, net *network.Network) (*traffic.Plan, error) {
	plan, err := traffic.NewPlan(net, c.length)
	if err != nil {
		return nil, err
	}
	if float64(c.length.Calls) > plan.ExpectedCalls() {
		warn(cmd, fmt.Sprintf("the scenario's traffic ends after about %.0f calls, and the run with it", plan.ExpectedCalls()))
	}
	if last := net.LastChange(); plan.Duration > 0 && plan.Duration < last {
		warn(cmd, fmt.Sprintf("the run ends at %v, before the last fault has started or ended at %v", plan.Duration, last))
	}
	return plan, nil
}

func (c *runCommand) play(cmd *cobra.Command, net *network.Network, plan *traffic.Plan, observer tally.Observer) (*report.Result, error) {
	bar := newProgressBar(cmd, "calls")
	defer bar.clear()
	run, err := sim.Simulate(cmd.Context(), net, plan, sim.Options{Seed: c.seed, Workers: c.workers, Observer: observer, Progress: bar.update})
	if err != nil {
		return nil, twinFailed(err)
	}
	return report.New(net, report.Simulator, run), nil
}
