package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// setupTimeout is ISUP's timer T7 at its shortest: how long a set-up may go unanswered.
const setupTimeout = 20 * clock.Second

// purpose is why a trunk is wanted.
type purpose uint8

const (
	forKey purpose = iota
	toTandem
	toHome
	toPSAP
	toMate
	mateToPSAP
)

// hunt is the one request for a trunk that a call has open. Its leg is the call's last.
type hunt struct {
	// step is zero when no answer is awaited.
	step      event.Step
	purpose   purpose
	at        network.NodeID
	upstream  network.Circuit
	withdrawn bool
}

func (c *Call) lastLeg() *Leg { return &c.Legs[len(c.Legs)-1] }

// seize starts a hunt, and adds its leg to the record.
func (c *Call) seize(why purpose, first network.GroupID, upstream network.Circuit) {
	leg := extend(&c.Legs)
	leg.First = first
	leg.Seized = c.world.Now
	c.requestTrunk(why, first, upstream)
}

// requestTrunk asks a group's near end for a trunk. upstream is the trunk on which that element has the call.
func (c *Call) requestTrunk(why purpose, group network.GroupID, upstream network.Circuit) {
	kind := event.Seize
	if why == forKey {
		kind = event.AssignKey
	}
	at := c.world.Net.Groups[group].From
	m := c.request(kind, at)
	m.Group = group
	m.Upstream = upstream
	if c.route.arrival != FeaturelessTransfer {
		m.PANI = c.PANI
		m.Callback = c.Callback
	}
	m.Bid.Handset = c.handset()
	switch why {
	case toTandem:
		m.Wireline = c.wireline
	case toPSAP, mateToPSAP:
		m.Attended = c.Attended && !c.transferring
	case forKey, toHome, toMate:
		// These need only the numbers.
	}
	if len(c.world.Net.LocationServers) > 0 && why != forKey {
		c.conveyLocation(m)
	}
	if c.Captive != nil && why != forKey {
		m.Circuit = c.requiredTrunk(at)
	}
	c.hunt.step = m.Step
	c.hunt.purpose = why
	c.hunt.at = at
	c.hunt.upstream = upstream
	c.hunt.withdrawn = false
	if !c.world.NoSafeguards {
		c.world.Timeout(&c.setupTimer, c.world.Allow(setupTimeout, c.leadsOutside(group)), c.timer(setupOverdue))
	}
}

// leadsOutside reports whether a set-up on a group has to wait for a PSAP's outside equipment.
func (c *Call) leadsOutside(group network.GroupID) bool {
	if !c.world.OutsideEquipment {
		return false
	}
	psap := c.world.Net.Nodes[c.world.Net.Groups[group].To].PSAP
	return psap != nil && psap.Equipment != nil
}

// huntAnswered continues from the answer to the open hunt.
func (c *Call) huntAnswered(m *event.Message) {
	c.world.Cancel(&c.setupTimer)
	c.hunt.step = 0
	leg := c.lastLeg()
	leg.Circuit = m.Circuit
	switch m.Kind {
	case event.Routed:
		leg.Held = true
		c.routed(m)
	case event.Ringing:
		leg.Held = true
		c.ringing(m)
	case event.Refused:
		leg.Held = true
		c.refused(len(c.Legs)-1, m)
	case event.KeyAssigned:
		leg.Held = true
		c.PANI = m.PANI
		c.Callback = 0
		c.seizeRoute()
	case event.AllBusy:
		if c.overflows(m) {
			return
		}
		leg.Cause = m.Cause
		if c.hunt.purpose == toTandem {
			leg.Cause = c.overflow.cause.Worse(m.Cause)
		}
		leg.Released = c.world.Now
		c.noTrunk(leg.Cause)
	case event.Failed:
		leg.Cause = m.Cause
		leg.Released = c.world.Now
		if next := c.groupAfterFailure(m); next != 0 {
			c.seize(c.hunt.purpose, next, c.hunt.upstream)
		} else {
			c.noTrunk(m.Cause)
		}
	}
}

// setupOverdue withdraws a set-up that the far end has not answered, so that the hunt can go on. If the near end does
// not answer the withdrawal either, then it has failed, and the call is lost.
func (c *Call) setupOverdue() {
	switch {
	case !c.hunt.withdrawn && c.hunt.purpose != forKey:
		c.hunt.step = c.withdraw()
		c.hunt.withdrawn = true
		c.world.Timeout(&c.setupTimer, c.world.TimeoutSpan(setupTimeout), c.timer(setupOverdue))
	case c.transferring:
		c.transferFailed(event.NoResponse)
	default:
		c.end(Dropped, event.NoResponse, nearEnd)
	}
}

func (c *Call) withdraw() event.Step {
	kind := event.Withdraw
	if c.hunt.purpose == forKey {
		kind = event.ReturnKey
	}
	m := c.request(kind, c.hunt.at)
	m.Group = c.lastLeg().First
	m.Extra = &event.Extra{Withdrawn: c.hunt.step}
	return m.Step
}

// abandonHunt withdraws the open hunt, if there is one, and removes its leg from the record.
func (c *Call) abandonHunt() {
	if c.hunt.step == 0 {
		return
	}
	if !c.hunt.withdrawn {
		c.withdraw()
	}
	c.world.Cancel(&c.setupTimer)
	c.hunt.step = 0
	c.Legs = c.Legs[:len(c.Legs)-1]
}
