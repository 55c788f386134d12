package changeplan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/erlang"
)

type weaknessKind uint8

const (
	// stranded calls have no way to their PSAP or to an agency, with nothing down.
	stranded weaknessKind = iota
	undersized
	// undersizedInFailure is a route that is too small for what it gets when one other part fails.
	undersizedInFailure
	singlePoint
)

// weaknessKey is the same for a weakness in every state that has it. A route is known by its ends, so that a rebuilt
// group inherits the weaknesses of the old one.
type weaknessKey struct {
	kind weaknessKind
	of   string
}

type weakness struct{ subject, detail string }

type weaknesses map[weaknessKey]weakness

func (w weaknesses) without(others weaknesses) weaknesses {
	rest := weaknesses{}
	for key, value := range w {
		if _, isOther := others[key]; !isOther {
			rest[key] = value
		}
	}
	return rest
}

func (w weaknesses) countStranded() int {
	return len(where(w.keys(), func(key weaknessKey) bool { return key.kind == stranded }))
}

func (w weaknesses) keys() []weaknessKey {
	return slices.SortedFunc(maps.Keys(w), func(a, b weaknessKey) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.of, b.of))
	})
}

// note keeps the first description of a weakness.
func (w weaknesses) note(kind weaknessKind, of, subject, detail string) {
	if _, known := w[weaknessKey{kind, of}]; !known {
		w[weaknessKey{kind, of}] = weakness{subject, detail}
	}
}

// origin is a switch and a zone, whose calls all take the same way.
type origin struct {
	owner network.NodeID
	zone  network.ZoneID
}

// route is the groups between two elements, which share their load.
type route struct{ from, to network.NodeID }

// flow is some calls that all take the same way. Those that are routed by location have their PSAP, and the tandem
// that delivers to it.
type flow struct {
	origin
	psap, home network.NodeID
}

// surveyor finds the weaknesses of one state of a network.
type surveyor struct {
	net     *network.Network
	locator *locator
	found   weaknesses
	// flows are in the order in which they were first met.
	flows   []flow
	erlangs map[flow]hourly
	sectors map[flow][]network.SectorID
	// usual is each route's load with nothing down, and inFailure its further load with each part down.
	usual     map[route]hourly
	inFailure map[route]map[string]hourly
}

func survey(net *network.Network, load demand, locator *locator) weaknesses {
	s := newSurveyor(net, load, locator)
	s.judgeSizes()
	return s.found
}

// newSurveyor follows the load through the network. With no locator, all of it goes by sector.
func newSurveyor(net *network.Network, load demand, locator *locator) *surveyor {
	s := &surveyor{
		net: net, locator: locator, found: weaknesses{}, sectors: map[flow][]network.SectorID{},
		erlangs: map[flow]hourly{}, usual: map[route]hourly{}, inFailure: map[route]map[string]hourly{},
	}
	for id, sector := range net.Sectors {
		if sector.Switch == 0 {
			continue
		}
		bySector := load[id].erlangs
		if locator != nil && len(net.ECRFs) > 0 {
			bySector = s.locate(network.SectorID(id), load[id])
		}
		s.addFlow(network.SectorID(id), flow{origin: origin{sector.Switch, sector.Zone}}, bySector)
	}
	for _, one := range s.flows {
		s.follow(one, s.erlangs[one])
	}
	return s
}

func (s *surveyor) addFlow(sector network.SectorID, one flow, erlangs hourly) {
	s.sectors[one] = append(s.sectors[one], sector)
	if _, isKnown := s.erlangs[one]; !isKnown {
		s.flows = append(s.flows, one)
	}
	s.erlangs[one] = s.erlangs[one].plus(erlangs)
}

func (s *surveyor) routeOf(id network.GroupID) route {
	return route{s.net.Groups[id].From, s.net.Groups[id].To}
}

func (s *surveyor) nameOf(r route) string {
	return s.net.Nodes[r.from].ID + " to " + s.net.Nodes[r.to].ID
}

// targetOf is where a flow is sent, and a phrase for its calls.
func (s *surveyor) targetOf(one flow) (zone network.Zone, calls string) {
	owner := s.net.Nodes[one.owner].ID
	if one.psap != 0 {
		return network.Zone{PSAP: one.psap, Home: one.home},
			fmt.Sprintf("the calls of %s from the area of %s", owner, s.net.Nodes[one.psap].ID)
	}
	zone = s.net.Zones[one.zone]
	return zone, fmt.Sprintf("the calls of %s for ESN %d", owner, zone.ESN)
}

func (s *surveyor) follow(from flow, erlangs hourly) {
	zone, calls := s.targetOf(from)
	owner := s.net.Nodes[from.owner].ID
	destinations := append([]network.NodeID{zone.PSAP}, zone.Agencies[:]...)
	if from.psap != 0 {
		// A call that cannot be routed by location goes by its sector, and is not lost.
		destinations = nil
	}
	for _, psap := range destinations {
		if psap != 0 && !everyRouteDelivers(s.net, from.owner, network.Zone{PSAP: psap, Home: zone.Home}) {
			id := s.net.Nodes[psap].ID
			s.found.note(stranded, calls+" to "+id, owner,
				fmt.Sprintf("%s have a route that does not lead to %s", calls, id))
		}
	}
	path := pathfinder{net: s.net}.fromSwitch(from.owner, zone)
	var usual []route
	for _, id := range path {
		usual = append(usual, s.routeOf(id))
		s.usual[s.routeOf(id)] = s.usual[s.routeOf(id)].plus(erlangs)
	}
	for _, part := range s.partsOn(path) {
		detour := pathfinder{s.net, part.down}.fromSwitch(from.owner, zone)
		if detour == nil {
			s.found.note(singlePoint, part.key, part.id, fmt.Sprintf("if %s fails, %s reach no PSAP", part.id, calls))
		}
		for _, id := range detour {
			r := s.routeOf(id)
			if slices.Contains(usual, r) || s.net.Groups[id].Backup {
				continue
			}
			if s.inFailure[r] == nil {
				s.inFailure[r] = map[string]hourly{}
			}
			s.inFailure[r][part.id] = s.inFailure[r][part.id].plus(erlangs)
		}
	}
}

// failure is one part's going down. key is the same for a group and the one that replaces it.
type failure struct {
	id, key string
	kind    partKind
	down    []network.Impairment
}

// partKind is the same for parts that do the same job. It is zero for a facility.
type partKind struct {
	// role is that of an element, or of the one that a group leaves.
	role    network.Role
	isGroup bool
}

func (s *surveyor) failureOf(id network.NodeID) failure {
	node := &s.net.Nodes[id]
	role := node.Role
	if role == network.RoleLocationServer {
		// It takes over the job of an ALI host.
		role = network.RoleALI
	}
	return failure{node.ID, node.ID, partKind{role: role}, []network.Impairment{{Effect: network.Down, Node: id}}}
}

func facilityFailure(facility network.Facility) failure {
	return failure{id: facility.ID, key: facility.ID, down: facility.Impairments}
}

func (s *surveyor) cutOf(id network.GroupID) network.Impairment {
	return network.Impairment{Effect: network.Cut, Group: id, Trunks: s.net.Groups[id].Trunks}
}

// partsOn lists the groups, tandems, PSAP and facilities of a path. No other part's failure can affect it.
func (s *surveyor) partsOn(path []network.GroupID) (parts []failure) {
	for _, id := range path {
		group := &s.net.Groups[id]
		kind := partKind{role: s.net.Nodes[group.From].Role, isGroup: true}
		parts = append(parts, s.failureOf(group.To),
			failure{group.ID, s.nameOf(s.routeOf(id)), kind, []network.Impairment{s.cutOf(id)}})
	}
	for _, facility := range s.net.Facilities {
		finder := pathfinder{s.net, facility.Impairments}
		if len(where(path, finder.works)) < len(path) {
			parts = append(parts, facilityFailure(facility))
		}
	}
	return parts
}

// judgeSizes goes by Erlang B on talk time in the busy hour, which is the least that can be needed.
func (s *surveyor) judgeSizes() {
	for r, erlangs := range s.usual {
		s.judgeSize(undersized, r, erlangs, "")
		// A route that is too small anyway is too small in a failure too.
		s.judgeSize(undersizedInFailure, r, erlangs, "")
	}
	s.judgePositions()
	for r, byPart := range s.inFailure {
		for _, part := range slices.Sorted(maps.Keys(byPart)) {
			s.judgeSize(undersizedInFailure, r, s.usual[r].plus(byPart[part]), "if "+part+" fails, ")
		}
	}
}

// mostWaiting is the share of calls that may find every position busy. NENA-STA-020.1-2020 lets 10% of calls wait for
// more than 15 s.
const mostWaiting = 0.1

// judgePositions goes by Erlang C on talk time in the busy hour, with the PSAP's largest shift.
func (s *surveyor) judgePositions() {
	for _, id := range s.net.NodesOf(network.RolePSAP) {
		var load hourly
		for _, from := range s.net.NodesOf(network.RoleTandem) {
			load = load.plus(s.usual[route{from, id}])
		}
		psap := &s.net.Nodes[id]
		erlangs := slices.Max(load[:])
		positions := psap.PSAP.MostPositions()
		// Nobody waits at so many positions, and the count may stand for no limit.
		if erlangs == 0 || float64(positions) > 2*erlangs+10 {
			continue
		}
		if waiting := erlang.C(erlangs, positions); waiting > mostWaiting {
			s.found.note(undersized, "positions of "+psap.ID, psap.ID,
				fmt.Sprintf("with %s for %s erlangs in the busy hour, %s of its calls would wait",
					textfmt.Plural(positions, "position"), textfmt.Figure(erlangs), textfmt.Percent(waiting)))
		}
	}
}

func (s *surveyor) groupsOf(r route) []network.GroupID {
	return where(s.net.Nodes[r.from].Ports, func(id network.GroupID) bool {
		isHunted := s.net.Nodes[r.from].Role != network.RoleSwitch ||
			slices.Contains(s.net.Hunt(s.net.Nodes[r.from].FirstRoute), id)
		return s.routeOf(id) == r && isHunted
	})
}

func (s *surveyor) trunksOf(groups []network.GroupID) (trunks int) {
	for _, id := range groups {
		trunks += int(s.net.Groups[id].Trunks)
	}
	return trunks
}

func (s *surveyor) judgeSize(kind weaknessKind, r route, load hourly, when string) {
	groups := s.groupsOf(r)
	trunks := s.trunksOf(groups)
	erlangs := slices.Max(load[:])
	blocking := erlang.B(erlangs, trunks)
	if erlangs == 0 || blocking < s.net.GradeOfService {
		return
	}
	s.found.note(kind, s.nameOf(r), s.net.Groups[groups[0]].ID,
		fmt.Sprintf("%sthe %s from %s would block %s of %s erlangs in the busy hour, against %s", when,
			textfmt.Plural(trunks, "trunk"), s.nameOf(r), textfmt.Percent(blocking), textfmt.Figure(erlangs),
			textfmt.Grade(s.net.GradeOfService)))
}
