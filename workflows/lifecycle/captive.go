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
	// OwnPosition has the tandem wait for the test handset's position, as it does for a caller's.
	OwnPosition bool `json:",omitzero"`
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
	// TransferTo has the call taker make a fixed transfer to this PSAP.
	TransferTo network.NodeID `json:",omitzero"`
	// Rebid has the call taker wait for the position, and then ask for it again.
	Rebid bool `json:",omitzero"`
}

// requiredTrunk returns the trunk on which a test call must leave an element, or none if it may take any.
// A transfer hunts as usual.
func (c *Call) requiredTrunk(from network.NodeID) network.Circuit {
	if c.Captive == nil || c.transferring {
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
	case !last.awaitsPosition():
		c.hangUp(farEnd)
	case c.world.Net.Profile == scenario.BellSouth && c.rebids == 0:
		c.rebid()
	}
}

// awaitsPosition reports whether the display is of a cell site, which a position should follow.
func (d *Display) awaitsPosition() bool {
	return d.Shown == event.PhaseI && d.Record != nil && d.Record.Class == scenario.WL2
}

// finishRealTest has the call taker hang up, after making the test's transfer or its rebid if it has one.
func (c *Call) finishRealTest() {
	test := c.Captive.Real
	last := &c.Displays[len(c.Displays)-1]
	mayTransfer := c.serving == 0 && c.TransferCause == event.NoCause
	switch {
	case c.transferring:
	case test.Transfer != nil && mayTransfer:
		c.transferOnCommand(network.Transfer{Agency: *test.Transfer})
	case test.TransferTo != 0 && mayTransfer:
		c.transferOnCommand(network.Transfer{Fixed: test.TransferTo})
	case test.Rebid && c.rebids == 0 && (!last.awaitsPosition() || c.world.Net.Profile == scenario.BellSouth):
		c.rebid()
	case test.Rebid && (last.Rebids < c.rebids || last.awaitsPosition()):
		// The last display has yet to come.
	default:
		c.hangUp(farEnd)
	}
}

// goesBySector reports whether the call is a test call that has no position.
func (c *Call) goesBySector() bool {
	return c.Captive != nil && !c.Captive.Position.IsKnown() && !c.Captive.OwnPosition
}

// isContinuityTest reports whether the call is released as soon as its first tandem has routed it.
func (c *Call) isContinuityTest() bool {
	return c.Captive != nil && c.Captive.PSAP == 0 && c.Captive.Real == nil
}
