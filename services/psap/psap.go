// Package psap is the answering point: its queue, its positions and its screens.
package psap

import (
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/trunk"
)

const (
	pickUp = trunk.FirstOwnTimer + iota
	wrappedUp
	shiftChange
	bidTimeout
	equipmentOverdue
	pingDue
	positionOverdue
)

// line is the call on one incoming trunk.
type line struct {
	circuit network.Circuit
	call    event.CallID
	// The numbers as the trunk delivered them.
	pANI, callback nanp.Number

	present, queued, answered bool
	// attended is set while the call waits for a real person to pick it up.
	attended bool
	// seat is the position that rings or talks, counted from one.
	seat    int32
	ringing event.TimerID

	bid      event.Bid
	bidStep  event.Step
	bidTimer event.TimerID
	// awaitsRecord and locatedStep keep a second host's answer to the same bid off the screen.
	awaitsRecord bool
	locatedStep  event.Step
	// shown is what the screen has now, which a rebid must not take away.
	shown shown
	// conveyed is nil unless the INVITE had the caller's position, or references to it.
	conveyed *conveyed
}

func (l *line) has(call event.CallID) bool { return l.call == call && l.present }

// PSAP owns the positions and the queue.
type PSAP struct {
	board  trunk.Board
	world  *event.World
	self   network.NodeID
	config *network.PSAP
	name   draw.Key
	// equipment is nil unless an outside system takes the calls in place of the floor.
	equipment *equipment
	// lines has an entry for each incoming trunk.
	lines       []line
	groups      []network.Group
	evacuations event.Outages
	outages     event.Outages
	callbacks   callbacks
	floor
}

// New starts with every position free.
func New(world *event.World, self network.NodeID) *PSAP {
	node := &world.Net.Nodes[self]
	p := &PSAP{
		world:  world,
		self:   self,
		config: node.PSAP,
		groups: world.Net.Groups,
		name:   draw.Key(0).Named(node.ID),
		floor:  newFloor(node.PSAP),
	}
	if later := world.Net.Later; later != nil && later.Nodes[self].PSAP.MostPositions() > p.seats {
		p.floor = newFloor(later.Nodes[self].PSAP)
	}
	p.board = trunk.NewBoard(world, self, p.callLeft)
	p.callbacks.seats = map[event.CallID]int32{}
	p.lines = make([]line, node.Ends)
	if world.OutsideEquipment && p.config.Equipment != nil {
		p.connectEquipment()
	}
	return p
}

func (p *PSAP) line(circuit network.Circuit) *line {
	return &p.lines[p.groups[circuit.Group].ToEnd+circuit.Member]
}

func (p *PSAP) timer(kind event.TimerKind, ref uint64) event.Timer {
	return event.Timer{Owner: p.self, Kind: kind, Ref: ref}
}

// Handle takes one message.
func (p *PSAP) Handle(m *event.Message) {
	switch m.Kind {
	case event.Setup:
		p.receive(m)
	case event.FromEquipment:
		p.fromEquipment(m)
	case event.BidALI:
		p.startBid(m)
	case event.PickUp:
		p.pickUp(m)
	case event.Response:
		p.show(m)
	case event.Dereferenced:
		p.dereferenced(m)
	case event.CallBack:
		p.addCallback(m.Call)
	case event.EndCallBack:
		p.endCallback(m.Call)
	case event.Fail, event.Restore:
		p.outages.CountIf(m, network.Effect.Crashes)
		p.evacuations.Count(m, network.Evacuated)
		p.reconfigure(m)
		p.board.Handle(m)
	default:
		p.board.Handle(m)
	}
	p.serveQueue()
}

// Wake takes one timer.
func (p *PSAP) Wake(timer event.Timer) {
	switch timer.Kind {
	case pickUp:
		p.answer(p.line(network.CircuitOf(timer.Ref)))
	case wrappedUp:
		p.freeSeats = append(p.freeSeats, int32(timer.Ref))
	case shiftChange:
		p.shiftTimer = 0
	case equipmentOverdue:
		p.equipmentOverdue(p.line(network.CircuitOf(timer.Ref)))
	case pingDue:
		p.ping()
	case bidTimeout:
		p.retryBid(p.line(network.CircuitOf(timer.Ref)))
	case positionOverdue:
		p.askNextServer(p.line(network.CircuitOf(timer.Ref)), event.LocationServerFailed)
	default:
		p.board.Wake(timer)
	}
	p.serveQueue()
}

// Census counts what the PSAP holds.
func (p *PSAP) Census() event.Census {
	census := p.board.Census()
	census.BusyPositions = p.busySeats()
	census.Queued = len(p.queue)
	if p.equipment != nil {
		p.countEquipmentCalls(&census)
	}
	return census
}

func (p *PSAP) receive(m *event.Message) {
	if !p.board.Accept(m) {
		return
	}
	l := p.line(m.Circuit)
	*l = line{}
	l.circuit = m.Circuit
	l.call = m.Call
	l.present = true
	l.attended = m.Attended
	l.pANI, l.callback, _ = p.board.Numbers(m)
	if m.Extra != nil && m.Extra.Location != nil {
		l.conveyed = &conveyed{Location: m.Extra.Location}
	}
	if p.equipment != nil && p.evacuations == 0 {
		p.offerToEquipment(l, m.Step)
		return
	}
	if positions, _ := p.shift(); positions == 0 || p.evacuations > 0 {
		p.board.Release(m.Circuit, m.Call, event.PSAPClosed)
		return
	}
	p.board.Alert(m.Circuit, m.Call)
	p.world.Report(event.Ringing, m).Queued = !p.hasRoom()
	p.enqueue(l)
}

// callLeft frees whatever the call held here, however it ended.
func (p *PSAP) callLeft(circuit network.Circuit) {
	l := p.line(circuit)
	l.present = false
	if p.equipment != nil {
		p.withdrawOffer(l)
	}
	p.world.Cancel(&l.ringing)
	p.world.Cancel(&l.bidTimer)
	if l.conveyed != nil {
		p.world.Cancel(&l.conveyed.positionTimer)
	}
	p.vacate(l)
}
