package psap

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/isup"
)

// The release causes for equipment that does not refuse a call itself (RFC 3398, sections 8.1.3 and 7.2.8).
const (
	causeNoResponse isup.Cause = 18
	causeNoAnswer   isup.Cause = 19
)

// equipment stands in for the floor at a PSAP whose calls go to an outside call-handling system.
type equipment struct {
	*network.Equipment
	// offers has an entry for each line.
	offers []offer
	// misses counts the INVITEs and OPTIONS in a row that had no response.
	misses int
}

// offer is the progress of one line's call at the equipment.
type offer struct {
	step event.Step
	at   clock.Time
	// open lasts from the INVITE until either side has let the call go.
	open, responded, rang bool
}

func (p *PSAP) connectEquipment() {
	p.equipment = &equipment{Equipment: p.config.Equipment, offers: make([]offer, len(p.lines))}
	if p.equipment.Options {
		p.ping()
	}
}

func (p *PSAP) index(l *line) int32 { return p.groups[l.circuit.Group].ToEnd + l.circuit.Member }

func (p *PSAP) offerOn(l *line) *offer { return &p.equipment.offers[p.index(l)] }

func (p *PSAP) tellEquipment(signal event.EquipmentSignal, call event.CallID) *event.Message {
	m := p.world.Send(event.ToEquipment, p.self, p.self, call)
	m.Extra = &event.Extra{Equipment: signal}
	return m
}

// report queues a message to the call's lifecycle.
func (p *PSAP) report(kind event.Kind, l *line) *event.Message {
	m := p.world.Send(kind, p.self, network.Lifecycle, l.call)
	m.Step = p.offerOn(l).step
	m.Circuit = l.circuit
	return m
}

// offerToEquipment passes a new call on, unless OPTIONS have shown that nothing is there.
func (p *PSAP) offerToEquipment(l *line, step event.Step) {
	o := p.offerOn(l)
	*o = offer{step: step, at: p.world.Now}
	if p.equipment.Options && p.isEquipmentDown() {
		p.refuse(l, event.EquipmentSilent, causeNoResponse)
		return
	}
	o.open = true
	invite := p.tellEquipment(event.Invite, l.call)
	invite.Circuit = l.circuit
	invite.PANI = l.pANI
	invite.Callback = l.callback
	if l.conveyed != nil {
		invite.Extra.Location = l.conveyed.Location
	}
	p.awaitEquipment(l, p.world.Outlast(p.world.Net.Timers.SIP.Timeout))
}

// inviteSent starts the equipment's time. Before that the service may have had to ask others for the INVITE's contents.
func (p *PSAP) inviteSent(l *line, o *offer) {
	o.at = p.world.Now
	p.awaitEquipment(l, p.world.RealSpan(p.world.Net.Timers.SIP.Timeout))
}

func (p *PSAP) awaitEquipment(l *line, span clock.Time) {
	p.world.Cancel(&l.ringing)
	l.ringing = p.world.After(max(0, span), p.timer(equipmentOverdue, l.circuit.Ref()))
}

func (p *PSAP) equipmentOverdue(l *line) {
	l.ringing = 0
	o := p.offerOn(l)
	if !o.responded {
		p.missedEquipment()
	}
	if o.rang {
		p.refuse(l, event.NeverAnswered, causeNoAnswer)
	} else {
		p.refuse(l, event.EquipmentSilent, causeNoResponse)
	}
}

// refuse leaves it to the lifecycle to release the trunk, and to try the alternate.
func (p *PSAP) refuse(l *line, cause event.Cause, code isup.Cause) {
	p.withdrawOffer(l)
	refused := p.report(event.Refused, l)
	refused.Cause = cause
	refused.Extra = &event.Extra{ISUPCause: code}
}

func (p *PSAP) withdrawOffer(l *line) {
	p.world.Cancel(&l.ringing)
	if o := p.offerOn(l); o.open {
		o.open = false
		p.tellEquipment(event.Withdrawn, l.call)
	}
}

// fromEquipment takes what the equipment has said.
func (p *PSAP) fromEquipment(m *event.Message) {
	signal := m.Extra.Equipment
	if m.Call == 0 && signal == event.Alive {
		p.heardEquipment()
		return
	}
	if m.Call == 0 {
		p.missedEquipment()
		return
	}
	l := p.line(m.Circuit)
	o := p.offerOn(l)
	if !l.has(m.Call) || !o.open {
		return
	}
	if signal == event.Invite {
		p.inviteSent(l, o)
		return
	}
	if signal == event.Silent {
		p.missedEquipment()
	} else {
		p.heardEquipment()
	}
	p.followEquipment(l, o, m)
	o.responded = true
}

func (p *PSAP) followEquipment(l *line, o *offer, m *event.Message) {
	switch m.Extra.Equipment {
	case event.Proceeding:
		if !o.responded {
			p.awaitEquipment(l, o.at+p.world.RealSpan(network.LongestSIPTimeout)-p.world.Now)
		}
	case event.Alerting:
		if !o.rang {
			p.equipmentRings(l, o)
			p.awaitEquipment(l, p.world.RealSpan(p.equipment.RingTimeout))
		}
	case event.Connected:
		p.equipmentAnswers(l, o)
	case event.Rejected:
		p.refuse(l, event.EquipmentRefused, m.Extra.ISUPCause)
	case event.Silent:
		p.refuse(l, event.EquipmentSilent, isup.CauseTemporaryFailure)
	case event.HungUp:
		p.withdrawOffer(l)
		p.report(event.Left, l)
	case event.Refer:
		referred := p.report(event.Referred, l)
		referred.Action = m.Action
		referred.Extra = &event.Extra{Subject: m.Extra.Subject}
	case event.Invite, event.Withdrawn, event.Ping, event.Alive:
		// The equipment says none of these about a call.
	}
}

func (p *PSAP) equipmentRings(l *line, o *offer) *event.Message {
	o.rang = true
	p.board.Alert(l.circuit, l.call)
	ringing := p.report(event.Ringing, l)
	// The equipment's queue cannot be seen, so any call may be in it.
	ringing.Queued = true
	return ringing
}

// equipmentAnswers gives the trunk's number as the position, since the equipment does not say which one answered.
func (p *PSAP) equipmentAnswers(l *line, o *offer) {
	p.world.Cancel(&l.ringing)
	if !o.rang {
		p.equipmentRings(l, o).Extra = &event.Extra{OfferedAt: o.at}
	}
	l.answered = true
	p.board.Answer(l.circuit, l.call)
	p.report(event.Answered, l).Bid.Seat = p.index(l) + 1
}

// countEquipmentCalls counts the calls that are answered as busy positions, and those that ring as queued.
func (p *PSAP) countEquipmentCalls(census *event.Census) {
	for i, o := range p.equipment.offers {
		if o.open && p.lines[i].answered {
			census.BusyPositions++
		} else if o.open {
			census.Queued++
		}
	}
}

func (p *PSAP) ping() {
	p.tellEquipment(event.Ping, 0)
	p.world.After(p.world.RealSpan(p.world.Net.Timers.SIP.OptionsEvery), p.timer(pingDue, 0))
}

func (p *PSAP) isEquipmentDown() bool { return p.equipment.misses >= p.world.Net.Timers.SIP.Missed }

func (p *PSAP) missedEquipment() {
	p.equipment.misses++
	if p.equipment.misses == p.world.Net.Timers.SIP.Missed {
		p.notify(event.SIPDown)
	}
}

func (p *PSAP) heardEquipment() {
	if p.isEquipmentDown() {
		p.notify(event.SIPUp)
	}
	p.equipment.misses = 0
}

func (p *PSAP) notify(finding event.Finding) {
	p.world.Send(event.Notice, p.self, network.Lifecycle, 0).Extra = &event.Extra{Finding: finding, Subject: p.self}
}
