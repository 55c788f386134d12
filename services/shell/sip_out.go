package shell

import (
	"context"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/sipua"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// equipmentLink turns a PSAP's signals to its outside equipment into SIP, and back. The service's mu guards it.
type equipmentLink struct {
	service *Service
	agent   *sipua.Agent
	calls   map[event.CallID]*equipmentCall
	trace   *sipTrace
}

// equipmentCall is one call at the equipment. It is that call's sipua.Progress.
type equipmentCall struct {
	link    *equipmentLink
	id      event.CallID
	circuit network.Circuit
	// outgoing is nil until the INVITE is sent.
	outgoing *sipua.Outgoing
	// callerSwitch is set if the caller is outside too, and its SDP has been passed through.
	callerSwitch network.NodeID
	answered     bool
	// cause is what the equipment is told when the call is withdrawn.
	cause isup.Cause
}

func (s *Service) openEquipmentLink() error {
	equipment := s.net.Nodes[s.id].PSAP.Equipment
	if equipment == nil || s.conn == nil {
		return nil
	}
	link := &equipmentLink{service: s, calls: map[event.CallID]*equipmentCall{}, trace: newSIPTrace(s)}
	config := sipua.Config{
		Listen: string(equipment.Listen),
		// The trunks limit the calls. The rest is room for those that are given up and not yet confirmed.
		MaxCalls: int(s.net.Nodes[s.id].Ends) + sipua.DefaultMaxCalls,
		Mark:     s.net.Fingerprint,
		Tap:      link.trace.tap,
	}
	peer := sipua.Peer{Target: equipment.Target, RequestURI: requestURI(equipment)}
	var err error
	peer.TLS, err = tlsFilesOf(equipment.TLS).Client()
	if err == nil && equipment.TLS != nil && equipment.TLS.Listen != "" {
		config.TLSListen = string(equipment.TLS.Listen)
		config.ServerTLS, err = tlsFilesOf(equipment.TLS).Server()
	}
	if err == nil {
		link.agent, err = sipua.Connect(s.ctx, config, peer)
	}
	if err != nil {
		return s.sipError(err)
	}
	s.adoptAgent(link.agent, link)
	return nil
}

func requestURI(equipment *network.Equipment) sip.Uri {
	target := equipment.Target
	switch equipment.Service {
	case scenario.ServiceSOS:
		return sipmsg.URN(sipmsg.ServiceSOS)
	case scenario.ServiceTest:
		return sipmsg.URN(sipmsg.ServiceTest)
	case scenario.Service911:
		target.User = "911"
	case scenario.ServiceURI:
	}
	return target.URI()
}

func (l *equipmentLink) carry(m *event.Message) bool {
	if m.Kind != event.ToEquipment {
		return false
	}
	switch signal := m.Extra.Equipment; {
	case signal == event.Invite:
		l.invite(m)
	case signal == event.Withdrawn && l.calls[m.Call] != nil:
		l.calls[m.Call].release()
	case signal == event.Ping:
		l.ping()
	}
	return true
}

// saw notes why a call is being released, and passes on the result of a transfer.
func (l *equipmentLink) saw(m *event.Message) {
	group := &l.service.net.Groups[m.Circuit.Group]
	call := l.calls[m.Call]
	switch {
	case m.Kind == event.Fail && m.Group != 0 && m.Extra.Fault.Effect.TakesTrunks():
		for _, call := range l.calls {
			if call.circuit.Group == m.Group && m.Extra.Fault.Takes(call.circuit.Member) {
				call.cause = isup.CauseTemporaryFailure
			}
		}
	case call == nil:
	case m.Kind == event.Release || m.Kind == event.Clear || m.Kind == event.Bye:
		call.cause = signalling.ReleaseCause(group, m)
	case m.Kind == event.TransferEnded && m.Cause == event.NoCause:
		call.outgoing.EndTransfer(sipmsg.OK)
	case m.Kind == event.TransferEnded:
		call.outgoing.EndTransfer(sipmsg.StatusOf(signalling.ReleaseCause(group, m)))
	}
}

func (l *equipmentLink) releaseAll() {
	for _, call := range l.calls {
		call.cause = isup.CauseTemporaryFailure
		call.release()
	}
}

func (l *equipmentLink) ping() {
	s := l.service
	wait := s.net.Timers.SIP.Timeout.Duration()
	go func() {
		ctx, cancel := context.WithTimeout(s.ctx, wait)
		defer cancel()
		signal := event.Silent
		if l.agent.Ping(ctx) {
			signal = event.Alive
		}
		s.deliver(&event.Message{
			Kind:  event.FromEquipment,
			From:  s.id,
			To:    s.id,
			Extra: &event.Extra{Equipment: signal},
		})
	}()
}

// causeTimerExpiry is why a call is withdrawn when no release has come, since the PSAP's own timer has then run out.
const causeTimerExpiry isup.Cause = 102

// invite first finds out where the call's references really lead, and fetches the SDP of a caller who is outside too,
// so that the two can talk.
func (l *equipmentLink) invite(m *event.Message) {
	s := l.service
	call := &equipmentCall{link: l, id: m.Call, circuit: m.Circuit, cause: causeTimerExpiry}
	l.calls[call.id] = call
	isOutside := call.id.Number() >= bus.FirstOutsideCall
	if !isOutside && m.Location().References == nil {
		call.send(signalling.Invite(s.net, m))
		return
	}
	offered := *m
	subject := s.session.Run.FindOutsideCall()
	go func() {
		location := offered.Location()
		location.References = s.reachable(location.References, l.agent.Address().Addr())
		offered.SetLocation(location)
		invite := signalling.Invite(s.net, &offered)
		var outside bus.OutsideCall
		if isOutside {
			// If that fails the call goes ahead, with no audio.
			outside, _ = bus.Ask[event.CallID, bus.OutsideCall](s.ctx, s.conn, subject, call.id, askWait)
		}
		s.turn(func() {
			if outside.Offer != nil {
				invite.SDP = outside.Offer
				call.callerSwitch = outside.Switch
			}
			if l.calls[call.id] == call {
				call.send(invite)
			}
		})
	}()
}

func (c *equipmentCall) send(invite sipmsg.Invite) {
	c.outgoing = c.link.agent.Call(invite, c)
	c.link.trace.bind(c.outgoing.CallID(), c.id)
	c.signal(event.Extra{Equipment: event.Invite}, 0)
}

func (c *equipmentCall) release() {
	delete(c.link.calls, c.id)
	if c.outgoing != nil {
		c.outgoing.Release(c.cause)
		c.link.trace.unbind(c.outgoing.CallID())
	}
}

// signal tells the element what has passed on the call's dialog.
func (c *equipmentCall) signal(extra event.Extra, action event.Action) {
	s := c.link.service
	s.element.Handle(&event.Message{
		Kind:    event.FromEquipment,
		From:    s.id,
		To:      s.id,
		Call:    c.id,
		Circuit: c.circuit,
		Action:  action,
		Extra:   &extra,
	})
}

// tell gives the element a signal from the equipment. It takes the service's lock itself, as do the methods below.
func (c *equipmentCall) tell(extra event.Extra, action event.Action) {
	c.link.service.turn(func() {
		if c.link.calls[c.id] == c {
			c.signal(extra, action)
		}
	})
}

func (c *equipmentCall) Proceeding(status sipmsg.Status) {
	if status == sipmsg.Trying {
		c.tell(event.Extra{Equipment: event.Proceeding}, 0)
	} else {
		c.tell(event.Extra{Equipment: event.Alerting}, 0)
	}
}

// Answered sends the SDP ahead of the answer itself, so that the caller's 200 has it.
func (c *equipmentCall) Answered(sdp sipmsg.SDP) {
	s := c.link.service
	c.answered = true
	if c.callerSwitch != 0 && sdp != nil {
		media := bus.Media{Call: c.id, Answer: sdp}
		_, err := bus.Ask[bus.Media, struct{}](s.ctx, s.conn, bus.MediaAt(c.callerSwitch), media, askWait)
		if err != nil {
			s.log.Info("the SDP of an answer did not reach the caller", "call", c.id, "error", err)
		}
	}
	c.tell(event.Extra{Equipment: event.Connected}, 0)
}

func (c *equipmentCall) Refused(_ sipmsg.Status, cause isup.Cause) {
	c.tell(event.Extra{Equipment: event.Rejected, ISUPCause: cause}, 0)
}

func (c *equipmentCall) Unreachable(err error) {
	c.link.service.log.Warn("the PSAP's equipment cannot be reached", "call", c.id, "error", err)
	c.tell(event.Extra{Equipment: event.Silent}, 0)
}

func (c *equipmentCall) HungUp() {
	if c.answered {
		c.tell(event.Extra{Equipment: event.HungUp}, 0)
	} else {
		c.Refused(sipmsg.Unavailable, sipmsg.CauseOf(sipmsg.Unavailable))
	}
}

func (c *equipmentCall) Referred(target string) bool {
	psap, action := transferTarget(c.link.service.net, target, c.outgoing.Contact())
	if psap == 0 && action == 0 {
		return false
	}
	c.tell(event.Extra{Equipment: event.Refer, Subject: psap}, action)
	return true
}

// ownDomain may stand for the twin's address in a Refer-To.
const ownDomain = "e911twin.invalid"

// transferTarget finds the PSAP or the agency that a Refer-To names. Both results are zero for any other URI. The URI
// itself is never called: a transfer goes through the tandem like any other.
func transferTarget(net *network.Network, uri, contact string) (network.NodeID, event.Action) {
	name, isService := strings.CutPrefix(strings.ToLower(uri), sipmsg.ServiceSOS+".")
	if isService {
		return 0, transferTo(name)
	}
	withoutHeaders, _, _ := strings.Cut(uri, "?")
	target, err := sipmsg.ParseTarget(withoutHeaders)
	if err != nil {
		return 0, 0
	}
	isOwn := target.Host == ownDomain || target.HostPort() == contact
	for _, id := range net.NodesOf(network.RolePSAP) {
		equipment := net.Nodes[id].PSAP.Equipment
		if isOwn && target.PlainUser() == net.Nodes[id].ID ||
			equipment != nil && target.User == equipment.Target.User &&
				target.HostPort() == equipment.Target.HostPort() {
			return id, 0
		}
	}
	if isOwn {
		return 0, transferTo(target.User)
	}
	return 0, 0
}

func transferTo(agency string) event.Action {
	for _, known := range []scenario.Agency{scenario.Police, scenario.Fire, scenario.Ambulance} {
		if known.String() == agency {
			return event.TransferTo(known)
		}
	}
	return 0
}
