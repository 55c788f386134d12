package lifecycle

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// identify sets the numbers that the switch has for the call.
func (c *Call) identify(sector *network.Sector) {
	kind := c.handsetKind()
	digits := c.key.For(draw.Callback)
	c.PANI = sector.ESRD
	c.wireline = sector.Wireline
	switch {
	case sector.Wireline:
		c.Callback = sector.ESRD
	case kind == scenario.MissingCallback:
	case kind == scenario.Unsubscribed && c.world.Net.Profile == scenario.BellSouth:
		// J-STD-036 has 911 and the last seven digits of the handset's serial number.
		c.Callback = nanp.FromValue(911_000_0000+uint64(digits.Below(1e7)), 10)
	case kind == scenario.Unsubscribed:
		// As the Ontario trial's PSAPs saw them.
		c.Callback = nanp.New(60, 911, digits.Below(1e4))
	case c.script != nil && c.script.Callback != 0:
		c.Callback = c.script.Callback
	default:
		c.Callback = nanp.New(sector.ESRD.NPA(), 555, digits.Below(1e4))
	}
	if kind == scenario.MissingESRD {
		c.PANI = 0
	}
}

func (c *Call) handsetKind() scenario.Handset {
	switch callers := &c.world.Net.Callers; {
	case c.script != nil:
		return c.script.Handset
	case c.key.Chance(draw.MissingESRD, callers.MissingESRD):
		return scenario.MissingESRD
	case c.key.Chance(draw.MissingCallback, callers.MissingCallback):
		return scenario.MissingCallback
	case c.key.Chance(draw.Unsubscribed, callers.Unsubscribed):
		return scenario.Unsubscribed
	default:
		return scenario.Subscribed
	}
}

// awaitAnswer starts the patience timer, if the caller's patience is limited. A wait for routing uses some of it up.
func (c *Call) awaitAnswer() {
	if c.script != nil && c.script.Patience != nil {
		c.startPatience(*c.script.Patience)
	} else if patience := c.world.Net.Callers.Patience; patience != nil && !c.Attended && c.Captive == nil {
		c.startPatience(patience.Draw(c.key, draw.Patience))
	}
}

func (c *Call) startPatience(patience clock.Time) {
	if c.locating != nil {
		patience = max(0, patience-c.locating.waited)
	}
	c.patienceTimer = c.after(patience, patienceOut)
}

func (c *Call) hangsUpFirst() scenario.Party {
	if c.equipmentHasCaller() {
		return scenario.Caller
	}
	if c.script != nil && c.script.HangsUp != nil {
		return *c.script.HangsUp
	}
	return scenario.Party(c.key.For(draw.HangsUpFirst) & 1)
}

// Redial is the next attempt, if there is one, of a blocked caller or of a handset in a redial storm.
func Redial(world *event.World, r *Record) (next Caller, does bool) {
	if r.Loop != nil {
		next = r.Caller
		next.ID++
		next.Dialled = r.Ended + r.Loop.Every
		return next, next.Dialled < r.Loop.Until && r.ID.Redials() < math.MaxUint8 && r.Outcome != Unfinished
	}
	redial := &world.Net.Callers.Redial
	if r.Outcome != Blocked || r.ID.Redials() >= redial.Limit || r.Attended || r.Captive != nil || r.Outside != nil {
		return next, false
	}
	key := world.Key(r.ID).For(draw.Redial).Nth(uint64(r.ID.Redials()))
	next = r.Caller
	next.ID++
	next.Dialled = r.Ended + redial.After.Draw(key, draw.RedialDelay)
	return next, key.Chance(draw.Redial, redial.Share)
}
