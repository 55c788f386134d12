package network

import "slices"

// NeedsSafeguards reports whether any call's record can depend on the steps that event.Settings.NoSafeguards leaves
// out. It can if a fault holds up or loses messages, or affects an MPC. It also can if there is a SIP group, whose
// sessions fail without an alarm, and are released in a way that depends on how far they got.
func (n *Network) NeedsSafeguards() bool {
	callsOnThem := func(c Change) bool { return c.Effect.Delays() || n.Nodes[c.Node].Role == RoleMPC }
	return slices.ContainsFunc(n.Changes, callsOnThem) ||
		slices.ContainsFunc(n.Groups, func(g Group) bool { return g.Signalling.IsSIP() })
}
