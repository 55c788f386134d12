package live

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/services"
)

// stage is the faults in force, and the state of the services' processes.
type stage struct {
	sync.Mutex
	// replayOnRestart lists what a restarted element must be told: the faults in force, and every revision.
	replayOnRestart []network.Change
	elements        []element
	// impaired is set once anything but records has been staged, such as a cutover's maintenance.
	impaired bool
	// faults lists the faults that were injected or detected, but not the scenario's.
	faults          []network.Fault
	inForce, lifted map[FaultID]bool
}

// Stage starts or ends a fault now, or publishes a revision. If the services' supervisor can do so, an element that
// goes down has its process killed, and one that hangs has it frozen.
func (s *Session) Stage(change network.Change) {
	s.stage.Lock()
	defer s.stage.Unlock()
	s.apply(change)
}

func (s *Session) apply(change network.Change) {
	s.stage.impaired = s.stage.impaired || change.Revision == nil
	same := func(c network.Change) bool { return c.Impairment == change.Impairment }
	switch i := slices.IndexFunc(s.stage.replayOnRestart, same); {
	case change.Effect.IsInstant():
	case !change.Ends:
		s.stage.replayOnRestart = append(s.stage.replayOnRestart, change)
	case i >= 0:
		s.stage.replayOnRestart = slices.Delete(s.stage.replayOnRestart, i, i+1)
	}
	e := &s.stage.elements[change.Node]
	last := !slices.ContainsFunc(s.stage.replayOnRestart, same)
	switch {
	case change.Effect.Crashes() && !change.Ends && !e.away:
		e.killed = s.order(change.Node, bus.Kill)
		e.away = e.killed
	case change.Effect.Crashes() && !change.Ends && e.awaited:
		// The element has not yet returned from its last fault, and its neighbours still treat it as down.
		s.order(change.Node, bus.Kill)
		e.killed = true
		e.awaited = false
		return
	case change.Effect.Crashes() && change.Ends && last && e.killed:
		// Its trunks stay out of service until the new process is there.
		e.killed = false
		e.awaited = true
		s.order(change.Node, bus.Start)
		return
	case change.Effect.Hangs() && change.Ends && last && e.frozen:
		e.frozen = !s.order(change.Node, bus.Continue)
	}
	s.send(change, func(id network.NodeID) bool { return !s.stage.elements[id].away })
	if change.Effect.Hangs() && !change.Ends && !e.frozen && !e.away {
		e.frozen = s.order(change.Node, bus.Freeze)
	}
}

// order asks the supervisor to act on an element's process. It returns false if the element has no process of its own,
// and the element then simulates the fault.
func (s *Session) order(id network.NodeID, do bus.ProcessAction) bool {
	if s.network.Nodes[id].Role == network.RoleData && do != bus.Start {
		return false
	}
	_, err := bus.Ask[bus.ProcessOrder, struct{}](context.WithoutCancel(s.ctx), s.network.Bus, bus.Processes,
		bus.ProcessOrder{Element: id, Do: do}, 5*askWait)
	if errors.Is(err, context.DeadlineExceeded) || err != nil && !s.IsReachable() {
		s.stage.elements[id].orderInDoubt = true
	}
	return err == nil
}

// send tells the chosen elements one after another, since the far end of a trunk has to be ready first.
func (s *Session) send(change network.Change, chosen func(network.NodeID) bool) {
	world := s.World(s.network.Network, s.Now())
	services.Stage(world, change)
	for m := world.NextMessage(); m != nil; m = world.NextMessage() {
		if chosen(m.To) {
			if err := s.sendOne(world, m); err != nil && !errors.Is(err, bus.ErrNobody) && s.ctx.Err() == nil {
				s.Trouble("%s was not told of a fault or of new records: %v", s.network.Nodes[m.To].ID, err)
			}
		}
	}
}

func (s *Session) sendOne(world *event.World, m *event.Message) error {
	e, err := bus.Encode(world.Net, world.Now, m)
	if err != nil {
		return err
	}
	if s.stage.elements[m.To].frozen {
		return s.network.Bus.Publish(s.Run.Element(m.To), e)
	}
	_, err = s.network.Bus.Send(s.ctx, s.Run.Element(m.To), []*callevent.Event{e}, askWait)
	return err
}

// reviveProcesses restarts or resumes every process that a fault stopped, ready for the next session.
func (s *Session) reviveProcesses() {
	s.stage.Lock()
	defer s.stage.Unlock()
	for id, e := range s.stage.elements {
		if e.frozen {
			s.order(network.NodeID(id), bus.Continue)
		}
		if e.away {
			s.order(network.NodeID(id), bus.Start)
		}
	}
}
