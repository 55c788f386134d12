package inventory

import (
	"math"
	"slices"
	"time"
)

// fitMatrix divides each switch's traffic among the destinations so that the measured totals hold on both sides.
// Many matrices do that. This one also agrees as far as it can with the hours in which each side is busy, and with
// the traffic between the tandems.
func (n *Network) fitMatrix() error {
	switches := n.withRole(switchRole)
	rows := make([]float64, len(switches))
	for i, origin := range switches {
		rows[i] = origin.offered()
		seed := make([]float64, len(n.destinations))
		for j, d := range n.destinations {
			seed[j] = affinity(origin, d) * max(d.erlangs, 0)
		}
		if sum(seed) == 0 && rows[i] > 0 {
			return n.errorf("%s sends its calls to %s, from which no PSAP with traffic can be reached; check that "+
				"name, and add any groups or usage that are missing", origin.name, origin.outgoing[0].to.name)
		}
		n.matrix = append(n.matrix, seed)
	}
	columns := n.balancedColumns(sum(rows))
	kruithof(n.matrix, rows, columns, nil)
	n.followHours(switches)
	crossings := n.crossings(switches)
	kruithof(n.matrix, rows, columns, func() {
		for _, c := range crossings {
			c.adjust(n.matrix)
		}
	})
	kruithof(n.matrix, rows, columns, nil)
	return nil
}

// affinity is 1 if a switch's calls can reach a destination as the usage has it, and 0 if they cannot reach its PSAP.
func affinity(origin *office, d *destination) float64 {
	const lastResort = 1e-3
	tandem := origin.outgoing[0].to
	switch {
	case tandem == d.home, len(tandem.groupsTo(d.home)) > 0:
		return 1
	case len(tandem.groupsTo(d.psap)) > 0:
		return lastResort
	}
	return 0
}

// balancedColumns scales the destinations' traffic to the switches' total. A PSAP that has its own log keeps that
// traffic, as long as the total has room for it.
func (n *Network) balancedColumns(total float64) []float64 {
	var logged, others float64
	for _, d := range n.destinations {
		if d.psap.log != nil {
			logged += d.erlangs
		} else {
			others += d.erlangs
		}
	}
	columns := make([]float64, len(n.destinations))
	for j, d := range n.destinations {
		switch {
		case logged >= total || others == 0:
			columns[j] = d.erlangs * ratio(total, logged+others)
		case d.psap.log != nil:
			columns[j] = d.erlangs
		default:
			columns[j] = d.erlangs * (total - logged) / others
		}
	}
	return columns
}

// followHours shifts each switch's traffic toward the destinations that are busy when it is. Each round is a step of
// expectation maximisation for the shares, given each side's traffic in every interval.
func (n *Network) followHours(switches []*office) {
	const (
		mostRounds = 200
		// mostSteps bounds the work for a large network, which then keeps more of the even division.
		mostSteps = 200_000_000
		// keptEven leaves no cell at zero, so that the totals stay within reach.
		keptEven = 0.02
	)
	slots := n.timeSlots()
	if n.model == busyHourOnly || len(switches) == 1 || len(n.destinations) == 1 {
		return
	}
	var sent, received, shares [][]float64
	for i, origin := range switches {
		sent = append(sent, carriedByInterval(origin.outgoing, slots))
		shares = append(shares, slices.Clone(n.matrix[i]))
		normalise(shares[i])
	}
	for _, d := range n.destinations {
		received = append(received, carriedByInterval(d.carriers(n.destinations), slots))
	}
	for range min(mostRounds, mostSteps/(len(sent)*len(received)*len(slots))) {
		improveShares(shares, sent, received)
	}
	for i, row := range n.matrix {
		total := sum(row)
		for j := range row {
			row[j] = keptEven*row[j] + (1-keptEven)*shares[i][j]*total
		}
	}
}

// carriers are the groups on which a destination's calls arrive: all of its PSAP's, unless that has another home.
func (d *destination) carriers(all []*destination) []*group {
	if slices.ContainsFunc(all, func(other *destination) bool { return other != d && other.psap == d.psap }) {
		return d.groups
	}
	return d.psap.incoming
}

func improveShares(shares, sent, received [][]float64) {
	surprise := make([]float64, len(sent[0]))
	for j, measured := range received {
		if sum(measured) == 0 {
			continue
		}
		for t := range surprise {
			expected := 0.0
			for i := range sent {
				expected += shares[i][j] * sent[i][t]
			}
			surprise[t] = ratio(measured[t], expected)
		}
		for i := range sent {
			weighted := 0.0
			for t, erlangs := range sent[i] {
				weighted += erlangs * surprise[t]
			}
			shares[i][j] *= ratio(weighted, sum(sent[i]))
		}
	}
	for _, row := range shares {
		normalise(row)
	}
}

func normalise(values []float64) {
	factor := ratio(1, sum(values))
	for i := range values {
		values[i] *= factor
	}
}

// timeSlots numbers the starts of the usage's intervals.
func (n *Network) timeSlots() map[time.Duration]int {
	slots := map[time.Duration]int{}
	for _, g := range n.groups {
		for _, interval := range g.intervals() {
			if _, known := slots[interval.Start]; !known {
				slots[interval.Start] = len(slots)
			}
		}
	}
	return slots
}

func carriedByInterval(groups []*group, slots map[time.Duration]int) []float64 {
	erlangs := make([]float64, len(slots))
	for _, g := range groups {
		for _, interval := range g.intervals() {
			erlangs[slots[interval.Start]] += interval.Carried
		}
	}
	return erlangs
}

// crossing is the traffic that one tandem hands to another, which is the calls' home.
type crossing struct {
	measured float64
	cells    []crossingCell
}

// crossingCell is a cell of the matrix, of which a share reaches the first tandem.
type crossingCell struct {
	row, column int
	share       float64
}

// crossings lists the measured routes between tandems that some switch's first choice leads to.
func (n *Network) crossings(switches []*office) []crossing {
	var all []crossing
	for _, near := range n.withRole(tandemRole) {
		for _, far := range neighbours(near) {
			hunt := near.groupsTo(far)
			if far.role != tandemRole || !slices.ContainsFunc(hunt, (*group).isMeasured) {
				continue
			}
			c := n.crossingBetween(switches, near, far)
			if slices.ContainsFunc(c.cells, func(cell crossingCell) bool {
				return switches[cell.row].outgoing[0].to == near
			}) {
				all = append(all, c)
			}
		}
	}
	return all
}

func (n *Network) crossingBetween(switches []*office, near, far *office) crossing {
	c := crossing{measured: offeredTo(near.groupsTo(far))}
	for j, d := range n.destinations {
		if d.home == near && near.mate == far {
			// These calls cross to try the mate's trunks, and not to go home.
			c.measured -= overflowFrom(d.groups)
		}
		for i, origin := range switches {
			if share := shareArriving(origin, near); d.home == far && share > 0 {
				c.cells = append(c.cells, crossingCell{i, j, share})
			}
		}
	}
	return c
}

// shareArriving is the part of a switch's traffic that is carried to one tandem.
func shareArriving(origin, tandem *office) float64 {
	carried := 0.0
	for _, g := range origin.groupsTo(tandem) {
		carried += g.mean.Carried
	}
	return min(1, carried/max(origin.offered(), 1e-9))
}

// adjust moves the cells toward the measured traffic, each in proportion to its part in it.
func (c crossing) adjust(matrix [][]float64) {
	const least = 1e-4
	present := 0.0
	for _, cell := range c.cells {
		present += cell.share * matrix[cell.row][cell.column]
	}
	// Overflow alone may explain more than was measured. A small step keeps that from emptying the cells.
	factor := max(ratio(max(c.measured, least), present), 0.95)
	for _, cell := range c.cells {
		matrix[cell.row][cell.column] *= math.Pow(factor, cell.share)
	}
}
