package sipmsg

import (
	"bytes"
	"net/netip"
	"strings"
)

// Packet is one message on its way between two addresses, with its headers under their full names.
type Packet struct {
	From, To netip.AddrPort
	// Received is set if the message came from outside equipment.
	Received bool
	Data     []byte
}

func (p *Packet) lineAfter(prefix string) string {
	_, rest, _ := bytes.Cut(p.Data, []byte(prefix))
	line, _, _ := bytes.Cut(rest, []byte("\r\n"))
	return string(line)
}

// CallID is the value of the Call-ID header.
func (p *Packet) CallID() string { return p.lineAfter("\r\nCall-ID: ") }

// IsInvite reports whether the message is an INVITE request.
func (p *Packet) IsInvite() bool { return bytes.HasPrefix(p.Data, []byte("INVITE ")) }

// Summary is the first line without the protocol's version, such as "180 Ringing".
func (p *Packet) Summary() string {
	const version = "SIP/2.0"
	return strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(p.lineAfter(""), version), version))
}
