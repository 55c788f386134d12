package shell

import (
	"context"
	"fmt"
	"time"

	"github.com/e911twin/e911twin/internal/infra/sipua"
	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// sipWire is a wire to outside SIP equipment. An element has at most one.
type sipWire interface {
	wire
	// releaseAll ends the calls of a session that is over.
	releaseAll()
}

// adoptAgent keeps an agent until the service stops.
func (s *Service) adoptAgent(agent *sipua.Agent, w sipWire) {
	s.turn(func() {
		s.agent = agent
		s.sip = w
		s.wires = append(s.wires, w)
	})
	s.closing.Add(1)
	context.AfterFunc(s.ctx, func() {
		defer s.closing.Done()
		agent.Close()
	})
}

// tellEquipment drops the first OPTIONS of a service that is still opening its link.
func (s *Service) tellEquipment(m *event.Message) {
	if s.sip != nil {
		s.sip.carry(m)
	}
}

// Wait returns once a service whose context has ended has released its calls with outside equipment.
func (s *Service) Wait() { s.closing.Wait() }

func (s *Service) sipError(err error) error {
	return fmt.Errorf("%s %w for SIP: %w", s.net.Nodes[s.id].ID, ErrListen, err)
}

func tlsFilesOf(tls *scenario.SIPTLS) tlsfiles.Files {
	if tls == nil {
		return tlsfiles.Files{}
	}
	return tlsfiles.Files{CA: string(tls.CA), Cert: string(tls.Cert), Key: string(tls.KeyFile)}
}

const (
	// bindingWait is how long a message is kept in the hope that it turns out to belong to a call.
	bindingWait = 500 * time.Millisecond
	// bindingLife outlasts the repeats of a call's last message.
	bindingLife = time.Minute
)

// sipTrace copies the messages of outside equipment to the session's trace, for ladders and captures. The service's mu
// guards it.
type sipTrace struct {
	service *Service
	// calls is indexed by Call-ID. An INVITE comes before its call has a number, and waits in unbound.
	calls   map[string]event.CallID
	unbound map[string][]tapped
}

type tapped struct {
	at     clock.Time
	packet sipmsg.Packet
}

func newSIPTrace(s *Service) *sipTrace {
	return &sipTrace{service: s, calls: map[string]event.CallID{}, unbound: map[string][]tapped{}}
}

// tap takes the service's lock itself.
func (t *sipTrace) tap(packet sipmsg.Packet) {
	s := t.service
	s.turn(func() {
		if !s.session.Trace {
			return
		}
		id := packet.CallID()
		waiting := t.unbound[id]
		t.unbound[id] = append(waiting, tapped{s.world.Now, packet})
		switch {
		case t.calls[id] != 0 || len(waiting) == 0 && !packet.IsInvite():
			t.flush(id)
		case len(waiting) == 0:
			time.AfterFunc(bindingWait, func() { s.turn(func() { t.flush(id) }) })
		}
	})
}

func (t *sipTrace) bind(sipCallID string, call event.CallID) {
	t.calls[sipCallID] = call
	t.flush(sipCallID)
}

// unbind forgets a call once its last messages have had time to pass.
func (t *sipTrace) unbind(sipCallID string) {
	call := t.calls[sipCallID]
	time.AfterFunc(bindingLife, func() {
		t.service.turn(func() {
			if t.calls[sipCallID] == call {
				delete(t.calls, sipCallID)
			}
		})
	})
}

func (t *sipTrace) flush(sipCallID string) {
	s := t.service
	for _, seen := range t.unbound[sipCallID] {
		extra := &event.Extra{Packet: &seen.packet}
		e := s.envelope(&event.Message{Kind: event.SIPPacket, From: s.id, Call: t.calls[sipCallID], Extra: extra})
		if e != nil {
			e.AtUs = int64(seen.at)
		}
		s.publish(s.session.Run.Trace(), e)
	}
	delete(t.unbound, sipCallID)
}
