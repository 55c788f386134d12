package scenario

import (
	"fmt"
	"net/netip"

	"github.com/e911twin/e911twin/proto/sipmsg"
)

// SIPTimers are how the calling end of a SIP group finds out that the other end has failed.
type SIPTimers struct {
	Place
	Timeout      *Span `key:"timeout" doc:"How long an INVITE or an OPTIONS waits for any response, from 1s to 15s. Default: 4s."`
	OptionsEvery *Span `key:"options_every" doc:"The interval between OPTIONS requests, no shorter than the timeout. Default: 10s, or the timeout if that is longer."`
	Missed       *int  `key:"missed" range:"1,100" doc:"A group leaves the hunt after this many time-outs in a row. Default: 3."`
}

// IsZero ignores the place in the file, so that a scenario that sets no timer keeps its fingerprint.
func (t SIPTimers) IsZero() bool { return t.Timeout == nil && t.OptionsEvery == nil && t.Missed == nil }

// SIPListener lets outside equipment send calls into a switch of a live network.
type SIPListener struct {
	Place
	Listen         Address `key:"listen,required" doc:"Where it takes SIP over UDP and TCP, such as 5060 or 127.0.0.1:5060."`
	Allow          []Peer  `key:"allow" doc:"The only peers that it hears. It is needed for any address but loopback. Default: those on loopback."`
	TLS            *SIPTLS `key:"tls" doc:"A further port for SIP over TLS. It needs listen, cert and key."`
	Attended       bool    `key:"attended" doc:"Its calls ring until a person answers them in the console. Default: the PSAP's call takers answer."`
	MaxTalk        *Span   `key:"max_talk" doc:"The real time after which the twin ends an answered call whose caller is still there. Default: 1h."`
	MaxCalls       *int    `key:"max_calls" range:"1,100000" doc:"Calls at once, past which an INVITE gets 503. Default: 1000."`
	CallsPerSecond *int    `key:"calls_per_second" range:"1,1000" doc:"New calls in a real second, past which an INVITE gets 503. Default: 50."`
	LocationHosts  []URL   `key:"location_hosts" json:",omitzero" doc:"The only servers to which a caller's location reference is followed, each with its scheme and port, such as https://lis.example.com:8443. Default: none."`
}

// SIPEquipment is the outside call-handling system that takes a PSAP's calls in a live network.
type SIPEquipment struct {
	Place
	URI         SIPURI     `key:"uri,required" doc:"Where its calls are sent."`
	Service     SIPService `key:"service" doc:"What an INVITE is addressed to. sos: urn:service:sos. 911: that number at the URI's host. test: urn:service:test.sos. uri: the URI itself, as a softphone needs."`
	RingTimeout *Span      `key:"ring_timeout" doc:"How long a call rings there before it goes to the alternate. Default: 3m."`
	Options     bool       `key:"options" doc:"Send it OPTIONS, and send it no calls while those go unanswered."`
	Listen      Address    `key:"listen" doc:"The twin's own address for these calls. Default: a free port on the interface that faces the equipment."`
	TLS         *SIPTLS    `key:"tls" doc:"Certificates for a URI that uses TLS. Default: the system's authorities, and no certificate of the twin's."`
}

// SIPTLS names PEM files. They are left out of the fingerprint, since each machine keeps them in a place of its own.
type SIPTLS struct {
	Place
	Listen  Address `key:"listen" doc:"Where the twin takes TLS connections, such as 5061."`
	Cert    Path    `key:"cert" json:"-" doc:"The twin's certificate."`
	KeyFile Path    `key:"key" json:"-" doc:"Its private key."`
	CA      Path    `key:"ca" json:"-" doc:"The authority that the other end's certificate must come from. Without it a caller needs no certificate."`
}

// SIPService is what an INVITE to outside equipment is addressed to.
type SIPService uint8

// The services.
const (
	ServiceSOS SIPService = iota
	Service911
	ServiceTest
	ServiceURI
)

func (SIPService) words() []string  { return []string{"sos", "911", "test", "uri"} }
func (s SIPService) String() string { return s.words()[s] }

// SIPURI is where to call equipment that is not the twin's.
type SIPURI string

func (SIPURI) outward() {}

// UnmarshalText takes sip and sips.
func (u *SIPURI) UnmarshalText(text []byte) error {
	_, err := sipmsg.ParseTarget(string(text))
	if err == nil {
		*u = SIPURI(text)
	}
	return err
}

// Target is the URI's parts.
func (u SIPURI) Target() sipmsg.Target {
	target, _ := sipmsg.ParseTarget(string(u)) // It was checked when it was read.
	return target
}

// Peer is an IP address, or a network of them in CIDR form.
type Peer string

func (Peer) outward() {}

// UnmarshalText refuses a network that has every address.
func (p *Peer) UnmarshalText(text []byte) error {
	prefix := Peer(text).Prefix()
	switch {
	case !prefix.IsValid():
		return fmt.Errorf("%q is not an IP address such as 192.0.2.7, or a network such as 192.0.2.0/24", text)
	case prefix.Bits() == 0:
		return fmt.Errorf("%s would allow everyone; name the equipment's own address or network", text)
	}
	*p = Peer(text)
	return nil
}

// Prefix is not valid for text that is neither an address nor a network.
func (p Peer) Prefix() netip.Prefix {
	address, err := netip.ParseAddr(string(p))
	if err == nil {
		return netip.PrefixFrom(address.Unmap(), address.Unmap().BitLen())
	}
	prefix, _ := netip.ParsePrefix(string(p))
	return prefix
}
