package network

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/clock"
	"github.com/e911twin/e911twin/internal/scenario"
)

// Always is the time of a fault that holds from the start to the end, and so through a warm-up too.
const Always = -clock.Never

// Change is the start or the end of a fault on one element or group.
type Change struct {
	At    clock.Time
	Ends  bool
	Node  NodeID
	Group GroupID
}

// LastChange is when the network stops changing, or zero.
func (n *Network) LastChange() clock.Time {
	if len(n.Changes) == 0 {
		return 0
	}
	return max(0, n.Changes[len(n.Changes)-1].At)
}

func (b *builder) faults() {
	for _, fault := range b.file.Faults {
		change := Change{At: clock.Time(fault.At), Node: b.nodeByID[string(fault.Down)], Group: b.groupByID[string(fault.Down)]}
		if change.Node == 0 && change.Group == 0 {
			b.unknown(fault.Key("down"), "down", fault.Down, "element or trunk group", b.ids())
			continue
		}
		b.schedule(change, fault)
	}
	// Starts go before ends, so that back-to-back faults leave no instant of service between them.
	slices.SortStableFunc(b.Changes, func(x, y Change) int {
		switch {
		case x.At != y.At || x.Ends == y.Ends:
			return cmp.Compare(x.At, y.At)
		case x.Ends:
			return 1
		default:
			return -1
		}
	})
}

func (b *builder) schedule(start Change, fault scenario.Fault) {
	switch {
	case fault.For == nil && start.At == 0:
		start.At = Always
	case fault.For != nil && *fault.For == 0:
		b.problems.Errorf(fault.Key("for"), "for: a fault must last longer than 0s; leave it out for one that lasts to the end")
	case fault.For != nil:
		end := start
		end.At, end.Ends = start.At+clock.Time(*fault.For), true
		b.Changes = append(b.Changes, end)
	}
	b.Changes = append(b.Changes, start)
}
