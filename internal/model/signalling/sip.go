package signalling

import (
	"fmt"
	"net/netip"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// sipMessage is a request, or with a status the response to one.
type sipMessage struct {
	method sip.RequestMethod
	status sipmsg.Status
}

// sipMessages lists what carries a signal on a SIP group.
func sipMessages(group *network.Group, m *event.Message) []sipMessage {
	fromCaller := m.From == group.From
	switch {
	case m.Kind == event.Clear && fromCaller:
		return []sipMessage{{sip.CANCEL, 0}}
	case m.Kind == event.Clear:
		return []sipMessage{{sip.INVITE, sipmsg.StatusOf(ReleaseCause(group, m))}}
	case m.Kind == event.Cleared && fromCaller:
		return []sipMessage{{sip.ACK, 0}}
	default:
		return sipMessagesOf[m.Kind]
	}
}

var sipMessagesOf = map[event.Kind][]sipMessage{
	event.Setup:     {{sip.INVITE, 0}},
	event.Trying:    {{sip.INVITE, sipmsg.Trying}},
	event.Progress:  {{sip.INVITE, sipmsg.Ringing}},
	event.Answer:    {{sip.INVITE, sipmsg.OK}},
	event.Ack:       {{sip.ACK, 0}},
	event.Cleared:   {{sip.CANCEL, sipmsg.OK}, {sip.INVITE, sipmsg.RequestTerminated}},
	event.Bye:       {{sip.BYE, 0}},
	event.ByeOK:     {{sip.BYE, sipmsg.OK}},
	event.Options:   {{sip.OPTIONS, 0}},
	event.OptionsOK: {{sip.OPTIONS, sipmsg.OK}},
}

// SIPName is a signal's name in a ladder, such as "INVITE" or "486 Busy Here".
func SIPName(group *network.Group, m *event.Message) (name string) {
	for i, message := range sipMessages(group, m) {
		if i > 0 {
			name += ", "
		}
		if message.status == 0 {
			name += string(message.method)
		} else {
			name += message.status.String()
		}
	}
	return name
}

// addressOf makes up an element's address, in the range that RFC 2544 sets aside for tests. Nothing is sent to it.
func addressOf(id network.NodeID) netip.AddrPort {
	const sipPort = 5060
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{198, 18, byte(id >> 8), byte(id)}), sipPort)
}

// callID is the same for all the messages of one session or of one OPTIONS, and for no others in a run.
func callID(m *event.Message) string {
	return fmt.Sprintf("%v.%d.%d@e911twin.invalid", m.Call, m.Step, m.Circuit.Group)
}

// SIP is the messages that carry an event. It is empty unless the event is a signal on a SIP group. The same event
// always gives the same bytes.
func SIP(net *network.Network, m *event.Message) ([]sipmsg.Packet, error) {
	group := &net.Groups[m.Circuit.Group]
	if !group.Signalling.IsSIP() || !m.Kind.IsSignal() {
		return nil, nil
	}
	var packets []sipmsg.Packet
	for _, message := range sipMessages(group, m) {
		built, err := message.build(net, m)
		if err != nil {
			return nil, err
		}
		packets = append(packets, sipmsg.Packet{
			From: addressOf(m.From),
			To:   addressOf(m.To),
			Data: []byte(built.String()),
		})
	}
	return packets, nil
}

func (s sipMessage) build(net *network.Network, m *event.Message) (sip.Message, error) {
	group := &net.Groups[m.Circuit.Group]
	sender := dialogAt(m.From, group, m)
	var built sip.Message
	switch {
	case s.status != 0:
		built = sender.Response(s.request(dialogAt(m.To, group, m), m), s.status)
	case s.method == sip.INVITE:
		sender.Remote.Tag = ""
		return sender.Invite(Invite(net, m), branch(m, sip.INVITE))
	default:
		built = s.request(sender, m)
	}
	switch m.Kind {
	case event.Answer:
		sipmsg.SetSDP(built, sipmsg.SilentOffer(sender.Address.Addr()))
	case event.Clear, event.Bye:
		sipmsg.AddReason(built, ReleaseCause(group, m))
	}
	return built, nil
}

// dialogAt is one end's view of the session that an event belongs to.
func dialogAt(self network.NodeID, group *network.Group, m *event.Message) sipmsg.Dialog {
	numbers := sipmsg.Invite{Callback: m.Callback, ESRD: m.PANI}
	caller := numbers.Caller(addressOf(group.From).Addr(), fmt.Sprintf("from%d", m.Step))
	callee := sipmsg.Party{URI: sipmsg.URN(sipmsg.ServiceSOS), Tag: fmt.Sprintf("to%d", m.Step)}
	if m.Call == 0 {
		caller = sipmsg.Party{URI: sipmsg.URIAt("", addressOf(group.From)), Tag: caller.Tag}
		callee.URI = sipmsg.URIAt("", addressOf(group.To))
	}
	dialog := sipmsg.Dialog{CallID: callID(m), Address: addressOf(self), Transport: sipmsg.UDP}
	if self == group.From {
		dialog.Local = caller
		dialog.Remote = callee
		dialog.Target = callee.URI
	} else {
		dialog.Local = callee
		dialog.Remote = caller
	}
	return dialog
}

// request builds the message, or the request that it answers, with no body.
func (s sipMessage) request(dialog sipmsg.Dialog, m *event.Message) *sip.Request {
	receiver := m.To
	if s.status != 0 {
		receiver = m.From
	}
	switch {
	case s.method == sip.BYE:
		dialog.Target = sipmsg.URIAt("", addressOf(receiver))
		return dialog.Request(sip.BYE, 2, branch(m, sip.BYE)+fmt.Sprint(receiver))
	case m.Kind == event.Ack:
		dialog.Target = sipmsg.URIAt("", addressOf(receiver))
		return dialog.Request(sip.ACK, 1, branch(m, sip.ACK))
	case s.method != sip.ACK:
		dialog.Remote.Tag = ""
	}
	// A CANCEL, and the ACK of a refusal, belong to the INVITE's transaction.
	return dialog.Request(s.method, 1, branch(m, sip.INVITE))
}

func branch(m *event.Message, transaction sip.RequestMethod) string {
	return fmt.Sprintf("%v.%d.%d.%c", m.Call, m.Step, m.Circuit.Group, transaction[0])
}

// ReadSIP parses an event's SIP messages, which must be the right ones for its kind and its session, and takes a
// Setup's numbers and location from its INVITE.
func ReadSIP(net *network.Network, frames [][]byte, m *event.Message) error {
	group := &net.Groups[m.Circuit.Group]
	var wanted []sipMessage
	if group.Signalling.IsSIP() {
		wanted = sipMessages(group, m)
	}
	if len(frames) != len(wanted) {
		return fmt.Errorf("a %v on %q has %d SIP messages, not %d", m.Kind, group.ID, len(frames), len(wanted))
	}
	for i, frame := range frames {
		message, err := sip.ParseMessage(frame)
		if err != nil {
			return fmt.Errorf("a %v on %s: %w", m.Kind, group.ID, err)
		}
		if !wanted[i].matches(message) || message.CallID() == nil || message.CallID().Value() != callID(m) {
			return fmt.Errorf("%.40q is not the %v of call %v on %s", frame, m.Kind, m.Call, group.ID)
		}
		if m.Kind == event.Setup {
			return readInvite(net, message.(*sip.Request), m)
		}
	}
	return nil
}

func (s sipMessage) matches(message sip.Message) bool {
	var status sipmsg.Status
	response, isResponse := message.(*sip.Response)
	if isResponse {
		status = sipmsg.Status(response.StatusCode)
	}
	return status == s.status && message.CSeq() != nil && message.CSeq().MethodName == s.method
}

func readInvite(net *network.Network, request *sip.Request, m *event.Message) error {
	received, err := sipmsg.ReadInvite(request)
	if err != nil {
		return err
	}
	m.PANI = received.ESRD
	m.Callback = received.Callback
	readLocation(net, received.Invite, m)
	return received.LocationError
}
