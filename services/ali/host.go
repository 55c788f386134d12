// Package ali is one host of the location database.
package ali

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/replica"
)

const (
	lookedUp event.TimerKind = iota
	locationTimeout
	beat
)

// inquiry is the host's work on the latest bid for one PSAP trunk.
type inquiry struct {
	circuit        network.Circuit
	call           event.CallID
	step           event.Step
	bid            event.Bid
	pANI, callback nanp.Number
	// deliveredCallback is the callback number that came on the PSAP's trunk, if it had room for one.
	deliveredCallback nanp.Number
	record            *network.Record
	lookup            event.TimerID
	// identified is set once an MPC or a real-time update has turned an ESRK into the ESRD and callback number above.
	identified bool

	// locating runs while MPCs owe an answer to the request numbered locateStep.
	locating   event.TimerID
	locateStep event.Step
	locateDue  clock.Time
	// locateFlaw is set if that request is about another caller.
	locateFlaw event.Cause
	// silent has a bit for each MPC that has not answered; failure is the best reason so far.
	silent  uint64
	failure event.Cause
	// failureDetail has the MPC's own result code for that failure, if it gave one.
	failureDetail *event.Extra
	// lastPosition is the one that outside equipment was last given for the call. The twin's PSAPs keep their own.
	lastPosition event.Position
}

// isOutside reports whether the bid came from equipment that is not the twin's.
func (q *inquiry) isOutside() bool { return q.circuit.Group == 0 }

// Host answers PSAPs' bids and asks the carriers' MPCs for positions.
type Host struct {
	world   *event.World
	self    network.NodeID
	records replica.Replica
	// inquiries is indexed by group and member.
	inquiries [][]inquiry
	// bindings has the caller that each pANI stands for now. An entry is kept for reuse after its call has ended.
	bindings map[nanp.Number]*binding
	outages  event.Outages
	pair
}

// New starts as the active host if it is the first.
func New(world *event.World, self network.NodeID) *Host {
	h := &Host{
		world:     world,
		self:      self,
		records:   replica.New(world),
		bindings:  map[nanp.Number]*binding{},
		inquiries: make([][]inquiry, len(world.Net.Groups)),
	}
	h.joinPair()
	return h
}

func (h *Host) inquiry(circuit network.Circuit) *inquiry {
	group := &h.inquiries[circuit.Group]
	if *group == nil {
		*group = make([]inquiry, h.trunks(circuit.Group))
	}
	return &(*group)[circuit.Member]
}

// OutsideBids is how many bids a host can have in hand from equipment that is not the twin's. They stand for the
// members of no group.
const OutsideBids = 1024

func (h *Host) trunks(group network.GroupID) int32 {
	if group == 0 {
		return OutsideBids
	}
	return h.world.Net.Groups[group].Trunks
}

func (h *Host) timer(kind event.TimerKind, q *inquiry) event.Timer {
	return event.Timer{Owner: h.self, Kind: kind, Ref: q.circuit.Ref()}
}

// Handle takes one message.
func (h *Host) Handle(m *event.Message) {
	switch {
	case m.Kind == event.Fail || m.Kind == event.Restore:
		h.applyFault(m)
	case h.outages > 0:
	case m.Kind == event.Query && h.answers(m):
		h.query(m)
	case m.Kind == event.Located:
		h.located(m)
	case m.Kind == event.Bind:
		h.bind(m)
	case m.Kind == event.Unbind:
		h.unbind(m)
	case m.Kind == event.Heartbeat:
		h.heard(m)
	case m.Kind == event.Probed && m.Cause == event.NoCause:
		h.hear(m.From)
	case m.Kind == event.Update:
		h.records.Handle(m)
	}
}

func (h *Host) applyFault(m *event.Message) {
	h.records.Handle(m)
	h.outages.CountIf(m, network.Effect.Crashes)
	switch effect := m.Extra.Fault.Effect; {
	case m.Kind == event.Restore:
	case effect.Crashes():
		h.crash()
	case effect == network.Switchover && h.outages == 0:
		h.takeOver()
	}
}

// Wake takes one timer.
func (h *Host) Wake(timer event.Timer) {
	switch timer.Kind {
	case lookedUp:
		h.lookUp(h.inquiry(network.CircuitOf(timer.Ref)))
	case locationTimeout:
		h.endLocating(h.inquiry(network.CircuitOf(timer.Ref)), event.LocationTimeout)
	case beat:
		h.beat()
	}
}

// Census counts the bids in hand.
func (h *Host) Census() event.Census {
	census := event.Census{Down: h.outages > 0, Active: h.outages == 0 && (h.active || h.alternates)}
	for _, group := range h.inquiries {
		for i := range group {
			if group[i].lookup != 0 || group[i].locating != 0 {
				census.Pending++
			}
		}
	}
	return census
}

// crash forgets the open bids, and the callers of the calls in progress.
func (h *Host) crash() {
	for _, group := range h.inquiries {
		for i := range group {
			h.forget(&group[i])
		}
	}
	clear(h.bindings)
	h.standDown()
}

func (h *Host) forget(q *inquiry) {
	h.world.Cancel(&q.lookup)
	h.world.Cancel(&q.locating)
}

func (h *Host) query(m *event.Message) {
	q := h.inquiry(m.Circuit)
	if q.call != m.Call || m.Circuit.Group == 0 {
		h.forget(q)
		q.circuit = m.Circuit
		q.call = m.Call
		q.identified = false
		q.lastPosition = event.Position{}
	}
	q.step = m.Step
	q.bid = m.Bid
	if !q.identified {
		q.pANI = m.PANI
		q.deliveredCallback = m.Callback
	}
	switch delay := h.world.Net.Timers.ALILookup; {
	case delay == 0:
		h.lookUp(q)
	case q.lookup == 0:
		q.lookup = h.world.After(delay, h.timer(lookedUp, q))
	}
}

// lookUp sends the record at once; a position follows as a second display (BID-0028, section 2.1).
func (h *Host) lookUp(q *inquiry) {
	q.lookup = 0
	q.record = h.records.Lookup(q.pANI)
	if q.record == nil {
		q.record = h.world.Net.LineSide.Lookup(q.pANI)
	}
	if !q.identified {
		h.findCaller(q)
	}
	// A bid that finds a request to the MPCs still open waits for that one's answer.
	mayAsk := q.locating == 0
	switch {
	case q.record == nil:
		h.forget(q)
		h.respond(q, q.step, event.NoRecord).Cause = event.NoRecordCause(q.pANI)
	case q.record.Class == scenario.LineSide:
		h.respond(q, q.step, event.CarrierOnly).Cause = event.LineSide
	case q.record.Class == scenario.RoutingKey && q.identified:
		// An outside MPC has given a key as the ESRD, and would do so for as long as it was asked.
		h.respond(q, q.step, event.CarrierOnly).Cause = event.MalformedAnswer
	case q.record.Class == scenario.RoutingKey && mayAsk:
		h.locate(q, true)
	case q.record.Class != scenario.RoutingKey:
		h.respond(q, q.step, event.PhaseI).Cause = q.callerFlaw()
		// The call's own PSAP has made the first bid, so an outside bid during a call is a later one.
		isRebid := q.bid.Rebids > 0 || q.isOutside() && q.callback != 0
		if q.record.Class == scenario.WL2 && mayAsk && (h.world.Net.Profile == scenario.Bell || isRebid) {
			h.locate(q, false)
		}
	}
}

func (h *Host) respond(q *inquiry, step event.Step, shown event.Shown) *event.Message {
	response := h.world.Send(event.Response, h.self, h.world.Net.Groups[q.circuit.Group].To, q.call)
	response.Bid = q.bid
	response.Step = step
	response.Circuit = q.circuit
	response.Shown = shown
	response.PANI = q.pANI
	response.Callback = q.callback
	response.Record = q.record
	response.Host = h.self
	if q.isOutside() {
		response.Position = q.lastPosition
	}
	return response
}
