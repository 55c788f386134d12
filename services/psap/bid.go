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
	l.bidStep = m.Step
	l.awaitsRecord = true
	p.sendBid(l)
}

// sendBid sends the bid to every host. The hosts decide between them which one answers.
func (p *PSAP) sendBid(l *line) {
	for _, host := range p.world.Net.ALIHosts {
		query := p.world.Send(event.Query, p.self, host, l.call)
		query.Step = l.bidStep
		query.Circuit = l.circuit
		query.PANI = l.pANI
		query.Callback = l.callback
		query.Bid = l.bid
		query.Bid.Seat = l.seat
	}
	p.world.Timeout(&l.bidTimer, p.world.TimeoutSpan(p.world.Net.Timers.BidTimeout),
		p.timer(bidTimeout, l.circuit.Ref()))
}

func (p *PSAP) retryBid(l *line) {
	l.bidTimer = 0
	l.bid.Try++
	if int(l.bid.Try) < p.world.Net.Timers.BidTries {
		p.sendBid(l)
		return
	}
	displayed := p.world.Send(event.Displayed, p.self, network.Lifecycle, l.call)
	displayed.Step = l.bidStep
	displayed.Circuit = l.circuit
	displayed.Bid = l.bid
	displayed.Bid.Seat = l.seat
	displayed.Shown = event.NoALI
	displayed.Cause = event.ALIUnavailable
	displayed.PANI = l.pANI
	displayed.Callback = l.callback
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
	displayed.Shown = m.Shown
	displayed.Cause = m.Cause
	displayed.PANI = m.PANI
	displayed.Callback = m.Callback
	displayed.Record = m.Record
	displayed.Bid = m.Bid
	displayed.Host = m.Host
	displayed.Position = m.Position
}
