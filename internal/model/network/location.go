package network

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// LocationRouting is the settings of a tandem that routes by location.
type LocationRouting struct {
	// Wait is how long a call may be held for its position.
	Wait clock.Time
	// ECRFTimeout is how long each ECRF has to answer.
	ECRFTimeout clock.Time
	// MaxUncertaintyM is nil if any position will do that is no coarser than the caller's sector.
	MaxUncertaintyM *float64
}

// RoutingFix is the position that a carrier gives for routing.
type RoutingFix struct {
	Available bool
	// Time runs from dialling.
	Time draw.Span
	// UncertaintyM is nil if the error follows the carrier's Positioning.
	UncertaintyM *float64
}

// Within estimates the share of positions that are ready within a wait, and the mean time for which calls are held.
func (f *RoutingFix) Within(wait clock.Time) (share float64, meanHold clock.Time) {
	const draws = 4096
	var held clock.Time
	for i := range uint64(draws) {
		ready := f.Time.Draw(draw.Seed(i), draw.FixTime)
		held += min(ready, wait)
		if ready <= wait {
			share += 1.0 / draws
		}
	}
	return share, held / draws
}

// RoutesByLocation reports whether any tandem does, now or after a cutover.
func (n *Network) RoutesByLocation() bool { return n.routesByLocation }

// CarrierOf is the carrier whose switch serves a sector.
func (n *Network) CarrierOf(sector SectorID) *Carrier {
	return &n.Carriers[n.Nodes[n.Sectors[sector].Switch].Carrier]
}

// HasRoutingFix reports whether a sector's calls can have a position for routing.
func (n *Network) HasRoutingFix(id SectorID) bool {
	sector := &n.Sectors[id]
	carrier := n.CarrierOf(id)
	return sector.Phase2 && sector.Site.Placed && carrier.RoutingFix.Available && len(carrier.MPCs) > 0
}

// MappedPSAPs lists the PSAPs that the ECRFs give for more than a very few of a sector's calls, judged at a number of
// points. It allows for errors of position.
func (n *Network) MappedPSAPs(id SectorID, points int) (psaps []NodeID) {
	// Nine in ten positions are within this, by either way of positioning.
	const usualErrorM = 300
	if !n.HasRoutingFix(id) {
		return nil
	}
	around := n.Sectors[id].Site
	around.BeamDeg = 360
	around.RadiusM += 2 * or(n.CarrierOf(id).RoutingFix.UncertaintyM, usualErrorM)
	for _, ecrf := range n.ECRFs {
		boundaries := n.Nodes[ecrf].Boundaries
		for i := 0; i < points && boundaries != nil; i++ {
			psap := boundaries.PSAPAt(around.spreadPoint(i, points), 0)
			if psap != 0 && !slices.Contains(psaps, psap) {
				psaps = append(psaps, psap)
			}
		}
	}
	return psaps
}

// DisplaySources reports whether a PSAP has trunks on which it bids the ALI hosts, and trunks on which it gets
// references to the location servers. One with no trunks at all counts as bidding.
func (n *Network) DisplaySources(psap NodeID) (bids, dereferences bool) {
	for _, port := range n.Nodes[psap].Ports {
		group := &n.Groups[port]
		if group.Signalling.IsSIP() && !group.ByValue && n.Nodes[group.From].ByLocation != nil {
			dereferences = true
		} else {
			bids = true
		}
	}
	return bids || !dereferences, dereferences
}

// ZoneAt is the zone that a call is given when it is routed to a PSAP by location: its own if that belongs to the
// PSAP, or else the PSAP's first. A PSAP with no zone leaves the call its own.
func (n *Network) ZoneAt(psap NodeID, own ZoneID) ZoneID {
	if n.Zones[own].PSAP == psap {
		return own
	}
	first := slices.IndexFunc(n.Zones, func(zone Zone) bool { return zone.PSAP == psap })
	return cmp.Or(ZoneID(max(first, 0)), own)
}

// WayTo is the tandem that should deliver a call from another to a PSAP, or zero if no trunks lead there. It is the
// zone's home tandem if possible, or else the tandem that has the call, or else the first of its neighbours that can.
func (n *Network) WayTo(from, psap NodeID, zone ZoneID) NodeID {
	tandem := &n.Nodes[from]
	if z := &n.Zones[zone]; z.PSAP == psap && tandem.Toward(z.Home) != 0 && n.Reaches(z.Home, psap) {
		return z.Home
	}
	if n.Reaches(from, psap) {
		return from
	}
	for _, port := range tandem.Ports {
		to := n.Groups[port].To
		if to != from && n.Nodes[to].Role == RoleTandem && n.Reaches(to, psap) {
			return to
		}
	}
	return 0
}

// LocatingTandem is the tandem that routes a sector's calls over a route by location, or zero if none does. It is the
// first on their way that can.
func (n *Network) LocatingTandem(sector SectorID, route GroupID) NodeID {
	first := n.Groups[route].To
	home := n.Zones[n.Sectors[sector].Zone].Home
	switch {
	case n.Groups[route].Signalling.IsLineSide():
		return 0
	case n.Nodes[first].ByLocation != nil:
		return first
	case home != 0 && n.Nodes[home].ByLocation != nil && n.Nodes[first].Toward(home) != 0:
		return home
	default:
		return 0
	}
}

// ReadECRFBoundaries reads other areas for an ECRF, by the same property as its own.
func (n *Network) ReadECRFBoundaries(ecrf NodeID, file string) (*Boundaries, error) {
	given := scenario.Boundaries{File: scenario.Path(file)}
	if n.Scenario.Boundaries != nil {
		given.Property = n.Scenario.Boundaries.Property
	}
	for _, entry := range n.Scenario.ECRFs {
		if string(entry.ID) == n.Nodes[ecrf].ID {
			given.Property = cmp.Or(entry.Property, given.Property)
		}
	}
	read, err := readBoundaries(&given)
	if err != nil {
		return nil, err
	}
	for _, name := range read.Map.Names {
		psap := n.nodeByID[name]
		if n.Nodes[psap].Role != RolePSAP {
			psap = 0
		}
		read.PSAPs = append(read.PSAPs, psap)
	}
	return read, nil
}
