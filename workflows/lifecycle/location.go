package lifecycle

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services/mpc"
)

// locating is the state of a call that is held for its position: at its switch, at a tandem, or at one and then the
// other.
type locating struct {
	waiting bool
	// since is the start of the present wait, and waited the length of those that are over.
	since, waited clock.Time
	// step is that of the open RouteByLocation, or zero.
	step  event.Step
	timer event.TimerID
	// heldFor is the tandem for which the switch kept back an INVITE by value, if it did.
	heldFor network.NodeID
	// sent is the position in the switch's latest INVITE by value, and unsent is why that had none.
	sent   event.Position
	unsent event.Cause
}

func (c *Call) location() *locating {
	if c.locating == nil {
		c.locating = &locating{}
	}
	return c.locating
}

// startWaiting holds the call for at most a span. The caller hears nothing meanwhile, and may hang up.
func (c *Call) startWaiting(span clock.Time, then event.TimerKind) {
	l := c.location()
	l.waiting = true
	l.since = c.world.Now
	l.timer = c.after(span, then)
	if c.Outside == nil {
		c.awaitAnswer()
	}
}

func (c *Call) stopWaiting() {
	l := c.locating
	if l.waiting {
		l.waiting = false
		l.step = 0
		l.waited += c.world.Now - l.since
		c.world.Cancel(&l.timer)
		c.world.Cancel(&c.patienceTimer)
	}
	if c.Routing != nil {
		c.Routing.Waited = l.waited
	}
}

// endLocating closes the wait of a call that ends. One that its switch was still holding counts as held for the tandem,
// as it would by reference.
func (c *Call) endLocating() {
	if c.locating.waiting && c.Routing == nil {
		c.Routing = &Routing{Tandem: c.locating.heldFor}
	}
	c.stopWaiting()
}

// asksForLocation reports whether the tandem that has the call holds it, to route it by location. Only the first such
// tandem on a call's path does.
func (c *Call) asksForLocation() bool {
	settings := c.world.Net.Nodes[c.route.tandem].ByLocation
	if settings == nil || c.Routing != nil || c.goesBySector() {
		return false
	}
	c.Routing = &Routing{Tandem: c.route.tandem, BySector: c.destination(), Waited: c.location().waited}
	location, cause := c.locationForRouting()
	if cause != event.NoCause {
		c.Routing.Cause = cause
		return false
	}
	location.Wait = settings.Wait
	location.ECRFTimeout = settings.ECRFTimeout
	location.MaxUncertaintyM = c.maxUncertainty(settings)
	if c.Translations != nil {
		location.ECRFs = c.world.Net.ECRFs
	}
	m := c.request(event.RouteByLocation, c.route.tandem)
	m.Circuit = c.Legs[c.route.leg].Circuit
	m.PANI = c.PANI
	m.Callback = c.Callback
	m.Bid.Handset = c.handset()
	m.SetLocation(location)
	c.locating.step = m.Step
	// The tandem keeps its own time, so this timer matters only if the tandem has hung.
	longest := c.world.Allow(settings.Wait, c.world.LocatesOutside(c.Sector, location.References))
	for _, ecrf := range c.world.Net.ECRFs {
		longest += c.world.Allow(settings.ECRFTimeout, c.world.AnyOutside(ecrf))
	}
	c.startWaiting(longest+c.world.TimeoutSpan(setupTimeout), routingOverdue)
	return true
}

// locationForRouting is the position or the references that the tandem has, or else why it has neither.
func (c *Call) locationForRouting() (event.Location, event.Cause) {
	net := c.world.Net
	arrival := &net.Groups[c.Legs[c.route.leg].Circuit.Group]
	switch {
	case c.Captive != nil && !c.Captive.OwnPosition:
		return event.Location{Position: c.Captive.Position}, event.NoCause
	case c.Outside != nil:
		return c.Outside.forRouting()
	case !net.HasRoutingFix(c.Sector):
	case arrival.ByValue && net.Nodes[arrival.From].Role == network.RoleSwitch:
		return event.Location{Position: c.locating.sent}, c.locating.unsent
	case c.hasKey() || c.Callback != 0 && !network.IsESCO(c.Callback):
		// An MPC finds a handset by its number, or by its ESRK.
		return event.Location{References: c.references()}, event.NoCause
	}
	return event.Location{}, event.NoPosition
}

// maxUncertainty is by default the sector's radius, because a coarser position says less than the sector does.
func (c *Call) maxUncertainty(settings *network.LocationRouting) float64 {
	if settings.MaxUncertaintyM != nil {
		return *settings.MaxUncertaintyM
	}
	return c.sectorRadius()
}

// unplacedRadiusM stands for the radius of a sector that is unknown or has no place. It is assumed: a large rural cell.
const unplacedRadiusM = 10_000

func (c *Call) sectorRadius() float64 {
	if site := &c.world.Net.Sectors[c.Sector].Site; site.Placed && c.IsPlaced() {
		return site.RadiusM
	}
	return unplacedRadiusM
}

// locationRouted continues from the tandem's answer.
func (c *Call) locationRouted(m *event.Message) {
	if c.locating == nil || c.locating.step == 0 || c.locating.step != m.Step {
		return
	}
	net := c.world.Net
	psap := m.Extra.Subject
	c.Routing.ECRF = m.Host
	c.Routing.Mapped = psap
	c.Routing.Position = m.Position
	if m.Host != 0 && net.Boundaries != nil {
		c.Routing.Expected = net.Boundaries.PSAPAt(m.Position.Point(), psap)
	}
	switch {
	case m.Cause == event.LocationTimeout && c.wasFoundInTime():
		c.fallBack(event.PositionDelayed)
	case m.Cause != event.NoCause:
		c.fallBack(m.Cause)
	case net.Nodes[psap].Role != network.RolePSAP:
		c.fallBack(event.UnknownPSAP)
	default:
		c.routeTo(psap)
	}
}

// wasFoundInTime reports whether the carrier had the call's position before the wait ran out. The tandem cannot
// tell a slow handset from a slow server, but the twin can, unless the position was to come from outside equipment.
func (c *Call) wasFoundInTime() bool {
	net := c.world.Net
	if !c.hasOwnFix() {
		return false
	}
	carrier := net.CarrierOf(c.Sector)
	hasURL := func(id network.NodeID) bool { return net.Nodes[id].URL != "" }
	if c.world.OutsideEquipment && slices.ContainsFunc(carrier.MPCs, hasURL) {
		return false
	}
	ready, fails := mpc.RoutingFix(c.world, carrier, c.handset())
	return !fails && ready <= c.locating.since+net.Nodes[c.Routing.Tandem].ByLocation.Wait
}

// routeTo gives the call a zone of the PSAP, so that selective transfers go to that PSAP's agencies. A call that no
// trunks could take there goes by its sector, since the wrong PSAP is better than none.
func (c *Call) routeTo(psap network.NodeID) {
	net := c.world.Net
	zone := net.ZoneAt(psap, c.Zone)
	home := net.WayTo(c.route.tandem, psap, zone)
	if home == 0 {
		c.fallBack(event.NoRoute)
		return
	}
	c.stopWaiting()
	c.Routing.PSAP = psap
	c.Zone = zone
	c.DefaultCause = event.NoCause
	// The call may have come from the mate for another PSAP, and need the mate's trunks for this one.
	c.route.mateClosed = c.route.mateClosed && psap == c.Routing.BySector
	switch {
	case c.isContinuityTest():
		c.end(Unfinished, event.NoCause, nearEnd)
	case home == c.route.tandem:
		c.deliver(psap)
	default:
		c.seize(toHome, net.Nodes[c.route.tandem].Toward(home), c.Legs[c.route.leg].Circuit)
	}
}

// fallBack goes on as a tandem that routes by ESRD would have: by the sector, or else by the default route.
func (c *Call) fallBack(cause event.Cause) {
	c.stopWaiting()
	c.Routing.Cause = cause
	if c.hunt.purpose == toTandem {
		c.carryHome()
	} else {
		c.deliver(c.destination())
	}
}
