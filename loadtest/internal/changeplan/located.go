package changeplan

import (
	"fmt"
	"maps"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// locator tells a survey what routing by location does to the traffic. With none, all of it goes by sector.
type locator struct {
	ground *cutover.Ground
	waits  map[waitKey]wait
}

type waitKey struct {
	carrier network.CarrierID
	longest clock.Time
}

// wait is the share of a carrier's calls that get a position in time, and the mean time for which all are held.
type wait struct {
	inTime float64
	hold   clock.Time
}

func (l *locator) waitAt(net *network.Network, tandem network.NodeID, sector network.SectorID) wait {
	key := waitKey{net.Nodes[net.Sectors[sector].Switch].Carrier, net.Nodes[tandem].ByLocation.Wait}
	if _, isKnown := l.waits[key]; !isKnown {
		carrier := net.CarrierOf(sector)
		share, hold := carrier.RoutingFix.Within(key.longest)
		l.waits[key] = wait{share * (1 - carrier.FixFailure), hold}
	}
	return l.waits[key]
}

// locate sends a sector's calls on to the PSAPs of its ground, and returns the traffic that still goes by sector.
func (s *surveyor) locate(id network.SectorID, load sectorLoad) (bySector hourly) {
	sector := &s.net.Sectors[id]
	finder := pathfinder{net: s.net}
	routes := where(s.net.Hunt(s.net.Nodes[sector.Switch].FirstRoute), finder.works)
	left := 1.0
	for place, group := range routes {
		tandem := s.net.LocatingTandem(id, group)
		if tandem == 0 || !s.net.HasRoutingFix(id) {
			continue
		}
		held := s.locator.waitAt(s.net, tandem, id)
		// A switch that sends the position by value waits for it before it takes a trunk.
		if place == 0 && !s.net.Groups[group].ByValue {
			r := s.routeOf(group)
			s.usual[r] = s.usual[r].plus(load.calls.times(held.hold.Hours()))
		}
		for _, part := range s.locator.ground.SharesOf(s.net, id) {
			target, isReached := s.wayFor(id, tandem, part.PSAP)
			if isReached && place == 0 {
				s.addFlow(id, target, load.erlangs.times(held.inTime*part.Share))
				left -= held.inTime * part.Share
			}
		}
	}
	return load.erlangs.times(max(0, left))
}

// wayFor notes a weakness if a tandem has no trunks for the calls that an ECRF would give to a PSAP.
func (s *surveyor) wayFor(id network.SectorID, tandem, psap network.NodeID) (_ flow, isReached bool) {
	if psap == 0 {
		return flow{}, false
	}
	sector := &s.net.Sectors[id]
	zone := s.net.ZoneAt(psap, sector.Zone)
	home := s.net.WayTo(tandem, psap, zone)
	if home == 0 {
		from := s.net.Nodes[tandem].ID
		to := s.net.Nodes[psap].ID
		s.found.note(stranded, "the area of "+to+" from "+from, from,
			fmt.Sprintf("%s has callers in the area of %s, and no trunks that lead there", from, to))
	}
	return flow{origin: origin{sector.Switch, zone}, psap: psap, home: home}, home != 0
}

// bottlenecks lists each switch and PSAP whose trunks are too few even when all of them share its load, which no
// overflow can then cure.
func (s *surveyor) bottlenecks() map[network.NodeID]string {
	found := map[network.NodeID]string{}
	for _, id := range slices.Concat(s.net.NodesOf(network.RoleSwitch), s.net.NodesOf(network.RolePSAP)) {
		node := &s.net.Nodes[id]
		groups := node.Ports
		side := "into"
		if node.Role == network.RoleSwitch {
			groups = s.net.Hunt(node.FirstRoute)
			side = "out of"
		}
		var load hourly
		var routes []route
		trunks := 0
		for _, group := range groups {
			trunks += int(s.net.Groups[group].Trunks)
			routes = union(routes, []route{s.routeOf(group)})
		}
		for _, r := range routes {
			load = load.plus(s.usual[r])
		}
		erlangs := slices.Max(load[:])
		if blocking := erlang.B(erlangs, trunks); erlangs > 0 && blocking >= s.net.GradeOfService {
			found[id] = fmt.Sprintf("the %s %s %s would block %s of %s erlangs in the busy hour, against %s",
				textfmt.Plural(trunks, "trunk"), side, node.ID, textfmt.Percent(blocking), textfmt.Figure(erlangs),
				textfmt.Grade(s.net.GradeOfService))
		}
	}
	return found
}

// outgrown names the trunks that would do for routing by sector, and are too few for routing by location.
func (o *ordering) outgrown() (findings []cutover.Finding) {
	if !o.to.net.RoutesByLocation() {
		return nil
	}
	last := o.Joint.Translated(o.last)
	found := newSurveyor(last, o.demandAfter(), o.locator).bottlenecks()
	bySector := newSurveyor(last, o.demandAfter(), nil).bottlenecks()
	before := newSurveyor(o.Joint.Translated(o.opening), o.demandBefore(), o.locator).bottlenecks()
	for _, id := range slices.Sorted(maps.Keys(found)) {
		if bySector[id] != "" || before[id] != "" {
			continue
		}
		cause := "once calls follow the boundaries, "
		if last.Nodes[id].Role == network.RoleSwitch {
			cause = "once calls are held for their positions, "
		}
		findings = append(findings, cutover.Finding{
			Mistake: cutover.TooFewTrunks, Subject: last.Nodes[id].ID, Detail: cause + found[id],
		})
	}
	return findings
}
