package psap

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// conveyed is the location that an INVITE brought. If it has references, each bid becomes two requests to a location
// server in place of one to the ALI hosts: for the cell site, and then for the position.
type conveyed struct {
	*event.Location
	// site is the request for the cell site. The line's bidTimer bounds it.
	site dereference
	// failure is why no server has given the site.
	failure event.Cause

	// position is the request that follows, which is open while positionTimer runs.
	position      dereference
	positionTimer event.TimerID
	// renewable is set if the servers get the position from an outside caller's own reference.
	renewable bool
}

// dereference is one request, which goes from server to server until one answers.
type dereference struct {
	step event.Step
	bid  event.Bid
	// reference indexes the one being followed, and tried counts those followed since the request began.
	reference, tried int
}

func (l *line) hasReferences() bool { return l.conveyed != nil && len(l.conveyed.References) > 0 }

// showConveyedPosition shows a position that came by value, which needs no bid.
func (p *PSAP) showConveyedPosition(l *line) {
	if !l.conveyed.Position.IsKnown() {
		return
	}
	l.shown = shown{pANI: l.pANI, callback: l.callback, position: l.conveyed.Position}
	if record := p.world.Net.Directory.Lookup(l.pANI); record != nil && record.Class != scenario.RoutingKey {
		l.shown.record = record
	}
	p.showOwn(l, event.PhaseII)
}

// askForSite starts with the server that was asked last, unless that has left this bid unanswered.
func (p *PSAP) askForSite(l *line) {
	c := l.conveyed
	c.site = dereference{step: l.bidStep, bid: l.bid, reference: c.site.reference, tried: 1}
	if l.bid.Try > 0 {
		c.site.reference = (c.site.reference + 1) % len(c.References)
	}
	c.failure = event.LocationServerFailed
	p.follow(l, &c.site, event.AtOnce)
	p.awaitRecord(l)
}

func (p *PSAP) follow(l *line, d *dereference, purpose event.Purpose) {
	references := l.conveyed.References[d.reference : d.reference+1]
	request := p.world.Send(event.Dereference, p.self, references[0].Server, l.call)
	request.Step = d.step
	request.Circuit = l.circuit
	request.PANI = l.pANI
	request.Callback = l.callback
	request.Bid = d.bid
	request.SetLocation(event.Location{Purpose: purpose, References: references})
}

// moveOn goes to the next reference, and reports whether that has yet to be tried.
func (c *conveyed) moveOn(d *dereference) bool {
	if d.tried == len(c.References) {
		return false
	}
	d.tried++
	d.reference = (d.reference + 1) % len(c.References)
	return true
}

func (c *conveyed) isAnswerTo(d *dereference, m *event.Message) bool {
	return m.Step == d.step && m.From == c.References[d.reference].Server
}

func (p *PSAP) dereferenced(m *event.Message) {
	l := p.line(m.Circuit)
	if !l.has(m.Call) || !l.hasReferences() {
		return
	}
	c := l.conveyed
	isPosition := c.positionTimer != 0 && m.Step == c.position.step
	switch {
	case m.Shown == 0 && isPosition && c.isAnswerTo(&c.position, m):
		p.askNextServer(l, m.Cause)
	case m.Shown == 0 && l.awaitsRecord && c.isAnswerTo(&c.site, m):
		p.siteRefused(l, m.Cause)
	case m.Shown == 0:
	case isPosition && (m.Shown == event.PhaseII || m.Shown == event.LocationError):
		p.world.Cancel(&c.positionTimer)
		p.showAnswer(l, m, c.position.bid)
	case l.awaitsRecord && m.Step == c.site.step:
		p.showSite(l, m)
	}
}

// siteRefused asks the next server at once. After the last, the bid's own time-out brings the next try.
func (p *PSAP) siteRefused(l *line, cause event.Cause) {
	c := l.conveyed
	if cause == event.UnknownReference {
		c.failure = cause
	}
	if c.moveOn(&c.site) {
		p.follow(l, &c.site, event.AtOnce)
	}
}

// showSite goes on to ask for the position, unless an earlier bid's request for it is still open.
func (p *PSAP) showSite(l *line, m *event.Message) {
	c := l.conveyed
	c.renewable = m.Location().Renewable
	hasMore := m.Shown == event.PhaseI && m.Record != nil && m.Record.Class == scenario.WL2 ||
		c.renewable && m.Shown != event.PhaseII
	if c.renewable && m.Shown == event.PhaseII && c.site.bid.Rebids > 0 {
		// This is the last position, which the screen has. The rebid is for a new one.
		l.awaitsRecord = false
		p.world.Cancel(&l.bidTimer)
		hasMore = true
	} else {
		p.showAnswer(l, m, c.site.bid)
	}
	if hasMore && c.positionTimer == 0 {
		c.position = c.site
		c.position.tried = 1
		p.askForPosition(l)
	}
}

func (p *PSAP) showAnswer(l *line, answer *event.Message, bid event.Bid) {
	response := *answer
	response.Bid = bid
	response.Bid.Seat = l.seat
	response.Host = answer.From
	p.show(&response)
}

// askForPosition gives the server the time that it gives the MPCs, and that of a bid besides.
func (p *PSAP) askForPosition(l *line) {
	c := l.conveyed
	p.follow(l, &c.position, event.ForDispatch)
	isOutside := c.renewable || p.world.LocatesOutside(c.position.bid.Handset.Sector, nil)
	patience := p.world.Allow(network.LocationTimer, isOutside) + p.world.TimeoutSpan(p.world.Net.Timers.BidTimeout)
	c.positionTimer = p.world.After(patience, p.timer(positionOverdue, l.circuit.Ref()))
}

// askNextServer follows a refusal of the request for the position, or its time-out.
func (p *PSAP) askNextServer(l *line, cause event.Cause) {
	c := l.conveyed
	p.world.Cancel(&c.positionTimer)
	if c.moveOn(&c.position) {
		p.askForPosition(l)
	} else {
		p.showOwn(l, event.LocationError).Cause = cause
	}
}
