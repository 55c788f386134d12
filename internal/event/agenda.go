package event

import (
	"github.com/e911twin/e911twin/internal/clock"
	"github.com/e911twin/e911twin/internal/network"
)

// Agenda collects what elements and lifecycles want done: messages to deliver now, in order, and timers.
// An engine sets Now, hands over one message or timer, and then drains the agenda. The simulator has one
// agenda for the whole network; live, each service and each call's workflow has its own.
type Agenda struct {
	Now clock.Time

	messages []Message
	taken    int
	timers   timerHeap
}

// Send queues a message and returns it to be filled in. The pointer is good until the next Send.
func (a *Agenda) Send(kind Kind, from, to network.NodeID, call CallID) *Message {
	n := len(a.messages)
	if n < cap(a.messages) {
		a.messages = a.messages[:n+1]
	} else {
		a.messages = append(a.messages, Message{})
	}
	m := &a.messages[n]
	*m = Message{}
	m.Kind, m.From, m.To, m.Call = kind, from, to, call
	return m
}

// NextMessage takes the oldest queued message, or returns nil. The pointer is good until the next call.
func (a *Agenda) NextMessage() *Message {
	if a.taken == len(a.messages) {
		a.messages, a.taken = a.messages[:0], 0
		return nil
	}
	a.taken++
	return &a.messages[a.taken-1]
}

// Timer comes back to its owner when it is due. Kind and Ref mean what the owner wants them to.
type Timer struct {
	Owner network.NodeID
	Kind  TimerKind
	Ref   uint64
}

// TimerKind tells one owner's timers apart.
type TimerKind uint8

// TimerID is a handle for cancelling a timer. The zero value is no timer.
type TimerID uint64

// After sets a timer. Timers that are due together fire in the order in which they were set.
func (a *Agenda) After(span clock.Time, timer Timer) TimerID { return a.timers.push(a.Now+span, timer) }

// Cancel stops a timer, unless it has fired, and clears the handle.
func (a *Agenda) Cancel(id *TimerID) {
	if *id != 0 {
		a.timers.remove(*id)
		*id = 0
	}
}

// NextDue is when the earliest timer fires, or clock.Never.
func (a *Agenda) NextDue() clock.Time {
	if len(a.timers.order) == 0 {
		return clock.Never
	}
	return a.timers.order[0].due
}

// NextTimer takes the earliest timer, of which there must be one.
func (a *Agenda) NextTimer() Timer { return a.timers.pop() }
