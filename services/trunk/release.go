package trunk

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// auditInterval is how long an unconfirmed release waits before the trunk is reset, after ISUP's timer T1.
const auditInterval = 15 * clock.Second

// Release clears a trunk from this end. It does nothing unless the call is on it, so a repeat is harmless.
func (b *Board) Release(circuit network.Circuit, call event.CallID, cause event.Cause) {
	b.release(circuit, call, cause, nil)
}

// release passes on any detail of the cause.
func (b *Board) release(circuit network.Circuit, call event.CallID, cause event.Cause, detail *event.Extra) {
	e := b.end(circuit)
	if e.call != call || !e.inCall() {
		return
	}
	b.leave(e)
	if e.isSIP {
		b.releaseSession(e, cause, detail)
	} else {
		m := b.signal(event.Clear, e.peer, e)
		m.Cause = cause
		m.Extra = detail
	}
	if e.state == idle {
		return
	}
	if b.world.NoSafeguards && !e.outgoing {
		// Only the end that hunts must wait for the confirmation.
		e.state = idle
		return
	}
	e.state = clearing
	b.unconfirmed++
	if b.auditTimer == 0 && !b.world.NoSafeguards {
		b.world.Timeout(&b.auditTimer, b.world.TimeoutSpan(auditInterval), event.Timer{Owner: b.self, Kind: audit})
	}
}

// leave frees what a call holds here, apart from the trunk itself.
func (b *Board) leave(e *end) {
	b.world.Cancel(&e.outpulsing)
	if b.freed != nil {
		b.freed(e.circuit)
	}
}

func (b *Board) clearedByPeer(m *event.Message) {
	e := b.end(m.Circuit)
	if e.outages > 0 {
		return
	}
	if e.isSIP {
		b.confirmSessionRelease(m)
	} else if !b.world.NoSafeguards || !e.outgoing {
		b.world.Reply(event.Cleared, m)
	}
	// If both ends released at once, each still waits for the other's confirmation. A release that names
	// another call crossed with the seizure of this one.
	if !e.inCall() || e.call != m.Call || e.step != m.Step {
		return
	}
	if e.state == seized && e.outgoing && m.Cause.Refuses() {
		b.signal(event.Failed, network.Lifecycle, e).Cause = m.Cause
	}
	b.leave(e)
	b.makeIdle(e)
}

// confirmed takes a Cleared. It ignores a late one for an earlier call on the trunk, because the present call's Clear
// may have been lost.
func (b *Board) confirmed(m *event.Message) {
	if e := b.end(m.Circuit); e.state == clearing && e.call == m.Call && e.step == m.Step {
		if e.isSIP && e.outgoing && m.Kind == event.Cleared {
			// This is the ACK of the 487 that ends a cancelled INVITE.
			b.signalSession(event.Cleared, e)
		}
		b.makeIdle(e)
	}
}

// makeIdle is the only way back into the hunt for a trunk that has been used.
func (b *Board) makeIdle(e *end) {
	if e.state == clearing {
		b.unconfirmed--
		if b.unconfirmed == 0 {
			b.world.Cancel(&b.auditTimer)
			b.overdue = false
		}
	}
	e.state = idle
	if e.outgoing && e.outages == 0 {
		p := &b.ports[e.port]
		p.huntable = append(p.huntable, e.circuit.Member)
	}
}

// audit resets every trunk whose release the far end has not confirmed.
func (b *Board) audit() {
	b.overdue = true
	for i := range b.ports {
		p := &b.ports[i]
		for member := range p.ends {
			switch e := &p.ends[member]; {
			case e.state != clearing:
			case e.isSIP:
				b.sendSessionRelease(e)
			default:
				b.signal(event.Reset, e.peer, e)
			}
		}
	}
	b.auditTimer = b.world.After(b.world.TimeoutSpan(auditInterval), event.Timer{Owner: b.self, Kind: audit})
}

// abort makes a trunk idle without signalling the far end, and tells the lifecycle of any call on it.
func (b *Board) abort(e *end, cause event.Cause) {
	if e.inCall() {
		b.signal(event.Failed, network.Lifecycle, e).Cause = cause
		b.leave(e)
	}
	b.makeIdle(e)
}

// announce makes the near end of an SS7 group block or unblock a cut trunk. The signalling links take another path, and
// so survive the cut.
func (b *Board) announce(kind event.Kind, p *port, member int, fault network.Impairment) {
	if fault.Effect == network.Cut && p.group.From == b.self && p.group.Signalling.IsISUP() {
		b.world.Send(kind, b.self, p.group.To, 0).Circuit = network.Circuit{Group: p.id, Member: int32(member)}
	}
}

// fail takes trunks out of service. Both ends see the carrier alarm, so neither waits for a signal from the other.
func (b *Board) fail(id network.GroupID, fault network.Impairment) {
	if id == 0 {
		return
	}
	p := b.port(id)
	if fault.Effect == network.Maintenance {
		p.withheld = true
		return
	}
	if fault.Effect == network.SignallingLost {
		b.loseSignalling(p)
		return
	}
	if b.isSilent(p, fault) {
		b.sever(p)
		return
	}
	for member := range p.ends {
		if !fault.Takes(int32(member)) {
			continue
		}
		p.ends[member].outages++
		if p.ends[member].outages == 1 {
			p.outOfService++
			b.announce(event.Block, p, member, fault)
		}
	}
	p.huntable = slices.DeleteFunc(p.huntable, func(member int32) bool { return p.ends[member].outages > 0 })
	for member := range p.ends {
		if e := &p.ends[member]; e.outages > 0 && e.state != idle {
			b.abort(e, event.OutOfService)
		}
	}
}

// loseSignalling takes a group out of the hunt, and fails the calls whose IAM has not gone yet. The other calls stay
// up. Their releases are lost, so their trunks come back by a reset once the signalling does.
func (b *Board) loseSignalling(p *port) {
	p.unsignalled++
	for member := range p.ends {
		if e := &p.ends[member]; e.outpulsing != 0 {
			b.abort(e, event.OutOfService)
		}
	}
}

func (b *Board) restore(id network.GroupID, fault network.Impairment) {
	if id == 0 {
		return
	}
	p := b.port(id)
	if fault.Effect == network.Maintenance {
		p.withheld = false
		return
	}
	if fault.Effect == network.SignallingLost {
		p.unsignalled -= min(p.unsignalled, 1)
		return
	}
	if b.isSilent(p, fault) {
		p.sip.severed = max(0, p.sip.severed-1)
		return
	}
	for member := len(p.ends) - 1; member >= 0; member-- {
		e := &p.ends[member]
		if e.outages == 0 || !fault.Takes(int32(member)) {
			continue
		}
		e.outages--
		if e.outages == 0 {
			p.outOfService--
			b.announce(event.Unblock, p, member, fault)
			b.makeIdle(e)
		}
	}
}
