package network

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
)

// Impairment is one effect, with where it applies and how much.
type Impairment struct {
	Effect Effect
	// Peer is the other end of a link from Node.
	Node, Peer NodeID
	// A cut takes Trunks of Group, from member First on.
	Group         GroupID
	First, Trunks int32
	Delay         clock.Time
	// Share is the fraction of messages that a link loses, or of an MPC's answers that are spoiled. Duplicate is the
	// fraction that a link delivers twice.
	Share, Duplicate float64
	// Boundaries are the older areas of StaleBoundaries.
	Boundaries *Boundaries `json:"-"`
}

// Partitions reports whether the impairment stops every message on its link.
func (i Impairment) Partitions() bool { return i.Effect == Link && i.Share == 1 }

// Across returns the other end of the link.
func (i Impairment) Across(from NodeID) NodeID { return i.Node + i.Peer - from }

// Affects reports whether a fault that delays or loses an element's messages applies to one from the given sender.
// signalOn is the group of the trunk that the message goes along, or zero if it is not a signal.
func (i Impairment) Affects(at, from NodeID, signalOn GroupID) bool {
	switch i.Effect.Target() {
	case TargetLink:
		return i.Across(at) == from
	case TargetGroup, TargetNearEnd:
		return i.Group == signalOn
	case TargetElement, TargetElementAndTrunks, TargetDataSystem:
	}
	return true
}

// Takes reports whether the impairment takes one trunk of an affected group out of service.
func (i Impairment) Takes(member int32) bool {
	if i.Effect == Cut {
		return i.First <= member && member < i.First+i.Trunks
	}
	return i.Effect.TakesTrunks()
}

// IsRandom reports whether the fault can affect one heartbeat and not the next.
func (i Impairment) IsRandom() bool {
	return i.Delay > 0 || i.Duplicate > 0 || i.Share > 0 && i.Share < 1
}

// Always is the start time of a fault that is in force for the whole run, including its warm-up.
const Always = -clock.Never

// Fault is one entry of a drill's timeline. A surge is extra traffic, and has no impairments.
type Fault struct {
	// Text describes the fault, such as "t1 down".
	Text string
	// Keys is the fault as a scenario writes it, without its times.
	Keys string `json:"-"`
	// Until is clock.Never for one that lasts to the end.
	At, Until   clock.Time
	Impairments []Impairment
}

// Window is the period in which the fault is in force.
func (f *Fault) Window() Window { return Window{max(0, f.At), f.Until} }

// Change is the start or the end of an impairment, or else new records.
type Change struct {
	At   clock.Time
	Ends bool
	Impairment
	Revision *Revision
}

// LastChange is when the network stops changing, or zero.
func (n *Network) LastChange() (last clock.Time) {
	for _, fault := range n.Faults {
		last = max(last, fault.At)
		if fault.Until != clock.Never {
			last = max(last, fault.Until)
		}
	}
	if len(n.Changes) > 0 {
		last = max(last, n.Changes[len(n.Changes)-1].At)
	}
	return last
}

// Impairs reports whether any fault delays or loses an element's messages.
func (n *Network) Impairs(id NodeID) bool {
	return slices.ContainsFunc(n.Changes, func(c Change) bool {
		return c.Effect.Delays() && (c.Node == id || c.Peer == id)
	})
}

// FoundByTimeouts reports whether any fault raises no alarm, so that only time-outs and heartbeats can detect it.
func (n *Network) FoundByTimeouts() bool {
	return n.RemovesWatched || slices.ContainsFunc(n.Changes, func(c Change) bool {
		concernsPair := c.Effect.FailsHeartbeats() || c.Effect == Switchover
		return c.Effect.Delays() || concernsPair && n.Nodes[c.Node].Role.IsWatched() ||
			n.seversAnyGroup(c.Impairment)
	})
}

// AddChanges puts changes on the timeline of a network that is not yet in use.
func (n *Network) AddChanges(changes ...Change) {
	n.Changes = append(n.Changes, changes...)
	// Starts go before ends, so that back-to-back faults leave no instant of service between them.
	ending := func(c Change) int {
		if c.Ends {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(n.Changes, func(x, y Change) int {
		return cmp.Or(cmp.Compare(x.At, y.At), ending(x)-ending(y))
	})
}
