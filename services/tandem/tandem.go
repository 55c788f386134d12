// Package tandem is the selective router.
package tandem

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/services/replica"
	"github.com/e911twin/e911twin/services/trunk"
)

// Tandem owns the routing table and the trunks to its mate and the PSAPs.
type Tandem struct {
	trunk.Board
	world *event.World
	table replica.Replica
}

// New starts with every trunk idle.
func New(world *event.World, self network.NodeID) *Tandem {
	t := &Tandem{world: world, table: replica.New(world)}
	t.Board = trunk.NewBoard(world, self, trunk.Office{Take: t.take})
	return t
}

func (t *Tandem) take(m *event.Message) {
	switch m.Kind {
	case event.Setup:
		if t.Accept(m) {
			t.route(m)
		}
	case event.Update, event.Fail, event.Restore:
		t.table.Handle(m)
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
	routed.PANI = cmp.Or(pANI, group.ESCO)
	routed.Callback = callback
	if callback == 0 && group.ExpectsCallback {
		routed.Callback = group.ESCO
	}
	switch record := t.table.Lookup(pANI); {
	case record != nil:
		routed.Zone = record.Zone
	case group.Signalling == scenario.LineSideTrunk:
		routed.Zone = group.DefaultZone
		routed.Cause = event.LineSide
	case pANI == 0:
		routed.Zone = group.DefaultZone
		routed.Cause = event.MissingESRD
	default:
		routed.Zone = group.DefaultZone
		routed.Cause = event.UnknownESRD
	}
}
