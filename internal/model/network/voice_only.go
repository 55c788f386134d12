package network

import "slices"

// ForVoiceOnly returns the network with VoiceOnly set, so that no call bids for ALI. Each call's route and outcome stay
// the same. Where WhyALIMatters gives a reason, it returns the network unchanged.
func (n *Network) ForVoiceOnly() *Network {
	if n.WhyALIMatters() != "" {
		return n
	}
	voice := *n
	voice.VoiceOnly = true
	return &voice
}

// WhyALIMatters says why even a run about voice must simulate the ALI hosts and MPCs. It is usually empty.
func (n *Network) WhyALIMatters() string {
	if slices.ContainsFunc(n.Nodes, func(node Node) bool { return node.PSAP != nil && node.PSAP.Callback != nil }) {
		return "a PSAP calls callers back, and the time that takes depends on the number on its screen"
	}
	if n.RoutesByLocation() {
		return "a tandem routes by location, so a call's route and its time on a trunk depend on its position"
	}
	for _, fault := range n.Faults {
		if slices.ContainsFunc(fault.Impairments, n.involvesALI) {
			return "the fault \"" + fault.Text + "\" involves ALI messages"
		}
	}
	return ""
}

// involvesALI reports whether a fault is reported by its effect on displays, or draws its losses from a sequence of
// messages that includes ALI's.
func (n *Network) involvesALI(fault Impairment) bool {
	locates := func(id NodeID) bool { return n.Nodes[id].Role == RoleALI || n.Nodes[id].Role == RoleMPC }
	return locates(fault.Node) || locates(fault.Peer) || fault.IsRandom()
}
