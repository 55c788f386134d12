// Package sipmsg builds and reads the SIP messages of an emergency call: the INVITE with its numbers and its
// location (RFC 6442), the requests and responses that follow it, SDP, and the causes of RFC 3398.
//
// It has no I/O. Messages are those of github.com/emiago/sipgo/sip, which parses and prints them.
package sipmsg

import (
	"cmp"
	"net/netip"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// TestHeader marks every message that the twin sends as a test. Its value identifies the network that sent it.
const TestHeader = "X-E911twin-Test"

// Methods lists the requests that the twin accepts.
const Methods = "INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, INFO, REFER"

// Transport is how messages travel, as a Via header names it.
type Transport string

// The transports.
const (
	UDP Transport = "UDP"
	TCP Transport = "TCP"
	TLS Transport = "TLS"
)

// Party is one end of a dialog, as the From or To header names it.
type Party struct {
	Name string
	URI  sip.Uri
	Tag  string
}

func (p Party) params() sip.HeaderParams {
	params := sip.NewParams()
	if p.Tag != "" {
		params.Add("tag", p.Tag)
	}
	return params
}

// Dialog is one end's view of a call (RFC 3261, section 12).
type Dialog struct {
	CallID        string
	Local, Remote Party
	// Target is the Request-URI, and Routes are the values of the Route headers.
	Target sip.Uri
	Routes []string
	// Address is where this end takes messages.
	Address   netip.AddrPort
	Transport Transport
	// Mark is the value of TestHeader.
	Mark string
}

// URIAt returns a SIP URI for an address. The user may be empty.
func URIAt(user string, address netip.AddrPort) sip.Uri {
	return sip.Uri{Scheme: "sip", User: user, Host: hostOf(address.Addr()), Port: int(address.Port())}
}

func hostOf(address netip.Addr) string {
	if address.Is6() {
		return "[" + address.WithZone("").String() + "]"
	}
	return address.String()
}

// Contact is the URI at which the other end can reach this one.
func (d *Dialog) Contact() sip.Uri {
	contact := URIAt("", d.Address)
	if d.Transport != UDP {
		contact.UriParams.Add("transport", strings.ToLower(string(d.Transport)))
	}
	return contact
}

// Request builds a request with no body. The branch names its transaction.
func (d *Dialog) Request(method sip.RequestMethod, sequence uint32, branch string) *sip.Request {
	request := sip.NewRequest(method, d.Target)
	via := &sip.ViaHeader{
		ProtocolName:    "SIP",
		ProtocolVersion: "2.0",
		Transport:       string(d.Transport),
		Host:            d.Address.Addr().WithZone("").String(),
		Port:            int(d.Address.Port()),
	}
	via.Params.Add("branch", sip.RFC3261BranchMagicCookie+branch)
	request.AppendHeader(via)
	request.AppendHeader(new(sip.MaxForwardsHeader(70)))
	for _, route := range d.Routes {
		request.AppendHeader(sip.NewHeader("Route", route))
	}
	request.AppendHeader(&sip.FromHeader{DisplayName: d.Local.Name, Address: d.Local.URI, Params: d.Local.params()})
	request.AppendHeader(&sip.ToHeader{DisplayName: d.Remote.Name, Address: d.Remote.URI, Params: d.Remote.params()})
	request.AppendHeader(new(sip.CallIDHeader(d.CallID)))
	request.AppendHeader(&sip.CSeqHeader{SeqNo: sequence, MethodName: method})
	if method == sip.INVITE || method == sip.NOTIFY {
		request.AppendHeader(&sip.ContactHeader{Address: d.Contact()})
	}
	request.AppendHeader(d.mark())
	request.SetBody(nil)
	request.SetTransport(string(d.Transport))
	return request
}

// Response builds a response with no body to one of the other end's requests.
func (d *Dialog) Response(request *sip.Request, status Status) *sip.Response {
	response := sip.NewResponseFromRequest(request, int(status), status.Phrase(), nil)
	// The library gives a random tag to a response whose request had none.
	if status != Trying && d.Local.Tag != "" && response.To() != nil && !request.To().Params.Has("tag") {
		response.To().Params.Add("tag", d.Local.Tag)
	}
	refreshesTarget := request.Method == sip.INVITE || request.Method == sip.UPDATE || request.Method == sip.REFER
	if refreshesTarget && status > Trying && status < 300 {
		response.AppendHeader(&sip.ContactHeader{Address: d.Contact()})
	}
	if request.Method == sip.OPTIONS || status == MethodNotAllowed {
		response.AppendHeader(sip.NewHeader("Allow", Methods))
	}
	response.AppendHeader(d.mark())
	return response
}

func (d *Dialog) mark() sip.Header { return sip.NewHeader(TestHeader, cmp.Or(d.Mark, "true")) }

// MarkOf returns the value of a message's TestHeader, which is empty unless a twin sent it.
func MarkOf(message sip.Message) string { return headerValue(message, TestHeader) }

func headerValue(message sip.Message, name string) string {
	headers := message.GetHeaders(name)
	if len(headers) == 0 {
		return ""
	}
	return headers[0].Value()
}

// AddWarning explains a refusal to the person who reads the trace (RFC 3261, section 20.43).
func AddWarning(response *sip.Response, text string) {
	plain := strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			return '\''
		}
		return r
	}, text)
	response.AppendHeader(sip.NewHeader("Warning", `399 e911twin "`+plain+`"`))
}
