package changeplan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// side is the network before the change, or the one after.
type side struct {
	net *network.Network
	// file is its scenario, with every default written out that depends on the rest of the scenario. Those could
	// differ between the sides unseen, or come out otherwise in the joint network.
	file scenario.File
	// esns and numbers name its zones and sectors, by their ids in net. Both sides name an implied one alike.
	esns    []int
	numbers []nanp.Number
	// renamed has the ids that its rebuilt trunk groups have in the joint network.
	renamed map[scenario.ID]scenario.ID

	// joint is the joint network, and sectors has the id there of each of its own.
	joint   *network.Network
	sectors []network.SectorID
	// ownSector undoes that.
	ownSector map[network.SectorID]*network.Sector
	records   map[nanp.Number]network.Record
}

// impliedNames numbers the zones and sectors that scenarios imply, so that the same one matches on both sides.
type impliedNames struct {
	nets    []*network.Network
	esns    map[string]int
	numbers map[string]nanp.Number
	lastESN int
	last    nanp.Number
}

func (n *impliedNames) esn(key string) int {
	for n.esns[key] == 0 {
		n.lastESN++
		isListed := func(net *network.Network) bool {
			return slices.ContainsFunc(net.Scenario.ESNs, func(e scenario.ESN) bool { return e.ESN == n.lastESN })
		}
		if !slices.ContainsFunc(n.nets, isListed) {
			n.esns[key] = n.lastESN
		}
	}
	return n.esns[key]
}

func (n *impliedNames) number(key string) nanp.Number {
	for n.numbers[key] == 0 {
		n.last++
		isListed := func(net *network.Network) bool {
			id, exists := net.SectorOf(n.last)
			return exists && !net.Sectors[id].Implied
		}
		if !slices.ContainsFunc(n.nets, isListed) {
			n.numbers[key] = n.last
		}
	}
	return n.numbers[key]
}

func sidesOf(from, to *network.Network) (before, after *side) {
	names := &impliedNames{
		nets:    []*network.Network{from, to},
		esns:    map[string]int{},
		numbers: map[string]nanp.Number{},
		last:    nanp.New(555, 511, 0),
	}
	before = newSide(from, names)
	return before, newSide(to, names)
}

func newSide(net *network.Network, names *impliedNames) *side {
	s := &side{net: net, file: *net.Scenario, renamed: map[scenario.ID]scenario.ID{}}
	s.writeOutElements()
	s.writeOutZones(names)
	s.writeOutSectors(names)
	s.writeOutGroups()
	return s
}

func (s *side) idOf(node network.NodeID) scenario.ID {
	if node == 0 {
		return ""
	}
	return scenario.ID(s.net.Nodes[node].ID)
}

// nodeNamed is the element that this side has by a name, or else the node that stands for none.
func (s *side) nodeNamed(name string) *network.Node {
	id, _ := s.net.NodeNamed(name)
	return &s.net.Nodes[id]
}

func (s *side) writeOutElements() {
	s.file.Tandems = slices.Clone(s.file.Tandems)
	for i := range s.file.Tandems {
		id, _ := s.net.NodeNamed(string(s.file.Tandems[i].ID))
		s.file.Tandems[i].Mate = s.idOf(s.net.Nodes[id].Mate)
	}
	s.file.Carriers = slices.DeleteFunc(s.file.AllCarriers(), func(carrier scenario.Carrier) bool {
		_, isSwitch := s.net.NodeNamed(string(carrier.ID))
		return isSwitch
	})
	for i := range s.file.Carriers {
		s.file.Carriers[i].RoutingFix = withoutAvailability(s.file.Carriers[i].RoutingFix)
	}
	s.file.ECRFs = s.file.AllECRFs()
	s.file.LocationServers = s.file.AllLocationServers()
	s.file.Switches = slices.Clone(s.file.Switches)
	for i := range s.file.Switches {
		entry := &s.file.Switches[i]
		entry.Serves = nil
		if entry.Carrier == entry.ID {
			entry.Carrier = ""
		}
	}
}

func (s *side) writeOutZones(names *impliedNames) {
	s.file.ESNs = slices.Clone(s.file.ESNs)
	s.esns = []int{0}
	impliedFor := map[network.NodeID]int{}
	for i, zone := range s.net.Zones[1:] {
		if i >= len(s.file.ESNs) {
			impliedFor[zone.PSAP]++
			esn := names.esn(fmt.Sprint(s.idOf(zone.PSAP), " ", impliedFor[zone.PSAP]))
			s.file.ESNs = append(s.file.ESNs, scenario.ESN{Place: s.file.Place, ESN: esn, PSAP: s.idOf(zone.PSAP)})
		}
		s.file.ESNs[i].Tandem = s.idOf(zone.Home)
		s.esns = append(s.esns, s.file.ESNs[i].ESN)
	}
}

func (s *side) writeOutSectors(names *impliedNames) {
	s.file.Sectors = slices.Clone(s.file.Sectors)
	seen := map[string]int{}
	for _, sector := range s.net.Sectors {
		if !sector.Implied {
			s.numbers = append(s.numbers, sector.ESRD)
			continue
		}
		key := fmt.Sprintf("%s %d", s.idOf(sector.Switch), s.esns[sector.Zone])
		seen[key]++
		number := names.number(fmt.Sprint(key, " ", seen[key]))
		s.numbers = append(s.numbers, number)
		s.file.Sectors = append(s.file.Sectors, scenario.Sector{
			Place:  s.file.Place,
			ESRD:   scenario.Number{Number: number},
			Switch: s.idOf(sector.Switch),
			ESN:    s.esns[sector.Zone],
			Weight: new(sector.Weight),
		})
	}
}

func (s *side) writeOutGroups() {
	// No number has this area code, so only signalling with room for all ten digits can carry it.
	const unusedNPA = 999
	s.file.TrunkGroups = slices.Clone(s.file.TrunkGroups)
	for i := range s.file.TrunkGroups {
		entry := &s.file.TrunkGroups[i]
		group := &s.net.Groups[i+1]
		entry.Signalling = new(group.Signalling)
		entry.DefaultESN = s.esns[group.DefaultZone]
		if group.Signalling.Family() == scenario.FamilyMF && !group.Expected.KeepsNPA(unusedNPA) {
			entry.NPA = group.Expected.NPA
			entry.NPDs = slices.DeleteFunc(slices.Clone(group.Expected.NPDs[:]), func(npa int) bool { return npa == 0 })
		}
	}
}

// jointID is what an element, a group or a facility of this side is called in the joint network.
func (s *side) jointID(id scenario.ID) scenario.ID { return cmp.Or(s.renamed[id], id) }

// locate finds this side's sectors and records in the joint network.
func (s *side) locate(joint *network.Network) {
	s.joint = joint
	s.ownSector = map[network.SectorID]*network.Sector{}
	for own, number := range s.numbers {
		id, _ := joint.SectorOf(number)
		s.sectors = append(s.sectors, id)
		s.ownSector[id] = &s.net.Sectors[own]
	}
	s.records = map[nanp.Number]network.Record{}
	for _, record := range s.net.Directory.Records() {
		if own, isSector := s.net.SectorOf(record.Number); isSector {
			record.Number = s.numbers[own]
		}
		record.Zone = s.zone(record.Zone)
		record.Carrier = s.carrier(record.Carrier)
		record.DataProvider = s.carrier(record.DataProvider)
		s.records[record.Number] = record
	}
}

// node, group, zone and carrier turn this side's ids into the joint network's. None stays none.
func (s *side) node(own network.NodeID) network.NodeID {
	id, _ := s.joint.NodeNamed(string(s.idOf(own)))
	return id
}

func (s *side) group(own network.GroupID) network.GroupID {
	id, _ := s.joint.GroupNamed(string(s.jointID(scenario.ID(s.net.Groups[own].ID))))
	return id
}

func (s *side) zone(own network.ZoneID) network.ZoneID {
	id, _ := s.joint.ZoneOf(network.ESN(s.esns[own]))
	return id
}

func (s *side) carrier(own network.CarrierID) network.CarrierID {
	id, _ := s.joint.CarrierNamed(s.net.Carriers[own].ID)
	return id
}

// home is where a sector of the joint network is on this side. It has no switch if this side lacks the sector.
func (s *side) home(id network.SectorID) network.SectorHome {
	sector := s.ownSector[id]
	if sector == nil {
		return network.SectorHome{Sector: id}
	}
	return network.SectorHome{Sector: id, Switch: s.node(sector.Switch), Pool: s.group(sector.Pool)}
}

// hunt is the routes that a switch of the joint network has on this side.
func (s *side) hunt(id network.NodeID) (routes []network.GroupID) {
	own, _ := s.net.NodeNamed(s.joint.Nodes[id].ID)
	for _, route := range s.net.Hunt(s.net.Nodes[own].FirstRoute) {
		routes = append(routes, s.group(route))
	}
	return routes
}

func (s *side) has(id network.NodeID) bool {
	_, exists := s.net.NodeNamed(s.joint.Nodes[id].ID)
	return exists
}

// activeHost is the ALI host that starts as the active one, or none.
func (s *side) activeHost() network.NodeID {
	if len(s.net.ALIHosts) == 0 {
		return 0
	}
	return s.node(s.net.ALIHosts[0])
}

// nodesOnlyIn lists the elements that one side has and the other lacks.
func (c *Change) nodesOnlyIn(one *side) []network.NodeID {
	return slices.DeleteFunc(c.Joint.Elements(), func(id network.NodeID) bool {
		return !one.has(id) || c.from.has(id) && c.to.has(id)
	})
}
