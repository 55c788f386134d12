// Package impair wraps an element, and applies the faults that delay or lose its messages: hung, slow, link and ss7.
// The element itself knows nothing of them.
package impair

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Element is what is wrapped.
type Element interface {
	Handle(*event.Message)
	Wake(event.Timer)
	Census() event.Census
}

// delayed is an incoming message that a fault is holding back.
type delayed struct {
	due     clock.Time
	message event.Message
}

// Wrapper gives its element a world of its own, so that it can stop the element's timers while the element is hung.
type Wrapper struct {
	outer, inner *event.World
	self         network.NodeID
	element      Element
	faults       event.Impairments
	hangs        event.Outages
	// queue is in order of time. Messages from one sender keep their order, as on a signalling link.
	queue []delayed
	// backlog is the requests that a hung element must carry out when it recovers. ignored is the hunts that it never
	// started, whose withdrawals can be dropped.
	backlog []event.Message
	ignored map[ignoredHunt]bool
	key     draw.Key
	draws   uint64

	alarm    event.TimerID
	alarmDue clock.Time
}

type ignoredHunt struct {
	call event.CallID
	step event.Step
}

// Wrap makes an element inside a wrapper.
func Wrap(outer *event.World, self network.NodeID, build func(*event.World) Element) *Wrapper {
	w := &Wrapper{
		outer:   outer,
		inner:   event.NewWorld(outer.Net, outer.Settings, outer.Now),
		self:    self,
		ignored: map[ignoredHunt]bool{},
		key:     draw.Seed(outer.Seed).For(draw.Links).Named(outer.Net.Nodes[self].ID).Nth(uint64(outer.Now)),
	}
	w.element = build(w.inner)
	w.flush()
	return w
}

// Handle takes one message.
func (w *Wrapper) Handle(m *event.Message) {
	w.inner.Now = w.outer.Now
	switch {
	case m.Kind == event.Fail || m.Kind == event.Restore:
		w.stage(m)
	case len(w.faults) == 0 && len(w.queue) == 0:
		w.arrive(m)
	default:
		w.transmit(m)
	}
	w.flush()
}

// Wake takes the wrapper's one timer.
func (w *Wrapper) Wake(event.Timer) {
	w.inner.Now = w.outer.Now
	w.alarm = 0
	for w.hangs == 0 && w.inner.NextDue() <= w.inner.Now {
		w.element.Wake(w.inner.NextTimer())
	}
	for len(w.queue) > 0 && w.queue[0].due <= w.outer.Now {
		next := w.queue[0]
		w.queue = w.queue[1:]
		w.arrive(&next.message)
	}
	w.flush()
}

// Census is the element's own.
func (w *Wrapper) Census() event.Census {
	census := w.element.Census()
	census.Hung = w.hangs > 0
	return census
}

func (w *Wrapper) stage(m *event.Message) {
	if m.Extra == nil {
		return
	}
	switch fault := m.Extra.Fault; {
	case fault.Effect.Hangs():
		w.hangs.CountIf(m, network.Effect.Hangs)
	case fault.Effect.Delays():
		w.faults.Track(m)
	case m.Kind == event.Fail && m.Group != 0:
		// A signal does not outlive its trunk.
		w.queue = slices.DeleteFunc(w.queue, func(d delayed) bool {
			circuit := d.message.Circuit
			return d.message.Kind.IsSignal() && circuit.Group == m.Group && fault.Takes(circuit.Member)
		})
	}
	for w.hangs == 0 && len(w.backlog) > 0 {
		next := w.backlog[0]
		w.backlog = w.backlog[1:]
		w.element.Handle(&next)
	}
	w.arrive(m)
}

func (w *Wrapper) transmit(m *event.Message) {
	due := w.outer.Now
	copies := 1
	var signalOn network.GroupID
	if m.Kind.IsSignal() {
		signalOn = m.Circuit.Group
	}
	for _, fault := range w.faults {
		if !fault.Affects(w.self, m.From, signalOn) {
			continue
		}
		w.draws++
		key := w.key.Nth(w.draws)
		if key.Nth(0).Uniform() < fault.Share {
			return
		}
		due += fault.Delay
		if key.Nth(1).Uniform() < fault.Duplicate {
			copies = 2
		}
	}
	// The message is queued behind all that are due no later, and behind all from the same sender.
	place := len(w.queue)
	for place > 0 && w.queue[place-1].due > due && w.queue[place-1].message.From != m.From {
		place--
	}
	if place > 0 {
		due = max(due, w.queue[place-1].due)
	}
	for range copies {
		if due == w.outer.Now && place == 0 {
			w.arrive(m)
		} else {
			w.queue = slices.Insert(w.queue, place, delayed{due, *m})
		}
	}
}

// arrive gives a message to the element. A hung element loses the messages that a sender would time out on and repeat,
// and keeps for later those that are sent only once, such as a Release.
func (w *Wrapper) arrive(m *event.Message) {
	hunt := ignoredHunt{m.Call, m.Withdrawn()}
	switch {
	case w.hangs == 0:
		delete(w.ignored, hunt)
		w.element.Handle(m)
	case m.Kind == event.Seize || m.Kind == event.AssignKey:
		w.ignored[ignoredHunt{m.Call, m.Step}] = true
	case w.ignored[hunt]:
		delete(w.ignored, hunt)
	case m.From == network.Lifecycle && m.Kind != event.BidALI:
		w.backlog = append(w.backlog, *m)
	}
}

// flush sends on the element's messages, and sets the wrapper's one timer for whatever is due next.
func (w *Wrapper) flush() {
	for m := w.inner.NextMessage(); m != nil; m = w.inner.NextMessage() {
		*w.outer.Send(m.Kind, m.From, m.To, m.Call) = *m
	}
	due := clock.Never
	if w.hangs == 0 {
		due = w.inner.NextDue()
	}
	if len(w.queue) > 0 {
		due = min(due, w.queue[0].due)
	}
	if w.alarm != 0 && due == w.alarmDue {
		return
	}
	w.outer.Cancel(&w.alarm)
	if due != clock.Never {
		w.alarm = w.outer.After(max(0, due-w.outer.Now), event.Timer{Owner: w.self})
		w.alarmDue = due
	}
}
