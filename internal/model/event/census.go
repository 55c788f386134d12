package event

import "github.com/e911twin/e911twin/internal/model/network"

// Census counts what an element holds at one instant.
type Census struct {
	Groups []GroupCensus
	// BusyPositions and Queued are a PSAP's.
	BusyPositions, Queued int
	// Pending counts the open requests of an element that has any.
	Pending int
	// Keys counts a switch's ESRKs in use, by pool. Idle pools are left out, and Pending has the total.
	Keys map[network.GroupID]int
	// Active is set on an ALI host that answers bids.
	Active bool
	// Down is set on an element with no trunks that a fault has stopped, and Hung on any element that has hung.
	Down, Hung bool
	// Revisions counts those that the data system has published, and Behind the replicas that lack some.
	Revisions, Behind int
}

// GroupCensus counts the trunks at one end of a group.
type GroupCensus struct {
	Group                        network.GroupID
	Busy, Clearing, OutOfService int
	// Unaccounted is zero unless a trunk was lost or freed twice.
	Unaccounted int
	// Withheld is set at the near end of a group that maintenance keeps out of the hunt.
	Withheld bool
}

// Held counts what an element should not hold once every call has ended.
func (c Census) Held() int {
	held := c.BusyPositions + c.Queued + c.Pending
	for _, group := range c.Groups {
		held += group.Busy + group.Clearing + max(group.Unaccounted, -group.Unaccounted)
	}
	return held
}
