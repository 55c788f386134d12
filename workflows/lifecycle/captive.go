package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Captive makes a call a test call (Ontario trial report, Schedule D, item 8). The tandems route it as any other,
// and then deliver it to the test PSAP in place of its zone's, unless Real is set.
type Captive struct {
	// Trunk is the one on which it leaves the switch, even if the group is busy for maintenance.
	// With none, the switch hunts as usual.
	Trunk network.Circuit
	// PSAP is the test PSAP. With neither it nor Real, the call is a continuity test, which is released as soon as
	// the tandem has it.
	PSAP network.NodeID
	// Callback is the test handset's number.
	Callback nanp.Number
	// NoESRD tests default routing.
	NoESRD bool
	// Position is where the tester stands. A tandem that routes by location asks an ECRF about it. With none, the call
	// goes by its sector.
	Position event.Position `json:",omitzero"`
	// Real sends the call to a real PSAP.
	Real *RealDelivery `json:",omitempty"`
}

// RealDelivery is how a test call goes on from its first tandem to a real PSAP.
type RealDelivery struct {
	// Trunks has the one that each tandem must take, with no overflow and no alternate. The last leads to the PSAP.
	// With none, the tandems route the call as any other.
	Trunks []network.Circuit
	// Transfer has the call taker make a selective transfer to this agency.
	Transfer *scenario.Agency
	// EndsAtTandem makes it a continuity test of the last of Trunks, which then leads to a tandem.
	EndsAtTandem bool `json:",omitempty"`
}

// requiredTrunk returns the trunk on which a test call must leave an element, or none if it may take any.
func (c *Call) requiredTrunk(from network.NodeID) network.Circuit {
	if c.Captive == nil {
		return network.Circuit{}
	}
	groups := c.world.Net.Groups
	if groups[c.Captive.Trunk.Group].From == from {
		return c.Captive.Trunk
	}
	if c.Captive.Real != nil {
		for _, trunk := range c.Captive.Real.Trunks {
			if groups[trunk.Group].From == from {
				return trunk
			}
		}
	}
	return network.Circuit{}
}

// seizeRequiredTrunk reports whether the call is a test call that must leave its tandem on a given trunk.
func (c *Call) seizeRequiredTrunk() bool {
	if c.hasProvedLastTrunk() {
		c.end(Unfinished, event.NoCause, nearEnd)
		return true
	}
	trunk := c.requiredTrunk(c.route.tandem)
	if trunk.Group == 0 {
		return false
	}
	why := toHome
	if c.world.Net.Nodes[c.world.Net.Groups[trunk.Group].To].PSAP != nil {
		why = toPSAP
	}
	c.seize(why, trunk.Group, c.Legs[c.route.leg].Circuit)
	return true
}

func (c *Call) hasProvedLastTrunk() bool {
	if c.Captive == nil || c.Captive.Real == nil || !c.Captive.Real.EndsAtTandem {
		return false
	}
	trunks := c.Captive.Real.Trunks
	return c.lastLeg().Circuit == trunks[len(trunks)-1]
}

func (c *Call) identifyTester(sector *network.Sector) {
	c.PANI = sector.ESRD
	c.Callback = c.Captive.Callback
	c.wireline = sector.Wireline
	if c.wireline {
		c.Callback = sector.ESRD
	}
	if c.Captive.NoESRD {
		c.PANI = 0
		c.Callback = 0
	}
}

// keepsToItsTrunk reports whether the open hunt is a test call's for one given trunk.
func (c *Call) keepsToItsTrunk() bool {
	return c.Captive != nil && c.hunt.purpose != forKey && c.requiredTrunk(c.hunt.at).Group != 0
}

// endTestCallIfDone ends a test call once it is answered and the screen has every display that it will get.
func (c *Call) endTestCallIfDone() {
	if c.Outcome != Answered || len(c.Displays) == 0 {
		return
	}
	if c.Captive.Real != nil {
		c.finishRealTest()
		return
	}
	last := &c.Displays[len(c.Displays)-1]
	switch {
	case last.Shown != event.PhaseI || last.Record == nil || last.Record.Class != scenario.WL2:
		c.hangUp(farEnd)
	case c.world.Net.Profile == scenario.BellSouth && c.rebids == 0:
		c.rebid()
	}
}

// finishRealTest has the call taker hang up, after making the test's transfer if it has one.
func (c *Call) finishRealTest() {
	agency := c.Captive.Real.Transfer
	switch {
	case c.transferring:
	case agency != nil && c.serving == 0 && c.TransferCause == event.NoCause:
		c.transferOnCommand(*agency)
	default:
		c.hangUp(farEnd)
	}
}

// isContinuityTest reports whether the call is released as soon as its first tandem has routed it.
func (c *Call) isContinuityTest() bool {
	return c.Captive != nil && c.Captive.PSAP == 0 && c.Captive.Real == nil
}
