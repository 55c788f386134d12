package changeplan

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// mostInRevision keeps a revision of long records within one NATS message.
const mostInRevision = 500

type records = map[nanp.Number]network.Record

// recordChange takes some numbers from one set of records to another.
type recordChange struct {
	numbers   []nanp.Number
	old, next records
}

func (r recordChange) revisions() (revisions []*network.Revision) {
	for numbers := range slices.Chunk(r.numbers, mostInRevision) {
		revision := &network.Revision{}
		for _, number := range numbers {
			if record, exists := r.next[number]; exists {
				revision.Put = append(revision.Put, record)
			} else {
				revision.Removed = append(revision.Removed, number)
			}
		}
		revisions = append(revisions, revision)
	}
	return revisions
}

func (r recordChange) addTo(part *cutover.Part) {
	for _, revision := range r.revisions() {
		part.Changes = append(part.Changes, network.Change{Revision: revision})
	}
	for _, revision := range (recordChange{r.numbers, r.next, r.old}).revisions() {
		part.Undo = append(part.Undo, network.Change{Revision: revision})
	}
}

func (r recordChange) names() string {
	var names []string
	for _, number := range r.numbers {
		names = append(names, number.String())
	}
	return some(names)
}

// differingNumbers lists, in order, the numbers that have another record, or none, in one of two sets.
func differingNumbers(old, next records) []nanp.Number {
	numbers := slices.Concat(slices.Collect(maps.Keys(old)), slices.Collect(maps.Keys(next)))
	slices.Sort(numbers)
	return where(slices.Compact(numbers), func(number nanp.Number) bool {
		return !reflect.DeepEqual(old[number], next[number])
	})
}

// openingRecords replaces the joint network's own records with those of the old network.
func (c *Change) openingRecords() []*network.Revision {
	joint := records{}
	for _, record := range c.Joint.Directory.Records() {
		joint[record.Number] = record
	}
	return recordChange{differingNumbers(joint, c.from.records), joint, c.from.records}.revisions()
}

// intentChanges lists the keys of a sector's or a line's entry that change with its record.
func (c *Change) intentChanges(id network.SectorID) []difference {
	if line := int(id) - len(c.entries.sectors); line >= 0 {
		return c.entries.lines[line].with(withRecord)
	}
	return c.entries.sectors[id].with(withRecord)
}

func (c *Change) intentOf(id network.SectorID) network.SectorIntent {
	sector := c.to.ownSector[id]
	intent := network.SectorIntent{Sector: id, Zone: c.to.zone(sector.Zone), Phase2: sector.Phase2}
	if line := int(id) - len(c.entries.sectors); line >= 0 {
		intent.Line = c.entries.lines[line].next
	} else {
		intent.Site = c.entries.sectors[id].next
	}
	return intent
}

func (c *Change) isKept(id network.SectorID) bool {
	return c.from.ownSector[id] != nil && c.to.ownSector[id] != nil
}

func (c *Change) hasNewRecord(id network.SectorID) bool {
	number := c.Joint.Sectors[id].ESRD
	return !reflect.DeepEqual(c.from.records[number], c.to.records[number])
}

// stepsOfRecords adds new records before the tests, and removes old ones last. A record that is in use can be changed
// only under load, which is a step for each switch.
func (c *Change) stepsOfRecords() {
	c.ahead = recordChange{old: c.from.records, next: c.to.records}
	c.late = c.ahead
	others := c.ahead
	for _, number := range differingNumbers(c.from.records, c.to.records) {
		id, isSector := c.Joint.SectorOf(number)
		_, hasOld := c.from.records[number]
		_, hasNext := c.to.records[number]
		switch {
		case isSector && c.isKept(id):
			// It is changed with the other sectors of its switch.
		case !hasNext:
			c.late.numbers = append(c.late.numbers, number)
		case !hasOld || isSector && c.from.ownSector[id] == nil:
			c.ahead.numbers = append(c.ahead.numbers, number)
		default:
			others.numbers = append(others.numbers, number)
		}
	}
	if len(c.ahead.numbers) > 0 {
		c.add("Load the records of "+c.ahead.names(), "Delete them")
	}
	for _, id := range c.Joint.NodesOf(network.RoleSwitch) {
		c.stepOfSwitchRecords(id)
	}
	if len(others.numbers) > 0 {
		s := c.stepFor("records:other", changesRecords, "")
		others.addTo(&s.part)
		s.describe("Change the records of "+others.names(), "Load the old records")
	}
}

func (c *Change) stepOfSwitchRecords(owner network.NodeID) {
	sectors := c.sectorsWhere(func(id network.SectorID) bool {
		return c.isKept(id) && c.to.home(id).Switch == owner && (c.hasNewRecord(id) || len(c.intentChanges(id)) > 0)
	})
	if len(sectors) == 0 {
		return
	}
	var s *step
	changesPool := func(id network.SectorID) bool { return c.from.home(id).Pool != c.to.home(id).Pool }
	if slices.ContainsFunc(sectors, changesPool) {
		// A pool's keys route the call and the record says what is intended, so the two must change together.
		s = c.switchStep(owner)
	} else {
		s = c.stepFor("records:"+c.Joint.Nodes[owner].ID, changesRecords, "")
		s.owner = c.ownerOfSwitch(owner)
	}
	s.sectors = append(s.sectors, sectors...)
	s.altered = append(s.altered, sectors...)
	change := recordChange{old: c.from.records, next: c.to.records}
	var values []string
	for _, id := range sectors {
		change.numbers = append(change.numbers, c.Joint.Sectors[id].ESRD)
		if differences := c.intentChanges(id); len(differences) > 0 {
			values = append(values, fmt.Sprintf("%v: %s", c.Joint.Sectors[id].ESRD, textOf(differences, false)))
		}
		s.part.Retranslation.Intents = append(s.part.Retranslation.Intents, c.intentOf(id))
	}
	change.addTo(&s.part)
	do := "Change the records of " + change.names()
	if len(values) > 0 {
		do += " (" + some(values) + ")"
	}
	s.describe(do, "Load the old records")
}

// misrecorded checks each new or changed record against its sector. A changed one cannot be tested by a call until it
// is in use, and by then it would have misrouted callers.
func (c *Change) misrecorded() (findings []cutover.Finding) {
	for _, id := range c.to.sectors {
		if c.isKept(id) && !c.hasNewRecord(id) && len(c.intentChanges(id)) == 0 {
			continue
		}
		mistake, detail := c.proofread(c.to, id)
		if mistake == "" {
			continue
		}
		findings = append(findings, cutover.Finding{
			Carrier: c.Joint.Carriers[c.Joint.Nodes[c.to.home(id).Switch].Carrier].ID,
			Mistake: mistake,
			Subject: c.Joint.Sectors[id].ESRD.String(),
			Detail:  detail,
		})
	}
	return findings
}

// proofread returns no mistake if a side's record for a sector has the zone and class that its scenario intends.
func (c *Change) proofread(s *side, id network.SectorID) (_ cutover.Mistake, detail string) {
	sector := s.ownSector[id]
	number := c.Joint.Sectors[id].ESRD
	record, exists := s.records[number]
	zone := s.zone(sector.Zone)
	switch {
	case !exists:
		return cutover.MissingRecord, fmt.Sprintf("%v has no record, so its calls would be default routed", number)
	case record.Zone != zone:
		return cutover.WrongESN, fmt.Sprintf("the record of %v has ESN %d, and should have ESN %d", number,
			c.Joint.Zones[record.Zone].ESN, c.Joint.Zones[zone].ESN)
	case (record.Class == scenario.WL2) != sector.Phase2:
		return cutover.WrongDisplay, fmt.Sprintf("the record of %v has the class %v, and its sector has not", number,
			record.Class)
	}
	return "", ""
}

// untestable lists the sectors whose old records do not suit the new network, on which the first tests are made.
func (c *Change) untestable(tested *network.Network) []network.SectorID {
	return c.sectorsWhere(func(id network.SectorID) bool {
		intentChanges := len(c.intentChanges(id)) > 0
		if !c.isKept(id) || !c.hasNewRecord(id) && !intentChanges {
			return false
		}
		sector := &tested.Sectors[id]
		oldMistake, _ := c.proofread(c.from, id)
		return oldMistake != "" || !intentChanges ||
			c.from.records[sector.ESRD].Carrier != tested.Nodes[sector.Switch].Carrier ||
			sector.Phase2 && !c.to.ownSector[id].Phase2 ||
			!slices.Contains(c.to.esns, int(tested.Zones[sector.Zone].ESN)) ||
			!everyRouteDelivers(tested, sector.Switch, tested.Zones[sector.Zone])
	})
}

// rezones reports whether any sector gets another zone.
func (c *Change) rezones() bool {
	return slices.ContainsFunc(c.to.sectors, func(id network.SectorID) bool {
		return c.isKept(id) && c.from.zone(c.from.ownSector[id].Zone) != c.to.zone(c.to.ownSector[id].Zone)
	})
}

// preload finds the sectors of a move whose calls could be lost while their new records spread.
func (c *Change) preload(part *cutover.Part, before, after *network.Network) {
	var sectors []network.SectorID
	for _, intent := range part.Retranslation.Intents {
		old := before.Sectors[intent.Sector]
		next := after.Sectors[intent.Sector]
		if old.Zone == next.Zone || everyRouteDelivers(after, next.Switch, after.Zones[old.Zone]) &&
			everyRouteDelivers(before, old.Switch, before.Zones[next.Zone]) {
			continue
		}
		sectors = append(sectors, intent.Sector)
		part.Preloaded = append(part.Preloaded, cutover.Preloaded{Sector: intent.Sector, Old: old.Zone, New: next.Zone})
	}
	if len(sectors) > 0 {
		part.Actions = slices.Insert(part.Actions, 0, cutover.Action{
			Do: "Give the new records of " + c.sectorNames(sectors) + " to their new tandems alone, since the " +
				"old and the new tandems cannot deliver to each other's PSAPs",
			BackOut: "Give their old tandems the old records first",
		})
	}
}
