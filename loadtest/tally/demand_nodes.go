package tally

import "github.com/e911twin/e911twin/workflows/lifecycle"

// NodeDemand is the first attempts at one switch or PSAP, by the hour in which they were dialled.
type NodeDemand struct {
	// Calls and TalkSeconds are those that a switch sent, or a PSAP answered.
	Calls, TalkSeconds [24]float64
	// Shifts has, for each of a PSAP's shifts, the calls that rang for too long over those that rang.
	Shifts []ShiftDemand
}

// ShiftDemand is one shift's calls.
type ShiftDemand struct {
	Late [24]Series

	open [24]batch
}

func (d *Demand) addToNodes(r *lifecycle.Record, hour int) {
	origin := &d.Nodes[d.net.Sectors[r.Sector].Switch]
	origin.Calls[hour]++
	origin.TalkSeconds[hour] += r.Talk.Seconds()
	for i := range r.Stays {
		stay := &r.Stays[i]
		node, rang := &d.Nodes[stay.PSAP], stay.Left-stay.Rang
		if stay.Seat != 0 {
			rang = stay.Answered - stay.Rang
			node.Calls[hour]++
			node.TalkSeconds[hour] += (stay.Left - stay.Answered).Seconds()
		}
		shifts := d.net.Nodes[stay.PSAP].PSAP.Shifts
		shift := len(shifts) - 1
		for j := range shifts {
			if shifts[j].From <= d.net.TimeOfDay(stay.Rang) {
				shift = j
			}
		}
		node.Shifts = atLeast(node.Shifts, len(shifts))
		open := &node.Shifts[shift].open[hour]
		open.n, open.x = open.n+1, open.x+one(rang > d.within)
	}
}

func (n *NodeDemand) close() {
	for i := range n.Shifts {
		for hour := range n.Shifts[i].Late {
			n.Shifts[i].Late[hour].close(&n.Shifts[i].open[hour])
		}
	}
}

func (n *NodeDemand) merge(o *NodeDemand) {
	n.Shifts = atLeast(n.Shifts, len(o.Shifts))
	for hour := range n.Calls {
		n.Calls[hour] += o.Calls[hour]
		n.TalkSeconds[hour] += o.TalkSeconds[hour]
		for i := range o.Shifts {
			n.Shifts[i].Late[hour].merge(&o.Shifts[i].Late[hour])
		}
	}
}
