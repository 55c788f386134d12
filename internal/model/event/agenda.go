package event

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Agenda collects what elements and lifecycles want done: messages to deliver now, in order, and timers.
// An engine sets Now, hands over one message or timer, and then drains the agenda. The simulator has one
// agenda for the whole network; live, each service and each call's workflow has its own. NewWorld
// makes one.
type Agenda struct {
	Now clock.Time

	// The envelopes form a ring. Those after read and before spare are queued, and the rest are blank.
	read, spare *envelope
	timers      timerWheel
	// timeouts[:newTimeouts] were set at this instant and are not yet in the wheel. uncancelledTimeouts counts those of
	// them that have not been cancelled.
	timeouts                         []timeout
	newTimeouts, uncancelledTimeouts int
}

type envelope struct {
	Message
	next *envelope
}

func newAgenda(now clock.Time) Agenda {
	read := &envelope{}
	spare := &envelope{}
	read.next = spare
	spare.next = read
	return Agenda{Now: now, read: read, spare: spare, timers: newTimerWheel()}
}

// Send queues a message and returns it to be filled in. The pointer is good until the next Send.
func (a *Agenda) Send(kind Kind, from, to network.NodeID, call CallID) *Message {
	e := a.spare
	if e.next == a.read {
		e.next = &envelope{next: a.read}
	}
	a.spare = e.next
	e.Kind = kind
	e.From = from
	e.To = to
	e.Call = call
	return &e.Message
}

// NextMessage takes the oldest queued message, or returns nil. The pointer is good until the next call.
func (a *Agenda) NextMessage() *Message {
	e := a.read.next
	if e == a.spare {
		return nil
	}
	a.read.Message = Message{}
	a.read = e
	return &e.Message
}

// Receiver takes the messages and timers for one address.
type Receiver interface {
	Handle(*Message)
	Wake(Timer)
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
func (a *Agenda) After(span clock.Time, timer Timer) TimerID { return a.timers.set(a.Now+span, timer) }

type timeout struct {
	handle *TimerID
	due    clock.Time
	timer  Timer
}

// Timeout is After for a timer that waits for an answer, and stores its handle in *handle. It enters the wheel only
// when time moves on, so it costs almost nothing if the answer comes in the same instant. It therefore fires after any
// timer with the same due time that After set in this instant.
func (a *Agenda) Timeout(handle *TimerID, span clock.Time, timer Timer) {
	if a.newTimeouts == len(a.timeouts) {
		a.timeouts = append(a.timeouts, timeout{})
	}
	t := &a.timeouts[a.newTimeouts]
	t.handle = handle
	t.due = a.Now + span
	t.timer = timer
	*handle = provisional | TimerID(a.newTimeouts)
	a.newTimeouts++
	a.uncancelledTimeouts++
}

// provisional marks the handle of a timeout that is not yet in the wheel. The other bits are its index in timeouts.
const provisional TimerID = 1 << 63

func (a *Agenda) startTimeouts() {
	if a.uncancelledTimeouts > 0 {
		a.startAwaited()
	}
	a.newTimeouts = 0
}

func (a *Agenda) startAwaited() {
	for i := range a.newTimeouts {
		if t := &a.timeouts[i]; *t.handle == provisional|TimerID(i) {
			*t.handle = a.timers.set(t.due, t.timer)
		}
	}
	a.uncancelledTimeouts = 0
}

// Cancel stops a timer, unless it has fired, and clears the handle.
func (a *Agenda) Cancel(id *TimerID) {
	if *id != 0 {
		a.cancel(id)
	}
}

// cancel stays out of line so that Cancel, which mostly finds no timer, is small enough to be inlined everywhere.
//
//go:noinline
func (a *Agenda) cancel(id *TimerID) {
	handle := *id
	*id = 0
	if handle&provisional != 0 {
		a.uncancelledTimeouts--
	} else {
		a.timers.cancel(handle)
	}
}

// NextDue is when the earliest timer fires, or clock.Never.
func (a *Agenda) NextDue() clock.Time {
	a.startTimeouts()
	if bucket, found := a.timers.firstBucket(); found {
		earliest, _ := a.timers.earliestIn(bucket)
		return earliest.due
	}
	return clock.Never
}

// NextTimer takes the earliest timer, of which there must be one.
func (a *Agenda) NextTimer() Timer {
	a.startTimeouts()
	return a.timers.turn(math.MaxInt64).timer
}

// Deliver hands each queued message to the receiver at its address, until none is left.
func (a *Agenda) Deliver(receivers []Receiver) {
	for e := a.read.next; e != a.spare; e = e.next {
		receivers[e.To].Handle(&e.Message)
		e.Message = Message{}
	}
	// Starting again at the same envelope keeps the few that are in use in the processor's cache.
	a.spare = a.read.next
}

// Play runs in virtual time. It moves Now from timer to timer, up to and including until, wakes each timer's owner, and
// delivers the messages that follow.
func (a *Agenda) Play(receivers []Receiver, until clock.Time) {
	for {
		a.startTimeouts()
		due := a.timers.turn(until)
		if due == nil {
			return
		}
		a.Now = due.due
		receivers[due.timer.Owner].Wake(due.timer)
		a.Deliver(receivers)
	}
}
