// Package trunk is the circuit supervision that switches, tandems and PSAPs have in common: hunting, set-up,
// release from either end, and outages. It follows ISUP; MF trunks do the same with tones and hook states.
package trunk

import (
	"github.com/e911twin/e911twin/internal/event"
	"github.com/e911twin/e911twin/internal/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// The board's timers. An element numbers its own from FirstOwnTimer.
const (
	outpulsed event.TimerKind = iota
	audit
	FirstOwnTimer
)

type state uint8

const (
	idle state = iota
	// seized has not had Progress yet.
	seized
	alerting
	answered
	// clearing waits for the far end to confirm, and cannot be hunted until it does.
	clearing
)

// end is this element's end of one trunk.
type end struct {
	state state
	// outages counts the faults that hold the trunk out of service.
	outages uint16
	step    event.Step
	call    event.CallID
	// upstream is the trunk that backward signals are passed on to.
	upstream network.Circuit
	// The digits wait here while they are outpulsed.
	outpulsing         event.TimerID
	pANI, callback     nanp.Number
	wireline, attended bool
}

func (e *end) inCall() bool { return e.state != idle && e.state != clearing }

// port is this element's end of one group.
type port struct {
	group    *network.Group
	id       network.GroupID
	peer     network.NodeID
	outgoing bool
	ends     []end
	// huntable holds an outgoing group's idle members that are in service.
	huntable     []int32
	outOfService int
}

// Board holds the ends of all trunks at one element.
type Board struct {
	world *event.World
	self  network.NodeID
	ports []port
	// freed, if set, hears of each incoming trunk as its call leaves it.
	freed func(network.Circuit)

	unconfirmed int
	auditTimer  event.TimerID
}

// NewBoard starts with every trunk idle.
func NewBoard(world *event.World, self network.NodeID, freed func(network.Circuit)) Board {
	b := Board{world: world, self: self, freed: freed}
	for _, id := range world.Net.Nodes[self].Ports {
		group := &world.Net.Groups[id]
		p := port{group: group, id: id, peer: group.From, ends: make([]end, group.Trunks)}
		if group.From == self {
			p.peer, p.outgoing, p.huntable = group.To, true, make([]int32, group.Trunks)
			for i := range p.huntable {
				p.huntable[i] = group.Trunks - 1 - int32(i)
			}
		}
		b.ports = append(b.ports, p)
	}
	return b
}

func (b *Board) port(id network.GroupID) *port {
	group := &b.world.Net.Groups[id]
	if group.From == b.self {
		return &b.ports[group.FromPort]
	}
	return &b.ports[group.ToPort]
}

func (b *Board) end(circuit network.Circuit) (*port, *end) {
	p := b.port(circuit.Group)
	return p, &p.ends[circuit.Member]
}

// signal queues a message about the call on a trunk.
func (b *Board) signal(kind event.Kind, to network.NodeID, circuit network.Circuit, e *end) *event.Message {
	m := b.world.Send(kind, b.self, to, e.call)
	m.Step, m.Circuit = e.step, circuit
	return m
}

// Handle takes every message that is the same for all elements with trunks.
func (b *Board) Handle(m *event.Message) {
	switch m.Kind {
	case event.Seize:
		b.Seize(m)
	case event.Progress:
		b.advance(m.Circuit, m.Call, alerting)
	case event.Answer:
		b.advance(m.Circuit, m.Call, answered)
	case event.Release:
		b.Release(m.Circuit, m.Call, m.Cause)
	case event.Clear, event.Reset:
		b.clearedByPeer(m)
	case event.Cleared:
		b.confirmed(m.Circuit)
	case event.Withdraw:
		b.withdraw(m)
	case event.Fail:
		b.fail(m.Group)
	case event.Restore:
		b.restore(m.Group)
	}
}

// Wake takes the board's timers.
func (b *Board) Wake(timer event.Timer) {
	if timer.Kind == audit {
		b.audit()
		return
	}
	circuit := network.CircuitOf(timer.Ref)
	p, e := b.end(circuit)
	e.outpulsing = 0
	b.sendSetup(p, circuit, e)
}

// Holds says whether a call is on a trunk.
func (b *Board) Holds(circuit network.Circuit, call event.CallID) bool {
	_, e := b.end(circuit)
	return e.call == call && e.inCall()
}

// Census counts the trunks of each group that starts or ends here.
func (b *Board) Census() event.Census {
	var census event.Census
	for i := range b.ports {
		p := &b.ports[i]
		count := event.GroupCensus{Group: p.id}
		for _, e := range p.ends {
			switch {
			case e.inCall():
				count.Busy++
			case e.outages > 0:
				count.OutOfService++
			case e.state == clearing:
				count.Clearing++
			}
		}
		if p.outgoing {
			// A trunk that was freed twice, or never, shows here.
			count.Unaccounted = len(p.ends) - count.Busy - count.OutOfService - count.Clearing - len(p.huntable)
		}
		census.Groups = append(census.Groups, count)
	}
	return census
}
