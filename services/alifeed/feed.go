// Package alifeed is the sending end of a data link to the ALI hosts, for the callback numbers that a trunk has no room
// for. A tandem's feed is the hybrid link of the Ontario trial and of BellSouth's WLS911. A switch's is the carrier's
// real-time Phase I update (BellSouth Wireless E9-1-1 guide, sections 3.3.2 and A.6.2).
package alifeed

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/trunk"
)

// UpdateDue is the kind of a Feed's timers. Its element passes them to Wake.
const UpdateDue = trunk.FirstOwnTimer

// update is one call's numbers. The zero value is none.
type update struct {
	pANI, callback nanp.Number
	handset        event.Handset
	// due runs until the update is sent.
	due event.TimerID
}

// Feed tells every ALI host of a call's numbers, and of its end. Nothing is acknowledged or sent again.
type Feed struct {
	world *event.World
	self  network.NodeID
	// calls is indexed by the group and member of the trunk or ESRK that each call holds. A group's slice is made
	// when it is first needed.
	calls [][]update
}

// New starts with no call bound.
func New(world *event.World, self network.NodeID) Feed { return Feed{world: world, self: self} }

// Bind tells the hosts, after a delay, that pANI stands for the caller in a request, who now holds the circuit. It
// does nothing if there is no callback number.
func (f *Feed) Bind(circuit network.Circuit, pANI nanp.Number, request *event.Message, delay clock.Time) {
	if pANI == 0 || request.Callback == 0 {
		return
	}
	if f.calls == nil {
		f.calls = make([][]update, len(f.world.Net.Groups))
	}
	if f.calls[circuit.Group] == nil {
		f.calls[circuit.Group] = make([]update, f.world.Net.Groups[circuit.Group].Trunks)
	}
	u := &f.calls[circuit.Group][circuit.Member]
	u.pANI = pANI
	u.callback = request.Callback
	u.handset = request.Bid.Handset
	if delay > 0 {
		u.due = f.world.After(delay, event.Timer{Owner: f.self, Kind: UpdateDue, Ref: circuit.Ref()})
	} else {
		f.send(event.Bind, circuit, u)
	}
}

// Wake sends an update whose delay is over.
func (f *Feed) Wake(timer event.Timer) {
	circuit := network.CircuitOf(timer.Ref)
	u := &f.calls[circuit.Group][circuit.Member]
	u.due = 0
	f.send(event.Bind, circuit, u)
}

func (f *Feed) send(kind event.Kind, circuit network.Circuit, u *update) {
	for _, host := range f.world.Net.ALIHosts {
		m := f.world.Send(kind, f.self, host, u.handset.Call)
		m.Circuit = circuit
		m.PANI = u.pANI
		m.Callback = u.callback
		m.Bid.Handset = u.handset
	}
}

// Unbind tells the hosts that the call has left a circuit, if they were told of it.
func (f *Feed) Unbind(circuit network.Circuit) {
	if f.calls == nil || f.calls[circuit.Group] == nil {
		return
	}
	u := &f.calls[circuit.Group][circuit.Member]
	if u.pANI != 0 && u.due == 0 {
		f.send(event.Unbind, circuit, u)
	}
	f.world.Cancel(&u.due)
	u.pANI = 0
}
