package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/calldetail"
	"github.com/e911twin/e911twin/cmd/internal/interrupt"
	"github.com/e911twin/e911twin/cmd/internal/progress"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/archive"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

type runCommand struct {
	runFlags
	live    liveFlags
	remote  remoteFlags
	details detailFlags
	storage storageFlags
	html    runHTML
	load    float64
	// allGroups keeps idle and standby groups in the table.
	allGroups bool
	voiceOnly bool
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
			"  e911twin run network.yaml --calls 10 --ladder 1\n" +
			"  e911twin run network.yaml --live --calls 20 --speed 30",
		Args: oneFile("scenario"),
		RunE: func(cmd *cobra.Command, args []string) error { return run.run(cmd, args[0]) },
	}
	run.register(cmd)
	run.live.register(cmd)
	run.details.register(cmd)
	run.storage.register(cmd)
	run.html.register(cmd)
	run.remote.register(cmd, &run.live.servers)
	cmd.Flags().Float64Var(&run.load, "load", 1, "multiply the scenario's traffic by this `factor`")
	cmd.Flags().BoolVar(&run.allGroups, "all-groups", false, "give idle and standby trunk groups a row each")
	cmd.Flags().BoolVar(&run.voiceOnly, "voice-only", false,
		"simulate no ALI bids or displays, which is faster and gives each call the same route and outcome")
	cmd.MarkFlagsMutuallyExclusive("voice-only", "live")
	return cmd
}

func (c *runCommand) run(cmd *cobra.Command, path string) error {
	if err := errors.Join(c.validate(cmd), c.live.validate(cmd, c.remote.enabled), c.validateRemote(cmd)); err != nil {
		return err
	}
	if !(c.load >= 0.001 && c.load <= 100_000) {
		return errors.New("--load must be from 0.001 to 100000")
	}
	loaded, err := c.storage.loadNetwork(cmd, path, c.live.enabled, c.grow)
	if err != nil {
		return err
	}
	defer loaded.close()
	net := loaded.net
	if c.voiceOnly {
		net = net.ForVoiceOnly()
		if !net.VoiceOnly {
			warn(cmd, "--voice-only has no effect, because "+textfmt.Plain(net.WhyALIMatters()))
		}
	}
	plan, err := c.plan(cmd, net)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	c.html.prepare(cmd, net.Scenario)
	details, err := calldetail.Open(net, c.details.Options)
	if err != nil {
		return err
	}
	stored, err := loaded.archive(cmd.Context(), c.live.enabled)
	if err != nil {
		return err
	}
	result, err := c.play(cmd, net, plan, details.Observer().And(c.html.observer(net, c.live.enabled)), stored)
	interrupt.Saving("saving the results")
	finishArchive(cmd, stored, result)
	if err != nil {
		return errors.Join(err, awaitArchive(cmd, stored))
	}
	detailsErr := errors.Join(details.Finish(result, func(text string) { warn(cmd, text) }),
		writeJUnit(c.details.junit, result.Scenario, result.Checks()), c.html.finish(cmd, net, plan, result))
	var summary textWriter = result
	if c.allGroups {
		summary = report.Unfolded{Result: result}
	}
	printErr := printResult(cmd, summary)
	detailsErr = errors.Join(printErr, awaitArchive(cmd, stored), detailsErr)
	switch {
	case detailsErr != nil:
		return detailsErr
	case result.IsInvalid():
		return invalidRunError(result)
	case slices.ContainsFunc(result.Expectations, func(e report.Expectation) bool { return e.Failed() }):
		return notAccepted(errors.New("an expectation was not met"))
	case !result.Accepted():
		return notAccepted(errors.New("the grade of service is expected, and the run did not show it"))
	}
	return nil
}

func (c *runCommand) validateRemote(cmd *cobra.Command) error {
	for _, name := range []string{"live", "cdr", "pcap", "ladder", "data", "postgres"} {
		if c.remote.enabled && cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s does not go with --remote: it needs single calls, and workers send back only sums",
				name)
		}
	}
	return nil
}

func (c *runCommand) grow(file *scenario.File, problems *scenario.Problems) {
	for i := 0; i < len(file.Traffic) && c.load != 1; i++ {
		source := &file.Traffic[i]
		source.Growth = new(c.load * *cmp.Or(source.Growth, new(1.0)))
		if source.Log != "" && !source.Resample {
			problems.Errorf(source.Key("growth"),
				"--load cannot grow a log that is replayed as it stands; add resample: true")
		}
	}
}

func (c *runCommand) plan(cmd *cobra.Command, net *network.Network) (*traffic.Plan, error) {
	plan, err := c.planLength(cmd, net)
	if err != nil {
		return nil, err
	}
	if float64(c.length.Calls) > plan.ExpectedCalls() {
		warn(cmd, fmt.Sprintf("the scenario's traffic ends after about %.0f calls, and the run with it",
			plan.ExpectedCalls()))
	}
	if last := net.LastChange(); plan.Duration > 0 && plan.Duration < last {
		warn(cmd,
			fmt.Sprintf("the run ends at %v, before the last fault has started or ended at %v", plan.Duration, last))
	}
	return plan, nil
}

func (c *runCommand) planLength(cmd *cobra.Command, net *network.Network) (*traffic.Plan, error) {
	if c.live.enabled {
		return c.live.plan(cmd, net, c.length)
	}
	return traffic.NewPlan(net, c.length)
}

func (c *runCommand) play(
	cmd *cobra.Command, net *network.Network, plan *traffic.Plan, observer tally.Observer, stored *archive.Run,
) (*report.Result, error) {
	bar := progress.NewBar(cmd.ErrOrStderr(), "calls")
	defer bar.Clear()
	if c.live.enabled {
		options := live.Options{Seed: c.seed, Observer: observer, Progress: bar.Update}
		if stored != nil {
			options.Keep = stored.Keep
		}
		return c.live.play(cmd, net, plan, options)
	}
	if stored != nil {
		observer = observer.And(tally.Observer{Record: func(r *lifecycle.Record) { stored.Keep(cmd.Context(), r) }})
	}
	if slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return n.Role == network.RoleMPC && n.URL != "" }) {
		warn(cmd, "the simulator uses the twin's own MPCs; only --live asks those under mlp.urls")
	}
	simulator, err := c.remote.open(cmd)
	if err != nil {
		return nil, err
	}
	defer simulator.close()
	run, err := simulator.simulate(cmd.Context(), net, plan, sim.Options{
		Seed:     c.seed,
		Workers:  c.workers,
		Observer: observer,
		Progress: bar.Update,
	})
	if err != nil {
		return nil, twinFailed(err)
	}
	return report.New(net, report.Simulator, run), nil
}
