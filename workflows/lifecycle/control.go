package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// use records a call taker's use of a feature, and reports whether the network grants it. Only an end office can hold
// and ring a line (ATID-0004, section 3.2.2); a mobile switch refuses (BID-0028, section 3.3).
func (c *Call) use(feature Feature) bool {
	c.Controls = append(c.Controls, Control{At: c.world.Now, Feature: feature, Refused: !c.wireline})
	return c.wireline
}

// callerGivesUp handles a hang-up before the answer. An end office cannot release a call that a PSAP has, so a
// wireline call goes on ringing.
func (c *Call) callerGivesUp() {
	switch {
	case !c.wireline || len(c.Stays) == 0 || c.world.Version1:
		c.end(Abandoned, event.NoCause, nearEnd)
	case !c.onHook:
		c.gaveUp = true
		c.Stays[0].Left = c.world.Now
		c.use(CalledPartyHold)
		c.goOnHook()
	}
}

// callerHangsUp ends a wireless call. A wireline call stays up, with a tone, until the call taker releases it.
func (c *Call) callerHangsUp() {
	control := c.servingPSAP.CallControl
	if c.onHook {
		return
	}
	if control == nil && !c.personHasCaller() && !c.wireline {
		c.hangUp(nearEnd)
		return
	}
	held := c.use(CalledPartyHold)
	c.use(DisconnectTone)
	if !held {
		if control != nil && c.key.Chance(draw.Ringback, control.Ringback) {
			c.use(Ringback)
		}
		c.hangUp(nearEnd)
		return
	}
	c.goOnHook()
	c.holdLine()
}

// goOnHook makes the end office tell the tandem that the caller has hung up, which starts the tandem's timer.
func (c *Call) goOnHook() {
	c.onHook = true
	c.cancelStateTimers()
	if c.world.Version1 {
		return
	}
	c.signalForward(event.HangUp)
	c.disconnectTimer = c.after(c.world.Net.Nodes[c.route.tandem].PSAPDisconnect, disconnectDue)
}

// holdLine decides how long the call taker keeps a line whose caller has hung up.
func (c *Call) holdLine() {
	switch control := c.servingPSAP.CallControl; {
	case c.personHasCaller():
	case control == nil:
		c.callTakerHangsUp()
	default:
		c.holdTimer = c.after(control.Hold.Draw(c.key, draw.Hold), holdOver)
	}
}

func (c *Call) holdOver() {
	control := c.servingPSAP.CallControl
	if control == nil || !c.key.Chance(draw.Ringback, control.Ringback) {
		c.callTakerHangsUp()
		return
	}
	c.ringback()
	c.talkTimer = c.after(control.Talk.Draw(c.key.For(draw.Ringback), draw.Talk), talkOver)
}

// ringback rings a telephone that is on-hook, and the caller picks it up at once. One that is off-hook gets the
// receiver-off-hook tone.
func (c *Call) ringback() {
	if c.wireline && !c.onHook {
		c.use(ReceiverOffHookTone)
		c.signalRingback()
		return
	}
	if !c.use(Ringback) {
		return
	}
	c.signalRingback()
	c.signalForward(event.AnswerCall)
	c.world.Cancel(&c.disconnectTimer)
	c.onHook = false
	c.gaveUp = false
	c.rungBack = true
}

// callTakerHangsUp forces a wireline caller's line free. A wireless call refuses that, and clears like any other.
func (c *Call) callTakerHangsUp() {
	asked := !c.onHook && (c.wireline || c.servingPSAP.CallControl != nil)
	if asked && c.use(ForcedDisconnect) && !c.world.Version1 {
		c.abandonHunt()
		c.releaseAll(event.ForcedDisconnect, farEnd)
	}
	c.hangUp(farEnd)
}

// disconnectDue makes the tandem release a line that has been held too long. It clears toward both ends.
func (c *Call) disconnectDue() {
	c.use(PSAPDisconnectTimer)
	c.abandonHunt()
	for i := range c.Legs {
		from := nearEnd
		if c.Legs[i].Held && c.world.Net.Groups[c.Legs[i].Circuit.Group].From == c.world.Net.Sectors[c.Sector].Switch {
			from = farEnd
		}
		c.release(i, event.PSAPDisconnectTimer, from)
	}
	c.hangUp(farEnd)
}

// signalForward passes a change of the caller's hook state along every trunk that the call holds.
func (c *Call) signalForward(action event.Action) {
	for i := range c.Legs {
		if leg := &c.Legs[i]; leg.Held {
			c.sendSignal(action, c.world.Net.Groups[leg.Circuit.Group].From, leg.Circuit)
		}
	}
}

// signalRingback passes the call taker's ringback along the trunks from the serving PSAP to the end office.
func (c *Call) signalRingback() {
	own := int(c.Stays[c.serving].Leg)
	for i := own; i >= 0; i-- {
		leg := &c.Legs[i]
		to := c.world.Net.Groups[leg.Circuit.Group].To
		if leg.Held && (i == own || c.world.Net.Nodes[to].Role == network.RoleTandem) {
			c.sendSignal(event.Ringback, to, leg.Circuit)
		}
	}
}

func (c *Call) sendSignal(action event.Action, at network.NodeID, circuit network.Circuit) {
	if c.world.Version1 {
		return
	}
	m := c.request(event.SendSignal, at)
	m.Action = action
	m.Circuit = circuit
}
