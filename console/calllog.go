package console

import (
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// mostKept is for test calls, and again for those of a load, so that a load never crowds a test call out.
	mostKept = 100
	// mostHeard bounds one call's messages. The most rebids that a call may have come to fewer.
	mostHeard = 10_000
)

// callLog is the latest calls, numbered through all sessions.
type callLog struct {
	last         uint64
	byNumber     map[uint64]*tracked
	tests, loads []*tracked
	// listed are older calls that are kept because they were affected.
	listed []*tracked
}

// tracked is one caller with all that was heard of them. Its lists only grow, so a copy can be read with no lock.
type tracked struct {
	lifecycle.Caller
	shift  *shift
	test   bool
	placed time.Time
	// onHook is set while a line is held for a person whose caller has hung up, which no message tells.
	onHook   bool
	messages []heard
	records  []lifecycle.Record
}

type heard struct {
	at clock.Time
	event.Message
}

// add gives the caller a number, unless it has come from outside with one.
func (l *callLog) add(call *tracked) {
	if l.byNumber == nil {
		l.byNumber = map[uint64]*tracked{}
	}
	if call.Outside == nil {
		l.last++
		call.ID = event.FirstAttempt(l.last)
	}
	l.byNumber[call.ID.Number()] = call
	kept := &l.loads
	if call.test {
		kept = &l.tests
	}
	if len(*kept) == mostKept {
		gone := max(0, slices.IndexFunc(*kept, func(old *tracked) bool { return !old.test || len(old.records) > 0 }))
		l.retire((*kept)[gone])
		*kept = slices.Delete(*kept, gone, gone+1)
	}
	*kept = append(*kept, call)
}

// retire forgets a call, unless a counter of affected calls still lists it. It also forgets those no longer listed.
func (l *callLog) retire(call *tracked) {
	l.listed = slices.DeleteFunc(append(l.listed, call), func(old *tracked) bool {
		if old.shift.affected.lists(old.ID.Number()) && !old.shift.over() {
			return false
		}
		delete(l.byNumber, old.ID.Number())
		return true
	})
}

func (l *callLog) hear(at clock.Time, m *event.Message) {
	if call := l.byNumber[m.Call.Number()]; call != nil && len(call.messages) < mostHeard {
		call.messages = append(call.messages, heard{at, *m})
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

func (c *Console) dial(s *shift, caller lifecycle.Caller, test bool) tracked {
	call := &tracked{Caller: caller, shift: s, test: test, placed: time.Now()}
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
	if c.shift != nil && c.shift.Session == session {
		c.calls.add(&tracked{Caller: caller, shift: c.shift, test: true, placed: time.Now()})
		c.shift.drill.follow(caller)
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

// attempt is the caller's that has no record yet, if there is one.
func (o openCalls) attempt(call *tracked) (lifecycle.Caller, bool) {
	// A call is in the log a moment before the session has it.
	const moment = 2 * time.Second
	if attempt, open := o.attempts[call.ID.Number()]; open {
		return attempt, attempt.ID.Redials() >= len(call.records)
	}
	return call.Caller, len(call.records) == 0 && o.at.Sub(call.placed) < moment
}

// markAttended notes that a person has taken a call, as they may one from outside that the PSAP has not yet answered.
func (c *Console) markAttended(id event.CallID) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if call := c.calls.byNumber[id.Number()]; call != nil {
		call.Attended = true
	}
}
