// Package mpc is one node of a carrier's mobile positioning centre.
package mpc

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// request is a Locate that waits for its fix.
type request struct {
	host    network.NodeID
	step    event.Step
	call    event.CallID
	circuit network.Circuit
	bid     event.Bid
	cause   event.Cause
	// forRouting is set if it wants the early position.
	forRouting bool
	timer      event.TimerID
}

// binding is the caller that an ESRK stands for.
type binding struct {
	callback nanp.Number
	handset  event.Handset
}

// Node answers location requests. A fix depends on the call alone, so redundant nodes agree.
type Node struct {
	world   *event.World
	self    network.NodeID
	carrier *network.Carrier
	outages event.Outages
	// defects are the faults that spoil its answers. asked counts the heartbeats, so that each gets a random draw of
	// its own.
	defects  event.Impairments
	asked    uint64
	requests []request
	free     []int
	// bindings has the caller behind each ESRK in use.
	bindings map[nanp.Number]binding
}

// New starts with no request open.
func New(world *event.World, self network.NodeID) *Node {
	return &Node{
		world:    world,
		self:     self,
		bindings: map[nanp.Number]binding{},
		carrier:  &world.Net.Carriers[world.Net.Nodes[self].Carrier],
	}
}

// Handle takes one message.
func (n *Node) Handle(m *event.Message) {
	switch {
	case m.Kind == event.Locate:
		n.consider(m)
	case m.Kind == event.Fail || m.Kind == event.Restore:
		n.applyFault(m)
	case m.Kind == event.Probe:
		n.world.Reply(event.Probed, m).Cause = n.defect(m)
	case n.outages > 0:
	case m.Kind == event.Bind:
		n.bindings[m.PANI] = binding{m.Callback, m.Bid.Handset}
	case m.Kind == event.Unbind:
		delete(n.bindings, m.PANI)
	}
}

func (n *Node) consider(request *event.Message) {
	switch {
	case n.outages > 0:
		// A node that is down refuses the connection, which the ALI host sees at once.
		n.answerNow(request).Cause = event.MPCUnreachable
	case len(n.defects) > 0 && n.spoils(request):
	case request.Bid.Identify:
		n.identify(request)
	case request.Callback == 0 || network.IsESCO(request.Callback):
		n.answerNow(request).Cause = event.UnknownSubscriber
	default:
		n.locate(request)
	}
}

func (n *Node) answerNow(m *event.Message) *event.Message {
	located := n.world.Reply(event.Located, m)
	located.Bid.Identify = m.Bid.Identify
	return located
}

// identify stands in for the part of J-STD-036's E2 interface that MLP lacks: given an ESRK, it answers with the
// callback number and the cell.
func (n *Node) identify(m *event.Message) {
	located := n.answerNow(m)
	if caller, known := n.bindings[m.PANI]; known {
		located.PANI = n.world.Net.Sectors[caller.handset.Sector].ESRD
		located.Callback = caller.callback
	} else {
		located.Cause = event.UnknownSubscriber
	}
}

// Wake answers a request whose fix is ready.
func (n *Node) Wake(timer event.Timer) { n.answer(int(timer.Ref)) }

// Census counts the open requests.
func (n *Node) Census() event.Census {
	return event.Census{Pending: len(n.requests) - len(n.free), Down: n.outages > 0}
}

func (n *Node) crash() {
	clear(n.bindings)
	for slot := range n.requests {
		if r := &n.requests[slot]; r.timer != 0 {
			n.world.Cancel(&r.timer)
			r.cause = event.MPCUnreachable
			n.answer(slot)
		}
	}
}

// fixKey is the key for the random draws of one fix. Each attempt and each rebid has its own.
func fixKey(world *event.World, call event.CallID, bid *event.Bid) draw.Key {
	return world.Key(call).For(draw.FixTime).Nth(uint64(call.Redials())<<16 | uint64(bid.Rebids))
}

// outsideHandset is the handset meant by a request that began with outside equipment: that of the call in progress
// with its callback number, or else one made up for the request.
func (n *Node) outsideHandset(m *event.Message) event.Handset {
	handset := m.Bid.Handset
	for _, b := range n.bindings {
		if b.callback == m.Callback && b.handset.Call > handset.Call {
			handset = b.handset
		}
	}
	handset.Call = cmp.Or(handset.Call, m.Call)
	return handset
}

func (n *Node) locate(m *event.Message) {
	slot := len(n.requests)
	if last := len(n.free) - 1; last >= 0 {
		slot = n.free[last]
		n.free = n.free[:last]
	} else {
		n.requests = append(n.requests, request{})
	}
	r := &n.requests[slot]
	r.host = m.From
	r.step = m.Step
	r.call = m.Call
	r.circuit = m.Circuit
	r.cause = event.NoCause
	r.bid = m.Bid

	if r.bid.Handset.Call == 0 {
		r.bid.Handset = n.outsideHandset(m)
	}
	r.forRouting = m.Extra != nil && m.Location().Purpose == event.ForRouting
	var wait clock.Time
	if r.forRouting {
		wait = n.startRoutingFix(r, m.Location().Deadline)
	} else {
		wait = n.startFix(r)
	}
	if wait <= 0 {
		n.answer(slot)
		return
	}
	r.timer = n.world.After(wait, event.Timer{Owner: n.self, Ref: uint64(slot)})
}

// startFix decides whether a Phase II position will be found, and returns the time until the answer.
func (n *Node) startFix(r *request) clock.Time {
	handset := &r.bid.Handset
	key := fixKey(n.world, handset.Call, &r.bid)
	wait := n.carrier.FixTime.Draw(key, draw.FixTime)
	if r.bid.Rebids == 0 {
		// The first fix began when the call was dialled, and is kept for a PSAP that asks later.
		wait -= n.world.Now - handset.Dialled
	}
	if wait >= network.LocationTimer || key.Chance(draw.FixFailure, n.carrier.FixFailure) ||
		n.world.Net.Unplaced && n.unplaced(handset.Sector) {
		wait = min(wait, network.LocationTimer)
		r.cause = event.PositionFailure
	}
	return wait
}

func (n *Node) answer(slot int) {
	r := &n.requests[slot]
	r.timer = 0
	n.free = append(n.free, slot)
	located := n.world.Send(event.Located, n.self, r.host, r.call)
	located.Step = r.step
	located.Circuit = r.circuit
	located.Cause = r.cause
	switch {
	case r.cause != event.NoCause:
	case r.forRouting:
		located.Position = RoutingPosition(n.world, n.carrier, r.bid.Handset)
	case n.world.Coordinates:
		located.Position = n.fix(r)
	}
}

func (n *Node) fix(r *request) event.Position {
	key := fixKey(n.world, r.bid.Handset.Call, &r.bid)
	var age clock.Time
	if r.bid.Rebids == 0 {
		age = n.carrier.FixTime.Draw(key, draw.FixTime)
	} else {
		age = n.world.Now - r.bid.Handset.Dialled
	}
	truth := Whereabouts(n.world, r.bid.Handset.Call, r.bid.Handset, age)
	return measure(truth, n.carrier.Positioning, key.For(draw.FixError))
}
