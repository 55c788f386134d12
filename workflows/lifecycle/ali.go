package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// maxRebids bounds a very long call's record and its workflow's history.
const maxRebids = 500

// bid makes a PSAP ask for the call's ALI. Nothing waits for the answer.
func (c *Call) bid(stay int, rebids uint16) {
	s := &c.Stays[stay]
	if s.Arrival == FeaturelessTransfer || c.world.Net.VoiceOnly {
		return
	}
	m := c.request(event.BidALI, s.PSAP)
	m.Circuit = c.Legs[s.Leg].Circuit
	m.Bid.Rebids = rebids
	m.Bid.Handset = c.handset()
}

func (c *Call) rebidPolicy() *network.Rebid {
	if c.script != nil && c.script.Rebid != nil && c.serving == 0 {
		return c.script.Rebid
	}
	return &c.servingPSAP.Rebid
}

func (c *Call) rebidDue() {
	c.rebid()
	if every := c.rebidPolicy().Every; every > 0 && c.rebids < maxRebids {
		c.rebidTimer = c.after(every, rebidDue)
	}
}

func (c *Call) rebid() {
	if c.rebids < maxRebids {
		c.rebids++
		c.bid(c.serving, c.rebids)
	}
}

func (c *Call) displayed(m *event.Message) {
	if c.refusal != nil && !c.visited(m.From) {
		// That PSAP has turned the call down since it bid.
		return
	}
	d := extend(&c.Displays)
	d.At = c.world.Now
	d.PSAP = m.From
	d.Shown = m.Shown
	d.Cause = m.Cause
	d.Rebids = m.Bid.Rebids
	d.PANI = m.PANI
	d.Callback = m.Callback
	d.Record = m.Record
	d.Host = m.Host
	d.Late = m.Bid.Try > 0
	d.Position = m.Position
	d.Result = m.Result()
	if m.Record != nil && m.Record.Number != c.ownPANI && (m.Shown == event.PhaseI || m.Shown == event.PhaseII) {
		d.Cause = wrongSiteCause(m.Record.Number, c.ownPANI)
	}
}

// wrongSiteCause says why a screen has the record of another number. A CAMA or 8-digit trunk sends seven digits, and
// the far end may put the wrong area code before them (BellSouth Wireless E9-1-1 guide, section 5.3).
func wrongSiteCause(shown, own nanp.Number) event.Cause {
	if shown.Last(7) == own.Last(7) {
		return event.WrongNPA
	}
	return event.AnotherSite
}
