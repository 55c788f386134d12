package inventory

import (
	"cmp"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/textfmt"
)

const (
	// leastOwnShare is how much of a hunt's traffic a later group must take, beyond the overflow to it, for that to
	// count as traffic of its own. Less than this is within what two counters differ by.
	leastOwnShare = 0.02
	// clearLead is how many times the second route's traffic the first must have, for their order to be evident.
	clearLead = 1.25
)

// findHuntingOrders sorts each office's groups, and finds how much of each switch's traffic is new on each route.
func (n *Network) findHuntingOrders() error {
	for _, tandem := range n.withRole(tandemRole) {
		n.sortHunt(tandem.outgoing)
	}
	for _, origin := range n.withRole(switchRole) {
		routes := origin.outgoing
		quiet := n.sortHunt(routes)
		if len(routes) > 1 && routes[0].statedOrder == 0 && routes[0].to != routes[1].to &&
			quiet[routes[0]] < clearLead*quiet[routes[1]] && routes[1].mean.Offered > 2*routes[0].overflowErlangs() {
			return n.errorf("%s offers about as much to %s as to %s (%s and %s erlangs on average), so its hunting "+
				"order cannot be told; add a column %q, with 1 for the first choice", origin.name, routes[0].name,
				routes[1].name, textfmt.Figure(routes[0].mean.Offered), textfmt.Figure(routes[1].mean.Offered),
				columnNames[huntColumn])
		}
		n.separateOverflow(origin)
	}
	return nil
}

// sortHunt puts groups in their stated order, and otherwise by their traffic in the quieter half of the intervals,
// when little overflows. It returns that traffic.
func (n *Network) sortHunt(groups []*group) map[*group]float64 {
	totals := map[time.Duration]float64{}
	for _, g := range groups {
		for _, interval := range g.intervals() {
			totals[interval.Start] += interval.Carried
		}
	}
	var sorted []float64
	for _, total := range totals {
		if total > 0 {
			sorted = append(sorted, total)
		}
	}
	slices.Sort(sorted)
	quiet := map[*group]float64{}
	for _, g := range groups {
		if n.model == busyHourOnly {
			// Each group has its own busy hour, so their intervals cannot be compared.
			quiet[g] = g.mean.Offered
			continue
		}
		for _, interval := range g.intervals() {
			if len(sorted) > 0 && totals[interval.Start] <= sorted[len(sorted)/2] {
				quiet[g] += interval.Offered
			}
		}
	}
	const unstated = 1 << 30
	slices.SortStableFunc(groups, func(a, b *group) int {
		return cmp.Or(cmp.Compare(cmp.Or(a.statedOrder, unstated), cmp.Or(b.statedOrder, unstated)),
			cmp.Compare(quiet[b], quiet[a]))
	})
	return quiet
}

// separateOverflow keeps a call that overflowed from being counted again on the next route.
func (n *Network) separateOverflow(origin *office) {
	routes := origin.outgoing
	routes[0].firstOffered = 1
	for i, route := range routes[1:] {
		own := route.mean.Offered - routes[i].overflowErlangs()
		if own <= leastOwnShare*routes[0].mean.Offered {
			continue
		}
		route.firstOffered = own / route.mean.Offered
		if n.countsOverflow {
			n.warn("%s is offered %s erlangs more, on average, than overflows from %s. That is added to the traffic "+
				"of %s, which the twin offers to %s first.", route.name, textfmt.Figure(own), routes[i].name,
				origin.name, routes[0].name)
		}
	}
}

// offered is a switch's traffic, averaged over the day, with each call counted once.
func (o *office) offered() float64 {
	total := 0.0
	for _, route := range o.outgoing {
		total += route.firstOffered * route.mean.Offered
	}
	return total
}
