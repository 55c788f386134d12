// Package launcher brings up a live network on this machine: the servers that the user has not named, and the
// services that nothing serves yet.
package launcher

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/cluster"
	"github.com/e911twin/e911twin/loadtest/live"
)

// startWait is how long services may take to come up on a busy machine.
const startWait = 2 * time.Minute

// ErrWhichTemporal means that the network is running already, on a Temporal server that was not named.
var ErrWhichTemporal = errors.New(
	"this network is already running on that NATS; also give --temporal, the address that its workers use")

// Options say what is already there, and how to start the rest.
type Options struct {
	// Servers are those that the user named. Infra says where the others are to listen.
	Servers live.Servers
	Infra   cluster.Infra
	// Served is the scenario that the services are given.
	Served  *scenario.File
	Workers int
	// Environment gives the variables by which a child process finds the servers.
	Environment func(live.Servers) []string
	Log         io.Writer
}

// Network is a live network whose services answer.
type Network struct {
	*live.Network
	Servers   live.Servers
	Processes *cluster.Cluster
	// Context is cancelled with the context given to Start, or when a process fails. That failure is then its cause.
	Context context.Context
	Cancel  context.CancelCauseFunc
}

// Start returns once every service answers. After an error, nothing that it started is left running.
func Start(ctx context.Context, net *network.Network, options Options) (*Network, error) {
	n := &Network{Servers: options.Servers}
	n.Context, n.Cancel = context.WithCancelCause(ctx)
	n.Processes = cluster.New(options.Log, n.Cancel)
	if err := n.start(net, options); err != nil {
		n.Stop()
		return nil, err
	}
	return n, nil
}

func (n *Network) start(net *network.Network, options Options) (err error) {
	if err := n.startServers(options.Infra); err != nil {
		return err
	}
	n.Network, err = live.Connect(n.Context, net, n.Servers)
	if err != nil {
		return err
	}
	if err := n.startServices(options); err != nil {
		return err
	}
	return n.Await(n.Context, startWait)
}

func (n *Network) startServers(infra cluster.Infra) error {
	if n.Servers.NATS.URL != "" {
		infra.NATS = ""
	}
	if n.Servers.Temporal.Address != "" {
		infra.Temporal = ""
	}
	if infra.NATS == "" && infra.Temporal == "" {
		return nil
	}
	ready, err := n.Processes.StartInfra(n.Context, infra)
	n.Servers.NATS.URL = cmp.Or(n.Servers.NATS.URL, ready.NATS)
	n.Servers.Temporal.Address = cmp.Or(n.Servers.Temporal.Address, ready.Temporal)
	return err
}

func (n *Network) startServices(options Options) error {
	if n.Bus.Overheard() {
		return bus.ErrOverheard
	}
	absent := n.Absent(n.Context)
	if _, held := n.Holder(n.Context); held || len(absent) == 0 {
		if options.Servers.Temporal.Address == "" {
			return ErrWhichTemporal
		}
		return nil
	}
	return n.Processes.StartServices(n.Bus, absent, cluster.Services{
		Scenario: options.Served,
		Env:      options.Environment(n.Servers),
		Workers:  options.Workers,
	})
}

// Stop returns when every process that Start started has ended.
func (n *Network) Stop() {
	if n.Network != nil {
		n.Close()
	}
	n.Processes.Stop()
	n.Cancel(nil)
}
