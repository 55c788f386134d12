package live

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// watchInterval is how often each service's process is checked. The check stands in for the carrier alarm by which real
// equipment sees a trunk fail. ALI hosts are told nothing, and rely on their heartbeats.
const watchInterval = 250 * time.Millisecond

// element is one service, as the session last saw it.
type element struct {
	status bus.Status
	// earlierRequests and earlierHops sum the lag in the element's earlier processes.
	earlierRequests, earlierHops bus.Lag
	// away is set while the element has no process, and one of the other fields then says why. killed means that a
	// fault in force ended the process. awaited means that the fault is over and a new process is starting. seenAs is
	// the fault that was recorded when the process exited by itself.
	away, killed, awaited bool
	seenAs                FaultID
	frozen, silent        bool
	// orderInDoubt is set if an order about the process had no answer.
	orderInDoubt bool
}

// State is the state of an element's service.
type State struct {
	bus.Status
	// Away means that the element has no process, and Silent that its process does not answer. The status is then the
	// last one seen.
	Away, Silent bool
}

// States returns the services' recent states, indexed by element.
func (s *Session) States() []State {
	s.stage.Lock()
	defer s.stage.Unlock()
	states := make([]State, len(s.stage.elements))
	for id, e := range s.stage.elements {
		states[id] = State{e.status, e.away, e.silent || e.frozen}
	}
	return states
}

// enrol tells a service to begin the session. If it is not running, enrol has it started and waits for it.
func (s *Session) enrol(ctx context.Context, id network.NodeID) error {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	for first := true; ; first = false {
		_, err := bus.Ask[bus.Session, struct{}](ctx, s.network.Bus, bus.Begin(id), s.Session, 5*askWait)
		if err == nil {
			s.stage.elements[id].status, err = s.network.status(ctx, id)
		}
		if !errors.Is(err, bus.ErrNobody) || !bus.Pause(ctx, quickPoll) {
			return err
		}
		if first {
			s.order(id, bus.Start)
		}
	}
}

func (s *Session) watch(id network.NodeID) {
	interval := watchInterval
	for bus.Pause(s.ctx, interval) {
		interval = watchInterval
		if awaited := s.look(id); awaited {
			interval = quickPoll
		}
	}
}

// look refreshes one element's state, and reports whether the element is expected back soon.
func (s *Session) look(id network.NodeID) (awaited bool) {
	status, err := s.network.status(s.ctx, id)
	s.stage.Lock()
	defer s.stage.Unlock()
	e := &s.stage.elements[id]
	e.silent = err != nil
	switch restarted := err == nil && status.Incarnation != e.status.Incarnation; {
	case s.ctx.Err() != nil:
	case errors.Is(err, bus.ErrNobody) && !e.away && s.network.Bus.Settled():
		s.missed(id)
	case err != nil || e.killed:
	case status.Run != s.Run:
		s.Trouble("%s has left this run for another", s.network.Nodes[id].ID)
	case restarted || e.seenAs != 0:
		if !e.away {
			s.missed(id)
		}
		s.returned(id, restarted)
		fallthrough
	default:
		e.status = status
		for _, trouble := range status.Troubles {
			s.Trouble("%s: %s", s.network.Nodes[id].ID, trouble)
		}
	}
	s.settleOrders(id)
	return e.awaited || e.killed
}

func downOf(id network.NodeID) network.Impairment {
	return network.Impairment{Effect: network.Down, Node: id}
}

// missed treats a process that someone else has ended as a failure of its element.
func (s *Session) missed(id network.NodeID) {
	e := &s.stage.elements[id]
	s.stage.faults = append(s.stage.faults, network.Fault{
		Text:        "the process of " + s.network.Nodes[id].ID + " gone",
		Keys:        fmt.Sprintf("down: %q", s.network.Nodes[id].ID),
		At:          s.Now(),
		Until:       clock.Never,
		Impairments: []network.Impairment{downOf(id)},
	})
	e.away = true
	e.frozen = false
	e.seenAs = FaultID(len(s.stage.faults))
	s.send(network.Change{Impairment: downOf(id)}, func(other network.NodeID) bool {
		return !s.stage.elements[other].away
	})
}

// returned puts a restarted process, which begins as down, back into service under the faults that are in force.
func (s *Session) returned(id network.NodeID, restarted bool) {
	e := &s.stage.elements[id]
	if e.seenAs != 0 {
		s.stage.faults[e.seenAs-1].Until = s.Now()
		s.stage.lifted[e.seenAs] = true
	}
	e.away = false
	e.awaited = false
	e.seenAs = 0
	itself := func(other network.NodeID) bool { return other == id }
	if restarted {
		e.earlierRequests.Add(e.status.Requests)
		e.earlierHops.Add(e.status.Hops)
		for _, change := range s.stage.replayOnRestart {
			s.send(change, itself)
		}
		for other, state := range s.stage.elements {
			if state.awaited || state.seenAs != 0 {
				s.send(network.Change{Impairment: downOf(network.NodeID(other))}, itself)
			}
		}
	}
	s.send(network.Change{Ends: true, Impairment: downOf(id)}, func(other network.NodeID) bool {
		return !s.stage.elements[other].away
	})
}
