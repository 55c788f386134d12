package changeplan

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// oldSuffix marks the old one of two trunk groups that have the same id. No id in a scenario has a space.
const oldSuffix = " (old)"

// entries are the two scenarios' lists, matched up.
type entries struct {
	tandems []match[scenario.Tandem]
	psaps   []match[scenario.PSAP]
	esns    []match[scenario.ESN]
	sectors []match[scenario.Sector]
	lines   []match[scenario.Line]
	pools   []match[scenario.ESRKPool]
	groups  []match[scenario.TrunkGroup]
}

func jointList[T any](matches []match[T]) []T {
	var list []T
	for i := range matches {
		list = append(list, matches[i].joint())
	}
	return list
}

// join writes the joint network's scenario. It routes as the old one does, as far as a scenario can say so.
func (c *Change) join() *scenario.File {
	from := &c.from.file
	to := &c.to.file
	whole := matchUp(c, topLevel, []scenario.File{*from}, []scenario.File{*to},
		func(*scenario.File) string { return "the network" })
	file := whole[0].joint()
	file.Records = nil
	file.Expect = nil
	file.FailureRates = nil
	file.Calls = slices.Concat(from.Calls, to.Calls)
	c.refuseTimedRecords()

	c.entries = entries{
		tandems: matchUp(c, "tandems", from.Tandems, to.Tandems, func(e *scenario.Tandem) string {
			return string(e.ID)
		}),
		psaps: matchUp(c, "psaps", from.PSAPs, to.PSAPs, func(e *scenario.PSAP) string { return string(e.ID) }),
		esns: matchUp(c, "esns", from.ESNs, to.ESNs,
			func(e *scenario.ESN) string { return "ESN " + strconv.Itoa(e.ESN) }),
		sectors: matchUp(c, "sectors", from.Sectors, to.Sectors,
			func(e *scenario.Sector) string { return e.ESRD.String() }),
		lines: matchUp(c, "lines", from.Lines, to.Lines, func(e *scenario.Line) string { return e.Number.String() }),
		pools: matchUp(c, "esrk_pools", from.ESRKPools, to.ESRKPools,
			func(e *scenario.ESRKPool) string { return string(e.ID) }),
		groups: matchUp(c, "trunk_groups", from.TrunkGroups, to.TrunkGroups,
			func(e *scenario.TrunkGroup) string { return string(e.ID) }),
	}
	file.ALIHosts = jointList(matchUp(c, "ali_hosts", from.ALIHosts, to.ALIHosts,
		func(e *scenario.ALIHost) string { return string(e.ID) }))
	file.ESNs = jointList(c.entries.esns)
	file.ESRKPools = jointList(c.entries.pools)
	c.joinCarriers(&file)
	c.joinTandemsAndPSAPs(&file)
	c.joinAreas(&file)
	c.joinSectors(&file)
	c.joinGroups(&file)
	c.joinSwitches(&file)
	c.joinFacilities(&file)
	c.joinFaults(&file)
	return &file
}

func (c *Change) refuseTimedRecords() {
	for _, entry := range slices.Concat(c.from.file.Records, c.to.file.Records) {
		if entry.At != nil {
			c.problems.Errorf(entry.Key("at"), "at: a cutover decides when records are loaded; leave the time out")
		}
	}
}

func (c *Change) joinCarriers(file *scenario.File) {
	carriers := matchUp(c, "carriers", c.from.file.Carriers, c.to.file.Carriers,
		func(e *scenario.Carrier) string { return string(e.ID) })
	file.Carriers = jointList(carriers)
	for i := range carriers {
		entry := &file.Carriers[i]
		entry.MPCs = union(entry.MPCs, carriers[i].last().MPCs)
		c.joinRoutingFix(entry, carriers[i])
	}
}

func union[T comparable](first, second []T) []T {
	all := slices.Clone(first)
	for _, item := range second {
		if !slices.Contains(all, item) {
			all = append(all, item)
		}
	}
	return all
}

// joinTandemsAndPSAPs gives new mates by steps alone, because a scenario cannot have the old pairs beside the new.
func (c *Change) joinTandemsAndPSAPs(file *scenario.File) {
	file.Tandems = jointList(c.entries.tandems)
	file.PSAPs = jointList(c.entries.psaps)
	file.Later = &scenario.Later{}
	for i, tandem := range c.entries.tandems {
		if tandem.old == nil {
			file.Tandems[i].Mate = ""
		}
		later := tandem.last()
		later.Mate = ""
		file.Later.Tandems = append(file.Later.Tandems, later)
	}
	for _, psap := range c.entries.psaps {
		file.Later.PSAPs = append(file.Later.PSAPs, psap.last())
	}
}

// joinSectors keeps the old traffic off the new sectors.
func (c *Change) joinSectors(file *scenario.File) {
	file.Sectors = jointList(c.entries.sectors)
	for i, sector := range c.entries.sectors {
		if sector.old == nil {
			file.Sectors[i].Weight = new(0.0)
		} else if file.Sectors[i].Lat == nil {
			// A site that loses its coordinates needs them for as long as it has Phase II.
			file.Sectors[i].Lat = sector.old.Lat
			file.Sectors[i].Lon = sector.old.Lon
		}
	}
	file.Lines = jointList(c.entries.lines)
	for i, line := range c.entries.lines {
		if line.old == nil {
			file.Lines[i].Weight = new(0.0)
		}
	}
}

// joinGroups lists the old groups and then the new. A tandem hunts its groups to one place in that order, so a group
// that must come after a new one is rebuilt too.
func (c *Change) joinGroups(file *scenario.File) {
	indexOf := map[scenario.ID]int{}
	for i, group := range c.entries.groups {
		indexOf[scenario.ID(group.id)] = i
	}
	type ends struct{ from, to scenario.ID }
	lastIndex := map[ends]int{}
	var added []scenario.TrunkGroup
	for _, entry := range c.to.file.TrunkGroups {
		index := indexOf[entry.ID]
		group := &c.entries.groups[index]
		way := ends{entry.From, entry.To}
		fromTandem := slices.ContainsFunc(c.to.file.Tandems, func(t scenario.Tandem) bool { return t.ID == entry.From })
		if group.old != nil && len(group.differences) == 0 && fromTandem && index < lastIndex[way] {
			group.differences = append(group.differences, difference{key: "place in the hunt", treatment: rebuilt})
		}
		if group.old != nil && !slices.Equal(c.from.facilitiesOf(entry.ID), c.to.facilitiesOf(entry.ID)) {
			group.differences = append(group.differences, difference{key: "facilities", treatment: rebuilt})
		}
		if len(group.differences) > 0 {
			c.from.renamed[entry.ID] = entry.ID + oldSuffix
		}
		if group.old == nil || len(group.differences) > 0 {
			added = append(added, entry)
			index = len(c.entries.groups)
		}
		lastIndex[way] = index
	}
	file.TrunkGroups = slices.Concat(c.from.file.TrunkGroups, added)
	for i := range c.from.file.TrunkGroups {
		file.TrunkGroups[i].ID = c.from.jointID(file.TrunkGroups[i].ID)
	}
}

// facilitiesOf lists the facilities that name an element or a group, in order of id.
func (s *side) facilitiesOf(id scenario.ID) (facilities []scenario.ID) {
	for _, facility := range s.file.Facilities {
		if slices.Contains(facility.Carries, id) {
			facilities = append(facilities, facility.ID)
		}
	}
	slices.Sort(facilities)
	return facilities
}

func (s *side) jointIDs(ids []scenario.ID) (renamed []scenario.ID) {
	for _, id := range ids {
		renamed = append(renamed, s.jointID(id))
	}
	return renamed
}

func (c *Change) joinSwitches(file *scenario.File) {
	switches := matchUp(c, "switches", c.from.file.Switches, c.to.file.Switches,
		func(e *scenario.Switch) string { return string(e.ID) })
	file.Switches = jointList(switches)
	for i := range c.from.file.Switches {
		file.Switches[i].Routes = c.from.jointIDs(file.Switches[i].Routes)
	}
}

// joinFacilities has each facility carry all that it does on either side. A trunk group that changes facility is
// rebuilt, but an element or a link cannot be in two places.
func (c *Change) joinFacilities(file *scenario.File) {
	file.Facilities = slices.Clone(c.from.file.Facilities)
	for i := range file.Facilities {
		file.Facilities[i].Carries = c.from.jointIDs(file.Facilities[i].Carries)
	}
	for _, next := range c.to.file.Facilities {
		index := slices.IndexFunc(file.Facilities, func(f scenario.Facility) bool { return f.ID == next.ID })
		if index >= 0 {
			// It goes to the end, since it may now carry a new facility, which must come before it.
			old := file.Facilities[index]
			file.Facilities = slices.Delete(file.Facilities, index, index+1)
			next.Carries = union(old.Carries, next.Carries)
			next.Links = unionByValue(old.Links, next.Links)
		}
		file.Facilities = append(file.Facilities, next)
	}
	file.Facilities = carriedFirst(file.Facilities)
	c.noteFacilities()
}

// carriedFirst puts each facility after those that it carries, as a scenario must. Any that carry one another in a
// circle are left for the builder to refuse.
func carriedFirst(waiting []scenario.Facility) (ordered []scenario.Facility) {
	isReady := func(f scenario.Facility) bool {
		return !slices.ContainsFunc(waiting, func(other scenario.Facility) bool {
			return slices.Contains(f.Carries, other.ID)
		})
	}
	for len(waiting) > 0 {
		next := max(0, slices.IndexFunc(waiting, isReady))
		ordered = append(ordered, waiting[next])
		waiting = slices.Delete(waiting, next, next+1)
	}
	return ordered
}

func (c *Change) noteFacilities() {
	var changed []string
	for _, facility := range slices.Concat(c.from.file.Facilities, c.to.file.Facilities) {
		if !containsValue(c.from.file.Facilities, facility) || !containsValue(c.to.file.Facilities, facility) {
			changed = union(changed, []string{string(facility.ID)})
		}
	}
	if len(changed) > 0 {
		c.add(fmt.Sprintf("Have %s carry the new equipment and links beside the old", some(changed)), "")
	}
}

func containsValue[T any](list []T, item T) bool {
	return slices.ContainsFunc(list, func(other T) bool {
		return isSame(reflect.ValueOf(other), reflect.ValueOf(item))
	})
}

func unionByValue[T any](first, second []T) []T {
	return slices.Concat(first, slices.DeleteFunc(slices.Clone(second), func(item T) bool {
		return containsValue(first, item)
	}))
}

// joinFaults takes the faults of both scenarios, and one that both have only once. A surge or a redial storm is part
// of its own scenario's load.
func (c *Change) joinFaults(file *scenario.File) {
	old := slices.Clone(c.from.file.Faults)
	for i := range old {
		old[i].Down = c.from.jointID(old[i].Down)
		old[i].Cut = c.from.jointID(old[i].Cut)
	}
	file.Faults = slices.DeleteFunc(unionByValue(old, c.to.file.Faults), func(fault scenario.Fault) bool {
		return fault.Surge != "" || fault.RedialStorm != ""
	})
}
