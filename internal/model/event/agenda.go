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

	// The envelopes form a ring. The queue runs from after read up to spare, and from there on they are blank.
	read, spare *envelope
	timers      timerWheel
	// The first timeouts, as many as are begun, are those of the present instant and not yet timers. Unless some are
	// still awaited, all have been cancelled.
	timeouts       []timeout
	begun, awaited int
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

// Timeout is After for the wait for an answer, and puts the handle where it is told. It costs next to nothing if
// the answer comes in the same instant, and it fires after other timers of that instant that are due with it.
func (a *Agenda) Timeout(handle *TimerID, span clock.Time, timer Timer) {
	if a.begun == len(a.timeouts) {
		a.timeouts = append(a.timeouts, timeout{})
	}
	t := &a.timeouts[a.begun]
	t.handle = handle
	t.due = a.Now + span
	t.timer = timer
	a.begun++
	a.awaited++
	*handle = provisional | TimerID(a.begun)
}

// provisional marks the handle of a timeout that is not yet a timer.
const provisional TimerID = 1 << 63

func (a *Agenda) startTimeouts() {
	if a.awaited > 0 {
		a.startAwaited()
	}
	a.begun = 0
}

func (a *Agenda) startAwaited() {
	for i := range a.begun {
		if t := &a.timeouts[i]; *t.handle == provisional|TimerID(i+1) {
			*t.handle = a.timers.set(t.due, t.timer)
		}
	}
	a.awaited = 0
}

// Cancel stops a timer, unless it has fired, and clears the handle.
func (a *Agenda) Cancel(id *TimerID) {
	if *id != 0 {
		a.cancel(id)
	}
}

func (a *Agenda) cancel(id *TimerID) {
	handle := *id
	*id = 0
	if handle&provisional != 0 {
		a.awaited--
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
	// Starting again at the same envelope keeps the few in use close at hand.
	a.spare = a.read.next
}

// Play is virtual time. It moves Now from timer to timer up to and at until, wakes each one's owner, and
// delivers what follows.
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
