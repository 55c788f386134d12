package trunk

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// firstRepeat is SIP's timer T1. An INVITE with no response is sent again after this, and then at twice each interval
// (RFC 3261, section 17.1.1.2).
const firstRepeat = 500 * clock.Millisecond

// sipPort is what a SIP group needs beyond its port.
type sipPort struct {
	// sessions is indexed by member.
	sessions []session
	// severed counts the faults that have cut this near end off from the far end. No hunt may look at it.
	severed int
	// misses counts the INVITEs and OPTIONS in a row that had no response.
	misses       int
	options      event.Step
	optionsTimer event.TimerID
}

// session is the state of one trunk's transactions.
type session struct {
	// The present INVITE is given up at deadline, and until then sent again after interval.
	deadline, interval clock.Time
	// location is what the INVITE carries of the caller's position, or nil.
	location *event.Extra
	// release, cause and detail are those of the Clear or the Bye that awaits confirmation.
	release event.Kind
	cause   event.Cause
	detail  *event.Extra
}

func (b *Board) session(e *end) *session { return &b.ports[e.port].sip.sessions[e.circuit.Member] }

// addNumbers is for every message of a session, since each repeats the INVITE's From. It leaves other trunks' alone.
func (e *end) addNumbers(m *event.Message) {
	if e.isSIP {
		m.PANI = e.pANI
		m.Callback = e.callback
	}
}

func (b *Board) signalSession(kind event.Kind, e *end) *event.Message {
	m := b.signal(kind, e.peer, e)
	e.addNumbers(m)
	return m
}

// reply answers a request, which may be about a call that has left the trunk.
func (b *Board) reply(kind event.Kind, request *event.Message) {
	m := b.world.Reply(kind, request)
	m.PANI = request.PANI
	m.Callback = request.Callback
}

// awaitResponse follows the first sending of an INVITE.
func (b *Board) awaitResponse(e *end) {
	s := b.session(e)
	s.deadline = b.world.Now + b.world.SIPSpan(b.world.Net.Timers.SIP.Timeout)
	s.interval = b.world.SIPSpan(firstRepeat)
	b.setInviteTimer(e)
}

func (b *Board) setInviteTimer(e *end) {
	s := b.session(e)
	b.world.Timeout(&e.outpulsing, min(s.interval, s.deadline-b.world.Now),
		event.Timer{Owner: b.self, Kind: inviteUnanswered, Ref: e.circuit.Ref()})
}

func (b *Board) inviteUnanswered(e *end) {
	e.outpulsing = 0
	s := b.session(e)
	if b.world.Now < s.deadline {
		s.interval *= 2
		invite := b.signalSession(event.Setup, e)
		invite.Attended = e.attended
		invite.Extra = s.location
		b.setInviteTimer(e)
		return
	}
	b.signal(event.Failed, network.Lifecycle, e).Cause = event.NoResponse
	b.Release(e.circuit, e.call, event.NoResponse)
	b.missed(&b.ports[e.port])
}

// acknowledgeInvite answers an INVITE with 100, and reports whether it may be taken as a new call. A repeat is
// answered again, unless its call has already been refused.
func (b *Board) acknowledgeInvite(e *end, invite *event.Message) bool {
	isRepeat := e.call == invite.Call && e.step == invite.Step
	switch {
	case e.outages > 0:
	case isRepeat && e.state == clearing:
		b.sendSessionRelease(e)
	case !isRepeat || e.inCall():
		e.pANI = invite.PANI
		e.callback = invite.Callback
		b.reply(event.Trying, invite)
	}
	return !isRepeat
}

// heardResponse takes a Trying, a Progress or an Answer.
func (b *Board) heardResponse(m *event.Message) {
	e := b.end(m.Circuit)
	if e.outages > 0 {
		return
	}
	if e.call == m.Call && e.step == m.Step && e.inCall() {
		b.world.Cancel(&e.outpulsing)
		b.heardFrom(&b.ports[e.port])
	}
	if m.Kind == event.Answer {
		b.reply(event.Ack, m)
	}
}

// releaseSession starts to clear a call, or on a severed group ends it at once, since no confirmation can come.
func (b *Board) releaseSession(e *end, cause event.Cause, detail *event.Extra) {
	s := b.session(e)
	*s = session{release: event.Clear, cause: cause, detail: detail}
	if e.state == answered {
		s.release = event.Bye
	}
	b.sendSessionRelease(e)
	if b.ports[e.port].sip.severed > 0 {
		b.makeIdle(e)
	}
}

func (b *Board) sendSessionRelease(e *end) {
	s := b.session(e)
	m := b.signalSession(s.release, e)
	m.Cause = s.cause
	m.Extra = s.detail
}

func (b *Board) confirmSessionRelease(release *event.Message) {
	if release.Kind == event.Bye {
		b.reply(event.ByeOK, release)
	} else {
		b.reply(event.Cleared, release)
	}
}

// isSilent reports whether this is the near end of a SIP group, and has no alarm to tell it of a fault.
func (b *Board) isSilent(p *port, fault network.Impairment) bool {
	return p.group.From == b.self && b.world.Net.Severs(fault, p.id)
}

// sever ends the group's calls, whose voice has stopped. The group stays in the hunt until time-outs take it out.
func (b *Board) sever(p *port) {
	p.sip.severed++
	for member := range p.ends {
		e := &p.ends[member]
		if e.state != idle {
			b.abort(e, event.OutOfService)
		}
	}
}
