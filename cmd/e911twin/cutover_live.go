package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/cutoverflow"
)

func (c *cutoverCommand) playLive(cmd *cobra.Command, plan *rehearsal.Plan) (*cutover.Result, error) {
	if err := plan.CheckLive(); err != nil {
		return nil, err
	}
	options := rehearsal.Options{
		Seed:   c.seed,
		Speed:  c.live.speed,
		Afresh: c.afresh,
		Origin: plan.Origin(commandLine(cmd)),
	}
	length, err := c.liveLength(cmd, plan)
	if err != nil {
		return nil, err
	}
	durable := c.state != "" || c.live.servers.given().Temporal.Address != ""
	infra := anyPorts
	infra.State = c.state
	running, err := c.live.launch(cmd, plan.Net, infra)
	if err != nil {
		return nil, err
	}
	defer running.Stop()
	host, err := rehearsal.Start(running.Context, running.Network, plan, options)
	if err != nil {
		return nil, cutoverError(err)
	}
	defer host.Close()
	reporter := stageReporter{
		cmd:    cmd,
		target: fmt.Sprintf("%s --temporal %s", textfmt.ShellWord(plan.Path), c.live.servers.Temporal.Address),
		told:   map[int]cutover.Status{},
	}
	verb := "Starting"
	if host.Resumed {
		verb = "Resuming"
	}
	reporter.printf("%s %s. %s. To follow it:\n  e911twin cutover status %s",
		verb, textfmt.Plain(plan.Name), length, reporter.target)
	result, err := host.Wait(running.Context, reporter.follow)
	switch {
	case err == nil:
		return result, nil
	case durable && running.Context.Err() != nil:
		return nil, twinFailed(fmt.Errorf("the cutover has no verdict yet (%w); the same command resumes it", err))
	default:
		return nil, twinFailed(fmt.Errorf(
			"the cutover has no verdict (%w); with --temporal-state it could have been resumed", err))
	}
}

// liveLength says how long the cutover takes. It simulates the plan, since test calls may outlast the load.
func (c *cutoverCommand) liveLength(cmd *cobra.Command, plan *rehearsal.Plan) (string, error) {
	simulated, err := rehearsal.Simulate(cmd.Context(), plan, c.seed)
	if err != nil {
		return "", twinFailed(fmt.Errorf("the cutover has no verdict: %w", err))
	}
	seconds := 0.0
	for _, stage := range simulated.Stages {
		seconds += stage.TookS
	}
	return fmt.Sprintf("At --speed %g, expect at least %s from its start to a verdict, test calls included",
		c.live.speed, clock.FromSeconds(seconds/c.live.speed).Rough()), nil
}

// cutoverError gives a refused request the exit status for bad input, and any other error the status for a failure of
// the twin.
func cutoverError(err error) error {
	if errors.Is(err, cutoverflow.ErrRefused) || errors.Is(err, cutoverflow.ErrNone) || errors.Is(err, live.ErrBusy) {
		return err
	}
	return twinFailed(err)
}

// stageReporter writes a line on standard error when a stage's status changes.
type stageReporter struct {
	cmd *cobra.Command
	// target holds the arguments with which another command can find the cutover.
	target string
	told   map[int]cutover.Status
}

func (t stageReporter) printf(format string, args ...any) {
	fmt.Fprintf(t.cmd.ErrOrStderr(), format+"\n", args...)
}

func (t stageReporter) follow(result *cutover.Result) {
	for _, stage := range result.Stages {
		if stage.Status == t.told[stage.Number] || stage.Status == cutover.Pending || stage.Status == cutover.Skipped {
			continue
		}
		t.told[stage.Number] = stage.Status
		t.printf("Stage %d of %d, %s: %s", stage.Number, len(result.Stages), textfmt.Plain(stage.Name),
			rehearsal.Spaced(stage.Status))
		if stage.Status == cutover.AwaitingApproval {
			t.printf("  e911twin cutover approve %s --stage %d\n  e911twin cutover back-out %[1]s", t.target,
				stage.Number)
		}
	}
}
