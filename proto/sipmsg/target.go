package sipmsg

import (
	"cmp"
	"fmt"
	"net"
	"regexp"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// Target is a SIP URI that can be called. The zero value is none.
type Target struct {
	// Host is a name or an IP address, without brackets. Port and Transport have their defaults filled in.
	User, Host string
	Port       int
	Transport  Transport
}

// targetForm admits no character that could end a header, and no password or embedded header.
var targetForm = regexp.MustCompile(`^(?i:sips?):([\w.!~*'()+&=$%-]+@)?([\w.-]+|\[[[:xdigit:]:.]+\])(:\d{1,5})?` +
	`(;[\w.-]+(=[\w.-]+)?)*$`)

// ParseTarget reads a URI such as sip:psap@127.0.0.1:5070;transport=tcp.
func ParseTarget(text string) (Target, error) {
	var uri sip.Uri
	if !targetForm.MatchString(text) || sip.ParseUri(text, &uri) != nil || uri.Port > 65535 {
		return Target{}, fmt.Errorf("%.80q is not a SIP URI such as sip:psap@127.0.0.1:5070", text)
	}
	target := Target{User: uri.User, Host: strings.ToLower(strings.Trim(uri.Host, "[]")), Transport: UDP}
	for _, key := range uri.UriParams.Keys() {
		if strings.EqualFold(key, "transport") {
			target.Transport = Transport(strings.ToUpper(uri.UriParams.GetOr(key, "")))
		}
	}
	if target.Transport != UDP && target.Transport != TCP && target.Transport != TLS {
		return Target{}, fmt.Errorf("%q has a transport other than udp, tcp and tls", text)
	}
	if uri.IsEncrypted() {
		target.Transport = TLS
	}
	target.Port = cmp.Or(uri.Port, sip.DefaultPort(string(target.Transport)))
	return target, nil
}

// PlainUser is the user without its escapes.
func (t Target) PlainUser() string { return unescaped(t.User) }

// HostPort is the address to connect to.
func (t Target) HostPort() string { return net.JoinHostPort(t.Host, strconv.Itoa(t.Port)) }

// URI writes the target out.
func (t Target) URI() sip.Uri {
	uri := sip.Uri{Scheme: "sip", User: t.User, Host: t.Host, Port: t.Port}
	if strings.Contains(t.Host, ":") {
		uri.Host = "[" + t.Host + "]"
	}
	if t.Transport != UDP {
		uri.UriParams.Add("transport", strings.ToLower(string(t.Transport)))
	}
	return uri
}

func (t Target) String() string { return new(t.URI()).String() }
