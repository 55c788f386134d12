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
	// owner is that switch, or else the PSAP that it leads to, or wholeNetwork between tandems.
	owner network.NodeID
	// roomy is so many trunks that no call is blocked, and trunks is the size being tried.
	roomy, trunks int

	// flows may take the route. flowsToSimulate is flows, plus the flows that share a crowded PSAP's queue with them.
	flows, flowsToSimulate []*flow
	crowded                []network.NodeID
	// slow is set if an hour's blocking depends much on the hours before it.
	slow bool
	// hours are those in which it may block the most, and cases those in which it has its calls.
	hours []int
	cases []*failure

	// normal and heaviest are its traffic in normal running and in the case that loads it most, which is pilot.
	normal, heaviest offer
	pilot            evidence
	// standsInFor is set if no case gives the route its calls, so that it is sized as another of its switch's routes.
	standsInFor *route
	// spills are the routes whose overflow comes on top of its own calls.
	spills []*route

	// callers is what the formula knows of waiting and redials in each hour.
	callers [24]callers
	// hasFormula holds while the traffic is Poisson and no run has contradicted the formula.
	hasFormula bool
	// floor is what a loss formula asks for, and formulaTrunks allows for waiting and redials too.
	floor, formulaTrunks int

	search *search
}

func (s *sizer) findRoutes() {
	s.switches = s.net.NodesOf(network.RoleSwitch)
	s.routeOf = make([]*route, len(s.net.Groups))
	for id, first := range s.net.Routes() {
		if first == 0 {
			continue
		}
		r := s.routeOf[first]
		if r == nil {
			r = s.newRoute(&s.net.Groups[first])
			s.routes = append(s.routes, r)
		}
		s.routeOf[id] = r
		r.groups = append(r.groups, network.GroupID(id))
		r.today = append(r.today, int(s.net.Groups[id].Trunks))
	}
	for _, r := range s.routes {
		load := slices.Max(s.loads[r.owner].Erlangs[:])
		if r.owner == wholeNetwork {
			load /= float64(len(s.switches))
		}
		r.roomy = min(r.most(), r.least()+int(3*load)+2*s.shape.LargestBurst+32)
	}
}

func (s *sizer) newRoute(first *network.Group) *route {
	r := &route{first: first}
	if s.net.Nodes[first.From].Role == network.RoleSwitch {
		r.origin = first.From
		r.owner = first.From
	}
	if s.net.Nodes[first.To].Role == network.RolePSAP {
		r.owner = first.To
	}
	return r
}

func (r *route) least() int {
	if r.first.Pool != nil {
		return 1
	}
	return leastTrunks * len(r.groups)
}

func (r *route) most() int {
	if r.first.Pool != nil {
		return mostKeys
	}
	return mostTrunks
}

// takesOnlyOverflow is true of a route that has no calls while no other is full. Its calls are too rare for a run to
// grade it.
func (r *route) takesOnlyOverflow() bool { return r.heaviest.talk.CallsPerDay() == 0 }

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
