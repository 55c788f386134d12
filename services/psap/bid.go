package psap

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

func (p *PSAP) startBid(m *event.Message) {
	l := p.line(m.Circuit)
	if !l.has(m.Call) {
		return
	}
	p.world.Cancel(&l.bidTimer)
	l.bid = m.Bid
	l.bidStep, l.awaitsRecord = m.Step, true
	p.sendBid(l)
}

// sendBid goes to every host; the hosts settle between them which one answers.
func (p *PSAP) sendBid(l *line) {
	for _, host := range p.world.Net.ALIHosts {
		query := p.world.Send(event.Query, p.self, host, l.call)
		query.Step, query.Circuit, query.PANI, query.Callback = l.bidStep, l.circuit, l.pANI, l.callback
		query.Bid = l.bid
		query.Bid.Seat = l.seat
	}
	p.world.Timeout(&l.bidTimer, p.world.Patience(p.world.Net.Timers.BidTimeout), p.timer(bidTimeout, l.circuit.Ref()))
}

func (p *PSAP) retryBid(l *line) {
	l.bidTimer = 0
	if l.bid.Try++; int(l.bid.Try) < p.world.Net.Timers.BidTries {
		p.sendBid(l)
		return
	}
	displayed := p.world.Send(event.Displayed, p.self, network.Lifecycle, l.call)
	displayed.Step, displayed.Circuit, displayed.Bid = l.bidStep, l.circuit, l.bid
	displayed.Bid.Seat = l.seat
	displayed.Shown, displayed.Cause = event.NoALI, event.ALIUnavailable
	displayed.PANI, displayed.Callback = l.pANI, l.callback
}

// show puts a host's response on the screen, unless the call has gone or the screen already has it.
func (p *PSAP) show(m *event.Message) {
	l := p.line(m.Circuit)
	if !l.has(m.Call) {
		return
	}
	located := m.Shown == event.PhaseII || m.Shown == event.LocationError
	switch {
	case located && l.locatedStep == m.Step, !located && !l.awaitsRecord:
		return
	case located:
		l.locatedStep = m.Step
	}
	l.awaitsRecord = false
	p.world.Cancel(&l.bidTimer)
	displayed := p.world.Report(event.Displayed, m)
	displayed.Shown, displayed.Cause, displayed.PANI, displayed.Callback, displayed.Record = m.Shown, m.Cause, m.PANI, m.Callback, m.Record
	displayed.Bid, displayed.Host = m.Bid, m.Host
	displayed.Position = m.Position
}
