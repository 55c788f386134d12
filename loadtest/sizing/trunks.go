package sizing

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/erlang"
)

// describeRoutes works out each route's traffic, hours and formula from runs in which nothing hindered a call.
func (s *sizer) describeRoutes(pilots []*run) {
	busiest := map[hub]*route{}
	for _, r := range s.routes {
		s.measureRoute(r, pilots)
		if hub := s.hubOf(r); busiest[hub] == nil || r.pilot.offered() > busiest[hub].pilot.offered() {
			busiest[hub] = r
		}
	}
	crowded := s.crowdedPSAPs(pilots[0])
	for _, r := range s.routes {
		// Each of a switch's routes must carry its whole busy hour alone, even a third (BID-0028, section 3.1).
		if whole := busiest[s.hubOf(r)]; r.origin != wholeNetwork && r.pilot.offered() < whole.pilot.offered()/2 {
			r.standsInFor = whole
			r.heaviest = whole.heaviest
			r.pilot = whole.pilot
		}
		s.findNeeds(r, crowded)
		r.slow = s.isSlow(r)
		r.hours = s.bindingHours(r)
		r.hasFormula = !anyIrregular(r.flowsToSimulate) && !s.meetsClosedPSAP(r.flowsToSimulate)
		for hour := range r.callers {
			if s.byHour || hour == 0 {
				r.callers[hour] = s.callersOf(r, hour)
			}
		}
		r.applyFormula(s.Target)
	}
	for _, r := range s.routes {
		for _, other := range s.routes {
			if r.origin == wholeNetwork && s.spillsOnto(other, r) {
				r.spills = append(r.spills, other)
			}
		}
	}
}

// measureRoute finds the route's heaviest traffic, and the cases in which it has at least half of its most calls.
// So a secondary route is judged by the whole load that it is there to take, and not by the few calls that overflow
// to it on a normal day.
func (s *sizer) measureRoute(r *route, pilots []*run) {
	r.flows = s.flowsOn(r)
	r.normal = s.routeOffer(r, pilots[0])
	r.heaviest = r.normal
	r.pilot = evidenceOf(r, pilots[0])
	for _, pilot := range pilots[1:] {
		if offered := s.routeOffer(r, pilot); offered.peak() > r.heaviest.peak()*(1+1e-6) {
			r.heaviest = offered
			r.pilot = evidenceOf(r, pilot)
		}
	}
	// With fewer calls than this, the pilot runs cannot tell the cases apart.
	const fewestCalls = 30
	most := r.pilot.offered()
	normal := evidenceOf(r, pilots[0]).offered()
	for i, pilot := range pilots {
		offered := evidenceOf(r, pilot).offered()
		// The same calls block no less in normal running, when overflow keeps more of them in the queue, unless
		// losing the other route makes callers redial.
		repeatsNormal := i > 0 && offered == normal && s.net.Callers.Redial.Share == 0
		if !pilot.isDown(r) && (most < fewestCalls || offered >= most/2 && !repeatsNormal) {
			r.cases = append(r.cases, pilot.failure)
		}
	}
}

// crowdedPSAPs marks those at which calls wait for a position often enough to bear on trunks.
func (s *sizer) crowdedPSAPs(pilot *run) []bool {
	peaks := make([]int, len(s.net.Nodes))
	for _, r := range s.routes {
		peaks[r.first.To] += len(pilot.tally.Demand.Routes[r.groups[0]].All.Points)
	}
	crowded := make([]bool, len(s.net.Nodes))
	for _, id := range s.net.NodesOf(network.RolePSAP) {
		for hour := range 24 {
			positions := s.staffedAt(id, hour)
			byChance := erlang.C(s.atPositions[id].erlangs[hour], positions) > s.Target/10
			inBursts := anyIrregular(s.flowsInto[id]) && positions < peaks[id]+s.shape.LargestBurst
			crowded[id] = crowded[id] || positions > 0 && (byChance || inBursts)
		}
	}
	return crowded
}

func (s *sizer) findNeeds(r *route, crowded []bool) {
	needed := map[*flow]bool{}
	for _, f := range r.flows {
		needed[f] = true
		for _, id := range f.reaches {
			if crowded[id] && !slices.Contains(r.crowded, id) && s.waitHoldsTrunk(r, id) {
				r.crowded = append(r.crowded, id)
			}
		}
	}
	for _, id := range r.crowded {
		for _, f := range s.flowsInto[id] {
			needed[f] = true
		}
	}
	r.flowsToSimulate = slices.DeleteFunc(slices.Clone(s.flows), func(f *flow) bool { return !needed[f] })
}

// waitHoldsTrunk is false for a route to one PSAP and a queue at another, unless that one passes calls on to it.
func (s *sizer) waitHoldsTrunk(r *route, psap network.NodeID) bool {
	return s.net.Nodes[r.first.To].PSAP == nil || psap == r.first.To || s.net.Nodes[psap].PSAP.Alternate == r.first.To
}

// spillsOnto reports whether one route's overflow is offered to another often enough to matter: to an alternate
// PSAP's trunks, or to those from one tandem to another.
func (s *sizer) spillsOnto(from, onto *route) bool {
	nodes := s.net.Nodes
	near := onto.first.From
	far := onto.first.To
	switch {
	case from.first.Pool != nil || from == onto:
		return false
	case nodes[far].PSAP != nil:
		primary := nodes[from.first.To].PSAP
		return primary != nil && primary.Alternate == far && from.first.From == near && from.heaviest.peak() > 0
	case from.origin == wholeNetwork && (from.first.From != near || nodes[near].Mate != far):
		return false
	case from.origin != wholeNetwork && from.first.To != far:
		return false
	case erlang.B(from.normal.peak(), from.formulaTrunks) < s.Target/1000 || from.normal.peak() == 0:
		return false
	case from.origin == wholeNetwork:
		return nodes[from.first.To].PSAP != nil && nodes[far].Toward(from.first.To) != 0
	}
	origin := &nodes[from.origin]
	leadsNear := func(id network.GroupID) bool { return s.routeOf[id] != nil && s.net.Groups[id].To == near }
	isHomedFar := func(id network.SectorID) bool { return s.net.Zones[s.net.Sectors[id].Zone].Home == far }
	return slices.ContainsFunc(s.net.Hunt(origin.FirstRoute), leadsNear) &&
		slices.ContainsFunc(origin.Sectors, isHomedFar)
}
