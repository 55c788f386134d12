package network

import (
	"cmp"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// SIPListener is a switch's port for calls from outside.
type SIPListener struct {
	*scenario.SIPListener
	// MaxTalk is in real time, whatever a run's speed.
	MaxTalk clock.Time
}

// Equipment is the outside call-handling system that takes a PSAP's calls in a live network.
type Equipment struct {
	*scenario.SIPEquipment
	Target      sipmsg.Target
	RingTimeout clock.Time
}

// TakesOutsideCalls reports whether any switch listens for SIP.
func (n *Network) TakesOutsideCalls() bool {
	return slices.ContainsFunc(n.Nodes, func(node Node) bool { return node.SIP != nil })
}

// CallsOutside reports whether any PSAP has outside equipment.
func (n *Network) CallsOutside() bool {
	return slices.ContainsFunc(n.Nodes, func(node Node) bool { return node.PSAP != nil && node.PSAP.Equipment != nil })
}

// MayFollow reports whether an outside caller's location reference has the scheme, host and port of one of a
// switch's location_hosts.
func (n *Network) MayFollow(reference string) bool {
	origin := originOf(reference)
	isSame := func(named scenario.URL) bool { return originOf(string(named)) == origin }
	return origin != "" && slices.ContainsFunc(n.Nodes, func(node Node) bool {
		return node.SIP != nil && slices.ContainsFunc(node.SIP.LocationHosts, isSame)
	})
}

// originOf is empty for anything but an http or https URL with no user.
func originOf(text string) string {
	parsed, err := url.Parse(text)
	if err != nil || parsed.User != nil {
		return ""
	}
	defaultPort, isHTTP := map[string]string{"http": "80", "https": "443"}[parsed.Scheme]
	if !isHTTP {
		return ""
	}
	host := strings.ToLower(parsed.Hostname())
	return parsed.Scheme + "://" + net.JoinHostPort(host, cmp.Or(parsed.Port(), defaultPort))
}

// outsideSIP builds the settings for outside equipment. It runs after the sectors are built, because an outside call
// needs one.
func (b *builder) outsideSIP() {
	for _, from := range b.file.Switches {
		if from.SIP != nil {
			_, node := b.own(from.ID, from.Place)
			node.SIP = b.sipListener(from.SIP)
		}
	}
	for _, from := range b.file.PSAPs {
		_, node := b.own(from.ID, from.Place)
		if from.SIP != nil && node.PSAP != nil {
			node.PSAP.Equipment = b.equipment(from.SIP)
			b.checkReferencesLeadBack(from)
		}
	}
}

func (b *builder) sipListener(from *scenario.SIPListener) *SIPListener {
	needAllow := func(address scenario.Address, at scenario.Place) {
		if len(from.Allow) == 0 && !isLoopback(hostOf(address)) {
			b.problems.Errorf(at, "listen: %s is not on loopback, so allow must list the peers that may call, "+
				"such as allow: [192.0.2.7]", address)
		}
	}
	needAllow(from.Listen, from.Key("listen"))
	if tls := from.TLS; tls != nil {
		needAllow(tls.Listen, tls.Key("listen"))
		if tls.Listen == "" || tls.Cert == "" || tls.KeyFile == "" {
			b.problems.Errorf(from.Key("tls"), "tls: a switch needs all of listen, cert and key")
		}
	}
	if len(b.Sectors) == 0 {
		b.problems.Errorf(from.Place, "sip: calls from outside need a network with at least one sector or line")
	}
	return &SIPListener{from, b.atLeast(clock.Second, from.MaxTalk, clock.Hour, from.Place, "max_talk")}
}

func (b *builder) equipment(from *scenario.SIPEquipment) *Equipment {
	target := from.URI.Target()
	if from.TLS != nil && target.Transport != sipmsg.TLS {
		b.problems.Errorf(from.Key("tls"), "tls: the uri does not use TLS; start it with sips: or add ;transport=tls")
	}
	for _, origin := range b.file.Switches {
		if origin.SIP != nil && reaches(target, origin.SIP.Listen) {
			b.problems.Errorf(from.Key("uri"), "uri: %s listens there, so every call would come straight back",
				origin.ID)
		}
	}
	return &Equipment{
		from, target, b.atLeast(clock.Second, from.RingTimeout, 3*clock.Minute, from.Place, "ring_timeout"),
	}
}

// checkReferencesLeadBack warns of equipment on another machine that would be given references to loopback.
func (b *builder) checkReferencesLeadBack(psap scenario.PSAP) {
	byReference := func(group Group) bool {
		return b.Nodes[group.To].ID == string(psap.ID) && b.Nodes[group.From].ByLocation != nil &&
			group.Signalling.IsSIP() && !group.ByValue
	}
	if isLoopback(psap.SIP.URI.Target().Host) || !slices.ContainsFunc(b.Groups, byReference) {
		return
	}
	for _, server := range b.file.AllLocationServers() {
		if isLoopback(hostOf(server.Listen)) {
			b.problems.Warnf(psap.SIP.Key("uri"), "%s is given references to %s, which listens on loopback; give it "+
				"a listen address under location_servers, or give the PSAP's groups location: value",
				psap.ID, server.ID)
			return
		}
	}
}

// hostOf fills in the loopback address for one that has no host.
func hostOf(address scenario.Address) string {
	host, _, _ := net.SplitHostPort(string(address)) // It was checked when it was read.
	return cmp.Or(host, "127.0.0.1")
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// reaches detects the obvious cases of a routing loop. The switch refuses any other loop when the call arrives.
func reaches(target sipmsg.Target, listen scenario.Address) bool {
	_, port, _ := net.SplitHostPort(string(listen))
	return target.HostPort() == net.JoinHostPort(hostOf(listen), port)
}
