package shell

import (
	"slices"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
)

// dispatch sends all that the element has left on the agenda. The caller holds mu, as for all in this file.
func (s *Service) dispatch() {
	var toCalls map[event.CallID][]*callevent.Event
	for m := s.world.NextMessage(); m != nil; m = s.world.NextMessage() {
		s.issueReferences(m)
		if m.Kind == event.ToEquipment {
			s.tellEquipment(m)
			continue
		}
		s.countSent(m)
		e := s.envelope(m)
		// The trace's copy goes first, so that an observer sees each cause before its effect.
		if m.Kind == event.Notice || s.session.Trace && isTraced(m) {
			s.publish(s.session.Run.Trace(), e)
		}
		carried := slices.ContainsFunc(s.wires, func(w wire) bool { return w.carry(m) })
		switch {
		case carried || e == nil || m.Kind == event.Notice:
		case m.To != network.Lifecycle:
			s.publish(s.session.Run.Element(m.To), e)
		default:
			s.remember(m.Call).number(e)
			if toCalls == nil {
				toCalls = map[event.CallID][]*callevent.Event{}
			}
			toCalls[m.Call] = append(toCalls[m.Call], e)
		}
	}
	for _, events := range toCalls {
		s.tell(events)
	}
}

func isTraced(m *event.Message) bool {
	if m.Kind == event.Dereferenced && m.To == network.Lifecycle {
		// This answers an outside client, and not the call's workflow.
		return false
	}
	return m.Call != 0 && !isOutsider(m) || m.Kind.IsSignal()
}

// envelope encodes a message, or returns nil and records a trouble.
func (s *Service) envelope(m *event.Message) *callevent.Event {
	e, err := bus.Encode(s.net, s.world.Now, m)
	if err != nil {
		s.trouble("it could not write an event: " + err.Error())
		return nil
	}
	if memory := s.calls[m.Call]; memory != nil {
		e.Traceparent = string(memory.trace)
	}
	return e
}

func (s *Service) publish(subject bus.Subject, e *callevent.Event) {
	if s.conn == nil || e == nil {
		return
	}
	if err := s.conn.Publish(subject, e); err != nil {
		s.trouble("it could not send an event: " + err.Error())
	}
}

func (s *Service) tell(events []*callevent.Event) {
	run := s.session.Run
	go func() {
		if err := s.conn.Tell(s.ctx, run, events); err != nil {
			s.turn(func() {
				if s.session.Run == run {
					s.trouble("no Temporal worker took its events for a call")
				}
			})
		}
	}()
}
