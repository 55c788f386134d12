package changeplan

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// service is something that the network does for a sector's calls.
type service uint8

const (
	delivery service = iota
	transfer
	display
	position
	routingByLocation
)

// dependence is a part without which some calls lack a service.
type dependence struct {
	service service
	part    failure
	detail  string
	// isOfArea is set if it is on the way to the PSAP or the agencies of the area in which the callers stand.
	isOfArea bool
}

// reliance is what a sector's calls get in one state of a network, and the single parts that this depends on.
type reliance struct {
	services    []service
	dependences []dependence
}

func (r *reliance) add(more reliance) {
	r.services = union(r.services, more.services)
	r.dependences = append(r.dependences, more.dependences...)
}

// reliances has an entry for each sector.
func (s *surveyor) reliances() []reliance {
	all := make([]reliance, len(s.net.Sectors))
	for _, one := range s.flows {
		zone, calls := s.targetOf(one)
		path := pathfinder{net: s.net}.fromSwitch(one.owner, zone)
		if path == nil {
			continue
		}
		shared := s.deliveryReliance(one, path)
		shared.add(s.transferReliance(one, calls))
		for i := range shared.dependences {
			shared.dependences[i].isOfArea = one.psap != 0
		}
		sources := s.displaySources(path)
		psap := s.net.Groups[path[len(path)-1]].To
		shared.add(s.serverReliance(display, psap, sources, calls+" have no display"))
		if one.psap != 0 {
			tandem := s.net.Groups[path[0]].To
			shared.add(s.serverReliance(routingByLocation, tandem, s.net.ECRFs, calls+" go by their sectors"))
		}
		mpcs := s.net.Carriers[s.net.Nodes[one.owner].Carrier].MPCs
		positions := s.serverReliance(position, 0, mpcs, calls+" have no Phase II position")
		for _, id := range s.sectors[one] {
			all[id].add(shared)
			if s.net.Sectors[id].Phase2 {
				all[id].add(positions)
			}
		}
	}
	return all
}

func (s *surveyor) deliveryReliance(one flow, path []network.GroupID) reliance {
	zone, calls := s.targetOf(one)
	found := reliance{services: []service{delivery}}
	for _, part := range s.partsOn(path) {
		harm := calls + " reach no PSAP"
		if detour := (pathfinder{s.net, part.down}).fromSwitch(one.owner, zone); detour != nil {
			harm = s.chokeOn(detour, one, part)
		}
		if harm != "" {
			found.dependences = append(found.dependences, dependenceOn(part, delivery, harm))
		}
	}
	return found
}

func dependenceOn(part failure, of service, harm string) dependence {
	return dependence{service: of, part: part, detail: fmt.Sprintf("if %s fails, %s", part.id, harm)}
}

// mostBlockedOnStandby is the share of calls that a last route may block, and still count as a second way.
const mostBlockedOnStandby = 0.1

// chokeOn describes a route of a detour that is far too small for what the failure gives it, and has no overflow.
func (s *surveyor) chokeOn(detour []network.GroupID, one flow, part failure) string {
	zone, calls := s.targetOf(one)
	for _, id := range detour {
		r := s.routeOf(id)
		added, isLoaded := s.inFailure[r][part.id]
		if !isLoaded {
			continue
		}
		trunks := s.trunksOf(s.groupsOf(r))
		load := s.usual[r].plus(added)
		blocking := erlang.B(slices.Max(load[:]), trunks)
		if slices.Max(load[:]) == 0 || blocking <= mostBlockedOnStandby {
			continue
		}
		down := slices.Clone(part.down)
		for _, full := range s.groupsOf(r) {
			down = append(down, s.cutOf(full))
		}
		if (pathfinder{s.net, down}).fromSwitch(one.owner, zone) == nil {
			return fmt.Sprintf("%s have only the %s from %s, which would block %s of them in the busy hour", calls,
				textfmt.Plural(trunks, "trunk"), s.nameOf(r), textfmt.Percent(blocking))
		}
	}
	return ""
}

// transferReliance takes the way to each agency to be that of a call from the switch. It leaves out the agency
// itself, which no network could do without, and line-side calls, which have no zone to choose an agency by.
func (s *surveyor) transferReliance(one flow, calls string) (found reliance) {
	zone := s.net.Zones[one.zone]
	for _, agency := range zone.Agencies {
		target := network.Zone{PSAP: agency, Home: zone.Home}
		path := pathfinder{net: s.net}.fromSwitch(one.owner, target)
		if path == nil || agency == zone.PSAP || cutover.IsLineSide(&s.net.Groups[path[0]]) {
			continue
		}
		found.services = []service{transfer}
		for _, part := range s.partsOn(path) {
			isAgency := part.id == s.net.Nodes[agency].ID
			if !isAgency && (pathfinder{s.net, part.down}).fromSwitch(one.owner, target) == nil {
				harm := calls + " cannot be transferred to " + s.net.Nodes[agency].ID
				found.dependences = append(found.dependences, dependenceOn(part, transfer, harm))
			}
		}
	}
	return found
}

// displaySources are the servers that the PSAP at the end of a path asks.
func (s *surveyor) displaySources(path []network.GroupID) []network.NodeID {
	into := &s.net.Groups[path[len(path)-1]]
	if into.Signalling.IsSIP() && !into.ByValue && s.net.Nodes[into.From].ByLocation != nil {
		return s.net.LocationServers
	}
	return s.net.ALIHosts
}

// serverReliance finds the parts that take away all the servers that an element could ask.
func (s *surveyor) serverReliance(of service, asker network.NodeID, servers []network.NodeID, harm string) reliance {
	servers = where(servers, func(id network.NodeID) bool { return s.net.Nodes[id].Role != 0 })
	if len(servers) == 0 {
		return reliance{}
	}
	parts := []failure{s.failureOf(servers[0])}
	for _, facility := range s.net.Facilities {
		parts = append(parts, facilityFailure(facility))
	}
	found := reliance{services: []service{of}}
	for _, part := range parts {
		damage := network.Damage{Net: s.net, Impairments: part.down}
		answers := func(id network.NodeID) bool { return !damage.Closes(id) && !damage.Partitions(asker, id) }
		if !slices.ContainsFunc(servers, answers) {
			found.dependences = append(found.dependences, dependenceOn(part, of, harm))
		}
	}
	return found
}
