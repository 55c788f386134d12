package tally

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Demand is what sizing needs of a run. Its hours are clock hours, or one for all if the load is steady.
type Demand struct {
	// Routes is indexed by a route's first group. It leaves out those whose tandem is down throughout.
	Routes []Route
	// Nodes is indexed by id.
	Nodes []NodeDemand

	net     *network.Network
	routeOf []network.GroupID
	segment traffic.Segment
	within  clock.Time
	hours   int
}

// Route is the calls offered to the groups between two elements, or to a pool of ESRKs.
type Route struct {
	All   Curve
	Hours []Curve
	// Bound has the calls that it carried to each PSAP.
	Bound []Bound

	trunks  int
	waiting []attempt
	hunt    lowestHunt
	batch   uint64
}

// Bound is a route's calls to one PSAP.
type Bound struct {
	PSAP  network.NodeID
	Calls float64
}

func (r *Route) addBound(more Bound) {
	for i := range r.Bound {
		if r.Bound[i].PSAP == more.PSAP {
			r.Bound[i].Calls += more.Calls
			return
		}
	}
	r.Bound = append(r.Bound, more)
}

// attempt is one call's want of a trunk.
type attempt struct {
	from, until, talk clock.Time
	call              event.CallID
	hour              uint8
	refused           bool
}

func newDemand(net *network.Network, plan *traffic.Plan, segment traffic.Segment) *Demand {
	d := &Demand{
		Routes: make([]Route, len(net.Groups)), Nodes: make([]NodeDemand, len(net.Nodes)),
		net: net, routeOf: net.Routes(), segment: segment, within: plan.Sizing.AnswerWithin, hours: 1,
	}
	if plan.Sizing.ByHour {
		d.hours = 24
	}
	down := map[network.NodeID]bool{}
	for _, change := range net.Changes {
		down[change.Node] = down[change.Node] || change.At == network.Always && change.Effect.Crashes()
	}
	for id, route := range d.routeOf {
		if group := &net.Groups[id]; down[group.From] || down[group.To] {
			d.routeOf[id] = 0
		}
		d.Routes[route].trunks += int(net.Groups[id].Trunks)
	}
	return d
}

// Add takes one finished attempt, measured or not, since those of the warm-up hold trunks too.
func (d *Demand) Add(r *lifecycle.Record) {
	hour := 0
	if d.hours > 1 {
		hour = d.net.HourOfDay(r.Dialled)
	}
	for i := range r.Legs {
		leg := &r.Legs[i]
		a := attempt{from: leg.Seized, until: leg.Released, talk: r.Talk, call: r.ID, hour: uint8(hour)}
		if leg.Circuit.Group == 0 {
			a.until = max(r.Ended, leg.Seized+r.Talk)
		}
		carrier := d.routeOf[leg.Circuit.Group]
		for id := leg.First; id != leg.Circuit.Group; id = d.net.Groups[id].Next {
			if route := d.routeOf[id]; route != carrier && !d.passed(route, leg.First, id) {
				d.want(route, a, true)
			}
		}
		d.want(carrier, a, false)
		if carrier != 0 && len(r.Stays) > 0 && counts(r.ID) {
			psap := d.net.Groups[carrier].To
			if d.net.Nodes[psap].PSAP == nil {
				psap = r.Stays[0].PSAP
			}
			d.Routes[carrier].addBound(Bound{psap, 1})
		}
	}
	if counts(r.ID) {
		d.addToNodes(r, hour)
	}
}

func counts(call event.CallID) bool { return traffic.Measured(call) && call.Redials() == 0 }

// passed says whether a hunt met one of a route's groups before the given one.
func (d *Demand) passed(route, first, upTo network.GroupID) bool {
	for id := first; id != upTo; id = d.net.Groups[id].Next {
		if d.routeOf[id] == route {
			return true
		}
	}
	return false
}

func (d *Demand) want(route network.GroupID, a attempt, refused bool) {
	a.refused = refused
	if route != 0 {
		d.Routes[route].waiting = append(d.Routes[route].waiting, a)
	}
}

// Settle ranks the attempts made before a time, all of which must have been added. Calls end in any order, so
// their attempts wait for this.
func (d *Demand) Settle(before clock.Time) {
	for i := range d.Routes {
		route := &d.Routes[i]
		ready := 0
		for j, a := range route.waiting {
			if a.from < before {
				route.waiting[j] = route.waiting[ready]
				route.waiting[ready] = a
				ready++
			}
		}
		slices.SortFunc(route.waiting[:ready], func(a, b attempt) int {
			if a.from != b.from {
				return cmp.Compare(a.from, b.from)
			}
			return cmp.Compare(a.call, b.call)
		})
		for j := range ready {
			d.rank(route, &route.waiting[j])
		}
		route.waiting = slices.Delete(route.waiting, 0, ready)
	}
}

func (d *Demand) rank(route *Route, a *attempt) {
	rank := route.hunt.take(a.from, a.until)
	if !counts(a.call) {
		return
	}
	// At the route's real size, the curve is what really happened.
	if a.refused {
		rank = max(rank, route.trunks)
	} else {
		rank = min(rank, route.trunks-1)
	}
	if batch := (a.call.Number() - d.segment.FirstCall) / d.segment.BatchCalls; batch > route.batch {
		route.close()
		route.batch = batch
	}
	held := (a.until - a.from).Seconds()
	talk := a.talk.Seconds()
	route.All.add(rank, held, talk)
	if d.hours > 1 {
		route.Hours = atLeast(route.Hours, d.hours)
		route.Hours[a.hour].add(rank, held, talk)
	}
}

func (r *Route) close() {
	r.All.close()
	for i := range r.Hours {
		r.Hours[i].close()
	}
}

// Finish ranks what is left, once every call has ended.
func (d *Demand) Finish() {
	d.Settle(clock.Never)
	for i := range d.Routes {
		d.Routes[i].close()
	}
}

func (d *Demand) merge(o *Demand) {
	for i := range d.Routes {
		route := &d.Routes[i]
		other := &o.Routes[i]
		route.All.merge(&other.All)
		for _, bound := range other.Bound {
			route.addBound(bound)
		}
		route.Hours = atLeast(route.Hours, len(other.Hours))
		for hour := range other.Hours {
			route.Hours[hour].merge(&other.Hours[hour])
		}
	}
	for i := range d.Nodes {
		d.Nodes[i].merge(&o.Nodes[i])
	}
}
