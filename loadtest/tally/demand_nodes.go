package tally

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// NodeDemand is the first attempts at one switch or PSAP, by the hour in which they were dialled.
type NodeDemand struct {
	// Own are the calls from a switch's sectors, or from those that a PSAP is the first to answer for, wherever
	// they went. Answered are those that a PSAP answered.
	Own, Answered Volume
	// Shifts has, for each of a PSAP's shifts, the calls not answered in time over those that rang.
	Shifts []ShiftDemand
}

// Volume is calls and their talk time.
type Volume struct{ Calls, TalkSeconds [24]float64 }

func (v *Volume) add(hour int, talk clock.Time) {
	v.Calls[hour]++
	v.TalkSeconds[hour] += talk.Seconds()
}

// Merge adds another.
func (v *Volume) Merge(o *Volume) {
	for hour := range v.Calls {
		v.Calls[hour] += o.Calls[hour]
		v.TalkSeconds[hour] += o.TalkSeconds[hour]
	}
}

// ShiftDemand is one shift's calls.
type ShiftDemand struct {
	Late [24]Series

	open [24]batch
}

func (d *Demand) addToNodes(r *lifecycle.Record, hour int) {
	sector := &d.net.Sectors[r.Sector]
	d.Nodes[sector.Switch].Own.add(hour, r.Talk)
	d.Nodes[d.net.Zones[sector.Zone].PSAP].Own.add(hour, r.Talk)
	for i := range r.Stays {
		stay := &r.Stays[i]
		node := &d.Nodes[stay.PSAP]
		psap := d.net.Nodes[stay.PSAP].PSAP
		late := true
		if stay.Seat != 0 {
			late = stay.Answered-stay.Rang > d.within
			node.Answered.add(hour, stay.Left-stay.Answered)
		} else if !Answerable(psap, stay) {
			// Not even an idle call taker would have had it.
			continue
		}
		shifts := psap.Shifts
		shift := len(shifts) - 1
		for j := range shifts {
			if shifts[j].From <= d.net.TimeOfDay(stay.Rang) {
				shift = j
			}
		}
		node.Shifts = atLeast(node.Shifts, len(shifts))
		open := &node.Shifts[shift].open[hour]
		open.n++
		open.x += one(late)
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
	n.Own.Merge(&o.Own)
	n.Answered.Merge(&o.Answered)
	for i := range o.Shifts {
		for hour := range o.Shifts[i].Late {
			n.Shifts[i].Late[hour].merge(&o.Shifts[i].Late[hour])
		}
	}
}
