package network

import "slices"

// Damage is some impairments that are in force together. It says which parts could still carry a call, for the code
// that works that out from a network's paths, without making calls.
type Damage struct {
	Net         *Network
	Impairments []Impairment
}

// Closes reports whether an element takes no new calls or requests.
func (d Damage) Closes(id NodeID) bool {
	return slices.ContainsFunc(d.Impairments, func(i Impairment) bool {
		return i.Node == id && (i.Effect.Stops() || i.Effect == Evacuated)
	})
}

// Partitions reports whether no message passes between two elements.
func (d Damage) Partitions(a, b NodeID) bool {
	return slices.ContainsFunc(d.Impairments, func(i Impairment) bool {
		return i.Partitions() && (i.Node == a && i.Peer == b || i.Node == b && i.Peer == a)
	})
}

// Carries reports whether a group has a trunk that works, between two elements that take calls.
func (d Damage) Carries(id GroupID) bool {
	group := &d.Net.Groups[id]
	if d.Closes(group.From) || d.Closes(group.To) || d.Partitions(group.From, group.To) {
		return false
	}
	for member := range group.Trunks {
		if !slices.ContainsFunc(d.Impairments, func(i Impairment) bool {
			return i.Group == id && (i.Takes(member) || i.Effect == SignallingLost)
		}) {
			return true
		}
	}
	return false
}
