package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/interrupt"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// liveFlags choose the live engine.
type liveFlags struct {
	launchFlags
	enabled bool
	from    string
}

func (f *liveFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.enabled, "live", false, "play the calls through real services on NATS and Temporal")
	cmd.Flags().StringVar(&f.from, "from", "",
		"start a live run at this `time`: peak (the busiest hour), first (the first call), 17:00 or '2026-01-15 17:00'")
	f.launchFlags.register(cmd)
}

func (f *liveFlags) validate(cmd *cobra.Command, remote bool) error {
	if cmd.Flags().Changed("temporal") && !f.enabled && !remote {
		return errors.New("--temporal needs --live or --remote")
	}
	for _, name := range []string{"from", "speed", "nats", "call-workers", adminFlag} {
		if cmd.Flags().Changed(name) && !f.enabled {
			return fmt.Errorf("--%s needs --live", name)
		}
	}
	return f.launchFlags.validate()
}

// plan gives a live run its window and its length.
func (f *liveFlags) plan(cmd *cobra.Command, net *network.Network, length traffic.Length) (*traffic.Plan, error) {
	plan, err := f.planWindow(net, length)
	if errors.Is(err, traffic.ErrNoCalls) && net.TakesOutsideCalls() && f.from == "" {
		length = cmp.Or(length, traffic.Length{Duration: net.Duration})
		if length == (traffic.Length{}) {
			length = f.defaultLength(cmd)
		}
		return traffic.NewOutsidePlan(net, length), nil
	}
	if err != nil {
		return nil, err
	}
	if plan.Basis == traffic.UntilSettled || plan.Basis == traffic.Resampled {
		return f.planWindow(net, f.defaultLength(cmd))
	}
	if f.from != "" || length.Duration == 0 || !plan.Shape.Replays {
		return plan, nil
	}
	fromFirst, err := traffic.NewWindowPlan(net, traffic.FromFirst, length)
	if err != nil || fromFirst.From < length.Duration {
		return plan, err
	}
	warn(cmd, fmt.Sprintf("the log has no call in its first %v, so --duration counts from its first call, at %s",
		length.Duration, net.LocalTime(fromFirst.From)))
	return fromFirst, nil
}

func (f *liveFlags) planWindow(net *network.Network, length traffic.Length) (*traffic.Plan, error) {
	if f.from == "" {
		return traffic.NewPlan(net, length)
	}
	plan, err := traffic.NewWindowPlan(net, f.from, length)
	if err != nil {
		return nil, fmt.Errorf("--from: %w", err)
	}
	return plan, nil
}

// defaultLength is a real minute of dialling, since no live run could settle a grade of service.
func (f *liveFlags) defaultLength(cmd *cobra.Command) traffic.Length {
	length := traffic.Length{Duration: clock.FromSeconds(60 * f.speed)}
	warn(cmd, fmt.Sprintf(
		"no length is given, so calls are dialled for %v of model time; --calls or --duration sets another",
		length.Duration))
	return length
}

func (f *liveFlags) play(
	cmd *cobra.Command, net *network.Network, plan *traffic.Plan, options live.Options,
) (*report.Result, error) {
	f.warnOfLongRun(cmd, plan, plan.LiveSpan(net, options.Seed))
	running, err := f.launch(cmd, net, anyPorts)
	if err != nil {
		return nil, err
	}
	defer running.Stop()
	interrupt.Saving("ending the calls in progress, to give the results so far")
	options.Speed = f.speed
	options.Started = func(session *live.Session) { f.announceSIP(cmd, net, session) }
	run, machinery, err := running.Play(running.Context, plan, options)
	if errors.Is(err, live.ErrBusy) {
		return nil, err
	} else if err != nil {
		return nil, twinFailed(err)
	}
	result := report.New(net, report.Live, run)
	result.SetMachinery(machinery)
	return result, nil
}

// warnOfLongRun warns of a run that will take long, or whose call rate Temporal may not sustain.
func (f *liveFlags) warnOfLongRun(cmd *cobra.Command, plan *traffic.Plan, span clock.Time) {
	const (
		long    = 10 * clock.Minute
		maxRate = 50
	)
	realSeconds := span.Seconds() / f.speed
	if realSeconds > long.Seconds() {
		advice := "Ctrl-C prints the results so far"
		if plan.Shape.Replays && f.from == "" {
			advice = "--from peak replays only the busiest hour, and " + advice
		}
		warn(cmd, fmt.Sprintf("at --speed %g the run takes about %s; %s", f.speed,
			clock.FromSeconds(realSeconds).Rough(), advice))
	}
	if rate := plan.ExpectedCalls() / max(realSeconds, 1); rate > maxRate {
		warn(cmd, fmt.Sprintf(
			"at --speed %g there are %s calls a real second, which may be more than Temporal can take", f.speed,
			textfmt.Figure(rate)))
	}
}

// announceSIP prints the addresses that outside equipment can call, once they are listening.
func (f *liveFlags) announceSIP(cmd *cobra.Command, net *network.Network, session *live.Session) {
	if f.speed != 1 && (net.CallsOutside() || net.TakesOutsideCalls()) {
		warn(cmd, fmt.Sprintf("outside equipment works in real time, so at --speed %g its delays are reported as %g "+
			"times as long", f.speed, f.speed))
	}
	for id, state := range session.States() {
		if net.Nodes[id].SIP != nil {
			fmt.Fprintf(cmd.ErrOrStderr(), "%s takes SIP calls on %s\n", textfmt.Plain(net.Nodes[id].ID), state.Address)
		}
	}
}

func invalidRunError(result *report.Result) error {
	return twinFailed(errors.New("the live run is invalid: " + result.Machinery.Problems[0]))
}
