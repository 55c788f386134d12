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
	board trunk.Board
	world *event.World
	table replica.Replica
}

// New starts with every trunk idle.
func New(world *event.World, self network.NodeID) *Tandem {
	return &Tandem{board: trunk.NewBoard(world, self, nil), world: world, table: replica.New(world)}
}

// Handle takes one message.
func (t *Tandem) Handle(m *event.Message) {
	switch m.Kind {
	case event.Setup:
		if t.board.Accept(m) {
			t.route(m)
		}
	case event.Update:
		t.table.Handle(m)
	case event.Fail, event.Restore:
		t.table.Handle(m)
		t.board.Handle(m)
	default:
		t.board.Handle(m)
	}
}

// Wake takes one timer.
func (t *Tandem) Wake(timer event.Timer) { t.board.Wake(timer) }

// Census counts the tandem's trunks.
func (t *Tandem) Census() event.Census { return t.board.Census() }

// route finds the zone by the pANI, or else by the incoming group (BID-0028, section 3.1). The group's ESCO
// stands in for a number that did not arrive.
func (t *Tandem) route(m *event.Message) {
	pANI, callback, refused := t.board.Numbers(m)
	if refused {
		t.board.Release(m.Circuit, m.Call, event.DigitsRefused)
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
