// Package tandem is the selective router. One that routes by location also plays the ESRP (see location.go).
package tandem

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services/alifeed"
	"github.com/e911twin/e911twin/services/replica"
	"github.com/e911twin/e911twin/services/trunk"
)

// Tandem owns the routing table and the trunks to its mate and the PSAPs.
type Tandem struct {
	board trunk.Board
	world *event.World
	table replica.Replica
	// hybridLink takes callback numbers to the ALI hosts. It is idle unless hybrid is set.
	hybridLink alifeed.Feed
	hybrid     bool
	// searches is nil unless the network routes by location. It is keyed by the trunk on which each call came.
	searches map[network.Circuit]*search
}

// New starts with every trunk idle.
func New(world *event.World, self network.NodeID) *Tandem {
	t := &Tandem{world: world, table: replica.New(world), hybridLink: alifeed.New(world, self)}
	t.hybrid = (world.Net.Hybrid || world.OutsideBids) && !world.Net.VoiceOnly
	var freed func(network.Circuit)
	if t.hybrid {
		freed = t.hybridLink.Unbind
	}
	if world.Net.RoutesByLocation() {
		t.searches = map[network.Circuit]*search{}
		freed = t.callLeft
	}
	t.board = trunk.NewBoard(world, self, freed)
	return t
}

// Handle takes one message.
func (t *Tandem) Handle(m *event.Message) {
	switch m.Kind {
	case event.Setup:
		if t.board.Accept(m) {
			t.route(m)
		}
	case event.Seize:
		circuit := t.board.Hunt(m)
		if t.hybrid {
			t.sendCallback(circuit, m)
		}
		if m.Extra != nil && !t.world.Net.VoiceOnly {
			t.registerForPSAP(circuit, m)
		}
	case event.RouteByLocation:
		t.startSearch(m)
	case event.Registered, event.Dereferenced, event.Mapping:
		t.continueSearch(m)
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
func (t *Tandem) Wake(timer event.Timer) {
	switch timer.Kind {
	case alifeed.UpdateDue:
		t.hybridLink.Wake(timer)
	case searchOverdue:
		t.searchOverdue(t.searches[network.CircuitOf(timer.Ref)])
	default:
		t.board.Wake(timer)
	}
}

// Census counts the tandem's trunks, and the calls that wait for a position or a mapping.
func (t *Tandem) Census() event.Census {
	census := t.board.Census()
	census.Pending = len(t.searches)
	return census
}

// updateLead is how long before a PSAP has the last digit the ALI hosts get the callback number. It is assumed.
const updateLead = 100 * clock.Millisecond

// sendCallback gives the ALI hosts the callback number of a call that has taken a trunk to a PSAP. They get it as
// the PSAP receives the call (BellSouth Wireless E9-1-1 guide, section 5.1), just ahead of its bid.
func (t *Tandem) sendCallback(circuit network.Circuit, seize *event.Message) {
	group := &t.world.Net.Groups[circuit.Group]
	if t.world.Net.Nodes[group.To].Role == network.RolePSAP {
		t.hybridLink.Bind(circuit, seize.PANI, seize, group.SetupTime(seize.PANI, seize.Callback)-updateLead)
	}
}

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
	case group.Signalling.IsLineSide():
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
