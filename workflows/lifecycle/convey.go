package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services/mpc"
)

// holdsForPosition reports whether the switch keeps back an INVITE by value until the handset has its position. It
// does so for at most the wait of the tandem at the far end, which can get no position after the INVITE.
func (c *Call) holdsForPosition(first network.GroupID) bool {
	net := c.world.Net
	settings := net.Nodes[net.Groups[first].To].ByLocation
	if settings == nil || c.locating != nil || !c.hasOwnFix() {
		return false
	}
	ready, _ := mpc.RoutingFix(c.world, net.CarrierOf(c.Sector), c.handset())
	hold := min(ready-c.world.Now, settings.Wait)
	if hold <= 0 {
		return false
	}
	c.startWaiting(hold, positionReady)
	c.locating.heldFor = net.Groups[first].To
	return true
}

// hasOwnFix reports whether the caller is a modelled handset that can have a position for routing.
func (c *Call) hasOwnFix() bool {
	return c.Outside == nil && (c.Captive == nil || c.Captive.OwnPosition) && c.world.Net.HasRoutingFix(c.Sector)
}

// conveyLocation gives a Seize what its INVITE may carry, if it is to or from a tandem that routes by location.
func (c *Call) conveyLocation(seize *event.Message) {
	net := c.world.Net
	group := &net.Groups[seize.Group]
	switch from := &net.Nodes[group.From]; {
	case from.Role == network.RoleSwitch:
		if group.Signalling.IsSIP() && net.Nodes[group.To].ByLocation != nil {
			seize.SetLocation(c.locationAtSwitch(group))
		}
	case from.ByLocation != nil && c.route.arrival != FeaturelessTransfer:
		var location event.Location
		if c.Routing != nil {
			location.Position = c.Routing.Position
		} else if c.Captive != nil {
			location.Position = c.Captive.Position
		}
		if !c.onlyALIKnowsCaller() {
			location.References = c.references()
		}
		if c.Outside != nil {
			// No MPC knows of this caller, so the location servers are given the position, and the means to renew it.
			location.Position = c.outsidePosition()
			location.CallerReferences = c.Outside.referencesToFollow(net)
			seize.Position = location.Position
		}
		seize.SetLocation(location)
	}
}

func (c *Call) locationAtSwitch(group *network.Group) event.Location {
	switch {
	case c.Outside != nil:
		return event.Location{Position: c.Outside.given().Position}
	case !c.hasOwnFix():
		return event.Location{}
	case !group.ByValue:
		return event.Location{References: c.references()}
	}
	l := c.location()
	carrier := c.world.Net.CarrierOf(c.Sector)
	switch ready, fails := mpc.RoutingFix(c.world, carrier, c.handset()); {
	case ready > c.world.Now:
		l.unsent = event.LocationTimeout
	case fails:
		l.unsent = event.PositionFailure
	default:
		l.unsent = event.NoCause
		l.sent = mpc.RoutingPosition(c.world, carrier, c.handset())
	}
	return event.Location{Position: l.sent}
}

// references has one for each location server.
func (c *Call) references() []event.Reference {
	references := make([]event.Reference, len(c.world.Net.LocationServers))
	for i, server := range c.world.Net.LocationServers {
		references[i].Server = server
	}
	return references
}

// hasKey reports whether the call's pANI is an ESRK that the carrier's MPCs know.
func (c *Call) hasKey() bool {
	net := c.world.Net
	arrived := c.PANI != 0 && !network.IsESCO(c.PANI)
	return net.Groups[c.Legs[0].Circuit.Group].Pool != nil && arrived && len(net.CarrierOf(c.Sector).MPCs) > 0
}

// onlyALIKnowsCaller reports whether the callback number did not reach the tandem. The carrier may have sent it to the
// ALI hosts, so the call gets no reference, and its PSAP bids there.
func (c *Call) onlyALIKnowsCaller() bool {
	return c.Callback == 0 && c.ownNumber != 0 && !c.wireline && !c.hasKey()
}
