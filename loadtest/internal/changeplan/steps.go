package changeplan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// rank is the usual order of steps: make room, move the traffic into it, and only then take room away.
type rank uint8

const (
	makesRoom rank = iota
	changesAreas
	movesSwitch
	movesZone
	changesRecords
	startsLocating
	startsFixes
	takesRoom
)

// step is the smallest piece of a change that a plan can place.
type step struct {
	// id is the one that is printed. A plan may also name it by any of aliases.
	id      string
	aliases []string
	// owner names the PSAP or the carrier that it is for, if any. A wave may list that, and then has all of its steps.
	owner string
	rank  rank
	// Steps with the same rank and batch make one wave, unless the plan places them. Those with no batch stand alone.
	batch string
	part  cutover.Part
	// sectors are those whose calls it sends another way, and altered those of them that it changes one by one.
	sectors, altered []network.SectorID
}

// An owner is one of these and an id.
const (
	psapPrefix    = "psap:"
	carrierPrefix = "carrier:"
)

func (s *step) describe(do, backOut string) {
	s.part.Actions = append(s.part.Actions, cutover.Action{Step: s.id, Do: do, BackOut: backOut})
}

// add describes something that is put in place before the tests.
func (c *Change) add(do, backOut string) {
	c.additions = append(c.additions, cutover.Action{Do: do, BackOut: backOut})
}

// stepFor finds the step with an id, or else starts one.
func (c *Change) stepFor(id string, of rank, batch string) *step {
	index := slices.IndexFunc(c.steps, func(s *step) bool { return s.id == id })
	if index >= 0 {
		return c.steps[index]
	}
	c.steps = append(c.steps, &step{id: id, rank: of, batch: batch})
	return c.steps[len(c.steps)-1]
}

// sharedBatch puts all the steps of a rank in one wave.
const sharedBatch = "all"

func (c *Change) findSteps() {
	settings := c.additions
	c.additions = nil
	c.describeAdditions()
	c.additions = append(c.additions, settings...)
	c.stepsOfTandemGroups()
	c.stepsOfTandems()
	c.stepsOfPSAPs()
	c.stepOfALIHosts()
	c.stepOfLocationServers()
	c.stepOfAreas()
	c.stepsOfCarriers()
	c.stepsOfSwitches()
	c.stepsOfSectors()
	c.stepsOfZones()
	c.stepsOfRecords()
	slices.SortStableFunc(c.steps, func(a, b *step) int { return cmp.Compare(a.rank, b.rank) })
}

func (c *Change) describeAdditions() {
	for _, id := range c.nodesOnlyIn(c.to) {
		node := &c.Joint.Nodes[id]
		text := fmt.Sprintf("Add the %s %s", node.Role.Noun(), node.ID)
		if node.Role == network.RoleECRF && node.URL == "" {
			text += ", with " + areasText(node.Boundaries)
		}
		if node.Role == network.RoleLocationServer {
			text += fmt.Sprintf(", with a reference_life of %v", node.ReferenceLife)
		}
		c.add(text, "Remove it")
	}
	for _, group := range c.entries.groups {
		if group.next == nil || group.old != nil && len(group.differences) == 0 {
			continue
		}
		entry := group.next
		text := fmt.Sprintf("Build %s, out of service: %s, %v, from %s to %s", entry.ID,
			textfmt.Plural(entry.Trunks, "trunk"), entry.Signalling, entry.From, entry.To)
		if group.old != nil {
			text += fmt.Sprintf(". It replaces %s%s, with a change of %s", entry.ID, oldSuffix,
				textOf(withoutImplied(group.differences), false))
		}
		c.add(text, "Remove it")
	}
	if pools := idsOf(c.entries.pools, isAdded); len(pools) > 0 {
		c.add("Add the ESRKs of "+some(pools), "Remove them")
	}
	if zones := idsOf(c.entries.esns, isAdded); len(zones) > 0 {
		c.add("Define "+some(zones), "Remove the definitions")
	}
}

// withoutImplied leaves out a group's area codes if its signalling changes, since they then follow from that.
func withoutImplied(differences []difference) []difference {
	if !slices.ContainsFunc(differences, func(d difference) bool { return d.key == "signalling" }) {
		return differences
	}
	return where(differences, func(d difference) bool { return d.key != "npa" && d.key != "npds" })
}

func isAdded(hasOld, _ bool) bool { return !hasOld }

func isRemoved(_, hasNext bool) bool { return !hasNext }

func idsOf[T any](matches []match[T], chosen func(hasOld, hasNext bool) bool) (ids []string) {
	for _, m := range matches {
		if chosen(m.old != nil, m.next != nil) {
			ids = append(ids, m.id)
		}
	}
	return ids
}

// groupsOnlyIn lists the trunk groups that one side has and the other lacks, in the joint network's order.
func (c *Change) groupsOnlyIn(one, other *side) (groups []network.GroupID) {
	shared := map[network.GroupID]bool{}
	for own := range other.file.TrunkGroups {
		shared[other.group(network.GroupID(own+1))] = true
	}
	for own := range one.file.TrunkGroups {
		if id := one.group(network.GroupID(own + 1)); !shared[id] {
			groups = append(groups, id)
		}
	}
	return groups
}

func (c *Change) groupNames(groups []network.GroupID) (names []string) {
	for _, id := range groups {
		names = append(names, c.Joint.Groups[id].ID)
	}
	return names
}

func (c *Change) trunksIn(groups []network.GroupID) (trunks int32) {
	for _, id := range groups {
		trunks += c.Joint.Groups[id].Trunks
	}
	return trunks
}

func where[T any](all []T, chosen func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !chosen(item) })
}

// stepsOfTandemGroups makes a step for each pair of ends that gets new groups. It closes the old groups between them.
// Other old groups stay in service until the removal.
func (c *Change) stepsOfTandemGroups() {
	added := c.groupsOnlyIn(c.to, c.from)
	removed := c.groupsOnlyIn(c.from, c.to)
	for _, first := range added {
		group := &c.Joint.Groups[first]
		hasSameEnds := func(id network.GroupID) bool {
			return c.Joint.Groups[id].From == group.From && c.Joint.Groups[id].To == group.To
		}
		opened := where(added, hasSameEnds)
		if c.Joint.Nodes[group.From].Role != network.RoleTandem || opened[0] != first {
			continue
		}
		closed := where(removed, hasSameEnds)
		order := makesRoom
		if c.trunksIn(opened) < c.trunksIn(closed) {
			order = takesRoom
		}
		s := c.stepFor(group.ID, order, sharedBatch)
		if far := &c.Joint.Nodes[group.To]; far.Role == network.RolePSAP {
			s.owner = psapPrefix + far.ID
		}
		if s.owner != "" && group.Signalling.IsSIP() && c.to.net.RoutesByLocation() {
			// PSAPs go over to SIP one at a time.
			s.batch = s.owner
		}
		s.aliases = c.groupNames(slices.Concat(opened, closed))
		s.swapGroups(opened, closed)
		names := textfmt.And(c.groupNames(opened))
		if len(closed) == 0 {
			s.describe("Put "+names+" in service", "Drain and withhold "+names)
			continue
		}
		old := textfmt.And(c.groupNames(closed))
		s.describe(fmt.Sprintf("Put %s in service, and drain %s", names, old), "Put "+old+" back in service")
	}
}

func (s *step) swapGroups(opened, closed []network.GroupID) {
	s.part.New = opened
	s.part.Retranslation.Opened = opened
	s.part.Retranslation.Closed = closed
}

// reconfigure has a part tell an element to take its later settings.
func reconfigure(part *cutover.Part, id network.NodeID) {
	impairment := network.Impairment{Effect: network.Reconfigured, Node: id}
	part.Changes = append(part.Changes, network.Change{Impairment: impairment})
	part.Undo = append(part.Undo, network.Change{Ends: true, Impairment: impairment})
}

func (c *Change) stepOfSettings(name string, order rank, differences []difference) *step {
	id, _ := c.Joint.NodeNamed(name)
	s := c.stepFor(name, order, sharedBatch)
	s.part.Retranslation.Reconfigured = []network.NodeID{id}
	reconfigure(&s.part, id)
	s.describe(fmt.Sprintf("At %s, change %s", name, textOf(differences, false)), "Change "+textOf(differences, true))
	return s
}

// rankOfTandem has a tandem start to route by location once the trunks and the records are in place. A new mate
// makes room, and cannot wait for that.
func rankOfTandem(tandem match[scenario.Tandem]) rank {
	if tandem.next.RoutesBy == scenario.ByLocation && tandem.old.Mate == tandem.next.Mate {
		return startsLocating
	}
	return makesRoom
}

func (c *Change) stepsOfTandems() {
	for _, tandem := range c.entries.tandems {
		var s *step
		switch differences := tandem.with(atMove); {
		case len(differences) > 0:
			s = c.stepOfSettings(tandem.id, rankOfTandem(tandem), differences)
		case tandem.old == nil && tandem.next.Mate != "":
			s = c.stepFor(tandem.id, makesRoom, sharedBatch)
			s.describe(fmt.Sprintf("Make %s the mate of %s", tandem.next.Mate, tandem.id), "Leave it with no mate")
		default:
			continue
		}
		id, _ := c.Joint.NodeNamed(tandem.id)
		mate, _ := c.Joint.NodeNamed(string(tandem.next.Mate))
		s.part.Retranslation.Pairings = []network.Pairing{{Tandem: id, Mate: mate}}
	}
}

func (c *Change) stepsOfPSAPs() {
	for _, psap := range c.entries.psaps {
		differences := psap.with(atMove)
		if len(differences) == 0 {
			continue
		}
		id, _ := c.Joint.NodeNamed(psap.id)
		order := makesRoom
		if c.Joint.Later.Nodes[id].PSAP.MostPositions() < c.Joint.Nodes[id].PSAP.MostPositions() {
			order = takesRoom
		}
		c.stepOfSettings(psap.id, order, differences).owner = psapPrefix + psap.id
	}
}

func (c *Change) stepOfALIHosts() {
	old := c.from.activeHost()
	next := c.to.activeHost()
	if old == next || old == 0 || next == 0 {
		return
	}
	s := c.stepFor(c.Joint.Nodes[next].ID, makesRoom, sharedBatch)
	s.part.Changes = []network.Change{{Impairment: network.Impairment{Effect: network.Switchover, Node: next}}}
	s.part.Undo = []network.Change{{Impairment: network.Impairment{Effect: network.Switchover, Node: old}}}
	s.describe("Make "+s.id+" the active ALI host", "Make "+c.Joint.Nodes[old].ID+" active again")
}

func (c *Change) switchStep(id network.NodeID) *step {
	s := c.stepFor(c.Joint.Nodes[id].ID, movesSwitch, "")
	s.owner = c.ownerOfSwitch(id)
	return s
}

func (c *Change) ownerOfSwitch(id network.NodeID) string {
	return carrierPrefix + c.Joint.Carriers[c.Joint.Nodes[id].Carrier].ID
}

func (c *Change) stepsOfSwitches() {
	added := c.groupsOnlyIn(c.to, c.from)
	removed := c.groupsOnlyIn(c.from, c.to)
	for _, id := range where(c.Joint.NodesOf(network.RoleSwitch), c.to.has) {
		startsHere := func(group network.GroupID) bool { return c.Joint.Groups[group].From == id }
		opened := where(added, startsHere)
		routes := c.to.hunt(id)
		oldRoutes := c.from.hunt(id)
		if len(opened) == 0 && slices.Equal(routes, oldRoutes) {
			continue
		}
		s := c.switchStep(id)
		s.aliases = c.groupNames(opened)
		s.swapGroups(opened, where(removed, startsHere))
		s.part.Retranslation.Hunts = []network.SwitchHunt{{Switch: id, Routes: routes}}
		s.sectors = c.sectorsWhere(func(sector network.SectorID) bool { return c.to.home(sector).Switch == id })
		do := fmt.Sprintf("Have %s hunt %s", s.id, strings.Join(c.groupNames(routes), ", then "))
		if closed := s.part.Retranslation.Closed; len(closed) > 0 {
			do += "; drain " + textfmt.And(c.groupNames(closed))
		}
		backOut := "Have it hunt " + strings.Join(c.groupNames(oldRoutes), ", then ")
		if len(oldRoutes) == 0 {
			backOut = "Drain and withhold its routes"
		}
		s.describe(do, backOut)
	}
}

func (c *Change) sectorsWhere(chosen func(network.SectorID) bool) (sectors []network.SectorID) {
	for id := range network.SectorID(len(c.Joint.Sectors)) {
		if chosen(id) {
			sectors = append(sectors, id)
		}
	}
	return sectors
}

func (c *Change) sectorNames(sectors []network.SectorID) string {
	var names []string
	for _, id := range sectors {
		names = append(names, c.Joint.Sectors[id].ESRD.String())
	}
	return some(names)
}

// stepsOfSectors opens, closes and moves sectors, each in the step of the switch that gets it or loses it for good.
func (c *Change) stepsOfSectors() {
	type way struct{ old, next network.NodeID }
	var ways []way
	sectorsBy := map[way][]network.SectorID{}
	for _, id := range c.sectorsWhere(func(id network.SectorID) bool { return c.from.home(id) != c.to.home(id) }) {
		key := way{c.from.home(id).Switch, c.to.home(id).Switch}
		ways = union(ways, []way{key})
		sectorsBy[key] = append(sectorsBy[key], id)
	}
	for _, key := range ways {
		sectors := sectorsBy[key]
		s := c.switchStep(cmp.Or(key.next, key.old))
		s.sectors = append(s.sectors, sectors...)
		s.altered = append(s.altered, sectors...)
		for _, id := range sectors {
			s.part.Retranslation.Homes = append(s.part.Retranslation.Homes, c.to.home(id))
		}
		names := c.sectorNames(sectors)
		switch old := c.Joint.Nodes[key.old].ID; {
		case key.old == 0:
			s.describe(fmt.Sprintf("Put %s in service on %s", names, s.id), "Take them out of service")
		case key.next == 0:
			s.describe("Take "+names+" out of service", "Put them back on "+old)
		case key.old == key.next:
			s.describe("Change the ESRK pool of "+names, "Change it back")
		default:
			s.describe(fmt.Sprintf("Move %s from %s to %s", names, old, s.id), "Move them back to "+old)
		}
	}
}

func (c *Change) stepsOfZones() {
	for _, entry := range c.entries.esns {
		differences := entry.with(atMove)
		if len(differences) == 0 {
			continue
		}
		esn := network.ESN(entry.next.ESN)
		own := network.ZoneID(slices.Index(c.to.esns, entry.next.ESN))
		id := c.to.zone(own)
		next := c.to.net.Zones[own]
		zone := c.Joint.Zones[id]
		zone.PSAP = c.to.node(next.PSAP)
		zone.Home = c.to.node(next.Home)
		for agency, psap := range next.Agencies {
			zone.Agencies[agency] = c.to.node(psap)
		}
		s := c.stepFor(fmt.Sprintf("esn:%d", esn), movesZone, fmt.Sprint(zone.PSAP, zone.Home))
		s.aliases = []string{fmt.Sprint(esn)}
		s.part.Retranslation.Zones = []network.ZoneChange{{ID: id, Zone: zone}}
		s.sectors = c.sectorsWhere(func(sector network.SectorID) bool {
			site := c.to.ownSector[sector]
			return site != nil && site.Zone == own
		})
		s.describe(fmt.Sprintf("For %s, change %s", entry.id, textOf(differences, false)),
			"Change "+textOf(differences, true))
	}
}

// opening makes the joint network behave as the old one.
func (c *Change) opening() network.Retranslation {
	opening := network.Retranslation{Closed: c.groupsOnlyIn(c.to, c.from)}
	opening.ECRFs, _ = c.replaced(ecrfsOf)
	opening.LocationServers, _ = c.replaced(locationServersOf)
	for id, sector := range c.Joint.Sectors {
		home := c.from.home(network.SectorID(id))
		if home.Switch != sector.Switch || home.Pool != sector.Pool {
			opening.Homes = append(opening.Homes, home)
		}
	}
	return opening
}
