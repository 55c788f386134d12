package live

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// FaultID numbers the faults injected into a session, from one.
type FaultID int

// Inject puts a fault into the running network. Its times run from now.
func (s *Session) Inject(fault network.Fault) FaultID {
	now := s.Now()
	fault.At = now + max(0, fault.At)
	if fault.Until != clock.Never {
		fault.Until += now
	}
	s.stage.Lock()
	defer s.stage.Unlock()
	s.stage.faults = append(s.stage.faults, fault)
	id := FaultID(len(s.stage.faults))
	if fault.At == now {
		s.turnOn(id)
	}
	go func() {
		if s.untilDue(s.ctx, fault.At) {
			s.stage.Lock()
			s.turnOn(id)
			s.stage.Unlock()
		}
		if fault.Until != clock.Never && s.untilDue(s.ctx, fault.Until) {
			s.Lift(id)
		}
	}()
	return id
}

func (s *Session) turnOn(id FaultID) {
	fault := s.stage.faults[id-1]
	if !s.stage.inForce[id] && !s.stage.lifted[id] {
		s.stage.inForce[id] = true
		for _, impairment := range fault.Impairments {
			s.apply(network.Change{At: fault.At, Impairment: impairment})
		}
	}
}

// Lift ends an injected fault now, or restarts a service whose process has exited. It returns false if the fault is
// over or unknown.
func (s *Session) Lift(id FaultID) bool {
	s.stage.Lock()
	defer s.stage.Unlock()
	if id < 1 || int(id) > len(s.stage.faults) || s.stage.lifted[id] {
		return false
	}
	fault := &s.stage.faults[id-1]
	if gone := slices.IndexFunc(s.stage.elements, func(e element) bool { return e.seenAs == id }); gone >= 0 {
		s.stage.elements[gone].awaited = s.order(network.NodeID(gone), bus.Start)
		return s.stage.elements[gone].awaited
	}
	s.stage.lifted[id] = true
	fault.Until = max(fault.At, min(fault.Until, s.Now()))
	for _, impairment := range fault.Impairments {
		if s.stage.inForce[id] && !impairment.Effect.IsInstant() {
			s.apply(network.Change{At: fault.Until, Ends: true, Impairment: impairment})
		}
	}
	return true
}

// Faults lists the injected faults and the unexpected process exits, in order of id. A fault that is over has its Until
// in the past.
func (s *Session) Faults() []network.Fault {
	s.stage.Lock()
	defer s.stage.Unlock()
	return slices.Clone(s.stage.faults)
}

// Injection is a request from another process. It has a fault written as in a scenario, or the id of one to lift, or
// neither, to list the faults.
type Injection struct {
	Fault string
	Lift  FaultID
}

// Injected describes one of a session's faults to another process.
type Injected struct {
	ID    FaultID `json:"id"`
	Fault string  `json:"fault"`
	// InS is the seconds until the fault starts, and LeftS until it ends. LeftS is null if the fault lasts until it is
	// lifted.
	InS   float64  `json:"starts_in_s"`
	LeftS *float64 `json:"ends_in_s"`
	// Restarting is set for a process that had exited, once it has been told to start again.
	Restarting bool `json:"restarting,omitempty"`
}

func (s *Session) serveInjection(request Injection) ([]Injected, error) {
	if request != (Injection{}) && !s.IsReachable() {
		return nil, ErrUnreachable
	}
	if request.Fault != "" {
		fault, err := s.network.ParseFault(request.Fault)
		if err != nil {
			return nil, err
		}
		s.Inject(fault)
	}
	if request.Lift != 0 && !s.Lift(request.Lift) {
		return nil, fmt.Errorf("no fault %d is in force", request.Lift)
	}
	open := []Injected{}
	now := s.Now()
	for i, fault := range s.Faults() {
		injected := Injected{ID: FaultID(i + 1), Fault: fault.Text, InS: max(0, fault.At-now).Seconds()}
		injected.Restarting = s.isRestarting(injected.ID)
		if fault.Until != clock.Never {
			injected.LeftS = new((fault.Until - now).Seconds())
		}
		if fault.Until > now {
			open = append(open, injected)
		}
	}
	return open, nil
}

func (s *Session) isRestarting(id FaultID) bool {
	s.stage.Lock()
	defer s.stage.Unlock()
	return slices.ContainsFunc(s.stage.elements, func(e element) bool { return e.seenAs == id && e.awaited })
}

// ErrNotRunning means that no session holds the network.
var ErrNotRunning = errors.New(
	"no network is running this scenario, or it has been edited since, or another release is running it; " +
		"'e911twin up' starts one")

// Inject asks the session that holds a network to change its faults, and returns the faults that have not ended.
func Inject(ctx context.Context, conn *bus.Conn, request Injection) ([]Injected, error) {
	faults, err := bus.Ask[Injection, []Injected](ctx, conn, bus.InjectFault, request, 10*askWait)
	if errors.Is(err, bus.ErrNobody) {
		err = ErrNotRunning
	}
	return faults, err
}
