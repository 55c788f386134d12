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
	m.Extra = c.refusal.detailFor(cause)
}

// leave ends one PSAP's part in the call.
func (c *Call) leave(stay int, from scenario.Party) {
	c.release(int(c.Stays[stay].Leg), event.NormalClearing, from)
}

func (c *Call) hangUp(by scenario.Party) { c.end(Answered, event.NoCause, by) }

// lostOutcome is the outcome of a call that the network fails now. It marks an answered call as cut off.
func (c *Call) lostOutcome() Outcome {
	c.CutOff = c.Outcome == Answered
	if c.CutOff {
		return Answered
	}
	return Dropped
}

// releaseAll frees every leg, starting from the party that hung up.
func (c *Call) releaseAll(cause event.Cause, by scenario.Party) {
	for i := range c.Legs {
		if by == farEnd {
			i = len(c.Legs) - 1 - i
		}
		c.release(i, cause, by)
	}
}

// end releases everything and completes the record, unless a callback is to follow.
func (c *Call) end(outcome Outcome, cause event.Cause, by scenario.Party) {
	if c.Outside != nil {
		c.disconnectCaller(cause)
	}
	if c.locating != nil {
		c.endLocating()
	}
	c.abandonHunt()
	c.releaseAll(cmp.Or(cause, event.NormalClearing), by)
	c.cancelStateTimers()
	c.world.Cancel(&c.conferenceTimer)
	c.world.Cancel(&c.rebidTimer)
	c.world.Cancel(&c.disconnectTimer)
	c.world.Cancel(&c.ringbackTimer)
	c.Outcome = outcome
	c.Cause = cause
	c.Ended = c.world.Now
	c.done = true
	if c.gaveUp {
		c.recordAsAbandoned()
	} else {
		for i := range c.Stays {
			c.Stays[i].Left = c.Legs[c.Stays[i].Leg].Released
		}
	}
	if c.Outcome == Abandoned || c.Cause != event.NoCause {
		c.offerCallback()
	}
}

// recordAsAbandoned counts a wireline call as abandoned if its caller gave up while it rang, whatever became of the
// held line. A call taker who picked that up answered nobody, but was busy.
func (c *Call) recordAsAbandoned() {
	stay := &c.Stays[0]
	if stay.Seat != 0 {
		stay.FollowUp = c.Ended - stay.Answered
	}
	stay.Seat = 0
	stay.Answered = 0
	c.Outcome = Abandoned
	c.Cause = event.NoCause
	c.CutOff = false
}

// cancelStateTimers stops the timer of the ringing, talking, transferring or held state, whichever the call leaves.
func (c *Call) cancelStateTimers() {
	c.world.Cancel(&c.patienceTimer)
	c.world.Cancel(&c.talkTimer)
	c.world.Cancel(&c.transferTimer)
	c.world.Cancel(&c.holdTimer)
}

// cutOff handles the loss of a trunk that the call holds. The call survives only if the trunk is that of a transfer or
// a conference.
func (c *Call) cutOff(m *event.Message) {
	for i := range c.Legs {
		leg := &c.Legs[i]
		if !leg.Held || leg.Circuit != m.Circuit {
			continue
		}
		leg.Held = false
		leg.Released = c.world.Now
		switch {
		case c.conferenced != none && int(c.Stays[c.conferenced].Leg) == i:
			c.leaveConference()
		case c.transferring && i > int(c.Stays[c.serving].Leg):
			c.transferFailed(m.Cause)
		default:
			c.end(c.lostOutcome(), m.Cause, nearEnd)
		}
		return
	}
}

// GiveUp ends a call that is stuck, such as one ringing at a PSAP that has hung for good.
func (c *Call) GiveUp() {
	c.stopping = true
	if c.CalledBack != NoCallbackDue {
		c.endCallback()
		return
	}
	c.end(c.lostOutcome(), event.NeverAnswered, nearEnd)
}
