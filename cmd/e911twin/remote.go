package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/remote"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// remoteFlags hand a command's simulations to 'e911twin worker' processes.
type remoteFlags struct {
	enabled bool
	wait    time.Duration
	servers *serverFlags
}

// register reuses the command's Temporal flags, or adds them if it is given nil.
func (f *remoteFlags) register(cmd *cobra.Command, servers *serverFlags) {
	f.servers = servers
	if servers == nil {
		f.servers = &serverFlags{}
		f.servers.register(cmd, "temporal")
	}
	cmd.Flags().BoolVar(&f.enabled, "remote", false,
		"simulate on the 'e911twin worker' processes at --temporal, with the same result")
	cmd.Flags().DurationVar(&f.wait, "remote-wait", time.Minute,
		"with --remote, give up after this long with no worker")
}

// simulator returns the simulator to use: this machine's cores, or the remote workers.
type simulator struct {
	simulate func(context.Context, *network.Network, *traffic.Plan, sim.Options) (*tally.Run, error)
	// cores is how many of the workers' cores to use, or zero for a local run.
	cores int
	close func()
}

func (f *remoteFlags) open(cmd *cobra.Command) (simulator, error) {
	switch {
	case !f.enabled && cmd.Flags().Changed("temporal"):
		return simulator{}, errors.New("--temporal needs --remote")
	case !f.enabled:
		return simulator{simulate: sim.Simulate, close: func() {}}, nil
	case f.wait < time.Second:
		return simulator{}, errors.New("--remote-wait must be at least 1s")
	}
	temporal, err := temporalconn.Connect(cmd.Context(), f.servers.orDefault().Temporal)
	if err != nil {
		return simulator{}, twinFailed(err)
	}
	farm, err := remote.Open(cmd.Context(), temporal, remote.Options{Patience: f.wait, Waiting: func(queue string) {
		warn(cmd, "waiting for an 'e911twin worker' on the task queue "+queue)
	}})
	if err != nil {
		temporal.Close()
		return simulator{}, twinFailed(err)
	}
	return simulator{farm.Simulate, farm.Cores(), func() { farm.Close(); temporal.Close() }}, nil
}
