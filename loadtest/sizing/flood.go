package sizing

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// floods finds, for each PSAP, the carrier with the most trunks from switches that serve it, if those are more
// than the PSAP has. A switch's trunks are the only limit on what it sends (Ontario trial report,
// assessment factors 6 and 10). The worst come first.
func (s *sizer) floods(file *scenario.File, sized bool) []Flood {
	from := make([]int, len(s.net.Nodes))
	into := make([]int, len(s.net.Nodes))
	for i, entry := range file.TrunkGroups {
		if group := &s.net.Groups[i+1]; !group.Backup {
			from[group.From] += entry.Trunks
			into[group.To] += entry.Trunks
		}
	}
	reach := map[network.NodeID][]int{}
	for _, id := range s.switches {
		served := map[network.NodeID]bool{}
		for _, sector := range s.net.Nodes[id].Sectors {
			served[s.net.Zones[s.net.Sectors[sector].Zone].PSAP] = true
		}
		for psap := range served {
			if reach[psap] == nil {
				reach[psap] = make([]int, len(s.net.Carriers))
			}
			reach[psap][s.net.Nodes[id].Carrier] += from[id]
		}
	}
	floods := []Flood{}
	for _, psap := range s.net.NodesOf(network.RolePSAP) {
		if trunks := reach[psap]; trunks != nil && into[psap] > 0 && slices.Max(trunks) > into[psap] {
			carrier := s.net.Carriers[slices.Index(trunks, slices.Max(trunks))]
			floods = append(floods, Flood{sized, carrier.ID, s.net.Nodes[psap].ID, slices.Max(trunks), into[psap]})
		}
	}
	slices.SortStableFunc(floods, func(a, b Flood) int {
		return cmp.Compare(b.CarrierTrunks*a.PSAPTrunks, a.CarrierTrunks*b.PSAPTrunks)
	})
	return floods
}
