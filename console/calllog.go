package console

import (
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// maxCallsKept applies separately to test calls and load calls, so that a load never evicts a test call.
	maxCallsKept = 100
	// maxMessagesPerCall bounds the messages kept for one call. It is more than a call with the maximum number of
	// rebids produces.
	maxMessagesPerCall = 10_000
	// maxEarlyMessages covers the outside calls that can be waiting to be dialled at one time.
	maxEarlyMessages = 256
)

// callLog holds the most recent calls, numbered across all sessions.
type callLog struct {
	last         uint64
	byNumber     map[uint64]*trackedCall
	tests, loads []*trackedCall
	// listed are older calls that are kept because they were affected.
	listed []*trackedCall
	// early has the latest messages about outside calls that are not in the log. A switch traces a call's INVITE
	// before it has the session dial the call.
	early []heard
}

// trackedCall is one caller with all of their messages and records. Its lists only grow, so a copy can be read with no
// lock.
type trackedCall struct {
	lifecycle.Caller
	sessionState *sessionState
	test         bool
	placed       time.Time
	// onHook is set while the console user holds a line whose caller has hung up. No message reports that state.
	onHook   bool
	messages []heard
	records  []lifecycle.Record
}

type heard struct {
	at clock.Time
	event.Message
}

// add stores a call and gives it a number. A call from outside equipment already has one.
func (l *callLog) add(call *trackedCall) {
	if l.byNumber == nil {
		l.byNumber = map[uint64]*trackedCall{}
	}
	if call.Outside == nil {
		l.last++
		call.ID = event.FirstAttempt(l.last)
	}
	l.byNumber[call.ID.Number()] = call
	for _, message := range l.early {
		if message.Call == call.ID {
			call.messages = append(call.messages, message)
		}
	}
	kept := &l.loads
	if call.test {
		kept = &l.tests
	}
	if len(*kept) == maxCallsKept {
		evictable := func(old *trackedCall) bool { return !old.test || len(old.records) > 0 }
		gone := max(0, slices.IndexFunc(*kept, evictable))
		l.retire((*kept)[gone])
		*kept = slices.Delete(*kept, gone, gone+1)
	}
	*kept = append(*kept, call)
}

// retire forgets a call, unless a counter of affected calls still lists it. It also forgets those no longer listed.
func (l *callLog) retire(call *trackedCall) {
	l.listed = slices.DeleteFunc(append(l.listed, call), func(old *trackedCall) bool {
		if old.sessionState.affected.lists(old.ID.Number()) && !old.sessionState.over() {
			return false
		}
		delete(l.byNumber, old.ID.Number())
		return true
	})
}

func (l *callLog) hear(at clock.Time, m *event.Message) {
	switch call := l.byNumber[m.Call.Number()]; {
	case call != nil && len(call.messages) < maxMessagesPerCall:
		call.messages = append(call.messages, heard{at, *m})
	case call == nil && m.Call.Number() >= bus.FirstOutsideCall:
		l.early = append(l.early[max(0, len(l.early)+1-maxEarlyMessages):], heard{at, *m})
	}
}

func (l *callLog) record(r *lifecycle.Record) {
	if call := l.byNumber[r.ID.Number()]; call != nil {
		kept := *r
		kept.Legs = nil
		kept.Stays = nil
		kept.Displays = nil
		kept.Controls = slices.Clone(r.Controls)
		call.records = append(call.records, kept)
	}
}

func (c *Console) dial(s *sessionState, caller lifecycle.Caller, test bool) trackedCall {
	call := &trackedCall{Caller: caller, sessionState: s, test: test, placed: time.Now()}
	c.mu.Lock()
	c.calls.add(call)
	dialled := *call
	s.drill.follow(dialled.Caller)
	c.mu.Unlock()
	s.Dial(dialled.Caller)
	return dialled
}

// trackOutsideCall lists a call from outside equipment among the test calls.
func (c *Console) trackOutsideCall(session *live.Session, caller lifecycle.Caller) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.sessionState != nil && c.sessionState.Session == session {
		c.calls.add(&trackedCall{Caller: caller, sessionState: c.sessionState, test: true, placed: time.Now()})
		c.sessionState.drill.follow(caller)
	}
}

// openCalls is the attempts in progress at one moment, by caller.
type openCalls struct {
	at       time.Time
	attempts map[uint64]lifecycle.Caller
}

func (c *Console) openCalls() openCalls {
	open := openCalls{time.Now(), map[uint64]lifecycle.Caller{}}
	if s, err := c.current(); err == nil {
		for _, caller := range s.Open() {
			open.attempts[caller.ID.Number()] = caller
		}
	}
	return open
}

// attempt returns the caller's attempt that is still in progress, if there is one.
func (o openCalls) attempt(call *trackedCall) (lifecycle.Caller, bool) {
	// A call is in the log a moment before the session has it.
	const moment = 2 * time.Second
	if attempt, open := o.attempts[call.ID.Number()]; open {
		return attempt, attempt.ID.Redials() >= len(call.records)
	}
	return call.Caller, len(call.records) == 0 && o.at.Sub(call.placed) < moment
}

// markAttended records that a console user has taken a call. That can happen to an outside call before the PSAP answers
// it.
func (c *Console) markAttended(id event.CallID) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if call := c.calls.byNumber[id.Number()]; call != nil {
		call.Attended = true
	}
}
