package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/launcher"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/cluster"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/workflows/callflow"
)

const (
	minSpeed = 1
	maxSpeed = 10_000
)

var errStoppedEarly = errors.New("stopped before the network was up, so no call was dialled")

// launchFlags are the flags of every command that needs a live network.
type launchFlags struct {
	servers     serverFlags
	speed       float64
	callWorkers int
}

func (f *launchFlags) register(cmd *cobra.Command) {
	f.servers.register(cmd, "")
	registerObservation(cmd)
	cmd.Flags().Float64Var(&f.speed, "speed", 1, "model seconds in each real second of a live network")
	cmd.Flags().IntVar(&f.callWorkers, "call-workers", 1, "Temporal workers to start for a live network's calls")
}

func (f *launchFlags) validate() error {
	switch {
	case !(f.speed >= minSpeed && f.speed <= maxSpeed):
		return fmt.Errorf("--speed must be from %d to %d", minSpeed, maxSpeed)
	case f.callWorkers < 1 || f.callWorkers > cluster.MostProcesses:
		return fmt.Errorf("--call-workers must be from 1 to %d", cluster.MostProcesses)
	}
	return nil
}

// anyPorts chooses free ports, for servers that only this command uses.
var anyPorts = cluster.Infra{NATS: "127.0.0.1:0", Temporal: "127.0.0.1:0", Unlisted: callflow.CallWorkflow}

// launch starts whatever the flags do not name: servers at the given addresses, and services.
func (f *launchFlags) launch(cmd *cobra.Command, net *network.Network, infra cluster.Infra) (*launcher.Network, error) {
	served := *net.Scenario
	forServices(&served, nil)
	running, err := launcher.Start(cmd.Context(), net, launcher.Options{
		Servers:     f.servers.given(),
		Infra:       infra,
		Served:      &served,
		Workers:     f.callWorkers,
		Environment: func(servers live.Servers) []string { return (&serverFlags{servers}).environment() },
		Log:         cmd.ErrOrStderr(),
	})
	switch {
	case err == nil:
		f.servers.Servers = running.Servers
		observationOf(cmd).Show(running.Network)
		return running, nil
	case cmd.Context().Err() != nil:
		return nil, errStoppedEarly
	case errors.Is(err, launcher.ErrWhichTemporal):
		return nil, err
	default:
		return nil, twinFailed(fmt.Errorf("the live network did not start: %w", err))
	}
}
