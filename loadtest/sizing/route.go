package sizing

import (
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/network"
	"github.com/e911twin/e911twin/loadtest/erlang"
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

	roomy, trunks int
	// byFormula holds while the traffic is Poisson and no run has contradicted the formula.
	byFormula bool
	// formulaTrunks is what the formula asks for.
	formulaTrunks int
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
	s.switches, s.routeOf = s.net.NodesOf(network.RoleSwitch), make([]*route, len(s.net.Groups))
	irregular := map[network.NodeID]bool{}
	for _, source := range s.net.Sources {
		if source.Log != nil || source.Days != nil || source.Burst != nil {
			irregular[source.Switch], irregular[wholeNetwork] = true, true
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
			r.byFormula = !irregular[r.origin]
			s.routes = append(s.routes, r)
		}
		s.routeOf[id] = r
		r.groups, r.today = append(r.groups, network.GroupID(id)), append(r.today, int(s.net.Groups[id].Trunks))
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

// raised says whether simulation asked for more than the formula.
func (r *route) raised() bool { return r.trunks > max(r.least(), r.formulaTrunks) }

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

// stream is the route's traffic at its heaviest, when all switches have growth times their calls.
func (r *route) stream(growth float64) erlang.Stream {
	stream := erlang.Stream{Mean: growth * r.heaviest.erlangs, Variance: growth * r.heaviest.erlangs}
	for _, spill := range r.spills {
		stream = stream.Add(erlang.Overflow(growth*spill.normal.erlangs, spill.trunks))
	}
	return stream
}

// formula is Erlang B, or with overflow the equivalent random method.
func (r *route) formula(growth float64, trunks int) float64 {
	stream := r.stream(growth)
	if peakedness := stream.Peakedness(); peakedness > 1.001 {
		if blocking := erlang.Peaked(peakedness)(stream.Mean, trunks); !math.IsNaN(blocking) {
			return blocking
		}
	}
	return erlang.B(stream.Mean, trunks)
}

// tableTrunks is what an Erlang B table gives.
func tableTrunks(erlangs, target float64) int {
	trunks, err := erlang.Trunks(erlang.B, erlangs, target)
	if err != nil {
		return erlang.Max
	}
	return trunks
}

func (r *route) applyFormula(target float64) {
	r.formulaTrunks = tableTrunks(r.stream(1).Mean, target)
	for r.formula(1, r.formulaTrunks) >= target && r.formulaTrunks < r.most() {
		r.formulaTrunks++
	}
	if least := min(r.most(), max(r.least(), r.formulaTrunks)); least > r.trunks {
		r.trunks, r.decisive = least, r.heaviest
	}
}

// largest is the greatest x, up to a million, for which a rising function stays below a bound.
func largest(rising func(x float64) float64, bound float64) float64 {
	low, high := 0.0, 1.0
	for rising(high) < bound && high < erlang.Max/2 {
		low, high = high, 2*high
	}
	for range 30 {
		if middle := (low + high) / 2; rising(middle) < bound {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
