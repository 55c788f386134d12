package network

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// This file supplies what a scenario about trunks alone may leave out: sectors, ESNs and positions. None of it
// depends on the traffic, because the live services are given the scenario without its traffic.

// hasNoSites reports whether the scenario lists no sector and no line.
func (b *builder) hasNoSites() bool {
	return len(b.file.Sectors)+len(b.file.Lines) == 0 && !b.problems.Faulted(b.file.Key("sectors"))
}

// impliedSectors gives a switch one sector for each PSAP that it serves. They come after the listed sectors and lines.
func (b *builder) impliedSectors() {
	b.Unplaced = b.Unplaced || b.hasNoSites() && len(b.file.Switches) > 0
	for _, from := range b.file.Switches {
		id, node := b.own(from.ID, from.Place)
		served := from.Serves
		if len(served) > 0 && len(node.Sectors) > 0 {
			b.problems.Errorf(from.Key("serves"),
				"serves: %s has sectors or lines, which already say where its calls go; give one or the other", from.ID)
			continue
		}
		if len(served) == 0 && b.hasNoSites() {
			served = b.reachablePSAPs(from)
			b.spreadsEvenly[id] = len(served) > 1
		}
		for _, entry := range served {
			psap := b.node(entry.PSAP, entry.Place, "psap", RolePSAP)
			home := b.node(entry.Tandem, entry.Place, "tandem", RoleTandem)
			if id != 0 && psap != 0 {
				b.addImpliedSector(id, b.zoneFor(psap, home), or(entry.Weight, 1), entry.Place)
			}
		}
	}
}

func (b *builder) addImpliedSector(owner NodeID, zone ZoneID, weight float64, at scenario.Place) {
	id := SectorID(len(b.Sectors))
	esrd := b.unusedESRD()
	b.sectorByESRD[esrd] = id
	b.Unplaced = true
	b.Sectors = append(b.Sectors, Sector{
		ESRD:    esrd,
		Switch:  owner,
		Zone:    zone,
		Weight:  weight,
		Implied: true,
		Site:    Site{BeamDeg: 360, RadiusM: defaultRadiusM},
	})
	b.sectorPlaces = append(b.sectorPlaces, at)
	b.Nodes[owner].Sectors = append(b.Nodes[owner].Sectors, id)
	b.provision(nil, Record{Class: scenario.CEL})
}

// unusedESRD is a number in area code 555, which is never assigned.
func (b *builder) unusedESRD() nanp.Number {
	for n := len(b.Sectors) + 1; ; n++ {
		esrd := nanp.New(555, 511, 0) + nanp.Number(n)
		if _, taken := b.sectorByESRD[esrd]; !taken {
			return esrd
		}
	}
}

// reachablePSAPs lists the PSAPs with trunks from a switch's tandems or, failing that, from any tandem. Where the
// scenario has ESNs, only their primary PSAPs count.
func (b *builder) reachablePSAPs(from scenario.Switch) []scenario.Served {
	tandems := map[scenario.ID]bool{}
	for _, group := range b.file.TrunkGroups {
		if group.From == from.ID {
			tandems[group.To] = true
		}
	}
	near := map[scenario.ID]bool{}
	for _, group := range b.file.TrunkGroups {
		near[group.To] = near[group.To] || tandems[group.From]
	}
	var direct, others []scenario.Served
	for _, psap := range b.file.PSAPs {
		isPrimary := slices.ContainsFunc(b.file.ESNs, func(esn scenario.ESN) bool { return esn.PSAP == psap.ID })
		isNear, hasTrunks := near[psap.ID]
		switch {
		case !isPrimary && len(b.file.ESNs) > 0:
		case isNear:
			direct = append(direct, scenario.Served{Place: from.Place, PSAP: psap.ID})
		case hasTrunks:
			others = append(others, scenario.Served{Place: from.Place, PSAP: psap.ID})
		}
	}
	if len(direct) == 0 {
		return others
	}
	return direct
}

// zoneFor finds the zone of a PSAP, with the given home tandem unless that is zero. If the scenario has no such ESN, it
// adds one.
func (b *builder) zoneFor(psap, home NodeID) ZoneID {
	wanted := cmp.Or(home, b.firstTandemTo(psap))
	for id, zone := range b.Zones {
		isListed := id <= len(b.file.ESNs)
		if zone.PSAP == psap && (zone.Home == wanted || home == 0 && isListed) {
			return ZoneID(id)
		}
	}
	esn := len(b.Zones)
	for b.zoneByESN[esn] != 0 {
		esn++
	}
	id := ZoneID(len(b.Zones))
	b.zoneByESN[esn] = id
	b.Zones = append(b.Zones, Zone{ESN: ESN(esn), PSAP: psap, Home: wanted})
	return id
}

// firstTandemTo returns the near end of the first group that leads to a PSAP, or zero.
func (b *builder) firstTandemTo(psap NodeID) NodeID {
	for _, group := range b.file.TrunkGroups {
		from := b.nodeByID[string(group.From)]
		if string(group.To) == b.Nodes[psap].ID && b.Nodes[from].Role == RoleTandem {
			return from
		}
	}
	return 0
}

// impliedDefaultZone returns the zone that takes most of a switch's calls if its sectors are implied, and otherwise
// zero.
func (b *builder) impliedDefaultZone(owner NodeID) ZoneID {
	var heaviest Sector
	for _, id := range b.Nodes[owner].Sectors {
		if sector := b.Sectors[id]; sector.Implied && sector.Weight > heaviest.Weight {
			heaviest = sector
		}
	}
	return heaviest.Zone
}

// positionForEveryTrunk staffs a PSAP whose positions are not given so that no call waits for one.
func (b *builder) positionForEveryTrunk(psap scenario.ID) []Shift {
	trunks := 0
	for _, group := range b.file.TrunkGroups {
		if group.To == psap {
			trunks += group.Trunks
		}
	}
	return []Shift{{Positions: max(trunks, 1)}}
}

// checkImpliedSectors warns of a PSAP that a switch is said to serve and cannot reach.
func (b *builder) checkImpliedSectors() {
	for id, sector := range b.Sectors {
		zone := &b.Zones[sector.Zone]
		if !sector.Implied || sector.Weight == 0 {
			continue
		}
		first := b.Groups[b.Nodes[sector.Switch].FirstRoute].To
		viaHome := zone.Home != 0 && b.Nodes[first].Toward(zone.Home) != 0 && b.Reaches(zone.Home, zone.PSAP)
		if !viaHome && !b.Reaches(first, zone.PSAP) {
			b.problems.Warnf(b.sectorPlaces[id], "no trunks lead from %s to %s, so the calls of %s for it are blocked",
				b.Nodes[first].ID, b.Nodes[zone.PSAP].ID, b.Nodes[sector.Switch].ID)
		}
	}
}
