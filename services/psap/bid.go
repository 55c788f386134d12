package psap

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// shown is the part of a call's screen that outlasts a rebid.
type shown struct {
	record         *network.Record
	pANI, callback nanp.Number
	position       event.Position
}

func (p *PSAP) startBid(m *event.Message) {
	l := p.line(m.Circuit)
	if !l.has(m.Call) {
		return
	}
	p.world.Cancel(&l.bidTimer)
	l.bid = m.Bid
	l.bidStep = m.Step
	l.awaitsRecord = true
	if l.conveyed != nil && l.bid.Rebids == 0 {
		p.showConveyedPosition(l)
	}
	p.sendBid(l)
}

// sendBid sends the bid to every host. The hosts decide between them which one answers.
func (p *PSAP) sendBid(l *line) {
	if l.hasReferences() {
		p.askForSite(l)
		return
	}
	for _, host := range p.world.Net.ALIHosts {
		query := p.world.Send(event.Query, p.self, host, l.call)
		query.Step = l.bidStep
		query.Circuit = l.circuit
		query.PANI = l.pANI
		query.Callback = l.callback
		query.Bid = l.bid
		query.Bid.Seat = l.seat
	}
	p.awaitRecord(l)
}

func (p *PSAP) awaitRecord(l *line) {
	net := p.world.Net
	patience := p.world.TimeoutSpan(net.Timers.BidTimeout)
	if p.world.AnyOutside(net.ALIHosts...) && !l.hasReferences() {
		// The PSAP's own service holds the link, so no lag of NATS or Temporal comes into this.
		patience = p.world.RealSpan(net.Timers.BidTimeout)
	}
	p.world.Timeout(&l.bidTimer, patience, p.timer(bidTimeout, l.circuit.Ref()))
}

func (p *PSAP) retryBid(l *line) {
	l.bidTimer = 0
	l.bid.Try++
	if int(l.bid.Try) < p.world.Net.Timers.BidTries {
		p.sendBid(l)
		return
	}
	cause := event.ALIUnavailable
	if l.hasReferences() {
		cause = l.conveyed.failure
	}
	p.showOwn(l, event.NoALI).Cause = cause
}

// showOwn reports a screen that the PSAP makes from what it already has.
func (p *PSAP) showOwn(l *line, kind event.Shown) *event.Message {
	displayed := p.world.Send(event.Displayed, p.self, network.Lifecycle, l.call)
	displayed.Step = l.bidStep
	displayed.Circuit = l.circuit
	displayed.Bid = l.bid
	displayed.Bid.Seat = l.seat
	displayed.Shown = kind
	displayed.PANI = cmp.Or(l.shown.pANI, l.pANI)
	displayed.Callback = cmp.Or(l.shown.callback, l.callback)
	displayed.Record = l.shown.record
	displayed.Position = l.shown.position
	return displayed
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
	displayed.Extra = m.Extra
	displayed.Position = l.shown.update(m)
}

// update takes a response, and returns the position to show with it: its own, or else the last one for that caller.
func (s *shown) update(response *event.Message) event.Position {
	switch {
	case response.Shown == event.PhaseII:
		s.position = response.Position
	case response.Callback != s.callback && response.Callback != 0:
		s.position = event.Position{}
	}
	s.record = response.Record
	s.pANI = response.PANI
	s.callback = cmp.Or(response.Callback, s.callback)
	return s.position
}
