package trunk

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// isProbed reports whether this end sends OPTIONS over a group.
func (b *Board) isProbed(p *port) bool {
	return p.sip != nil && p.group.From == b.self && len(p.ends) > 0
}

// scheduleOptions keeps to a grid of times. The simulator sends OPTIONS only around the faults that could affect
// them, because at other times each would find what the last one did.
func (b *Board) scheduleOptions() {
	next := clock.Never
	for i := range b.ports {
		if b.isProbed(&b.ports[i]) {
			next = min(next, b.nextOptions(b.ports[i].id))
		}
	}
	if next != clock.Never {
		b.world.After(next-b.world.Now, event.Timer{Owner: b.self, Kind: optionsDue})
	}
}

func (b *Board) nextOptions(group network.GroupID) clock.Time {
	net := b.world.Net
	now := b.world.Now
	interval := b.world.SIPSpan(net.Timers.SIP.OptionsEvery)
	onGrid := func(after clock.Time) clock.Time { return after - (after%interval+interval)%interval + interval }
	if b.world.Heartbeat > 0 {
		return onGrid(now)
	}
	next := clock.Never
	during := func(from, to clock.Time) {
		settling := clock.Time(net.Timers.SIP.Missed+2) * interval
		if from != clock.Never && max(to, b.world.Began)+settling > now {
			next = min(next, onGrid(max(now, from-interval)))
		}
	}
	for _, fault := range net.Faults {
		for _, impairment := range fault.Impairments {
			switch {
			case !net.CanSilence(impairment, group):
			case impairment.IsRandom():
				during(fault.At, min(fault.Until+impairment.Delay, clock.Never))
			default:
				during(fault.At, fault.At)
				during(fault.Until, fault.Until)
			}
		}
	}
	return next
}

func (b *Board) sendOptions() {
	for i := range b.ports {
		p := &b.ports[i]
		// A group with all its trunks out is one whose near end is down itself.
		if !b.isProbed(p) || p.outOfService == len(p.ends) {
			continue
		}
		p.sip.options++
		m := b.world.Send(event.Options, b.self, p.group.To, 0)
		m.Circuit.Group = p.id
		m.Step = p.sip.options
		// Where the time-out is as long as the interval, that of the last OPTIONS has fired already.
		p.sip.optionsTimer = b.world.After(b.world.SIPSpan(b.world.Net.Timers.SIP.Timeout),
			event.Timer{Owner: b.self, Kind: optionsUnanswered, Ref: uint64(p.id)})
	}
	b.scheduleOptions()
}

func (b *Board) answerOptions(m *event.Message) {
	p := b.port(m.Circuit.Group)
	if p.outOfService < len(p.ends) {
		b.world.Reply(event.OptionsOK, m)
	}
}

// optionsAnswered ignores an answer that comes after its time-out, so a far end that is too slow to take calls stays
// out of the hunt.
func (b *Board) optionsAnswered(m *event.Message) {
	p := b.port(m.Circuit.Group)
	if p.sip.optionsTimer != 0 && m.Step == p.sip.options {
		b.world.Cancel(&p.sip.optionsTimer)
		b.heardFrom(p)
	}
}

func (b *Board) optionsUnanswered(p *port) {
	p.sip.optionsTimer = 0
	b.missed(p)
}

// missed counts a time-out, and takes the group out of the hunt after enough in a row. Its calls go on.
func (b *Board) missed(p *port) {
	p.sip.misses++
	if p.sip.misses >= b.world.Net.Timers.SIP.Missed && !p.unreachable {
		p.unreachable = true
		b.notify(event.SIPDown, p)
	}
}

func (b *Board) heardFrom(p *port) {
	p.sip.misses = 0
	if p.unreachable {
		p.unreachable = false
		b.notify(event.SIPUp, p)
	}
}

func (b *Board) notify(finding event.Finding, p *port) {
	m := b.world.Send(event.Notice, b.self, network.Lifecycle, 0)
	m.Group = p.id
	m.Extra = &event.Extra{Finding: finding, Subject: p.group.To}
}
