package network

import "slices"

// ForVoiceOnly returns the network with VoiceOnly set, so that no call bids for ALI. Each call's route and outcome stay
// the same, since routing by location still asks its servers and the MPCs. Where WhyALIMatters gives a reason, it
// returns the network unchanged.
func (n *Network) ForVoiceOnly() *Network {
	if n.WhyALIMatters() != "" {
		return n
	}
	voice := *n
	voice.VoiceOnly = true
	return &voice
}

// WhyALIMatters says why even a run about voice must simulate bids and displays. It is usually empty.
func (n *Network) WhyALIMatters() string {
	if slices.ContainsFunc(n.Nodes, func(node Node) bool { return node.PSAP != nil && node.PSAP.Callback != nil }) {
		return "a PSAP calls callers back, and the time that takes depends on the number on its screen"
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
	locates := func(id NodeID) bool {
		role := n.Nodes[id].Role
		return role == RoleALI || role == RoleMPC || role == RoleLocationServer
	}
	return locates(fault.Node) || locates(fault.Peer) || fault.IsRandom()
}

// HasNoALI reports whether the network leaves ALI out of the model, as one made from a trunk inventory does: it has no
// ALI host, and no group that brings a PSAP the caller's location. A call with no display is then not in trouble.
func (n *Network) HasNoALI() bool {
	if len(n.ALIHosts) > 0 {
		return false
	}
	return len(n.LocationServers) == 0 || !slices.ContainsFunc(n.Groups, func(group Group) bool {
		return group.Signalling.IsSIP() && n.Nodes[group.From].ByLocation != nil && n.Nodes[group.To].PSAP != nil
	})
}
