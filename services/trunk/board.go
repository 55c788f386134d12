// Package trunk is the circuit supervision that switches, tandems and PSAPs have in common: hunting, set-up,
// release from either end, and outages. It follows ISUP; MF trunks do the same with tones and hook states.
// A SIP group's trunks are its sessions, and sip.go has what they do differently.
package trunk

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// The board's timers. An element numbers its own from FirstOwnTimer.
const (
	outpulsed event.TimerKind = iota
	audit
	inviteUnanswered
	optionsDue
	optionsUnanswered
	FirstOwnTimer
)

type state uint8

const (
	idle state = iota
	// seized has sent or received a Setup, and no Progress yet.
	seized
	alerting
	answered
	// clearing waits for the far end to confirm, and cannot be hunted until it does.
	clearing
)

// end is this element's end of one trunk. It is kept to one cache line, which matters in a large network.
type end struct {
	circuit network.Circuit
	peer    network.NodeID
	// port indexes the board's ports.
	port int32

	call event.CallID
	step event.Step
	// upstream indexes the end that backward signals are passed on to, or is negative.
	upstream int32
	// The digits wait here while they are outpulsed. On a SIP group the timer then waits for a response.
	outpulsing         event.TimerID
	pANI, callback     nanp.Number
	wireline, attended bool

	outgoing, isSIP bool
	state           state
	// outages counts the faults that hold the trunk out of service.
	outages uint16
}

func (e *end) inCall() bool { return e.state != idle && e.state != clearing }

// port is this element's end of one group.
type port struct {
	group *network.Group
	id    network.GroupID
	ends  []end
	// huntable holds an outgoing group's idle members that are in service.
	huntable     []int32
	outOfService int
	// withheld is set while maintenance keeps the group out of the hunt.
	withheld bool
	// unsignalled counts the faults that have stopped the group's SS7 signalling.
	unsignalled uint16
	// unreachable is set while time-outs keep a SIP group out of the hunt.
	unreachable bool
	// sip is nil unless the group is SIP.
	sip *sipPort
}

// Board holds the ends of all trunks at one element.
type Board struct {
	world  *event.World
	self   network.NodeID
	groups []network.Group
	ports  []port
	ends   []end
	// freed, if set, is called for each trunk as its call leaves it.
	freed func(network.Circuit)

	// unconfirmed counts the trunks in the clearing state. While there are any, auditTimer runs.
	unconfirmed int
	auditTimer  event.TimerID
	// overdue is set from the first audit until every release has been confirmed.
	overdue bool
}

// NewBoard starts with every trunk idle. The function freed may be nil; otherwise it is called for each trunk as its
// call leaves it, however the call ended.
func NewBoard(world *event.World, self network.NodeID, freed func(network.Circuit)) Board {
	node := &world.Net.Nodes[self]
	b := Board{
		world:  world,
		self:   self,
		groups: world.Net.Groups,
		ports:  make([]port, len(node.Ports)),
		ends:   make([]end, node.Ends),
		freed:  freed,
	}
	rest := b.ends
	for i, id := range node.Ports {
		p := &b.ports[i]
		group := &b.groups[id]
		*p = port{group: group, id: id, ends: rest[:group.Trunks]}
		rest = rest[group.Trunks:]
		if group.Signalling.IsSIP() {
			p.sip = &sipPort{sessions: make([]session, group.Trunks)}
		}
		for member := range group.Trunks {
			e := &p.ends[member]
			e.port = int32(i)
			e.circuit = network.Circuit{Group: id, Member: member}
			e.peer = group.From
			e.isSIP = group.Signalling.IsSIP()
			if group.From == self {
				e.peer = group.To
				e.outgoing = true
				p.huntable = append(p.huntable, group.Trunks-1-member)
			}
		}
	}
	b.scheduleOptions()
	return b
}

func (b *Board) port(id network.GroupID) *port {
	group := &b.groups[id]
	index := group.ToPort
	if group.From == b.self {
		index = group.FromPort
	}
	return &b.ports[index]
}

func (b *Board) end(circuit network.Circuit) *end { return &b.ends[b.index(circuit)] }

// incoming is a quicker form of end, for a trunk that is known to end here.
func (b *Board) incoming(circuit network.Circuit) *end {
	return &b.ends[b.groups[circuit.Group].ToEnd+circuit.Member]
}

func (b *Board) index(circuit network.Circuit) int32 {
	group := &b.groups[circuit.Group]
	first := group.ToEnd
	if group.From == b.self {
		first = group.FromEnd
	}
	return first + circuit.Member
}

// signal queues a message about the call on a trunk.
func (b *Board) signal(kind event.Kind, to network.NodeID, e *end) *event.Message {
	m := b.world.Send(kind, b.self, to, e.call)
	m.Step = e.step
	m.Circuit = e.circuit
	return m
}

// Handle takes the messages about trunks that are the same at every element, and ignores the rest. An element passes it
// whatever it does not handle itself.
func (b *Board) Handle(m *event.Message) {
	switch m.Kind {
	case event.Seize:
		b.Hunt(m)
	case event.Progress:
		b.relay(m, alerting)
	case event.Answer:
		b.relay(m, answered)
	case event.Release:
		b.release(m.Circuit, m.Call, m.Cause, m.Extra)
	case event.Clear, event.Reset, event.Bye:
		b.clearedByPeer(m)
	case event.Cleared, event.ByeOK:
		b.confirmed(m)
	case event.Trying:
		b.heardResponse(m)
	case event.Options:
		b.answerOptions(m)
	case event.OptionsOK:
		b.optionsAnswered(m)
	case event.SendSignal:
		b.sendSignal(m)
	case event.Withdraw:
		b.withdraw(m)
	case event.Fail:
		b.fail(m.Group, m.Extra.Fault)
	case event.Restore:
		b.restore(m.Group, m.Extra.Fault)
	case event.Block:
		b.world.Reply(event.Blocked, m)
	case event.Unblock:
		b.world.Reply(event.Unblocked, m)
	}
}

// Wake takes the board's timers.
func (b *Board) Wake(timer event.Timer) {
	switch timer.Kind {
	case outpulsed:
		e := b.end(network.CircuitOf(timer.Ref))
		e.outpulsing = 0
		b.sendSetup(e)
	case audit:
		b.audit()
	case inviteUnanswered:
		b.inviteUnanswered(b.end(network.CircuitOf(timer.Ref)))
	case optionsDue:
		b.sendOptions()
	case optionsUnanswered:
		b.optionsUnanswered(b.port(network.GroupID(timer.Ref)))
	}
}

// Census counts the trunks of each group that starts or ends here.
func (b *Board) Census() event.Census {
	var census event.Census
	for i := range b.ports {
		p := &b.ports[i]
		count := event.GroupCensus{Group: p.id, Withheld: p.withheld}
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
		if p.group.From == b.self {
			// A trunk that was freed twice, or never, shows here.
			count.Unaccounted = len(p.ends) - count.Busy - count.OutOfService - count.Clearing - len(p.huntable)
		}
		if p.unreachable || p.unsignalled > 0 {
			count.OutOfService += len(p.huntable)
		}
		census.Groups = append(census.Groups, count)
	}
	return census
}
