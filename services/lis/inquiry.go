package lis

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

const (
	lookedUp event.TimerKind = iota
	positionOverdue
)

// inquiry is the server's work on one Dereference.
type inquiry struct {
	step    event.Step
	request event.Message
	purpose event.Purpose
	caller  *caller
	record  *network.Record
	timer   event.TimerID

	// identifying is set while the MPCs are asked whose call an ESRK stands for, and not for a position.
	identifying bool
	// silent has the MPCs that have not answered. failure is the best reason so far, and detail its result code.
	silent  []network.NodeID
	failure event.Cause
	detail  *event.Extra
	// following counts the caller's own references that have not answered.
	following int
}

func (s *Server) dereference(m *event.Message) {
	s.forgetExpired()
	c := s.callers[m.Call]
	switch {
	case s.outages > 0:
		s.refuse(m, event.LocationServerFailed)
		return
	case c == nil:
		s.refuse(m, event.UnknownReference)
		return
	}
	s.step++
	q := &inquiry{step: s.step, request: *m, purpose: m.Location().Purpose, caller: c}
	s.inquiries[q.step] = q
	// A record takes as long to find as at an ALI host, so that comparing the two shows no gain that was only assumed.
	if delay := s.world.Net.Timers.ALILookup; delay > 0 && q.purpose == event.AtOnce {
		q.timer = s.world.After(delay, s.timer(lookedUp, q))
	} else {
		s.lookUp(q)
	}
}

func (s *Server) timer(kind event.TimerKind, q *inquiry) event.Timer {
	return event.Timer{Owner: s.self, Kind: kind, Ref: uint64(q.step)}
}

// Wake takes one timer.
func (s *Server) Wake(timer event.Timer) {
	q := s.inquiries[event.Step(timer.Ref)]
	q.timer = 0
	if timer.Kind == lookedUp {
		s.lookUp(q)
		return
	}
	q.failure = event.LocationTimeout
	q.detail = nil
	s.fail(q)
}

func (s *Server) lookUp(q *inquiry) {
	c := q.caller
	q.record = s.records.Lookup(c.pANI)
	if q.record == nil {
		q.record = s.world.Net.LineSide.Lookup(c.pANI)
	}
	q.identifying = q.record != nil && q.record.Class == scenario.RoutingKey
	switch {
	case q.purpose == event.ForDispatch && len(c.references) > 0:
		s.followReferences(q)
	case c.position.IsKnown():
		s.answer(q, event.PhaseII).Position = c.position
	case q.identifying && c.identified:
		// An outside MPC has given a key as the ESRD, and would do so for as long as it was asked.
		q.failure = event.MalformedAnswer
		s.fail(q)
	case q.identifying:
		s.askMPCs(q)
	case q.purpose == event.AtOnce:
		s.answerWithSite(q)
	case c.callback == 0:
		q.failure = event.NoCallback
		s.fail(q)
	default:
		s.askMPCs(q)
	}
}

func (s *Server) answerWithSite(q *inquiry) {
	switch {
	case q.record == nil:
		s.answer(q, event.NoRecord).Cause = event.NoRecordCause(q.caller.pANI)
	case q.record.Class == scenario.LineSide:
		s.answer(q, event.CarrierOnly).Cause = event.LineSide
	case q.caller.callback == 0 && q.record.Class != scenario.Wireline:
		s.answer(q, event.PhaseI).Cause = event.NoCallback
	default:
		s.answer(q, event.PhaseI)
	}
}

// askMPCs asks each of the carrier's nodes. The first position wins. With no record, the carrier is the one whose
// switch sent the call, so a call with an unknown ESRD can still be routed by location.
func (s *Server) askMPCs(q *inquiry) {
	c := q.caller
	carrier := s.world.Net.CarrierOf(c.handset.Sector)
	if q.record != nil {
		carrier = &s.world.Net.Carriers[q.record.DataProvider]
	}
	q.silent = slices.Clone(carrier.MPCs)
	q.failure = event.MPCUnreachable
	if len(q.silent) == 0 {
		s.fail(q)
		return
	}
	isOutside := s.world.AnyOutside(carrier.MPCs...)
	patience := s.world.Allow(network.LocationTimer, isOutside)
	var routing *event.Extra
	if q.purpose == event.ForRouting {
		wait := q.request.Location().Wait
		patience = s.world.TimeoutThrough(c.deadline)
		if isOutside && wait > 0 {
			patience = s.world.Outlast(wait)
		}
		routing = &event.Extra{Location: &event.Location{Purpose: event.ForRouting, Deadline: c.deadline, Wait: wait}}
	}
	q.timer = s.world.After(patience, s.timer(positionOverdue, q))
	for _, mpc := range carrier.MPCs {
		locate := s.world.Pass(event.Locate, &q.request, mpc)
		locate.Step = q.step
		locate.PANI = c.pANI
		locate.Callback = c.callback
		locate.Bid = event.Bid{Rebids: q.request.Bid.Rebids, Identify: q.identifying, Handset: c.handset}
		locate.Extra = routing
	}
}

func (s *Server) located(m *event.Message) {
	q := s.inquiries[m.Step]
	if q == nil || q.request.Call != m.Call || q.identifying != m.Bid.Identify || !slices.Contains(q.silent, m.From) {
		return
	}
	switch {
	case m.Cause != event.NoCause:
		s.mpcFailed(q, m)
	case q.identifying:
		q.caller.identified = true
		q.caller.pANI = m.PANI
		q.caller.callback = m.Callback
		s.world.Cancel(&q.timer)
		s.lookUp(q)
	default:
		s.answer(q, event.PhaseII).Position = m.Position
	}
}

func (s *Server) mpcFailed(q *inquiry, located *event.Message) {
	if located.Cause != event.MPCUnreachable {
		q.failure = located.Cause
		q.detail = located.Extra
	}
	q.silent = slices.DeleteFunc(q.silent, func(mpc network.NodeID) bool { return mpc == located.From })
	if len(q.silent) == 0 {
		s.fail(q)
	}
}

func (s *Server) fail(q *inquiry) {
	shown := event.LocationError
	if q.identifying && q.purpose == event.AtOnce {
		shown = event.CarrierOnly
	}
	answer := s.answer(q, shown)
	answer.Cause = q.failure
	answer.Extra = q.detail
}

func (s *Server) answer(q *inquiry, shown event.Shown) *event.Message {
	s.close(q)
	answer := s.world.Reply(event.Dereferenced, &q.request)
	answer.Shown = shown
	answer.PANI = q.caller.pANI
	answer.Callback = q.caller.callback
	answer.Record = q.record
	if q.purpose == event.AtOnce && len(q.caller.references) > 0 {
		answer.SetLocation(event.Location{Renewable: true})
	}
	return answer
}

func (s *Server) close(q *inquiry) {
	s.world.Cancel(&q.timer)
	delete(s.inquiries, q.step)
}
