package network

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
)

// SIPTimers are how the calling end of a SIP group finds out that the other end has failed.
type SIPTimers struct {
	// Timeout is how long an INVITE or an OPTIONS waits for any response.
	Timeout      clock.Time
	OptionsEvery clock.Time
	// Missed is the count of time-outs in a row that takes a group out of the hunt.
	Missed int
}

// LongestSIPTimeout is less than the 20 seconds after which a lifecycle withdraws any set-up.
const LongestSIPTimeout = 15 * clock.Second

func (b *builder) sipTimers() SIPTimers {
	from := b.file.SIP
	timeout := b.atLeast(clock.Second, from.Timeout, 4*clock.Second, from.Place, "timeout")
	if timeout > LongestSIPTimeout {
		b.problems.Errorf(from.Key("timeout"), "timeout: it must be at most %v", LongestSIPTimeout)
	}
	return SIPTimers{
		Timeout:      timeout,
		OptionsEvery: b.atLeast(timeout, from.OptionsEvery, max(timeout, 10*clock.Second), from.Place, "options_every"),
		Missed:       or(from.Missed, 3),
	}
}

// HasSIPGroups reports whether any trunk group signals by SIP.
func (n *Network) HasSIPGroups() bool {
	return slices.ContainsFunc(n.Groups, func(g Group) bool { return g.Signalling.IsSIP() })
}

// CanSilence reports whether an impairment can keep a group's near end from hearing its far end.
func (n *Network) CanSilence(i Impairment, id GroupID) bool {
	group := &n.Groups[id]
	isEnd := func(node NodeID) bool { return node == group.From || node == group.To }
	switch {
	case !i.Effect.Delays() && !i.Effect.TakesTrunks():
		return false
	case i.Group != 0:
		return i.Group == id
	default:
		return isEnd(i.Node) && (i.Peer == 0 || isEnd(i.Peer))
	}
}

// Severs reports whether an impairment cuts off the whole of a SIP group and leaves its near end running. No alarm
// tells the near end of that.
func (n *Network) Severs(i Impairment, id GroupID) bool {
	group := &n.Groups[id]
	if !group.Signalling.IsSIP() || !i.Effect.TakesTrunks() {
		return false
	}
	return i.Node == group.To || i.Group == id && i.Trunks >= group.Trunks
}

func (n *Network) seversAnyGroup(i Impairment) bool {
	severs := func(id GroupID) bool { return n.Severs(i, id) }
	return severs(i.Group) || slices.ContainsFunc(n.Nodes[i.Node].Ports, severs)
}

// SIPSubject names what a notice about SIP is about: the far end of a group, or with no group a PSAP's equipment.
func (n *Network) SIPSubject(node NodeID, group GroupID) string {
	if group == 0 {
		return "its outside equipment"
	}
	return n.Nodes[node].ID + " on " + n.Groups[group].ID
}
