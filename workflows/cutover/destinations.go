package cutover

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// destination is a real PSAP, with the routes into it that a test call can take.
type destination struct {
	psap   network.NodeID
	routes []routeIn
}

// routeIn is a trunk group into a PSAP, with the ways in which a call can get to the group's tandem.
type routeIn struct {
	group      network.GroupID
	approaches []approach
}

// approach is the trunk groups from a switch to a tandem: one of the switch's routes, then any between tandems.
type approach []network.GroupID

// destinations lists every PSAP but the test PSAP. One that nothing leads to and nothing names is left out, since no
// call is meant to reach it.
func (p *Plan) destinations() []destination {
	entries := p.entryRoutes()
	approaches := map[network.NodeID][]approach{}
	for _, tandem := range p.Net.NodesOf(network.RoleTandem) {
		approaches[tandem] = p.approachesTo(tandem, entries)
	}
	var all []destination
	for _, psap := range p.Net.NodesOf(network.RolePSAP) {
		found := destination{psap: psap}
		for _, id := range p.Net.Nodes[psap].Ports {
			group := &p.Net.Groups[id]
			if group.Trunks > 0 && len(approaches[group.From]) > 0 {
				found.routes = append(found.routes, routeIn{id, approaches[group.From]})
			}
		}
		if psap != p.TestPSAP && (len(found.routes) > 0 || TakesRealCalls(p.Net, psap)) {
			all = append(all, found)
		}
	}
	return all
}

// TakesRealCalls reports whether a zone, an alternate or a fixed transfer names the PSAP.
func TakesRealCalls(net *network.Network, psap network.NodeID) bool {
	for _, zone := range net.Zones {
		if zone.PSAP == psap || slices.Contains(zone.Agencies[:], psap) {
			return true
		}
	}
	transfersToIt := func(transfer network.Transfer) bool { return transfer.Fixed == psap }
	for _, id := range net.NodesOf(network.RolePSAP) {
		other := net.Nodes[id].PSAP
		if other.Alternate == psap || slices.ContainsFunc(other.Transfers, transfersToIt) {
			return true
		}
	}
	return false
}

// switchRoutes lists the routes that have trunks, of the switches that have sectors.
func (p *Plan) switchRoutes() (routes []network.GroupID) {
	for _, id := range p.Net.NodesOf(network.RoleSwitch) {
		node := &p.Net.Nodes[id]
		for _, route := range p.Net.Hunt(node.FirstRoute) {
			if len(node.Sectors) > 0 && p.Net.Groups[route].Trunks > 0 {
				routes = append(routes, route)
			}
		}
	}
	return routes
}

// entryRoutes lists the switches' routes on which a test call can start, with the plan's new routes first.
func (p *Plan) entryRoutes() []network.GroupID {
	others := p.switchRoutes()
	var planned []network.GroupID
	for i := range p.Carriers {
		for _, route := range p.Carriers[i].New {
			if index := slices.Index(others, route); index >= 0 {
				planned = append(planned, route)
				others = slices.Delete(others, index, index+1)
			}
		}
	}
	return append(planned, others...)
}

// approachesTo lists as many ways to a tandem as a test has tries, the shortest first.
func (p *Plan) approachesTo(tandem network.NodeID, entries []network.GroupID) []approach {
	// A breadth-first search back from the tandem finds the shortest way on from each of the others.
	onward := map[network.NodeID]approach{tandem: {}}
	for queue := []network.NodeID{tandem}; len(queue) > 0; queue = queue[1:] {
		for _, id := range p.Net.Nodes[queue[0]].Ports {
			group := &p.Net.Groups[id]
			_, known := onward[group.From]
			if !known && group.Trunks > 0 && p.Net.Nodes[group.From].Role == network.RoleTandem {
				onward[group.From] = slices.Concat(approach{id}, onward[group.To])
				queue = append(queue, group.From)
			}
		}
	}
	var found []approach
	for _, route := range entries {
		rest, leadsThere := onward[p.Net.Groups[route].To]
		if leadsThere {
			found = append(found, slices.Concat(approach{route}, rest))
		}
	}
	slices.SortStableFunc(found, func(a, b approach) int { return cmp.Compare(len(a), len(b)) })
	return found[:min(len(found), mostTries)]
}

// transferPath is a selective transfer from a PSAP to an agency. Zones that share all of it share one test.
type transferPath struct {
	home, from, to network.NodeID
	agency         scenario.Agency
}

// transferTest is a transfer, with the sectors and routes from which a call can lead to it.
type transferTest struct {
	transferPath
	origins []origin
}

type origin struct {
	sector network.SectorID
	route  network.GroupID
}

// transferTests lists a test for each agency of each zone that has callers, unless the zone's own PSAP is that agency.
// No call is made from the sectors that are left out.
func (p *Plan) transferTests(leftOut map[network.SectorID]bool) []transferTest {
	origins := map[network.ZoneID][]origin{}
	for _, route := range p.entryRoutes() {
		group := &p.Net.Groups[route]
		if IsLineSide(group) {
			continue
		}
		// One sector of a zone on each route gives the tries the most variety.
		taken := map[network.ZoneID]bool{}
		for _, sector := range p.Net.Nodes[group.From].Sectors {
			zone := p.Net.Sectors[sector].Zone
			if !taken[zone] && !leftOut[sector] {
				taken[zone] = true
				origins[zone] = append(origins[zone], origin{sector, route})
			}
		}
	}
	var tests []transferTest
	indexOf := map[transferPath]int{}
	for id, zone := range p.Net.Zones {
		for agency, to := range zone.Agencies {
			if to == 0 || to == zone.PSAP || len(origins[network.ZoneID(id)]) == 0 {
				continue
			}
			path := transferPath{home: zone.Home, from: zone.PSAP, to: to, agency: scenario.Agency(agency)}
			index, known := indexOf[path]
			if !known {
				index = len(tests)
				indexOf[path] = index
				tests = append(tests, transferTest{transferPath: path})
			}
			tests[index].origins = append(tests[index].origins, origins[network.ZoneID(id)]...)
		}
	}
	return tests
}
