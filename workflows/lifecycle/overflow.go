package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// overflow is what a call has learnt from the routes of its switch that it has tried so far.
type overflow struct {
	// impaired is set once a route has turned out to have trunks out of service, or to be busy for maintenance.
	// Only then may a backup route be used.
	impaired bool
	// cause is why the routes of the present leg had no trunk.
	cause event.Cause
}

// overflows decides whether a call that found no trunk on one of its switch's routes goes on to the next, which
// is normally that to the secondary tandem (BID-0028, section 3.0). If so, it asks for a trunk there.
//
// The routes that had no trunk and the one that has make one Leg, so a record does not depend on who did the hunting.
func (c *Call) overflows(busy *event.Message) bool {
	if c.hunt.purpose != toTandem || c.hunt.withdrawn || c.keepsToItsTrunk() || c.world.Version1 {
		return false
	}
	c.overflow.impaired = c.overflow.impaired || busy.Cause.CallsForBackup()
	c.overflow.cause = c.overflow.cause.Worse(busy.Cause)
	next := c.world.Net.NextRoute(busy.Group, c.overflow.impaired)
	if next == 0 {
		return false
	}
	c.requestTrunk(toTandem, next, network.Circuit{})
	c.lastLeg().Seized = c.world.Now
	return true
}

// groupAfterFailure is where the hunt goes on after a trunk has failed during set-up, or zero if it ends. A refusal
// ends it, because that would be the same on every trunk.
func (c *Call) groupAfterFailure(failed *event.Message) network.GroupID {
	switch {
	case failed.Cause.Refuses() || c.keepsToItsTrunk():
		return 0
	case c.hunt.purpose != toTandem || c.world.Version1:
		return c.world.Net.Groups[failed.Circuit.Group].Next
	}
	// A SIP group has no alarm, so its silence is the first sign of an outage.
	silent := failed.Cause == event.NoResponse && c.world.Net.Groups[failed.Circuit.Group].Signalling.IsSIP()
	c.overflow.impaired = c.overflow.impaired || failed.Cause.CallsForBackup() || silent
	c.overflow.cause = event.NoCause
	return c.world.Net.NextRoute(failed.Circuit.Group, c.overflow.impaired)
}
