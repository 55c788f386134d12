package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// maxStays bounds a chain of transfers: a neutral bureau, police, fire, and one more.
const maxStays = 4

// transferPatience is how long a call taker lets a transfer wait in a queue. The value is assumed. Without a limit, two
// full PSAPs that transfer to each other would wait for ever.
const transferPatience = 3 * clock.Minute

// stayOn is the index of the stay that holds a trunk, or none.
func (c *Call) stayOn(circuit network.Circuit) int {
	for i := range c.Stays {
		if leg := &c.Legs[c.Stays[i].Leg]; leg.Held && leg.Circuit == circuit {
			return i
		}
	}
	return none
}

// stayKey is the key for the serving call taker's random draws, which differ from the previous one's.
func (c *Call) stayKey() draw.Key { return c.key.For(draw.Transfer).Nth(uint64(c.serving)) }

// personHasCaller reports whether a real person is the call taker, so that nothing happens without a Command.
func (c *Call) personHasCaller() bool { return c.Attended && c.serving == 0 }

func (c *Call) answered(m *event.Message) {
	i := c.stayOn(m.Circuit)
	if i == none || c.Stays[i].Seat != 0 {
		return
	}
	c.Stays[i].Seat = m.Bid.Seat
	c.Stays[i].Answered = c.world.Now
	c.cancelStateTimers()
	c.world.Cancel(&c.rebidTimer)
	talk := c.Talk
	if c.transferring {
		talk = c.talkOrDefault(c.transfer.Talk, draw.TransferTalk)
		c.conferenced = c.serving
		c.transferring = false
		switch span := c.transfer.Conference.Draw(c.stayKey(), draw.Conference); {
		case c.equipmentHasCaller():
			// Outside equipment is told that the transfer has been answered, and hangs up when it likes.
			c.reportTransfer(c.serving, event.NoCause)
		case c.personHasCaller():
			// A person stays on the line until they release.
		case span > 0:
			c.conferenceTimer = c.after(span, conferenceOver)
		default:
			c.leaveConference()
		}
	}
	c.Outcome = Answered
	c.serving = i
	c.servingTandem = c.hunt.at
	c.servingLeg = c.route.leg
	c.servingPSAP = c.world.Net.Nodes[c.Stays[i].PSAP].PSAP
	if c.route.mateLeg != none {
		c.servingLeg = c.route.mateLeg
	}
	switch {
	case c.gaveUp:
		c.use(DisconnectTone)
		c.holdLine()
	case !c.personHasCaller():
		c.planTalk(talk)
	}
}

func (c *Call) talkOrDefault(span *draw.Span, purpose draw.Purpose) clock.Time {
	if span == nil {
		return c.Talk
	}
	return span.Draw(c.stayKey(), purpose)
}

// planTalk draws what the call taker will do with the call.
func (c *Call) planTalk(talk clock.Time) {
	if c.equipmentHasCaller() {
		c.transfer = nil
		c.talkTimer = c.after(talk, talkOver)
		return
	}
	c.transfer = c.chooseTransfer()
	if c.transfer != nil && c.transfer.After != nil {
		talk = c.transfer.After.Draw(c.stayKey(), draw.TransferAfter)
	}
	c.talkTimer = c.after(talk, talkOver)
	if c.script != nil && c.script.Ringback != nil && c.serving == 0 {
		c.ringbackTimer = c.after(*c.script.Ringback, ringbackDue)
	}
	policy := c.rebidPolicy()
	if policy.Share > 0 && !c.world.Net.VoiceOnly && c.stayKey().Chance(draw.Rebid, policy.Share) {
		c.rebidTimer = c.after(policy.After, rebidDue)
	}
}

func (c *Call) talkOver() {
	switch {
	case c.transfer != nil:
		c.startTransfer()
	case c.hangsUpFirst() == scenario.Caller && !c.rungBack:
		c.callerHangsUp()
	default:
		c.callTakerHangsUp()
	}
}

func (c *Call) chooseTransfer() *network.Transfer {
	if c.script != nil && c.script.Transfer != nil && c.serving == 0 {
		return c.ifPossible(c.script.Transfer)
	}
	if c.Jurisdiction.Wrong && c.serving == 0 {
		return c.transferToJurisdiction()
	}
	transfers := c.servingPSAP.Transfers
	if len(transfers) == 0 || c.Captive != nil {
		return nil
	}
	chosen := c.stayKey().For(draw.Transfer).Uniform()
	for i := range transfers {
		chosen -= transfers[i].Share
		if chosen < 0 {
			return c.ifPossible(&transfers[i])
		}
	}
	return nil
}

// ifPossible returns the transfer, or nil if the zone has no such agency or the agency has already had the call.
func (c *Call) ifPossible(transfer *network.Transfer) *network.Transfer {
	if target := c.target(transfer); target == 0 || c.visited(target) || len(c.Stays) >= maxStays {
		return nil
	}
	return transfer
}

func (c *Call) target(transfer *network.Transfer) network.NodeID {
	if transfer.Fixed != 0 {
		return transfer.Fixed
	}
	return c.world.Net.Zones[c.Zone].Agencies[transfer.Agency]
}

func (c *Call) transferOnCommand(wanted network.Transfer) {
	transfer := c.ifPossible(&wanted)
	if transfer == nil {
		c.TransferCause = event.NoRoute
		return
	}
	c.cancelStateTimers()
	c.transfer = transfer
	c.startTransfer()
}

// startTransfer asks the serving tandem to add a third party. The call taker stays until that party answers.
func (c *Call) startTransfer() {
	c.leaveConference()
	net := c.world.Net
	cameFrom := net.Groups[c.Legs[c.servingLeg].Circuit.Group].From
	c.route = route{
		mateLeg:    none,
		arrival:    SelectiveTransfer,
		tandem:     c.servingTandem,
		leg:        c.servingLeg,
		mateClosed: cameFrom == net.Nodes[c.servingTandem].Mate,
	}
	switch {
	case c.DefaultCause != event.NoCause:
		c.route.arrival = FeaturelessTransfer
	case c.transfer.Fixed != 0:
		c.route.arrival = FixedTransfer
	}
	c.transferring = true
	c.deliver(c.target(c.transfer))
}

// transferFailed leaves the caller with the call taker, who relays the details for as long as the agency would have
// talked.
func (c *Call) transferFailed(cause event.Cause) {
	c.abandonHunt()
	c.cancelStateTimers()
	if last := len(c.Stays) - 1; last > c.serving {
		c.leave(last, nearEnd)
	}
	c.releaseMateLeg()
	talk := c.talkOrDefault(c.transfer.Talk, draw.TransferTalk)
	c.TransferCause = cause
	c.transfer = nil
	c.transferring = false
	if !c.personHasCaller() {
		c.talkTimer = c.after(talk, talkOver)
	}
	if c.refusal != nil {
		c.refusal.hasRung = false
	}
	if c.equipmentHasCaller() {
		c.referralFailed(cause)
	}
}

func (c *Call) leaveConference() {
	c.world.Cancel(&c.conferenceTimer)
	if c.conferenced != none {
		c.leave(c.conferenced, farEnd)
		c.conferenced = none
	}
}
