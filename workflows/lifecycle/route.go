package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// route is one tandem's search for a way to a PSAP: its own trunks, then its mate's, then the alternate.
type route struct {
	arrival Arrival
	tandem  network.NodeID
	// leg brought the call to the tandem.
	leg int
	// wanted is the PSAP first asked for, and psap the one being tried: wanted, or the last of its alternates so far.
	wanted, psap network.NodeID
	alternates   int
	// mateClosed is set once the call has come from the mate, or the trunks to it have been tried in vain.
	mateClosed bool
	// mateLeg is the index of the leg to the mate while one is held, or none.
	mateLeg int
	// cause is why the latest hunt found no trunk.
	cause event.Cause
}

func (c *Call) originate() {
	sector := &c.world.Net.Sectors[c.Sector]
	if c.Outside != nil {
		c.originateOutside(sector)
		return
	}
	if c.Captive != nil {
		c.identifyTester(sector)
	} else {
		c.identify(sector)
	}
	c.ownPANI = sector.ESRD
	c.ownNumber = c.Callback
	if sector.Pool != 0 && c.PANI != 0 {
		c.seize(forKey, sector.Pool, network.Circuit{})
	} else {
		c.seizeRoute()
	}
}

func (c *Call) seizeRoute() {
	net := c.world.Net
	first := net.Nodes[c.Origin(net)].FirstRoute
	if c.Captive != nil && c.Captive.Trunk.Group != 0 {
		first = c.Captive.Trunk.Group
	}
	if net.Groups[first].ByValue && c.holdsForPosition(first) {
		return
	}
	c.seize(toTandem, first, network.Circuit{})
}

// routed continues from a tandem's report that it has the call.
func (c *Call) routed(m *event.Message) {
	net := c.world.Net
	switch c.hunt.purpose {
	case toTandem:
		c.Overflowed = m.Circuit.Group != net.Nodes[c.hunt.at].FirstRoute
		c.Zone = m.Zone
		c.DefaultCause = m.Cause
		c.PANI = m.PANI
		c.Callback = m.Callback
		c.route = route{tandem: m.From, leg: len(c.Legs) - 1, mateLeg: none}
		if !c.seizeRequiredTrunk() && !c.asksForLocation() {
			c.carryHome()
		}
	case toHome:
		// The home tandem looks the call up again, and its table may differ. A PSAP chosen by location stands.
		if m.Cause != event.NoCause && !c.RoutedByLocation() {
			c.DefaultCause = m.Cause
		}
		if m.Zone != 0 && !c.RoutedByLocation() {
			c.Zone = m.Zone
		}
		c.route = route{tandem: m.From, leg: len(c.Legs) - 1, mateLeg: none}
		c.route.mateClosed = net.Nodes[m.From].Mate == c.hunt.at
		if !c.seizeRequiredTrunk() && !c.asksForLocation() {
			c.deliver(c.destination())
		}
	case toMate:
		c.route.mateLeg = len(c.Legs) - 1
		c.tryFromMate()
	case forKey, toPSAP, mateToPSAP:
		// These hunts do not end at a tandem.
	}
}

// carryHome hands a selectively routed call to its zone's own tandem (BID-0028, section 3.1).
func (c *Call) carryHome() {
	zone := &c.world.Net.Zones[c.Zone]
	switch home := c.world.Net.Nodes[c.route.tandem].Toward(zone.Home); {
	case c.isContinuityTest():
		c.end(Unfinished, event.NoCause, nearEnd)
	case c.Zone == 0:
		c.end(Blocked, event.NoRoute, farEnd)
	case c.DefaultCause == event.NoCause && home != 0:
		c.seize(toHome, home, c.Legs[c.route.leg].Circuit)
	default:
		c.deliver(zone.PSAP)
	}
}

// destination is the PSAP that routing has chosen.
func (c *Call) destination() network.NodeID {
	if c.RoutedByLocation() {
		return c.Routing.PSAP
	}
	return c.world.Net.Zones[c.Zone].PSAP
}

func (c *Call) deliver(psap network.NodeID) {
	if c.Captive != nil && c.Captive.Real == nil {
		psap = c.Captive.PSAP
	}
	c.route.wanted = psap
	c.route.psap = psap
	c.route.cause = event.NoRoute
	c.tryOwnTrunks()
}

func (c *Call) tryOwnTrunks() {
	own := c.world.Net.Nodes[c.route.tandem].Toward(c.route.psap)
	if own == 0 {
		c.tryMate()
		return
	}
	c.releaseMateLeg()
	c.seize(toPSAP, own, c.Legs[c.route.leg].Circuit)
}

func (c *Call) tryMate() {
	nodes := c.world.Net.Nodes
	tandem := &nodes[c.route.tandem]
	switch {
	case c.route.mateClosed || tandem.Mate == 0 || tandem.Toward(tandem.Mate) == 0 ||
		nodes[tandem.Mate].Toward(c.route.psap) == 0:
		c.tryAlternate()
	case c.route.mateLeg != none:
		c.tryFromMate()
	default:
		c.seize(toMate, tandem.Toward(tandem.Mate), c.Legs[c.route.leg].Circuit)
	}
}

func (c *Call) tryFromMate() {
	nodes := c.world.Net.Nodes
	c.seize(mateToPSAP, nodes[nodes[c.route.tandem].Mate].Toward(c.route.psap), c.Legs[c.route.mateLeg].Circuit)
}

// tryAlternate follows the chain of alternates until it ends or comes round again.
func (c *Call) tryAlternate() {
	nodes := c.world.Net.Nodes
	next := nodes[c.route.psap].PSAP.Alternate
	tried := c.route.wanted
	for i := 0; i <= c.route.alternates && next != 0; i++ {
		if tried == next {
			next = 0
		}
		tried = nodes[tried].PSAP.Alternate
	}
	switch {
	case next != 0 && !c.visited(next):
		c.route.psap = next
		c.route.alternates++
		c.tryOwnTrunks()
	case c.transferring:
		c.transferFailed(c.route.cause)
	default:
		c.end(Blocked, c.route.cause, farEnd)
	}
}

// noTrunk decides what to try after a hunt has found no trunk.
func (c *Call) noTrunk(cause event.Cause) {
	c.route.cause = cause
	switch net := c.world.Net; {
	case c.hunt.purpose == forKey:
		// With the pool empty the switch sends the ESRD, and the callback number is lost with the key.
		c.Callback = 0
		c.seizeRoute()
	case c.hunt.purpose == toTandem || c.keepsToItsTrunk():
		c.end(Blocked, cause, farEnd)
	case c.hunt.purpose == toHome:
		c.route.mateClosed = net.Nodes[c.route.tandem].Mate == net.Groups[c.lastLeg().First].To
		c.deliver(c.destination())
	case c.hunt.purpose == toPSAP && cause != event.PSAPClosed:
		c.tryMate()
	default:
		c.route.mateClosed = c.route.mateClosed || c.hunt.purpose == toMate
		c.tryAlternate()
	}
}

func (c *Call) releaseMateLeg() {
	if c.route.mateLeg != none {
		c.release(c.route.mateLeg, event.TrunksBusy, nearEnd)
		c.route.mateLeg = none
	}
}

// ringing continues from a PSAP's report that it has the call. The bid goes at once, so that the screen is ready by the
// time of the answer.
func (c *Call) ringing(m *event.Message) {
	stay := extend(&c.Stays)
	stay.PSAP = m.From
	stay.Arrival = c.route.arrival
	stay.Leg = int32(len(c.Legs) - 1)
	stay.Rang = c.world.Now
	rangBefore := c.world.OutsideEquipment && c.backdate(stay, m)
	if !c.transferring {
		c.Alternate = c.route.alternates > 0
		if c.world.Net.Boundaries != nil {
			c.findJurisdiction(m.From)
		}
		if !rangBefore && c.Outside == nil {
			c.awaitAnswer()
		}
	} else if m.Queued {
		c.transferTimer = c.after(transferPatience, transferOverdue)
	}
	c.bid(len(c.Stays)-1, 0)
}

func (c *Call) visited(psap network.NodeID) bool {
	for i := range c.Stays {
		if c.Stays[i].PSAP == psap {
			return true
		}
	}
	return false
}
