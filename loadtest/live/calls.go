package live

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/workflows/callflow"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// temporalPatience is how long Temporal may be unreachable before a call counts as lost.
	temporalPatience = 45 * time.Second
	// stopWait is how long stopped calls have to deliver their records.
	stopWait = 5 * time.Second
	// chaseInterval is how long the session waits with no new record before it asks Temporal about the open calls.
	chaseInterval = 5 * time.Second
)

// calls holds the attempts that have no record yet, including scheduled redials.
type calls struct {
	sync.Mutex
	open          map[event.CallID]*openCall
	dialled, lost uint64
	// starting counts the calls that are due and that Temporal has not taken yet.
	starting   int
	stopping   bool
	lastRecord time.Time
}

type openCall struct {
	lifecycle.Caller
	ctx  context.Context
	span trace.Span
	// begun is set once the call is dialled, and started once Temporal has accepted its workflow.
	begun, started bool
	stream         uint64
	commands       uint32
	// outside is set for a call from outside equipment, and hungUp once its caller has gone.
	outside bus.OutsideCall
	hungUp  bool
}

// Dial starts a caller's workflow at the time of dialling. Its record, and those of any redials, go to the observer.
func (s *Session) Dial(caller lifecycle.Caller) {
	s.calls.Lock()
	defer s.calls.Unlock()
	s.dial(caller)
}

func (s *Session) dial(caller lifecycle.Caller) {
	if !s.calls.stopping {
		call := &openCall{Caller: caller, stream: rand.Uint64()}
		s.calls.open[caller.ID] = call
		s.tasks.Go(func() { s.startWorkflow(call) })
	}
}

func (s *Session) startWorkflow(call *openCall) {
	if !s.Until(s.ctx, call.Dialled) || !s.markBegun(call) {
		return
	}
	ctx, cancel := context.WithTimeout(s.ctx, temporalPatience)
	defer cancel()
	dial := callflow.Dial{Session: s.Session, Caller: call.Caller, Trace: telemetry.ParentOf(call.ctx)}
	err := callflow.Start(ctx, s.network.Temporal, s.network.Network, dial)
	for err != nil && bus.Pause(ctx, time.Second) {
		err = callflow.Start(ctx, s.network.Temporal, s.network.Network, dial)
	}
	s.calls.Lock()
	s.calls.starting--
	call.started = true
	stopping := s.calls.stopping
	hungUp := call.hungUp
	s.calls.Unlock()
	if err != nil {
		s.lose(call.ID, err)
	} else if stopping {
		s.Command(call.ID, event.Stop)
	} else if hungUp {
		s.Command(call.ID, event.HangUp)
	}
}

func (s *Session) markBegun(call *openCall) bool {
	s.calls.Lock()
	defer s.calls.Unlock()
	call.begun = !s.calls.stopping
	if call.begun {
		s.calls.dialled++
		s.calls.starting++
		call.ctx, call.span = telemetry.StartCall(s.ctx, call.ID)
	}
	return call.begun
}

// take removes an open call and returns it. It returns nil for a call that is not open, so a record that comes twice
// counts once.
func (s *Session) take(id event.CallID) *openCall {
	call := s.calls.open[id]
	if call == nil || !call.begun {
		return nil
	}
	delete(s.calls.open, id)
	return call
}

func (s *Session) lose(id event.CallID, why error) {
	s.calls.Lock()
	defer s.calls.Unlock()
	if s.ctx.Err() != nil {
		return
	}
	if call := s.take(id); call != nil {
		s.calls.lost++
		if call.Outside != nil {
			s.disconnectLost(call)
		}
		if s.calls.lost == 1 {
			s.Trouble("call %v was lost: %v", id, why)
		}
		slog.InfoContext(call.ctx, "call lost", "run", s.Run, "call", id, "error", why)
		telemetry.CountCall(call.ctx, id, "lost")
		telemetry.End(call.span, why)
	}
}

func (s *Session) finish(r *lifecycle.Record) {
	if r == nil {
		return
	}
	// The observer has the record before anyone can see that the call is no longer open.
	s.observe(func() {
		s.calls.Lock()
		defer s.calls.Unlock()
		call := s.take(r.ID)
		if call == nil {
			return
		}
		s.calls.lastRecord = time.Now()
		if next, redials := lifecycle.Redial(s.World(s.network.Network, r.Ended), r); redials {
			s.dial(next)
		}
		call.span.SetAttributes(attribute.Stringer("e911.outcome", r.Outcome))
		slog.InfoContext(call.ctx, "call ended", "run", s.Run, "call", r.ID, "outcome", r.Outcome)
		telemetry.CountCall(call.ctx, r.ID, r.Outcome.String())
		if s.observer.Record != nil {
			s.observer.Record(r)
		}
		if s.keep != nil {
			s.keep(call.ctx, r)
		}
		call.span.End()
	})
}

// Command sends a call an action from a person or from the run. It returns false if the call is not in progress.
func (s *Session) Command(id event.CallID, action event.Action) bool {
	s.calls.Lock()
	defer s.calls.Unlock()
	call := s.calls.open[id]
	if call == nil || !call.started {
		return false
	}
	e, err := bus.Encode(s.network.Network, s.Now(), &event.Message{Kind: event.Command, Call: id, Action: action})
	if err != nil {
		return false
	}
	call.commands++
	e.Stream = call.stream
	e.Sequence = call.commands
	// A lost command leaves its call open, which is detected later.
	go s.network.Bus.Tell(s.ctx, s.Run, []*callevent.Event{e}) //nolint:errcheck
	return true
}

// Open lists the attempts that are in progress or about to be dialled.
func (s *Session) Open() []lifecycle.Caller {
	s.calls.Lock()
	defer s.calls.Unlock()
	var callers []lifecycle.Caller
	for _, id := range slices.Sorted(maps.Keys(s.calls.open)) {
		callers = append(callers, s.calls.open[id].Caller)
	}
	return callers
}

// StopCalls ends every call in progress, waits a little for their records, and lets no other be dialled.
func (s *Session) StopCalls() {
	s.calls.Lock()
	stopped := s.calls.stopping
	s.calls.stopping = true
	maps.DeleteFunc(s.calls.open, func(_ event.CallID, call *openCall) bool { return !call.begun })
	s.calls.Unlock()
	if stopped {
		return
	}
	for _, caller := range s.Open() {
		s.Command(caller.ID, event.Stop)
	}
	ctx, cancel := context.WithTimeout(s.ctx, stopWait)
	defer cancel()
	for len(s.Open()) > 0 && ctx.Err() == nil {
		bus.Pause(ctx, quickPoll)
	}
}

// chaseRecords fetches from Temporal the records that NATS did not deliver, and detects the calls that Temporal has
// lost.
func (s *Session) chaseRecords() {
	reached := time.Now()
	for bus.Pause(s.ctx, chaseInterval) {
		for _, id := range s.quietCalls() {
			ctx, cancel := context.WithTimeout(s.ctx, askWait)
			record, err := callflow.Finished(ctx, s.network.Temporal, s.Run, id)
			cancel()
			if err == nil || errors.Is(err, callflow.ErrLost) {
				reached = time.Now()
			} else if time.Since(reached) < temporalPatience {
				break
			} else {
				s.loseAll(err)
				break
			}
			s.finish(record)
			if err != nil {
				s.lose(id, err)
			}
		}
		if len(s.quietCalls()) == 0 {
			reached = time.Now()
		}
	}
}

// quietCalls lists the open calls, or none while records are still arriving.
func (s *Session) quietCalls() (ids []event.CallID) {
	s.calls.Lock()
	defer s.calls.Unlock()
	for id, call := range s.calls.open {
		if call.started && time.Since(s.calls.lastRecord) > chaseInterval {
			ids = append(ids, id)
		}
	}
	return ids
}

func (s *Session) loseAll(why error) {
	for _, caller := range s.Open() {
		s.lose(caller.ID, why)
	}
}
