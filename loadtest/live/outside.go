package live

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// OutsideCalls say how a session treats the calls that outside equipment sends to its switches.
type OutsideCalls struct {
	// Most is the maximum number of calls to accept. Zero refuses them all.
	Most uint64
	// Dialled, if set, gets each call before its first event.
	Dialled func(*Session, lifecycle.Caller)
}

// AnyNumber is the Most of a session that takes every call.
const AnyNumber = math.MaxUint64

// gate admits calls from outside.
type gate struct {
	sync.Mutex
	OutsideCalls
	admitted uint64
}

var (
	errGateClosed = errors.New("the run takes no more calls from outside")
	errNoSuchCall = errors.New("the call has ended")
)

// serveOutsideCalls subscribes to requests about outside calls, and passes each subscription to keep.
func (s *Session) serveOutsideCalls(keep func(bus.Subscription, error)) {
	conn := s.network.Bus
	keep(bus.Serve(conn, s.Run.NumberOutsideCall(), func(struct{}) (event.CallID, error) {
		return event.FirstAttempt(bus.FirstOutsideCall - 1 + s.network.outsideCalls.Add(1)), nil
	}))
	keep(bus.Serve(conn, s.Run.DialOutsideCall(), func(call bus.OutsideCall) (struct{}, error) {
		return struct{}{}, s.dialOutside(call)
	}))
	keep(bus.Serve(conn, s.Run.HangUpOutsideCall(), func(id event.CallID) (struct{}, error) {
		s.hangUpOutside(id)
		return struct{}{}, nil
	}))
	keep(bus.Serve(conn, s.Run.FindOutsideCall(), s.findOutside))
}

func (s *Session) dialOutside(call bus.OutsideCall) error {
	net := s.network.Network
	if call.Switch <= 0 || int(call.Switch) >= len(net.Nodes) || net.Nodes[call.Switch].SIP == nil {
		return errors.New("that switch takes no calls from outside")
	}
	s.gate.Lock()
	defer s.gate.Unlock()
	if s.gate.admitted >= s.gate.Most {
		return errGateClosed
	}
	s.calls.Lock()
	behind := s.calls.starting > maxStarting
	s.calls.Unlock()
	if behind {
		s.Trouble("Temporal fell more than %d calls behind, so calls from outside were refused", maxStarting)
		return errors.New("the twin has fallen behind")
	}
	s.gate.admitted++
	caller := lifecycle.NewOutsideCaller(net, call.Switch, call.PANI, call.Callback)
	caller.ID = call.ID
	caller.Outside.Location = call.Location
	caller.Outside.LocationFlaw = call.LocationFlaw
	caller.Dialled = max(s.began, s.Now())
	caller.Talk = clock.FromSeconds(net.Nodes[call.Switch].SIP.MaxTalk.Seconds() * s.Speed)
	if s.gate.Dialled != nil {
		s.gate.Dialled(s, caller)
	}
	s.calls.Lock()
	defer s.calls.Unlock()
	s.dial(caller)
	if s.calls.open[call.ID] == nil {
		return errGateClosed
	}
	s.calls.open[call.ID].outside = call
	return nil
}

// closeGate refuses all further calls from outside.
func (s *Session) closeGate() {
	s.gate.Lock()
	defer s.gate.Unlock()
	s.gate.Most = 0
}

// awaitOutsideCalls waits until the maximum number of outside calls has been admitted. It returns false if the wait
// ends before that.
func (s *Session) awaitOutsideCalls(ctx context.Context) bool {
	for {
		s.gate.Lock()
		full := s.gate.admitted >= s.gate.Most
		s.gate.Unlock()
		if full || !bus.Pause(ctx, quickPoll) {
			return full
		}
	}
}

// hangUpOutside holds back an outside caller's hang-up if the call's workflow has not started, since Temporal would
// drop the signal.
func (s *Session) hangUpOutside(id event.CallID) {
	s.calls.Lock()
	call := s.calls.open[id]
	started := call != nil && call.started
	if call != nil {
		call.hungUp = true
	}
	s.calls.Unlock()
	if started {
		s.Command(id, event.HangUp)
	}
}

func (s *Session) findOutside(id event.CallID) (bus.OutsideCall, error) {
	s.calls.Lock()
	defer s.calls.Unlock()
	if s.calls.open[id] == nil {
		return bus.OutsideCall{}, errNoSuchCall
	}
	return s.calls.open[id].outside, nil
}

// disconnectLost releases the outside caller of a call whose workflow is lost, and so cannot do that itself.
func (s *Session) disconnectLost(call *openCall) {
	m := &event.Message{Kind: event.Disconnect, To: call.Outside.Switch, Call: call.ID, Cause: event.OutOfService}
	e, err := bus.Encode(s.network.Network, s.Now(), m)
	if err == nil {
		_ = s.network.Bus.Publish(s.Run.Element(m.To), e) // The run is invalid already.
	}
}
