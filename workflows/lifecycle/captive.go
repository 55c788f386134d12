package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Captive makes a call a test call (Ontario trial report, Schedule D, item 8). The tandems route it as any other,
// and then deliver it to the test PSAP in place of its zone's.
type Captive struct {
	// Trunk is the one on which it leaves the switch, even if the group is busy for maintenance.
	Trunk network.Circuit
	// PSAP is none for a continuity test, which is released as soon as the tandem has it.
	PSAP network.NodeID
	// Callback is the test handset's number.
	Callback nanp.Number
	// NoESRD tests default routing.
	NoESRD bool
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

func (c *Call) keepsToItsTrunk() bool { return c.Captive != nil && c.hunt.purpose == toTandem }

// endTestCallIfDone ends a test call once it is answered and the screen has every display that it will get.
func (c *Call) endTestCallIfDone() {
	if c.Outcome != Answered || len(c.Displays) == 0 {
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
