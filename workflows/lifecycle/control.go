package lifecycle

import "github.com/e911twin/e911twin/internal/model/draw"

// use records a call taker's use of a feature, and reports whether the network grants it. Only an end office can hold
// and ring a line (ATID-0004, section 3.2); a mobile switch refuses (BID-0028, section 3.3).
func (c *Call) use(feature Feature) bool {
	c.Controls = append(c.Controls, Control{At: c.world.Now, Feature: feature, Refused: !c.wireline})
	return c.wireline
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
	c.onHook = true
	c.cancelStateTimers()
	switch {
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

func (c *Call) ringback() {
	if c.use(Ringback) {
		c.onHook = false
	}
}

// callTakerHangsUp forces a wireline caller's line free. A wireless call refuses that, and clears like any other.
func (c *Call) callTakerHangsUp() {
	if !c.onHook && (c.wireline || c.servingPSAP.CallControl != nil) {
		c.use(ForcedDisconnect)
	}
	c.hangUp(farEnd)
}
