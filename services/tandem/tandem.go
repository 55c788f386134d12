// Package tandem is the selective router.
package tandem

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/event"
	"github.com/e911twin/e911twin/internal/network"
	"github.com/e911twin/e911twin/internal/scenario"
	"github.com/e911twin/e911twin/services/trunk"
)

// Tandem owns the routing table and the trunks to its mate and the PSAPs.
type Tandem struct {
	trunk.Board
	world *event.World
	table *network.Directory
}

// New starts with every trunk idle.
func New(world *event.World, self network.NodeID) *Tandem {
	return &Tandem{Board: trunk.NewBoard(world, self, nil), world: world, table: world.Net.Directory}
}

// Handle takes one message.
func (t *Tandem) Handle(m *event.Message) {
	if m.Kind != event.Setup {
		t.Board.Handle(m)
	} else if t.Accept(m) {
		t.route(m)
	}
}

// route finds the zone by the pANI, or else by the incoming group (BID-0028, section 3.1). The group's ESCO
// stands in for a number that did not arrive.
func (t *Tandem) route(m *event.Message) {
	pANI, callback, refused := t.Numbers(m)
	if refused {
		t.Release(m.Circuit, m.Call, event.DigitsRefused)
		return
	}
	group := &t.world.Net.Groups[m.Circuit.Group]
	routed := t.world.Report(event.Routed, m)
	routed.PANI, routed.Callback = cmp.Or(pANI, group.ESCO), callback
	if callback == 0 && group.ExpectsCallback {
		routed.Callback = group.ESCO
	}
	switch record := t.table.Lookup(pANI); {
	case record != nil:
		routed.Zone = record.Zone
	case group.Signalling == scenario.LineSideTrunk:
		routed.Zone, routed.Cause = group.DefaultZone, event.LineSide
	case pANI == 0:
		routed.Zone, routed.Cause = group.DefaultZone, event.MissingESRD
	default:
		routed.Zone, routed.Cause = group.DefaultZone, event.UnknownESRD
	}
}
