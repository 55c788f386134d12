package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/cluster"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/workflows/callflow"
)

const (
	leastSpeed = 1
	mostSpeed  = 10_000
	// startWait is how long services may take to come up on a busy machine.
	startWait = 2 * time.Minute
)

var (
	errStoppedEarly  = errors.New("stopped before the network was up, so no call was dialled")
	errWhichTemporal = errors.New(
		"this network is already running on that NATS; also give --temporal, the address that its workers use")
)

// launchFlags are those of every command that needs a live network.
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
	case !(f.speed >= leastSpeed && f.speed <= mostSpeed):
		return fmt.Errorf("--speed must be from %d to %d", leastSpeed, mostSpeed)
	case f.callWorkers < 1 || f.callWorkers > cluster.MostProcesses:
		return fmt.Errorf("--call-workers must be from 1 to %d", cluster.MostProcesses)
	}
	return nil
}

// launched is a live network whose services answer.
type launched struct {
	*live.Network
	// ctx ends with the command's, or with the failure of a process as its cause.
	ctx       context.Context
	processes *cluster.Cluster
	cancel    context.CancelCauseFunc
}

// launch starts whatever is not there yet: the servers that no flag names, at the given addresses, and the
// services that nothing serves.
func (f *launchFlags) launch(cmd *cobra.Command, net *network.Network, infra cluster.Infra) (*launched, error) {
	l := &launched{}
	l.ctx, l.cancel = context.WithCancelCause(cmd.Context())
	l.processes = cluster.New(cmd.ErrOrStderr(), l.cancel)
	ownTemporal := f.servers.given().Temporal.Address == ""
	err := f.startServers(l, infra)
	if err == nil {
		l.Network, err = live.Connect(l.ctx, net, f.servers.Servers)
	}
	if err == nil {
		err = f.startServices(l, ownTemporal)
	}
	if err == nil {
		err = l.Await(l.ctx, startWait)
	}
	if err != nil {
		l.close()
		if cmd.Context().Err() != nil {
			return nil, errStoppedEarly
		} else if errors.Is(err, errWhichTemporal) {
			return nil, err
		}
		return nil, twinFailed(fmt.Errorf("the live network did not start: %w", err))
	}
	observationOf(cmd).show(l.Network)
	return l, nil
}

func (f *launchFlags) startServers(l *launched, infra cluster.Infra) error {
	servers := f.servers.given()
	if servers.NATS.URL != "" {
		infra.NATS = ""
	}
	if servers.Temporal.Address != "" {
		infra.Temporal = ""
	}
	if infra.NATS == "" && infra.Temporal == "" {
		return nil
	}
	ready, err := l.processes.StartInfra(l.ctx, infra)
	f.servers.NATS.URL = cmp.Or(servers.NATS.URL, ready.NATS)
	f.servers.Temporal.Address = cmp.Or(servers.Temporal.Address, ready.Temporal)
	return err
}

func (f *launchFlags) startServices(l *launched, ownTemporal bool) error {
	if l.Bus.Overheard() {
		return bus.ErrOverheard
	}
	absent := l.Absent(l.ctx)
	if _, held := l.Holder(l.ctx); held || len(absent) == 0 {
		if ownTemporal {
			return errWhichTemporal
		}
		return nil
	}
	served := *l.Scenario
	forServices(&served, nil)
	return l.processes.StartServices(l.Bus, absent, cluster.Services{
		Scenario: &served,
		Env:      f.servers.environment(),
		Workers:  f.callWorkers,
	})
}

// close returns when every process that launch started has gone.
func (l *launched) close() {
	if l.Network != nil {
		l.Close()
	}
	l.processes.Stop()
	l.cancel(nil)
}

// anyPorts is for servers that only this command uses.
var anyPorts = cluster.Infra{NATS: "127.0.0.1:0", Temporal: "127.0.0.1:0", Unlisted: callflow.CallWorkflow}
