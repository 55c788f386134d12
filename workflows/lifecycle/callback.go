package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// callbackPatience is how long a callback waits for a free position before it is dropped. It is assumed.
const callbackPatience = 10 * clock.Minute

// CallbackResult is what came of a PSAP's call to a caller who was lost (Ontario trial report, Part Two, items 6 to 9).
type CallbackResult uint8

// The results. Histories store their numbers, so add to the end only.
const (
	// NoCallbackDue is the result of most calls: the PSAP had no reason to call back, or does not do so.
	NoCallbackDue CallbackResult = iota
	// Reached means that the caller answered.
	Reached
	// NoNumber means that the PSAP was never given a callback number.
	NoNumber
	// NotDialable means that it was given an ESCO, or an unsubscribed handset's stand-in number.
	NotDialable
	// WrongCaller means that the PSAP had someone else's number, such as that of another caller on the same pANI.
	WrongCaller
	// NotMade means that no position came free in time, or that the PSAP was out of service.
	NotMade
)

func (r CallbackResult) String() string {
	return [...]string{"", "reached", "no_number", "not_dialable", "wrong_caller", "not_made"}[r]
}

// Failed reports whether a callback was due and did not reach the caller.
func (r CallbackResult) Failed() bool { return r != NoCallbackDue && r != Reached }

// offerCallback keeps a call that was abandoned or cut off open, if its PSAP calls such callers back. The trunks are
// already released: a callback goes out on an ordinary line, and takes only a position.
func (c *Call) offerCallback() {
	if len(c.Stays) == 0 || c.stopping || c.Attended || c.Captive != nil || c.Loop != nil {
		return
	}
	psap := c.Stays[c.serving].PSAP
	policy := c.world.Net.Nodes[psap].PSAP.Callback
	isOutside := c.world.OutsideEquipment && c.world.Net.Nodes[psap].PSAP.Equipment != nil
	if policy == nil || isOutside || !c.key.Chance(draw.CallBack, policy.Share) {
		return
	}
	c.done = false
	c.CalledBack = NotMade
	c.request(event.CallBack, psap)
	c.callbackTimer = c.after(callbackPatience, callbackOver)
}

// handleDuringCallback is Handle for a call whose trunks are released, and whose callback is not over.
func (c *Call) handleDuringCallback(m *event.Message) {
	switch {
	case m.Kind == event.CallingBack && c.CalledBack == NotMade:
		c.startCallback()
	case m.Kind == event.Command && (m.Action == event.Stop || m.Action == event.GiveUp):
		c.endCallback()
	}
}

func (c *Call) startCallback() {
	policy := c.world.Net.Nodes[c.Stays[c.serving].PSAP].PSAP.Callback
	number := c.numberAtPSAP()
	span := &policy.Talk
	switch {
	case number == 0:
		c.CalledBack = NoNumber
		span = &policy.Failed
	case !network.IsDialable(number):
		c.CalledBack = NotDialable
		span = &policy.Failed
	case number != c.ownNumber:
		c.CalledBack = WrongCaller
	default:
		c.CalledBack = Reached
	}
	c.callbackBegan = c.world.Now
	c.world.Cancel(&c.callbackTimer)
	c.callbackTimer = c.after(span.Draw(c.key, draw.CallBackTalk), callbackOver)
}

// numberAtPSAP is the latest number for the caller that the serving PSAP had, on a display or from its trunk.
func (c *Call) numberAtPSAP() nanp.Number {
	stay := &c.Stays[c.serving]
	if stay.Arrival == FeaturelessTransfer {
		return 0
	}
	if c.wireline {
		return c.PANI
	}
	for i := len(c.Displays) - 1; i >= 0; i-- {
		if d := &c.Displays[i]; d.PSAP == stay.PSAP && d.Callback != 0 {
			return d.Callback
		}
	}
	if c.world.Net.Groups[c.Legs[stay.Leg].Circuit.Group].SendsPANIAlone {
		return 0
	}
	return c.Callback
}

// endCallback frees the position, or takes the callback out of the PSAP's list if it never got one.
func (c *Call) endCallback() {
	stay := &c.Stays[c.serving]
	if c.CalledBack != NotMade {
		stay.FollowUp += c.world.Now - c.callbackBegan
	}
	c.world.Cancel(&c.callbackTimer)
	c.request(event.EndCallBack, stay.PSAP)
	c.done = true
}
