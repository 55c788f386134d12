package main

import (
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
}

func (f *liveFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.enabled, "live", false, "play the calls through real services on NATS and Temporal")
	f.launchFlags.register(cmd)
}

func (f *liveFlags) validate(cmd *cobra.Command, remote bool) error {
	if cmd.Flags().Changed("temporal") && !f.enabled && !remote {
		return errors.New("--temporal needs --live or --remote")
	}
	for _, name := range []string{"speed", "nats", "call-workers", adminFlag} {
		if cmd.Flags().Changed(name) && !f.enabled {
			return fmt.Errorf("--%s needs --live", name)
		}
	}
	return f.launchFlags.validate()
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
	f.forewarn(cmd, plan)
	running, err := f.launch(cmd, net, anyPorts)
	if err != nil {
		return nil, err
	}
	defer running.Stop()
	interrupt.Saving("ending the calls in progress, to give the results so far")
	options.Speed = f.speed
	run, machinery, err := running.Play(running.Context, plan, options)
	if errors.Is(err, live.ErrBusy) {
		return nil, err
	} else if err != nil {
		return nil, twinFailed(err)
	}
	result := report.New(net, report.Live, run)
	result.Machinery = machinery
	return result, nil
}

// forewarn tells of a run that will take long, or outrun the machinery.
func (f *liveFlags) forewarn(cmd *cobra.Command, plan *traffic.Plan) {
	const (
		long     = 10 * clock.Minute
		mostRate = 50
	)
	span := max(plan.Duration, plan.Shape.LastCall)
	if perDay := plan.Shape.Endless.CallsPerDay(); plan.Calls > 0 && perDay > 0 {
		span = clock.FromSeconds(float64(plan.Calls) / perDay * clock.Day.Seconds())
	} else if plan.Calls > 0 {
		span = clock.FromSeconds(span.Seconds() * plan.ExpectedCalls() / float64(plan.Shape.FiniteCalls))
	}
	realSeconds := span.Seconds() / f.speed
	if realSeconds > long.Seconds() {
		warn(cmd, fmt.Sprintf("at --speed %g the run takes about %s; Ctrl-C prints the results so far", f.speed,
			clock.FromSeconds(realSeconds).Rough()))
	}
	if rate := plan.ExpectedCalls() / max(realSeconds, 1); rate > mostRate {
		warn(cmd, fmt.Sprintf(
			"at --speed %g there are %s calls a real second, which may be more than Temporal can take", f.speed,
			textfmt.Figure(rate)))
	}
}
