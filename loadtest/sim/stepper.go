package sim

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/services"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Stepper is the simulator for a driver whose next move depends on what the last one did. The network starts with
// its standing faults; timed ones are the driver's to stage.
type Stepper struct {
	engine engine
	ended  []*lifecycle.Record
}

// NewStepper starts at time zero.
func NewStepper(net *network.Network, plan *traffic.Plan, seed uint64) *Stepper {
	settings := event.Settings{Seed: seed, Coordinates: true}
	if net.FoundByTimeouts() {
		// The ALI hosts cannot know when the driver will stage a fault.
		settings.Heartbeat = net.Timers.Heartbeat
	}
	s := &Stepper{}
	s.engine = engine{
		world:    event.NewWorld(net, settings, 0),
		tally:    tally.New(net, plan, plan.Whole()),
		observer: tally.Observer{Record: s.keep},
		changes: slices.DeleteFunc(slices.Clone(net.Changes), func(c network.Change) bool {
			return c.At != network.Always
		}),
	}
	s.engine.calls.grow()
	s.engine.addElements()
	s.engine.receivers[network.Lifecycle] = translating{&s.engine, net}
	s.engine.advance(0)
	return s
}

// keep copies a record, whose lists the engine will use again.
func (s *Stepper) keep(r *lifecycle.Record) {
	s.ended = append(s.ended, r.Clone())
}

// Now is the model time.
func (s *Stepper) Now() clock.Time { return s.engine.world.Now }

// Stage carries out a change now.
func (s *Stepper) Stage(change network.Change) {
	services.Stage(s.engine.world, change)
	s.engine.deliver()
}

// Dial starts a call now.
func (s *Stepper) Dial(caller lifecycle.Caller) {
	call := s.engine.calls.add(caller.ID)
	world := s.engine.world
	whole := world.Net
	world.Net = whole.Translated(caller.Translations)
	call.Dial(world, caller)
	world.Net = whole
	s.engine.retireIfDone(call)
	s.engine.deliver()
}

// Step runs until a call ends, and returns its record; or else until the given time, and returns nil.
func (s *Stepper) Step(until clock.Time) *lifecycle.Record {
	for world := s.engine.world; len(s.ended) == 0; {
		due := world.NextDue()
		if due > until {
			world.Now = max(world.Now, until)
			return nil
		}
		world.Play(s.engine.receivers, due)
	}
	record := s.ended[0]
	s.ended = s.ended[1:]
	return record
}

// Busy says whether Step has any record still to give.
func (s *Stepper) Busy() bool { return s.engine.calls.count > 0 || len(s.ended) > 0 }

// GiveUp ends the calls in progress. Those who are about to redial still do.
func (s *Stepper) GiveUp() {
	for _, call := range s.engine.calls.all() {
		if !call.Done() {
			call.GiveUp()
			s.engine.retire(call)
			s.engine.deliver()
		}
	}
}

// Census is one element's.
func (s *Stepper) Census(id network.NodeID) event.Census { return s.engine.elements[id].Census() }

// translating shows each lifecycle the network under its caller's translations. A lifecycle only queues messages, so
// no element runs while the world has that view.
type translating struct {
	engine *engine
	whole  *network.Network
}

func (t translating) Handle(m *event.Message) {
	t.translateFor(m.Call)
	t.engine.Handle(m)
	t.engine.world.Net = t.whole
}

func (t translating) Wake(timer event.Timer) {
	t.translateFor(event.CallID(timer.Ref))
	t.engine.Wake(timer)
	t.engine.world.Net = t.whole
}

func (t translating) translateFor(id event.CallID) {
	if call := t.engine.calls.find(id); call != nil {
		t.engine.world.Net = t.whole.Translated(call.Translations)
	}
}
