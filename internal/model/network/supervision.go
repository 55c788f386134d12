package network

import "slices"

// NeedsSupervision reports whether any call's fate can depend on the backward signals of its trunks, or on the time-out
// of a set-up or a release. It can if a fault holds up or loses messages, or if there is a SIP group, whose sessions
// fail without an alarm and are released in a way that depends on how far they got.
func (n *Network) NeedsSupervision() bool {
	return slices.ContainsFunc(n.Changes, func(c Change) bool { return c.Effect.Delays() }) ||
		slices.ContainsFunc(n.Groups, func(g Group) bool { return g.Signalling.IsSIP() })
}
