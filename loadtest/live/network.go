// Package live sends calls and faults to a network of real services, and judges whether NATS, Temporal and the services
// kept up.
package live

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.temporal.io/sdk/client"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/callflow"
)

const (
	// askWait is how long a healthy service may take to answer a request.
	askWait = 2 * time.Second
	// quickPoll is the polling interval for something that is expected at any moment.
	quickPoll = 25 * time.Millisecond
)

// Servers are the NATS and Temporal servers that the services share.
type Servers struct {
	NATS     bus.Server
	Temporal temporalconn.Server
}

// Network is a connection to wherever a scenario's services run.
type Network struct {
	*network.Network
	Bus      *bus.Conn
	Temporal client.Client
	// outsideCalls numbers the calls from outside through all sessions, and through all copies of the Network.
	outsideCalls *atomic.Uint64
}

// Connect connects to the servers. The services need not be running yet.
func Connect(ctx context.Context, net *network.Network, servers Servers) (*Network, error) {
	conn, err := bus.Connect(servers.NATS, net, "driver")
	if err != nil {
		return nil, err
	}
	temporal, err := temporalconn.Connect(ctx, servers.Temporal)
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &Network{Network: net, Bus: conn, Temporal: temporal, outsideCalls: new(atomic.Uint64)}, nil
}

// Close disconnects, and leaves the services running.
func (n *Network) Close() {
	n.Temporal.Close()
	n.Bus.Close()
}

func (n *Network) status(ctx context.Context, id network.NodeID) (bus.Status, error) {
	return bus.Ask[struct{}, bus.Status](ctx, n.Bus, bus.StatusOf(id), struct{}{}, askWait)
}

// Absent lists the elements that no process serves.
func (n *Network) Absent(ctx context.Context) (absent []network.NodeID) {
	for _, id := range n.Elements() {
		if _, err := n.status(ctx, id); errors.Is(err, bus.ErrNobody) {
			absent = append(absent, id)
		}
	}
	return absent
}

// Survey asks every service for its status, whichever session holds the network. The result is indexed by element.
func (n *Network) Survey(ctx context.Context) []State {
	states := make([]State, len(n.Nodes))
	var asking sync.WaitGroup
	for _, id := range n.Elements() {
		asking.Go(func() {
			status, err := n.status(ctx, id)
			away := errors.Is(err, bus.ErrNobody)
			states[id] = State{Status: status, Away: away, Silent: err != nil && !away}
		})
	}
	asking.Wait()
	return states
}

// Await returns once every element is served and a worker has run a workflow.
func (n *Network) Await(ctx context.Context, patience time.Duration) error {
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	// If a session holds the network, an absent element is down because of a fault, and comes back when that session
	// ends.
	_, held := n.Holder(ctx)
	for absent := n.Absent(ctx); len(absent) > 0 && !held && ctx.Err() == nil; absent = n.Absent(ctx) {
		if !bus.Pause(waiting, 2*quickPoll) && ctx.Err() == nil {
			return fmt.Errorf("after %v nothing serves %s; every service needs the same scenario and release", patience,
				n.names(absent))
		}
	}
	err := callflow.AwaitWorker(waiting, n.Temporal, n.Network)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil {
		return fmt.Errorf("no Temporal worker ran a workflow on the task queue %s: %w", callflow.TaskQueue(n.Network),
			err)
	}
	return nil
}

func (n *Network) names(ids []network.NodeID) string {
	const maxNamed = 8
	var names []string
	for _, id := range ids[:min(len(ids), maxNamed)] {
		names = append(names, n.Nodes[id].ID)
	}
	if len(ids) > maxNamed {
		names = append(names, fmt.Sprintf("%d more", len(ids)-maxNamed))
	}
	return strings.Join(names, ", ")
}

// Holder is the session that has the network, if one does.
func (n *Network) Holder(ctx context.Context) (session bus.Session, held bool) {
	session, err := bus.Ask[struct{}, bus.Session](ctx, n.Bus, bus.CurrentSession, struct{}{}, askWait)
	return session, err == nil
}
