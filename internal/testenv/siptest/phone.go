// Package siptest gives tests SIP peers on loopback: SIPp, and a phone that sends exactly the text that it is given.
package siptest

import (
	"crypto/rand"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"
)

// patience is generous because it only bounds a failure.
const patience = 30 * time.Second

// Phone is one UDP socket, with no transactions: it repeats nothing and absorbs nothing unless a test does.
type Phone struct {
	t      testing.TB
	socket *net.UDPConn
	// Peer is where it sends. Expect sets it to where the message came from.
	Peer netip.AddrPort
}

// NewPhone listens on a free port of a loopback address until the test ends.
func NewPhone(t testing.TB, host string) *Phone {
	t.Helper()
	socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.ParseIP(host)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { socket.Close() })
	return &Phone{t: t, socket: socket}
}

// Address is the phone's own.
func (p *Phone) Address() string { return p.socket.LocalAddr().String() }

// Send writes one datagram.
func (p *Phone) Send(text string) {
	p.t.Helper()
	_, err := p.socket.WriteToUDPAddrPort([]byte(text), p.Peer)
	if err != nil {
		p.t.Fatal(err)
	}
}

// Message is one that the phone has received.
type Message struct {
	sip.Message
	Text string
}

// Has reports whether the message contains all the given texts.
func (m Message) Has(texts ...string) bool {
	for _, text := range texts {
		if !strings.Contains(m.Text, text) {
			return false
		}
	}
	return true
}

// Next returns the next message, or false if none comes in time.
func (p *Phone) Next(wait time.Duration) (Message, bool) {
	p.t.Helper()
	buffer := make([]byte, 1<<16)
	_ = p.socket.SetReadDeadline(time.Now().Add(wait))
	n, from, err := p.socket.ReadFromUDPAddrPort(buffer)
	if err != nil {
		return Message{}, false
	}
	p.Peer = from
	message, err := sip.ParseMessage(buffer[:n])
	if err != nil {
		p.t.Fatalf("%v in\n%s", err, buffer[:n])
	}
	return Message{message, string(buffer[:n])}, true
}

// Expect skips messages until one starts with the given method or status, and contains the further texts.
func (p *Phone) Expect(start string, texts ...string) Message {
	p.t.Helper()
	var skipped []string
	for deadline := time.Now().Add(patience); ; {
		message, came := p.Next(time.Until(deadline))
		if !came {
			p.t.Fatalf("no %s with %q came, only:\n%s", start, texts, strings.Join(skipped, "\n"))
		}
		if strings.HasPrefix(strings.TrimPrefix(message.Text, "SIP/2.0 "), start+" ") && message.Has(texts...) {
			return message
		}
		skipped = append(skipped, message.Text)
	}
}

// Leg is the phone's end of one call.
type Leg struct {
	phone                    *Phone
	target, callID, from, to string
	sequence                 int
	inviteBranch             string
}

// Dial starts a call from a user to a URI, and sends nothing yet.
func (p *Phone) Dial(user, target string) *Leg {
	return &Leg{
		phone: p, target: target, callID: rand.Text(), inviteBranch: rand.Text(),
		from: fmt.Sprintf("<sip:%s@%s>;tag=phone", user, p.Address()), to: "<" + target + ">",
	}
}

// Take is the phone's end of a call that it has received.
func (p *Phone) Take(invite Message) *Leg {
	return &Leg{
		phone: p, target: "sip:" + p.Peer.String(), callID: invite.CallID().Value(),
		from: invite.To().Value() + ";tag=phone", to: invite.From().Value(),
	}
}

// CallID identifies the call's messages.
func (l *Leg) CallID() string { return l.callID }

// Learn takes the other end's tag from a response.
func (l *Leg) Learn(response Message) { l.to = response.To().Value() }

// Request is the text of the call's next request. A CANCEL, and any ACK, belong to the first INVITE.
func (l *Leg) Request(method, body string, headers ...string) string {
	branch := l.inviteBranch
	sequence := 1
	if method != "CANCEL" && method != "ACK" {
		l.sequence++
		sequence = l.sequence
	}
	if sequence > 1 || branch == "" {
		branch = rand.Text()
	}
	return compose(body, append([]string{
		fmt.Sprintf("%s %s SIP/2.0", method, l.target),
		fmt.Sprintf("Via: SIP/2.0/UDP %s;branch=z9hG4bK%s", l.phone.Address(), branch),
		"From: " + l.from, "To: " + l.to, "Call-ID: " + l.callID, fmt.Sprintf("CSeq: %d %s", sequence, method),
	}, headers...))
}

// Send sends the call's next request, and returns its text.
func (l *Leg) Send(method, body string, headers ...string) string {
	l.phone.t.Helper()
	text := l.Request(method, body, headers...)
	l.phone.Send(text)
	return text
}

// Respond answers a request, and returns the response's text.
func (p *Phone) Respond(request Message, status, body string, headers ...string) string {
	p.t.Helper()
	to := request.To().Value()
	if !strings.Contains(to, "tag=") {
		to += ";tag=phone"
	}
	text := compose(body, append([]string{
		"SIP/2.0 " + status, "Via: " + request.Via().Value(), "From: " + request.From().Value(), "To: " + to,
		"Call-ID: " + request.CallID().Value(), "CSeq: " + request.CSeq().Value(),
	}, headers...))
	p.Send(text)
	return text
}

func compose(body string, lines []string) string {
	if body != "" {
		lines = append(lines, "Content-Type: application/sdp")
	}
	return fmt.Sprintf("%s\r\nContent-Length: %d\r\n\r\n%s", strings.Join(lines, "\r\n"), len(body), body)
}

// Audio is an SDP that can be recognised by its port. Nothing listens there, and nothing is sent there.
func Audio(port int) string {
	return fmt.Sprintf("v=0\r\no=phone 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"+
		"m=audio %d RTP/AVP 0\r\n", port)
}

// Eventually waits for a condition, and fails the test if it does not come to hold.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
