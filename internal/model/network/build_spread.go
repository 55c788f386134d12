package network

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// spread finds the sectors that a source's calls come from.
func (b *builder) spread(from scenario.Traffic, source *Source) {
	var psaps []NodeID
	for _, id := range from.PSAPs {
		psaps = append(psaps, b.node(id, from.Place, "psaps", RolePSAP))
	}
	switch {
	case from.Switch == "" && len(psaps) == 0:
		b.problems.Errorf(from.Key("switch"), "switch is missing; give it, or psaps for the calls of all switches")
		return
	case from.Switch != "" && source.Switch == 0, slices.Contains(psaps, 0):
		return
	case from.Burst != nil && from.Burst.Sector != nil:
		b.placeBurst(from, source)
		return
	}
	source.Sectors, source.Weights = b.weigh(b.sectorsOf(source.Switch, psaps))
	switch {
	case len(source.Sectors) > 0 && len(psaps) != 1 && b.spreadsEvenly[b.Sectors[source.Sectors[0]].Switch]:
		b.problems.Warnf(from.Place, "nothing says how these calls divide among the PSAPs, so each gets an equal "+
			"share; give the switch serves, or the traffic one of psaps")
	case len(source.Sectors) > 0 || b.problems.Faulted(b.file.Key("sectors")):
	case len(psaps) > 0:
		b.problems.Errorf(from.Key("psaps"), "psaps: no sector, line or entry under serves leads from this "+
			"traffic's switch to %s", from.PSAPs[0])
	default:
		b.problems.Errorf(from.Key("switch"),
			"switch: %s has no sectors or lines for its calls to come from, and serves no PSAP", from.Switch)
	}
}

func (b *builder) placeBurst(from scenario.Traffic, source *Source) {
	sector := b.sector(*from.Burst.Sector, from.Burst.Place, "sector")
	source.Sectors = []SectorID{sector}
	if len(b.Sectors) > 0 && source.Switch != 0 && b.Sectors[sector].Switch != source.Switch {
		b.problems.Errorf(from.Burst.Key("sector"), "sector: %v is not served by %s", from.Burst.Sector, from.Switch)
	}
}

// sectorsOf lists the sectors of a switch that belong to the given PSAPs. A zero switch means every switch, and no
// PSAPs means every PSAP.
func (b *builder) sectorsOf(owner NodeID, psaps []NodeID) []SectorID {
	sectors := slices.Clone(b.Nodes[owner].Sectors)
	if owner == 0 {
		sectors = make([]SectorID, len(b.Sectors))
		for i := range sectors {
			sectors[i] = SectorID(i)
		}
	}
	return slices.DeleteFunc(sectors, func(id SectorID) bool {
		return len(psaps) > 0 && !slices.Contains(psaps, b.Zones[b.Sectors[id].Zone].PSAP)
	})
}

// weigh drops the sectors that have no weight. The weights are cumulative, and nil if all are equal.
func (n *Network) weigh(candidates []SectorID) (sectors []SectorID, weights []float64) {
	total := 0.0
	allEqual := true
	for _, id := range candidates {
		if weight := n.Sectors[id].Weight; weight > 0 {
			total += weight
			sectors = append(sectors, id)
			weights = append(weights, total)
			allEqual = allEqual && weight == n.Sectors[sectors[0]].Weight
		}
	}
	if allEqual {
		return sectors, nil
	}
	return sectors, weights
}

// ShareOn is the part of a source's calls that start on one switch.
func (n *Network) ShareOn(source *Source, id NodeID) float64 {
	if source.Switch == id {
		return 1
	}
	if source.Switch != 0 {
		return 0
	}
	var own, total float64
	for _, sector := range source.Sectors {
		total += n.Sectors[sector].Weight
		if n.Sectors[sector].Switch == id {
			own += n.Sectors[sector].Weight
		}
	}
	if total == 0 {
		return 0
	}
	return own / total
}
