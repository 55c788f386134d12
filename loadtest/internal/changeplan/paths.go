package changeplan

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// pathfinder says which trunks a call would take through an idle network with some parts down. It is used to order
// steps and to warn, where a simulation for each candidate would be too slow.
type pathfinder struct {
	net *network.Network
	// down is the effects of one failure.
	down []network.Impairment
}

func (p pathfinder) works(id network.GroupID) bool {
	return network.Damage{Net: p.net, Impairments: p.down}.Carries(id)
}

// firstWorking is the first group of a hunt that works, or none.
func (p pathfinder) firstWorking(first network.GroupID) network.GroupID {
	for first != 0 && !p.works(first) {
		first = p.net.Groups[first].Next
	}
	return first
}

func (p pathfinder) between(from, to network.NodeID) network.GroupID {
	if from == 0 || to == 0 {
		return 0
	}
	return p.firstWorking(p.net.Nodes[from].Toward(to))
}

// fromSwitch is the groups that a switch's call for a zone takes, or nil if it reaches no PSAP.
func (p pathfinder) fromSwitch(id network.NodeID, zone network.Zone) []network.GroupID {
	route := p.firstWorking(p.net.Nodes[id].FirstRoute)
	if route == 0 {
		return nil
	}
	return p.overRoute(route, zone)
}

// overRoute turns to a PSAP's alternates only if something is down or the PSAP is closed.
func (p pathfinder) overRoute(route network.GroupID, zone network.Zone) []network.GroupID {
	path := []network.GroupID{route}
	group := &p.net.Groups[route]
	tandem := group.To
	mate := p.net.Nodes[tandem].Mate
	if cutover.IsLineSide(group) {
		zone = network.Zone{PSAP: p.net.Zones[group.DefaultZone].PSAP}
	}
	if link := p.between(tandem, zone.Home); link != 0 {
		path = append(path, link)
		mate = p.net.Nodes[zone.Home].Mate
		if mate == tandem {
			mate = 0
		}
		tandem = zone.Home
	}
	var tried []network.NodeID
	for psap := zone.PSAP; psap != 0 && !slices.Contains(tried, psap); psap = p.net.Nodes[psap].PSAP.Alternate {
		tried = append(tried, psap)
		if p.net.Nodes[psap].PSAP.MostPositions() == 0 {
			continue
		}
		if own := p.between(tandem, psap); own != 0 {
			return append(path, own)
		}
		if link := p.between(tandem, mate); link != 0 && p.between(mate, psap) != 0 {
			return append(path, link, p.between(mate, psap))
		}
		if len(p.down) == 0 {
			break
		}
	}
	return nil
}

// everyRouteDelivers reports whether a switch has a route, and a zone's calls reach their PSAP over each that it has.
// One that fails would lose the calls that overflow to it.
func everyRouteDelivers(net *network.Network, id network.NodeID, zone network.Zone) bool {
	finder := pathfinder{net: net}
	routes := where(net.Hunt(net.Nodes[id].FirstRoute), finder.works)
	return len(routes) > 0 && !slices.ContainsFunc(routes, func(route network.GroupID) bool {
		return finder.overRoute(route, zone) == nil
	})
}
