package trunk

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Seize takes a trunk in the requested group alone, and returns it. If there is none, it refuses the request and
// returns the zero value. A test call names its trunk, and takes no other.
func (b *Board) Seize(m *event.Message) network.Circuit {
	p := b.port(m.Group)
	switch {
	case m.Circuit.Group != 0 && p.unsignalled == 0:
		if !b.offerFirst(m) {
			return network.Circuit{}
		}
	case !p.canSeize():
		b.world.Refuse(m, b.whyBusy(p))
		return network.Circuit{}
	}
	return b.take(p, m)
}

// Hunt is Seize that goes on through the further groups to the same place, before it refuses.
func (b *Board) Hunt(m *event.Message) network.Circuit {
	if m.Circuit.Group != 0 {
		return b.Seize(m)
	}
	cause := event.TrunksBusy
	for id := m.Group; id != 0; id = b.groups[id].Next {
		p := b.port(id)
		if p.canSeize() {
			return b.take(p, m)
		}
		cause = cause.Worse(b.whyBusy(p))
	}
	b.world.Refuse(m, cause)
	return network.Circuit{}
}

func (p *port) canSeize() bool {
	return len(p.huntable) > 0 && !p.withheld && !p.unreachable && p.unsignalled == 0
}

// take puts a call on the port's next idle trunk, and starts to send its numbers.
func (b *Board) take(p *port, m *event.Message) network.Circuit {
	last := len(p.huntable) - 1
	e := &p.ends[p.huntable[last]]
	p.huntable = p.huntable[:last]
	e.state = seized
	e.call = m.Call
	e.step = m.Step
	e.upstream = -1
	if m.Upstream.Group != 0 {
		e.upstream = b.index(m.Upstream)
	}
	e.pANI = m.PANI
	e.callback = m.Callback
	e.wireline = m.Wireline
	e.attended = m.Attended
	if e.isSIP {
		*b.session(e) = session{location: m.InviteExtra(p.group)}
	}
	if delay := p.group.SetupTime(m.PANI, m.Callback); delay == 0 {
		b.sendSetup(e)
	} else {
		e.outpulsing = b.world.After(delay, event.Timer{Owner: b.self, Kind: outpulsed, Ref: e.circuit.Ref()})
	}
	return e.circuit
}

// offerFirst makes a test call's trunk the next that its group gives, or else refuses the call.
func (b *Board) offerFirst(m *event.Message) bool {
	huntable := b.port(m.Circuit.Group).huntable
	i := slices.Index(huntable, m.Circuit.Member)
	last := len(huntable) - 1
	if i >= 0 {
		huntable[i], huntable[last] = huntable[last], huntable[i]
		return true
	}
	busy := b.world.Reply(event.AllBusy, m)
	busy.Group = m.Group
	busy.Circuit = network.Circuit{}
	busy.Cause = event.TrunksBusy
	if b.end(m.Circuit).outages > 0 {
		busy.Cause = event.OutOfService
	}
	return false
}

// whyBusy is why a group has no trunk to give. It blames an outage if one has taken any of the group's trunks.
func (b *Board) whyBusy(p *port) event.Cause {
	switch {
	case p.outOfService > 0 || p.unreachable || p.unsignalled > 0:
		return event.OutOfService
	case p.withheld:
		return event.Maintenance
	case b.overdue && slices.ContainsFunc(p.ends, func(e end) bool { return e.state == clearing }):
		return event.NoResponse
	default:
		return event.TrunksBusy
	}
}

func (b *Board) sendSetup(e *end) {
	group := b.ports[e.port].group
	setup := b.signal(event.Setup, e.peer, e)
	setup.Attended = e.attended
	switch group.Signalling.Family() {
	case scenario.FamilyISUP:
		group.Fill(&setup.Digits, e.pANI, e.callback, e.wireline)
	case scenario.FamilyMF:
		setup.PANI = e.pANI
		setup.Callback = e.callback
	case scenario.FamilySIP:
		setup.PANI = e.pANI
		setup.Callback = e.callback
		setup.Extra = b.session(e).location
		b.awaitResponse(e)
	case scenario.FamilyLineSide:
		// The switch dials 9-1-1 and sends nothing else.
	}
}

// Numbers reads a Setup as this end's translations do, and reports whether they refuse it.
func (b *Board) Numbers(setup *event.Message) (pANI, callback nanp.Number, refused bool) {
	group := &b.groups[setup.Circuit.Group]
	switch group.Signalling.Family() {
	case scenario.FamilyISUP:
		taken := group.ISUP.Read(&setup.Digits)
		return taken.PANI, taken.Callback, taken.Refused()
	case scenario.FamilyMF:
		if setup.Heard {
			return setup.PANI, setup.Callback, false
		}
		heard := group.Hear(setup.PANI, setup.Callback)
		return heard.PANI, heard.Callback, false
	case scenario.FamilySIP:
		return setup.PANI, setup.Callback, false
	case scenario.FamilyLineSide:
		return 0, 0, false
	}
	panic("no way to read the numbers of " + group.Signalling.String())
}

// Accept takes an incoming trunk for a Setup, and is false if the Setup is a repeat or the trunk is dead.
func (b *Board) Accept(m *event.Message) bool {
	e := b.incoming(m.Circuit)
	if e.isSIP && !b.acknowledgeInvite(e, m) {
		return false
	}
	if e.outages > 0 || e.inCall() && e.call == m.Call && e.step == m.Step {
		return false
	}
	if e.state != idle {
		// The far end hunts only trunks that it knows are idle, so this end missed a release.
		b.abort(e, event.NoResponse)
	}
	e.state = seized
	e.call = m.Call
	e.step = m.Step
	return true
}

// Alert tells the far end of an incoming trunk that the call is ringing.
func (b *Board) Alert(circuit network.Circuit, call event.CallID) {
	if !b.world.NoSafeguards {
		b.signalBack(event.Progress, circuit, call, alerting)
	}
}

// Answer tells the far end of an incoming trunk that the call is answered.
func (b *Board) Answer(circuit network.Circuit, call event.CallID) {
	if !b.world.NoSafeguards {
		b.signalBack(event.Answer, circuit, call, answered)
	}
}

func (b *Board) signalBack(kind event.Kind, circuit network.Circuit, call event.CallID, to state) {
	if e := b.incoming(circuit); e.advance(call, to) {
		e.addNumbers(b.signal(kind, e.peer, e))
	}
}

// relay passes a Progress or an Answer toward the caller, once: a transfer's answer stops here.
func (b *Board) relay(m *event.Message, to state) {
	e := b.end(m.Circuit)
	if e.isSIP {
		b.heardResponse(m)
	}
	if e.advance(m.Call, to) && e.outgoing && e.upstream >= 0 {
		if up := &b.ends[e.upstream]; up.advance(m.Call, to) {
			up.addNumbers(b.signal(m.Kind, up.peer, up))
		}
	}
}

// callControl has the signal for each action that a wireline call passes along its trunks.
var callControl = [event.Actions]event.Kind{
	event.HangUp:     event.CallerOnHook,
	event.AnswerCall: event.CallerOffHook,
	event.Ringback:   event.RingCaller,
}

// sendSignal passes a change of hook state, or a ringback, to the far end. The trunk's own state does not change.
func (b *Board) sendSignal(m *event.Message) {
	if e := b.end(m.Circuit); e.inCall() && e.call == m.Call && callControl[m.Action] != 0 {
		b.signal(callControl[m.Action], e.peer, e)
	}
}

// advance moves a call forward on a trunk, and is false if it has gone or was that far already.
func (e *end) advance(call event.CallID, to state) bool {
	if e.call != call || e.state == idle || e.state >= to {
		return false
	}
	e.state = to
	return true
}

// withdraw finds the trunk by its call, since the lifecycle never learnt which one it was.
func (b *Board) withdraw(m *event.Message) {
	for i := range b.ports {
		for _, e := range b.ports[i].ends {
			if e.outgoing && e.inCall() && e.call == m.Call && e.step == m.Withdrawn() {
				b.Release(e.circuit, m.Call, event.NoResponse)
				failed := b.world.Reply(event.Failed, m)
				failed.Circuit = e.circuit
				failed.Cause = event.NoResponse
				return
			}
		}
	}
	b.world.Refuse(m, event.NoResponse)
}
