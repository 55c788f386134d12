package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// mostStays bounds a chain of transfers: a neutral bureau, police, fire, and one more.
const mostStays = 4

// transferPatience is how long a call taker lets a transfer wait in a queue, and is assumed. Without an end to it,
// two full PSAPs that transfer to each other would wait for ever.
const transferPatience = 3 * clock.Minute

// stayOn is the index of the stay that holds a trunk, or -1.
func (c *Call) stayOn(circuit network.Circuit) int {
	for i := range c.Stays {
		if leg := &c.Legs[c.Stays[i].Leg]; leg.Held && leg.Circuit == circuit {
			return i
		}
	}
	return -1
}

// stayKey gives each call taker draws of their own.
func (c *Call) stayKey() draw.Key { return c.key.For(draw.Transfer).Nth(uint64(c.serving)) }

// byHand says whether a person has the caller, so that nothing happens until they say so.
func (c *Call) byHand() bool { return c.Attended && c.serving == 0 }

func (c *Call) answered(m *event.Message) {
	i := c.stayOn(m.Circuit)
	if i < 0 || c.Stays[i].Seat != 0 {
		return
	}
	c.Stays[i].Seat = m.Bid.Seat
	c.Stays[i].Answered = c.world.Now
	c.world.Cancel(&c.talkTimer)
	c.world.Cancel(&c.rebidTimer)
	talk := c.Talk
	if c.transferring {
		talk = c.orTalk(c.transfer.Talk, draw.TransferTalk)
		c.conferenced = c.serving + 1
		c.transferring = false
		switch span := c.transfer.Conference.Draw(c.stayKey(), draw.Conference); {
		case c.byHand():
			// A person stays on the line until they release.
		case span > 0:
			c.conferenceTimer = c.after(span, conferenceOver)
		default:
			c.leaveConference()
		}
	}
	c.Outcome = Answered
	c.serving = i
	c.tandem = c.hunt.at
	c.reach = c.route.leg
	c.habits = c.world.Net.Nodes[c.Stays[i].PSAP].PSAP
	if c.route.mateLeg != 0 {
		c.reach = c.route.mateLeg - 1
	}
	if !c.byHand() {
		c.planTalk(talk)
	}
}

func (c *Call) orTalk(span *draw.Span, purpose draw.Purpose) clock.Time {
	if span == nil {
		return c.Talk
	}
	return span.Draw(c.stayKey(), purpose)
}

// planTalk draws what the call taker will do with the call.
func (c *Call) planTalk(talk clock.Time) {
	c.transfer = c.chooseTransfer()
	if c.transfer != nil && c.transfer.After != nil {
		talk = c.transfer.After.Draw(c.stayKey(), draw.TransferAfter)
	}
	c.talkTimer = c.after(talk, talkOver)
	if habit := c.rebidHabit(); habit.Share > 0 && c.stayKey().Chance(draw.Rebid, habit.Share) {
		c.rebidTimer = c.after(habit.After, rebidDue)
	}
}

func (c *Call) talkOver() {
	switch {
	case c.transfer != nil:
		c.startTransfer()
	case c.hangsUpFirst() == scenario.Caller && len(c.Controls) == 0:
		c.callerHangsUp()
	default:
		c.callTakerHangsUp()
	}
}

func (c *Call) chooseTransfer() *network.Transfer {
	if c.script != nil && c.script.Transfer != nil && c.serving == 0 {
		return c.possible(c.script.Transfer)
	}
	transfers := c.habits.Transfers
	if len(transfers) == 0 {
		return nil
	}
	chosen := c.stayKey().For(draw.Transfer).Uniform()
	for i := range transfers {
		chosen -= transfers[i].Share
		if chosen < 0 {
			return c.possible(&transfers[i])
		}
	}
	return nil
}

// possible is nil where the zone has no such agency, or that agency has already had the call.
func (c *Call) possible(transfer *network.Transfer) *network.Transfer {
	if target := c.target(transfer); target == 0 || c.visited(target) || len(c.Stays) >= mostStays {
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

func (c *Call) transferByHand(agency scenario.Agency) {
	transfer := c.possible(&network.Transfer{Agency: agency})
	if transfer == nil {
		c.TransferCause = event.NoRoute
		return
	}
	c.world.Cancel(&c.talkTimer)
	c.transfer = transfer
	c.startTransfer()
}

// startTransfer has the serving tandem add a third party. The call taker stays until that party answers.
func (c *Call) startTransfer() {
	c.leaveConference()
	net := c.world.Net
	cameFrom := net.Groups[c.Legs[c.reach].Circuit.Group].From
	c.route = route{
		arrival:    SelectiveTransfer,
		tandem:     c.tandem,
		leg:        c.reach,
		mateClosed: cameFrom == net.Nodes[c.tandem].Mate,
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
	c.world.Cancel(&c.talkTimer)
	if last := len(c.Stays) - 1; last > c.serving {
		c.leave(last, nearEnd)
	}
	c.releaseMateLeg()
	talk := c.orTalk(c.transfer.Talk, draw.TransferTalk)
	c.TransferCause = cause
	c.transfer = nil
	c.transferring = false
	if !c.byHand() {
		c.talkTimer = c.after(talk, talkOver)
	}
}

func (c *Call) leaveConference() {
	c.world.Cancel(&c.conferenceTimer)
	if c.conferenced != 0 {
		c.leave(c.conferenced-1, farEnd)
		c.conferenced = 0
	}
}
