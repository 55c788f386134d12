package sizing

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
)

// leastTrunks is the carriers' minimum for a group (BID-0028, section 3.1).
const leastTrunks = 2

// route is what is sized as one: the groups between two elements, or a pool of ESRKs.
type route struct {
	groups []network.GroupID
	today  []int
	first  *network.Group
	// origin is the switch whose calls it carries, or wholeNetwork.
	origin network.NodeID
	// owner is that switch, or else the PSAP that it leads to.
	owner network.NodeID

	roomy, trunks int
	// byFormula holds while the traffic is Poisson and no run has contradicted the formula.
	byFormula bool
	// floor is what a loss formula asks for, or the minimum. formulaTrunks allows for its callers too.
	floor, formulaTrunks int
	callers              callers
	// normal and heaviest are its calls while no other group hinders them.
	normal, heaviest evidence
	// borrows is set if heaviest is that of another of the switch's routes.
	borrows bool
	// spills are the routes whose overflow comes on top of those.
	spills []*route
	// decisive is the run that set its size.
	decisive evidence
}

func (s *sizer) findRoutes() {
	s.switches = s.net.NodesOf(network.RoleSwitch)
	s.routeOf = make([]*route, len(s.net.Groups))
	irregular := map[network.NodeID]bool{}
	for _, source := range s.net.Sources {
		if source.Log != nil || source.Days != nil || source.Burst != nil {
			for _, sector := range source.Sectors {
				irregular[s.net.Sectors[sector].Switch] = true
			}
			irregular[wholeNetwork] = true
		}
	}
	for id, first := range s.net.Routes() {
		if first == 0 {
			continue
		}
		r := s.routeOf[first]
		if r == nil {
			r = &route{first: &s.net.Groups[first]}
			if s.net.Nodes[r.first.From].Role == network.RoleSwitch {
				r.origin = r.first.From
			}
			r.owner = r.origin
			if s.net.Nodes[r.first.To].Role == network.RolePSAP {
				r.owner = r.first.To
			}
			r.byFormula = !irregular[r.origin]
			s.routes = append(s.routes, r)
		}
		s.routeOf[id] = r
		r.groups = append(r.groups, network.GroupID(id))
		r.today = append(r.today, int(s.net.Groups[id].Trunks))
	}
	for _, r := range s.routes {
		load := slices.Max(s.loads[r.origin].Erlangs[:])
		if r.origin == wholeNetwork {
			load /= float64(len(s.switches))
		}
		r.roomy = min(r.most(), r.least()+int(3*load)+24)
	}
}

func (r *route) least() int {
	if r.first.Pool != nil {
		return 1
	}
	return leastTrunks * len(r.groups)
}

// overruled says whether simulation asked for more than the formula, or showed that fewer do.
func (r *route) overruled() bool { return r.trunks != max(r.least(), r.formulaTrunks) }

func (r *route) most() int {
	if r.first.Pool != nil {
		return mostKeys
	}
	return mostTrunks
}

// share divides trunks among the route's groups as today's are divided, but leaves none under the minimum.
func (r *route) share(trunks int) []int {
	sizes := slices.Repeat([]int{r.least() / len(r.groups)}, len(r.groups))
	for range trunks - r.least() {
		neediest := 0
		for i := range sizes {
			if (sizes[i]+1)*max(r.today[neediest], 1) < (sizes[neediest]+1)*max(r.today[i], 1) {
				neediest = i
			}
		}
		sizes[neediest]++
	}
	return sizes
}
