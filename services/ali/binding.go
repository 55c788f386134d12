package ali

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// bindingLife is how long a host keeps a callback number if the end of its call is never reported. It is assumed.
const bindingLife = clock.Hour

// binding is the part of a pANI's record that a tandem or a carrier updates during a call (see package alifeed).
// A record has room for one caller, so a second call on the pANI overwrites the first (BellSouth Wireless E9-1-1
// guide, section 5.1).
type binding struct {
	// callback is zero while no call is in progress.
	callback nanp.Number
	// circuits are those that the call holds at the senders of its updates. A transfer holds two for a while.
	circuits []network.Circuit
	// fromCarrier is set by a real-time update, which also names the sector.
	fromCarrier bool
	handset     event.Handset
	expires     clock.Time
	// outsideBids counts the bids for this call from outside equipment, of which all but the first are rebids.
	outsideBids uint16
	// position is the last one that those bids were given.
	position event.Position
}

// bindingFor is the call in progress on a pANI, or nil.
func (h *Host) bindingFor(pANI nanp.Number) *binding {
	if b := h.bindings[pANI]; b != nil && b.callback != 0 && h.world.Now < b.expires {
		return b
	}
	return nil
}

func (h *Host) bind(m *event.Message) {
	b := h.bindings[m.PANI]
	if b == nil {
		b = &binding{}
		h.bindings[m.PANI] = b
	}
	if b.callback == 0 || b.handset.Call != m.Call {
		*b = binding{callback: m.Callback, circuits: b.circuits[:0], handset: m.Bid.Handset}
	}
	if h.world.Net.Nodes[m.From].Role == network.RoleSwitch {
		// The carrier has the real number, where the tandem may have only an ESCO.
		b.callback = m.Callback
		b.fromCarrier = true
	}
	if !slices.Contains(b.circuits, m.Circuit) {
		b.circuits = append(b.circuits, m.Circuit)
	}
	b.expires = h.world.Now + bindingLife
}

// unbind clears the record once its call has left every circuit, unless another call has overwritten it.
func (h *Host) unbind(m *event.Message) {
	b := h.bindings[m.PANI]
	if b == nil || b.handset.Call != m.Call {
		return
	}
	if i := slices.Index(b.circuits, m.Circuit); i >= 0 {
		b.circuits = slices.Delete(b.circuits, i, i+1)
	}
	if len(b.circuits) == 0 {
		b.callback = 0
	}
}

// findCaller gives an inquiry the caller that its record holds now, unless the trunk delivered the callback number.
// For an ESRK, the carrier's update also names the sector, whose record then takes the place of the key's.
func (h *Host) findCaller(q *inquiry) {
	isKey := q.record != nil && q.record.Class == scenario.RoutingKey
	q.callback = q.deliveredCallback
	if q.callback != 0 && !isKey {
		return
	}
	b := h.bindingFor(q.pANI)
	if b == nil || isKey && !b.fromCarrier {
		return
	}
	q.callback = b.callback
	q.bid.Handset = b.handset
	if q.isOutside() {
		q.bid.Rebids = b.outsideBids
		q.lastPosition = b.position
		b.outsideBids++
	}
	if isKey {
		q.identified = true
		q.pANI = h.world.Net.Sectors[b.handset.Sector].ESRD
		q.record = h.records.Lookup(q.pANI)
	}
}

// keepPosition saves a position for the next outside bid on the same call, which comes as a new inquiry.
func (h *Host) keepPosition(q *inquiry, position event.Position) {
	if b := h.bindingFor(q.pANI); b != nil && b.handset.Call == q.bid.Handset.Call {
		b.position = position
	}
}

// callerFlaw is what is wrong with the caller on an inquiry's display, if anything. A real host could not tell that it
// shows another caller. The twin can, and counts it, but puts nothing on the screen.
func (q *inquiry) callerFlaw() event.Cause {
	switch {
	case q.callback == 0 && q.record.Class != scenario.Wireline:
		return event.NoCallback
	case q.bid.Handset.Call.Number() != q.call.Number() && !q.isOutside():
		return event.AnotherCaller
	default:
		return event.NoCause
	}
}
