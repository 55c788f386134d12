// Package sim hosts the elements and the call lifecycle on one agenda in virtual time.
package sim

import (
	"context"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/services"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// redialDue is the engine's own timer, beside the lifecycle's.
const redialDue event.TimerKind = 255

// settleEvery is how many calls pass between two compactions of the demand tally, which bound its memory.
const settleEvery = 4096

type engine struct {
	world     *event.World
	elements  []services.Element
	receivers []event.Receiver
	calls     callTable
	changes   []network.Change
	tally     *tally.Tally
	observer  tally.Observer
	// measuring counts the measured callers who are on a call or about to redial.
	measuring int
}

// RunSegment simulates one segment of a plan, and checks that the network is idle when its last call has gone.
func RunSegment(
	ctx context.Context, net *network.Network, plan *traffic.Plan, index int, seed uint64, observer tally.Observer,
) (*tally.Tally, error) {
	segment := plan.Segment(index)
	return newEngine(net, plan, segment, seed, observer).run(ctx, segment)
}

func newEngine(
	net *network.Network, plan *traffic.Plan, segment traffic.Segment, seed uint64, observer tally.Observer,
) *engine {
	settings := event.Settings{
		Seed:         seed,
		Coordinates:  observer.Watching(),
		NoSafeguards: observer.Message == nil && !net.NeedsSafeguards(),
	}
	world := event.NewWorld(net, settings, segment.Start-segment.WarmUp)
	e := &engine{world: world, changes: net.Changes, tally: tally.New(net, plan, segment), observer: observer}
	// An ALI host may send a notice before the first call, and the call table is searched for it.
	e.calls.grow()
	e.addElements()
	return e
}

func (e *engine) run(ctx context.Context, segment traffic.Segment) (*tally.Tally, error) {
	last, stopped := e.play(ctx, traffic.NewStream(e.world.Net, e.world.Seed, segment))
	e.finish()
	e.tally.Span = last - segment.Start
	if !stopped && segment.End != clock.Never && e.tally.Counts.Offered < segment.Calls {
		e.tally.Span = segment.End - segment.Start
	}
	e.tally.Span = max(0, e.tally.Span)
	if segment.Index > 0 {
		// Every later segment goes through the same faults again in its warm-up.
		e.tally.Notices = nil
	}
	e.tally.Close()
	if e.tally.Demand != nil {
		e.tally.Demand.Finish()
	}
	if stopped {
		return e.tally, ctx.Err()
	}
	return e.tally, e.checkIdle()
}

func (e *engine) addElements() {
	e.elements = []services.Element{network.Lifecycle: nil}
	e.receivers = []event.Receiver{network.Lifecycle: e}
	for id := 1; id < len(e.world.Net.Nodes); id++ {
		element := services.New(e.world, network.NodeID(id))
		e.elements = append(e.elements, element)
		e.receivers = append(e.receivers, element)
	}
	if e.observer.Message != nil {
		for id, receiver := range e.receivers {
			e.receivers[id] = watched{receiver, e}
		}
	}
}

// play dials the stream's callers, and returns when the last measured one dialled.
func (e *engine) play(ctx context.Context, stream *traffic.Stream) (last clock.Time, stopped bool) {
	var caller lifecycle.Caller
	for dialled := 0; (e.measuring > 0 || !stream.Over()) && stream.Next(&caller); dialled++ {
		if dialled%4096 == 4095 && ctx.Err() != nil {
			return last, true
		}
		if dialled%settleEvery == 0 && e.tally.Demand != nil {
			e.tally.Demand.Settle(e.calls.earliest(e.world.Now))
		}
		e.advance(caller.Dialled)
		e.world.Now = caller.Dialled
		if traffic.Measured(caller.ID) {
			e.measuring++
			last = caller.Dialled
		}
		call := e.calls.add(caller.ID)
		call.Dial(e.world, caller)
		e.retireIfDone(call)
		e.deliver()
	}
	return last, false
}

// advance carries out all that is due up to and at a time: timers first, then faults.
func (e *engine) advance(until clock.Time) {
	for len(e.changes) > 0 && e.changes[0].At <= until {
		change := e.changes[0]
		e.changes = e.changes[1:]
		if change.Revision != nil && change.Revision.Opening {
			// The directory has it already.
			continue
		}
		e.world.Play(e.receivers, change.At)
		e.world.Now = max(e.world.Now, change.At)
		services.Stage(e.world, change)
		e.deliver()
	}
	e.world.Play(e.receivers, until)
}

// deliver hands over messages until none is left at the present time.
func (e *engine) deliver() { e.world.Deliver(e.receivers) }

// Handle takes a message for a lifecycle.
func (e *engine) Handle(m *event.Message) {
	if call := e.calls.find(m.Call); call != nil && !call.Done() {
		call.Handle(m)
		e.retireIfDone(call)
	} else if m.Kind == event.Notice {
		e.tally.Hear(e.world.Now, m)
	}
}

// Wake takes a lifecycle's timer, or a redial's.
func (e *engine) Wake(timer event.Timer) {
	call := e.calls.find(event.CallID(timer.Ref))
	if timer.Kind == redialDue {
		call.Dial(e.world, call.Caller)
	} else {
		call.Wake(timer)
	}
	e.retireIfDone(call)
}

// watched shows an observer a receiver's messages.
type watched struct {
	event.Receiver
	engine *engine
}

func (w watched) Handle(m *event.Message) {
	w.engine.observer.Message(w.engine.world.Now, m)
	w.Receiver.Handle(m)
}

func (e *engine) retireIfDone(call *slot) {
	if call.Done() {
		e.retire(call)
	}
}

func (e *engine) retire(call *slot) {
	if e.tally.Demand != nil {
		e.tally.Demand.Add(&call.Record)
	}
	measured := traffic.Measured(call.ID)
	if measured {
		e.tally.Add(&call.Record)
		if e.observer.Record != nil {
			e.observer.Record(&call.Record)
		}
	}
	if call.Outcome == lifecycle.Blocked || call.Loop != nil {
		if next, redials := lifecycle.Redial(e.world, &call.Record); redials {
			call.Caller = next
			e.world.After(next.Dialled-e.world.Now, event.Timer{Kind: redialDue, Ref: uint64(next.ID)})
			return
		}
	}
	if measured {
		e.measuring--
	}
	e.calls.remove(call)
}
