package network

import (
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

func (b *builder) zones() {
	tandems := b.NodesOf(RoleTandem)
	places := map[int]scenario.Place{}
	for _, from := range b.file.ESNs {
		psap := func(id scenario.ID, key string) NodeID { return b.node(id, from.Place, key, RolePSAP) }
		zone := Zone{
			ESN: ESN(from.ESN), NPA: from.NPA, Municipality: from.Municipality,
			PSAP: psap(from.PSAP, "psap"),
			Home: b.node(from.Tandem, from.Place, "tandem", RoleTandem),
			Agencies: [3]NodeID{
				psap(from.Police, "police"), psap(from.Fire, "fire"), psap(from.Ambulance, "ambulance"),
			},
		}
		if zone.Home == 0 && len(tandems) > 0 {
			zone.Home = tandems[0]
		}
		if first, taken := places[from.ESN]; taken {
			b.problems.Errorf(from.Key("esn"), "ESN %d is already defined at %v", from.ESN, first)
			continue
		}
		places[from.ESN] = from.Place
		b.zoneByESN[from.ESN] = ZoneID(len(b.Zones))
		b.Zones = append(b.Zones, zone)
	}
	for _, entry := range b.file.MSAG {
		b.zone(entry.ESN, entry.Place, "esn")
	}
}

// zone resolves a reference to an ESN. It returns zero if the key is absent or wrong.
func (b *builder) zone(esn int, entry scenario.Place, key string) ZoneID {
	zone, ok := b.zoneByESN[esn]
	if !ok && esn != 0 {
		b.problems.Errorf(entry.Key(key), "%s: ESN %d is not among the esns", key, esn)
	}
	return zone
}

func (b *builder) sectors() {
	for _, from := range b.file.Sectors {
		sector := Sector{
			ESRD:   from.ESRD.Number,
			Weight: or(from.Weight, 1),
			Site:   b.site(from),
			Phase2: from.Class == scenario.WL2,
		}
		b.addSector(sector, from.Place, "esrd", from.Switch, from.ESN)
		listing := b.sectorListing(from, b.Nodes[b.Sectors[len(b.Sectors)-1].Switch].Carrier)
		b.provision(from.Provisioned, Record{Class: from.Class, Address: from.Address, Listing: listing})
	}
	for _, from := range b.file.Lines {
		b.addSector(Sector{ESRD: from.Number.Number, Weight: or(from.Weight, 1), Wireline: true}, from.Place, "number",
			from.Switch, from.ESN)
		b.provision(from.Provisioned, Record{
			Class:   scenario.Wireline,
			Address: from.Address,
			Listing: lineListing(from),
		})
	}
}

func (b *builder) addSector(sector Sector, entry scenario.Place, key string, owner scenario.ID, esn int) {
	id := SectorID(len(b.Sectors))
	sector.Switch = b.node(owner, entry, "switch", RoleSwitch)
	sector.Zone = b.zone(esn, entry, "esn")
	if first, taken := b.sectorByESRD[sector.ESRD]; taken {
		b.problems.Errorf(entry.Key(key), "%s: %v is already used at %v", key, sector.ESRD, b.sectorPlaces[first])
	} else {
		b.sectorByESRD[sector.ESRD] = id
	}
	b.Sectors = append(b.Sectors, sector)
	b.sectorPlaces = append(b.sectorPlaces, entry)
	b.Nodes[sector.Switch].Sectors = append(b.Nodes[sector.Switch].Sectors, id)
}

// provision completes a record with the latest sector's number, zone and carrier, and adds it if it is wanted.
func (b *builder) provision(wanted *bool, record Record) {
	sector := &b.Sectors[len(b.Sectors)-1]
	record.Number = sector.ESRD
	record.Zone = sector.Zone
	record.Carrier = b.Nodes[sector.Switch].Carrier
	record.DataProvider = record.Carrier
	if or(wanted, true) {
		b.records = append(b.records, record)
	}
}

// pools builds the ESRK pools, which follow the trunk groups in Groups. A sector uses the pool for its own zone, or
// else one for its zone's PSAP.
func (b *builder) pools() {
	taken := map[nanp.Number]scenario.Place{}
	for _, from := range b.file.ESRKPools {
		pool := &Pool{from.First.Number, b.zone(from.ESN, from.Place, "esn")}
		owner := b.node(from.Switch, from.Place, "switch", RoleSwitch)
		if !b.declare(from.ID, from.Key("id")) || pool.First == 0 {
			continue
		}
		if pool.First.Line()+from.Keys > 10_000 {
			b.problems.Errorf(from.Key("keys"), "keys: %d keys from %v run past the end of its exchange", from.Keys,
				pool.First)
			continue
		}
		for member := range int32(from.Keys) {
			key := pool.Key(member)
			if sector, is := b.sectorByESRD[key]; is {
				taken[key] = b.sectorPlaces[sector]
			}
			if first, is := taken[key]; is {
				b.problems.Errorf(from.Key("first"), "the pool includes %v, which is already used at %v", key, first)
			}
			taken[key] = from.Place
			b.records = append(b.records, Record{
				Number:       key,
				Zone:         pool.Zone,
				Carrier:      b.Nodes[owner].Carrier,
				DataProvider: b.Nodes[owner].Carrier,
				Class:        scenario.RoutingKey,
			})
		}
		id := GroupID(len(b.Groups))
		b.groupByID[string(from.ID)] = id
		b.Groups = append(b.Groups, Group{ID: string(from.ID), From: owner, Trunks: int32(from.Keys), Pool: pool})
		for _, served := range b.Nodes[owner].Sectors {
			sector := &b.Sectors[served]
			if !sector.Wireline &&
				(sector.Zone == pool.Zone || sector.Pool == 0 && b.Zones[sector.Zone].PSAP == b.Zones[pool.Zone].PSAP) {
				sector.Pool = id
			}
		}
	}
}

const defaultRadiusM = 1500

func (b *builder) site(from scenario.Sector) Site {
	switch {
	case from.Lat == nil && (from.Lon != nil || from.Class == scenario.WL2):
		b.problems.Errorf(from.Key("lat"), "lat is missing: a position needs the site's lat and lon")
	case from.Lon == nil && from.Lat != nil:
		b.problems.Errorf(from.Key("lon"), "lon is missing: a position needs the site's lat and lon")
	}
	b.Unplaced = b.Unplaced || from.Lat == nil
	site := Site{Lat: or(from.Lat, 0), Lon: or(from.Lon, 0), BeamDeg: 360, RadiusM: or(from.RadiusM, defaultRadiusM)}
	site.Placed = from.Lat != nil
	if from.Azimuth != nil {
		site.AzimuthDeg = *from.Azimuth
		site.BeamDeg = 120
	}
	return site
}

func (b *builder) sector(esrd scenario.Number, entry scenario.Place, key string) SectorID {
	sector, ok := b.sectorByESRD[esrd.Number]
	if !ok {
		b.problems.Errorf(entry.Key(key), "%s: no sector has the ESRD %v", key, esrd)
	}
	return sector
}
