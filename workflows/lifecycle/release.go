package lifecycle

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// The end of a trunk that starts its release: the one nearer the caller, or the one nearer the PSAP.
const (
	nearEnd = scenario.Caller
	farEnd  = scenario.CallTaker
)

// release frees one leg if the call still holds it. Every release goes through here, so none happens twice.
func (c *Call) release(index int, cause event.Cause, from scenario.Party) {
	leg := &c.Legs[index]
	if !leg.Held {
		return
	}
	leg.Held = false
	leg.Released = c.world.Now
	group := &c.world.Net.Groups[leg.Circuit.Group]
	if group.Pool != nil {
		c.request(event.ReturnKey, group.From).Group = leg.Circuit.Group
		return
	}
	at := group.From
	if from == farEnd {
		at = group.To
	}
	m := c.request(event.Release, at)
	m.Circuit = leg.Circuit
	m.Cause = cause
}

// leave ends one PSAP's part in the call.
func (c *Call) leave(stay int, from scenario.Party) {
	c.release(int(c.Stays[stay].Leg), event.NormalClearing, from)
}

func (c *Call) hangUp(by scenario.Party) { c.end(Answered, event.NoCause, by) }

// lost is the outcome of a call that the network lets down now.
func (c *Call) lost() Outcome {
	c.CutOff = c.Outcome == Answered
	if c.CutOff {
		return Answered
	}
	return Dropped
}

// end releases everything, starting from the party that hung up.
func (c *Call) end(outcome Outcome, cause event.Cause, by scenario.Party) {
	c.abandonHunt()
	clearing := cmp.Or(cause, event.NormalClearing)
	for i := range c.Legs {
		if by == farEnd {
			i = len(c.Legs) - 1 - i
		}
		c.release(i, clearing, by)
	}
	for i := range c.Stays {
		c.Stays[i].Left = c.Legs[c.Stays[i].Leg].Released
	}
	c.world.Cancel(&c.talkTimer)
	c.world.Cancel(&c.conferenceTimer)
	c.world.Cancel(&c.rebidTimer)
	c.Outcome = outcome
	c.Cause = cause
	c.Ended = c.world.Now
	c.done = true
}

// cutOff takes the loss of a trunk that the call holds. Only a transfer's or a conference's can be done without.
func (c *Call) cutOff(m *event.Message) {
	for i := range c.Legs {
		leg := &c.Legs[i]
		if !leg.Held || leg.Circuit != m.Circuit {
			continue
		}
		leg.Held = false
		leg.Released = c.world.Now
		switch {
		case c.conferenced != 0 && int(c.Stays[c.conferenced-1].Leg) == i:
			c.leaveConference()
		case c.transferring && i > int(c.Stays[c.serving].Leg):
			c.transferFailed(m.Cause)
		default:
			c.end(c.lost(), m.Cause, nearEnd)
		}
		return
	}
}

// GiveUp ends a call that nothing more will ever happen to, such as one ringing at a PSAP that has hung for good.
func (c *Call) GiveUp() { c.end(c.lost(), event.NeverAnswered, nearEnd) }
