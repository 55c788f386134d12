package changeplan

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// removal takes away all that only the old network has, or is nil if there is nothing. The elements are stopped and
// the trunks cut, so a call that still depends on one fails.
func (c *Change) removal() *cutover.Part {
	part := &cutover.Part{RetestsPSAPs: true}
	describe := func(do, backOut string) {
		part.Actions = append(part.Actions, cutover.Action{Do: do, BackOut: backOut})
	}
	impair := func(impairment network.Impairment) {
		part.Changes = append(part.Changes, network.Change{Impairment: impairment})
		part.Undo = slices.Insert(part.Undo, 0, network.Change{Ends: true, Impairment: impairment})
	}
	for _, id := range c.groupsOnlyIn(c.from, c.to) {
		group := &c.Joint.Groups[id]
		isClosedBy := func(s *step) bool { return slices.Contains(s.part.Retranslation.Closed, id) }
		if !slices.ContainsFunc(c.steps, isClosedBy) {
			part.Retranslation.Closed = append(part.Retranslation.Closed, id)
		}
		if group.Trunks > 0 {
			impair(network.Impairment{Effect: network.Cut, Group: id, Trunks: group.Trunks})
		}
		describe("Disconnect "+group.ID+", once its last call has ended", "Connect it again")
	}
	part.Retranslation.Removed = c.nodesOnlyIn(c.from)
	for _, id := range part.Retranslation.Removed {
		node := &c.Joint.Nodes[id]
		impair(network.Impairment{Effect: network.Down, Node: id})
		describe(fmt.Sprintf("Shut down the %s %s", node.Role.Noun(), node.ID), "Start it again")
	}
	if pools := idsOf(c.entries.pools, isRemoved); len(pools) > 0 {
		describe("Give up the ESRKs of "+some(pools), "Take them back")
	}
	if zones := idsOf(c.entries.esns, isRemoved); len(zones) > 0 {
		describe("Retire "+some(zones), "Define them again")
	}
	if len(c.late.numbers) > 0 {
		c.late.addTo(part)
		describe("Delete the records of "+c.late.names(), "Load them again")
	}
	if len(part.Actions) == 0 {
		return nil
	}
	part.Retested = c.to.sectors
	return part
}
