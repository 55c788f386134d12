package network

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Upheaval is a PSAP whose area disagrees wholesale with the routing by sector.
type Upheaval struct {
	PSAP NodeID
	// Detail says how, in a clause.
	Detail string
}

// Upheavals lists the PSAPs that have an area and would lose most of their calls to others, and those that have no
// sector or line and would get calls. Two names that are swapped in a file show in no other way.
func (n *Network) Upheavals() (found []Upheaval) {
	// A sector that a border halves is common, and the points that measure it may be off by this much.
	const most = 0.5 + 0.02
	if n.Boundaries == nil {
		return nil
	}
	flows := n.callsByArea()
	hasCallers := map[NodeID]bool{}
	for _, sector := range n.Sectors {
		hasCallers[n.Zones[sector.Zone].PSAP] = true
	}
	for _, psap := range n.NodesOf(RolePSAP) {
		if !slices.Contains(n.Boundaries.PSAPs, psap) {
			continue
		}
		var all, gained float64
		var taker, giver NodeID
		for _, other := range n.NodesOf(RolePSAP) {
			all += flows[handover{psap, other}]
			gained += flows[handover{other, psap}]
			if other != psap && flows[handover{psap, other}] > flows[handover{psap, taker}] {
				taker = other
			}
			if flows[handover{other, psap}] > flows[handover{giver, psap}] {
				giver = other
			}
		}
		id := n.Nodes[psap].ID
		var detail string
		switch kept := flows[handover{psap, psap}]; {
		case all > 0 && kept == 0:
			detail = fmt.Sprintf("none of the sectors of %s touches its area, and more of their callers are in that "+
				"of %s than in any other", id, n.Nodes[taker].ID)
		case all-kept > most*all:
			detail = fmt.Sprintf("%s of the callers in the sectors of %s are in other PSAPs' areas, chiefly that of %s",
				textfmt.Percent(1-kept/all), id, n.Nodes[taker].ID)
		case !hasCallers[psap] && gained > 0:
			detail = fmt.Sprintf("no sector or line is routed to %s, but its area has callers, chiefly those of %s", id,
				n.Nodes[giver].ID)
		default:
			continue
		}
		found = append(found, Upheaval{psap, detail})
	}
	return found
}

// handover is the PSAP of some callers' sector, and that of the area in which they stand.
type handover struct{ bySector, byArea NodeID }

// callsByArea leaves out the callers who are in no area.
func (n *Network) callsByArea() map[handover]float64 {
	// A state's sectors are measured more roughly, and their errors cancel.
	const fewestPoints, mostPoints, pointsInAll = 16, 256, 200_000
	points := min(max(fewestPoints, pointsInAll/max(1, len(n.Sectors))), mostPoints)
	flows := map[handover]float64{}
	for id, calls := range n.callsOfSectors() {
		sector := &n.Sectors[id]
		if !sector.Site.Placed {
			continue
		}
		for _, part := range n.DivideGround(SectorID(id), points) {
			if part.PSAP != 0 {
				flows[handover{n.Zones[sector.Zone].PSAP, part.PSAP}] += calls * part.Share
			}
		}
	}
	return flows
}

// FewCalls is the calls a day that a sector with no traffic is given, so that it counts where no other has any.
const FewCalls = 1e-9

// callsOfSectors is each sector's calls in a day.
func (n *Network) callsOfSectors() []float64 {
	calls := slices.Repeat([]float64{FewCalls}, len(n.Sectors))
	for i := range n.Sources {
		source := &n.Sources[i]
		var inDay, weights float64
		for _, rate := range source.CallsPerHour {
			inDay += rate
		}
		for _, id := range source.Sectors {
			weights += n.Sectors[id].Weight
		}
		for _, id := range source.Sectors {
			if weights > 0 {
				calls[id] += inDay * n.Sectors[id].Weight / weights
			}
		}
	}
	return calls
}

// Overlap is ground that two areas share, and that is too wide for an error of drawing.
type Overlap struct {
	// Routing by location gives the ground to Winner, and takes it from Loser.
	Winner, Loser string
	WidthM        float64
	// Detail gives its width and place, in a clause.
	Detail string
}

// Overlaps has the widest between each two areas.
func (b *Boundaries) Overlaps() (overlaps []Overlap) {
	for _, flaw := range b.Map.Flaws() {
		if !flaw.Overlap || flaw.WidthM < hairlineM {
			continue
		}
		winner := b.Map.Winner(flaw.Areas)
		loser := flaw.Areas[0]
		if loser == winner {
			loser = flaw.Areas[1]
		}
		overlaps = append(overlaps,
			Overlap{b.Map.Names[winner], b.Map.Names[loser], flaw.WidthM, flawText(b.Map, flaw)})
	}
	return overlaps
}

// checkTerritories needs the traffic, so it comes after the other checks of the boundaries.
func (b *builder) checkTerritories(given *scenario.Boundaries) {
	// A variant's warnings are dropped, so it is spared the search.
	if given == nil || b.original != nil || len(b.problems.Errors) > 0 {
		return
	}
	for _, upheaval := range b.Upheavals() {
		b.problems.Warnf(given.Key("file"), "boundaries: %s; check the areas' names and the sectors' ESNs",
			upheaval.Detail)
	}
}
