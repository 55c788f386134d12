package console

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

const minTokenLength = 16

// ErrNeedsToken means that the console would listen beyond loopback with no token set.
var ErrNeedsToken = errors.New("the console needs a token")

// Access says who may use a console.
type Access struct {
	// Token, if set, must come with every request to the API.
	Token string
	// Hosts are the host names by which the console may be reached, besides localhost.
	Hosts []string
}

// Listen opens a listener. An address with no host means loopback, and any address beyond loopback needs a token.
func (a Access) Listen(address string) (net.Listener, error) {
	if _, err := strconv.ParseUint(address, 10, 16); err == nil {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	host = cmp.Or(host, "127.0.0.1")
	switch {
	case err != nil:
		return nil, fmt.Errorf("%q is not a port, or an address such as 127.0.0.1:9911", address)
	case a.Token == "" && !isLoopback(host):
		return nil, fmt.Errorf("%w to listen on %s, where other machines can reach it", ErrNeedsToken, host)
	case a.Token == "" && len(a.Hosts) > 0:
		return nil, fmt.Errorf("%w to answer to the name %s", ErrNeedsToken, a.Hosts[0])
	case a.Token != "" && len(a.Token) < minTokenLength:
		return nil, fmt.Errorf("the console's token has %d characters, and needs at least %d", len(a.Token),
			minTokenLength)
	}
	return net.Listen("tcp", net.JoinHostPort(host, port))
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// allowsHost checks the Host header, as a defence against DNS rebinding. It allows loopback, the listed hosts and, with
// a token, any IP address. It ignores the port, because tunnels and containers change it.
func (a Access) allowsHost(header string) bool {
	host := hostOf(header)
	_, notAddress := netip.ParseAddr(host)
	return isLoopback(host) || notAddress == nil && a.Token != "" ||
		slices.ContainsFunc(a.Hosts, func(name string) bool { return strings.EqualFold(hostOf(name), host) })
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return strings.Trim(address, "[]")
}
