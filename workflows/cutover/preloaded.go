package cutover

import (
	"github.com/e911twin/e911twin/internal/model/network"
)

// Preloaded is a sector whose old tandems cannot deliver to its new zone, or its new tandems to its old one. No
// record would do for both while a change spreads. So each tandem is given beforehand the record that it can use.
type Preloaded struct {
	Sector   network.SectorID
	Old, New network.ZoneID
}

// zoneAlias routes the calls that a tandem finds to be in one zone as it does those of another.
type zoneAlias struct{ found, intended network.ZoneID }

// notePreloaded covers the part's sectors for the rest of the stage, in which their records are changed or put back.
func (s *stageRun) notePreloaded(part *Part) {
	if s.preloaded == nil {
		s.preloaded = map[network.SectorID]Preloaded{}
	}
	for _, sector := range part.Preloaded {
		s.preloaded[sector.Sector] = sector
	}
}

// translationsFor is what a caller from a sector carries. The tandems all share one routing table here, so a preloaded
// record is modelled by routing the sector's other zone as the intended one.
func (s *stageRun) translationsFor(id network.SectorID) *network.Translations {
	sector, isPreloaded := s.preloaded[id]
	if !isPreloaded {
		return s.translations
	}
	alias := zoneAlias{found: sector.Old, intended: s.Net.Sectors[id].Zone}
	if alias.intended == sector.Old {
		alias.found = sector.New
	}
	if s.aliased[alias] == nil {
		zone := s.Net.Zones[alias.intended]
		zone.ESN = s.Net.Zones[alias.found].ESN
		s.aliased[alias] = s.translations.Then(network.Retranslation{
			Zones: []network.ZoneChange{{ID: alias.found, Zone: zone}},
		})
	}
	return s.aliased[alias]
}
