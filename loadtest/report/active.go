package report

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// handover is the longest that two hosts may both be active while one tells the other that it has taken over.
const handover = 500 * clock.Millisecond

// needsFailover says whether a fault took the answering host away, or its reach to a carrier that another host
// still had, or called for a switchover.
func (d drill) needsFailover(fault network.Fault) bool {
	active := d.activeAt(fault.At - 1)
	return slices.ContainsFunc(fault.Impairments, func(i network.Impairment) bool {
		switch {
		case i.Effect == network.Switchover:
			return !active[i.Node]
		case i.Effect.Stops():
			return active[i.Node]
		case i.Partitions() && d.net.Profile == scenario.Bell:
			return active[i.Node] && d.losesCarrier(i.Node, i.Peer, fault.At) ||
				active[i.Peer] && d.losesCarrier(i.Peer, i.Node, fault.At)
		}
		return false
	})
}

// losesCarrier says whether a host loses its last link to an MPC's carrier at a time when another host has one.
func (d drill) losesCarrier(host, mpc network.NodeID, at clock.Time) bool {
	if d.net.Nodes[mpc].Role != network.RoleMPC {
		return false
	}
	reaches := func(host network.NodeID, at clock.Time) bool {
		return slices.ContainsFunc(d.net.Carriers[d.net.Nodes[mpc].Carrier].MPCs, func(node network.NodeID) bool {
			return !d.inForce(at, func(i network.Impairment) bool {
				return stops(i, host) || stops(i, node) ||
					i.Partitions() && (i.Node == host && i.Peer == node || i.Node == node && i.Peer == host)
			})
		})
	}
	return reaches(host, at-1) && !reaches(host, at) &&
		slices.ContainsFunc(d.net.ALIHosts, func(other network.NodeID) bool { return reaches(other, at) })
}

func stops(i network.Impairment, id network.NodeID) bool {
	return i.Node == id && i.Effect.Stops()
}

func (d drill) inForce(at clock.Time, matches func(network.Impairment) bool) bool {
	return slices.ContainsFunc(d.faults, func(f network.Fault) bool {
		return f.At <= at && at < f.Until && slices.ContainsFunc(f.Impairments, matches)
	})
}

// activeAt is the hosts that answer bids at a time.
func (d drill) activeAt(at clock.Time) map[network.NodeID]bool {
	active := map[network.NodeID]bool{}
	for rank, host := range d.net.ALIHosts {
		is := rank == 0
		since := network.Always - 1
		for _, n := range d.notices {
			if n.Host == host && n.At <= at && (n.Finding == event.TookOver || n.Finding == event.StoodDown) {
				is = n.Finding == event.TookOver
				since = n.At
			}
		}
		for _, fault := range slices.Concat(d.earlier, d.faults) {
			for _, i := range fault.Impairments {
				// A host that has been down comes back as a standby.
				is = is && (i.Node != host || !i.Effect.Crashes() || fault.At > at || fault.At < since ||
					len(d.net.ALIHosts) == 1)
			}
		}
		if (is || d.net.Profile == scenario.BellSouth) &&
			!d.inForce(at, func(i network.Impairment) bool { return stops(i, host) }) {
			active[host] = true
		}
	}
	return active
}

func (d drill) twoActive() (spells []Spell) {
	if d.net.Profile == scenario.BellSouth {
		return nil
	}
	edges := []clock.Time{0}
	for _, n := range d.notices {
		if n.Finding == event.TookOver || n.Finding == event.StoodDown {
			edges = append(edges, max(0, n.At))
		}
	}
	for _, fault := range d.faults {
		edges = append(edges, max(0, fault.At), fault.Until)
	}
	slices.Sort(edges)
	from := clock.Never
	for _, at := range append(slices.DeleteFunc(edges, func(at clock.Time) bool { return at == clock.Never }),
		clock.Never) {
		two := at != clock.Never && len(d.activeAt(at)) > 1
		if at == clock.Never {
			at = d.ended
		}
		if two {
			from = min(from, at)
			continue
		}
		if at-from > handover {
			spells = append(spells, Spell{from.Seconds(), at.Seconds()})
		}
		from = clock.Never
	}
	return spells
}
