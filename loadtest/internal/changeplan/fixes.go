package changeplan

import (
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// givesFix reports whether a carrier gives positions for routing on this side.
func (s *side) givesFix(carrier string) (gives, exists bool) {
	id, exists := s.net.CarrierNamed(carrier)
	return s.net.Carriers[id].RoutingFix.Available, exists
}

// withoutAvailability is a carrier's routing_fix as an MPC needs it. Whether it is available changes in a step.
func withoutAvailability(fix *scenario.RoutingFix) *scenario.RoutingFix {
	if fix == nil || fix.Time == nil && fix.UncertaintyM == nil {
		return nil
	}
	return &scenario.RoutingFix{Place: fix.Place, Time: fix.Time, UncertaintyM: fix.UncertaintyM}
}

// availability says whether a carrier gives positions at first and at last. A side that does not route by location
// takes the other's setting, unless the old side holds the carrier back.
func (c *Change) availability(carrier string) (first, last bool) {
	first, isOld := c.from.givesFix(carrier)
	last, isKept := c.to.givesFix(carrier)
	switch {
	case !isOld || !c.from.net.RoutesByLocation() && !last:
		return last, last
	case !isKept || !c.to.net.RoutesByLocation():
		return first, first
	default:
		return first, last
	}
}

// joinRoutingFix completes a carrier's joint entry.
func (c *Change) joinRoutingFix(entry *scenario.Carrier, carrier match[scenario.Carrier]) {
	first, last := c.availability(carrier.id)
	if first && !last {
		// A carrier that stops giving positions gives its old ones until then.
		entry.RoutingFix = carrier.old.RoutingFix
	}
	if !first {
		fix := scenario.RoutingFix{Place: entry.Place}
		if entry.RoutingFix != nil {
			fix = *entry.RoutingFix
		}
		fix.Available = new(false)
		entry.RoutingFix = &fix
	}
}

func (c *Change) stepsOfCarriers() {
	for id, carrier := range c.Joint.Carriers {
		if first, last := c.availability(carrier.ID); first != last {
			c.stepOfFix(network.CarrierID(id), last)
		}
	}
}

func (c *Change) stepOfFix(id network.CarrierID, isAvailable bool) {
	name := c.Joint.Carriers[id].ID
	order := startsFixes
	way := "their positions"
	oldWay := "their sectors"
	if !isAvailable {
		order = makesRoom
		way, oldWay = oldWay, way
	}
	s := c.stepFor(name, order, "")
	s.owner = carrierPrefix + name
	s.part.Retranslation.RoutingFixes = []network.CarrierFix{{Carrier: id, Available: isAvailable}}
	s.describe("Route the calls of "+name+" by "+way, "Route them by "+oldWay)
}

// holdCarriersBack lets a plan bring a legacy network's carriers to routing by location one at a time. If a wave names
// any of them, each gets a step. Otherwise all start with their tandems.
func (c *Change) holdCarriersBack(waves []Wave) (opening []network.CarrierFix) {
	if c.from.net.RoutesByLocation() || !c.to.net.RoutesByLocation() {
		return nil
	}
	var ready []network.CarrierID
	for id := range network.SectorID(len(c.to.net.Sectors)) {
		if c.to.net.HasRoutingFix(id) {
			carrier, _ := c.Joint.CarrierNamed(c.to.net.CarrierOf(id).ID)
			ready = union(ready, []network.CarrierID{carrier})
		}
	}
	isNamed := func(id network.CarrierID) bool {
		namesIt := func(step string) bool { return strings.TrimPrefix(step, carrierPrefix) == c.Joint.Carriers[id].ID }
		return slices.ContainsFunc(waves, func(w Wave) bool { return slices.ContainsFunc(w.Steps, namesIt) })
	}
	if !slices.ContainsFunc(ready, isNamed) {
		return nil
	}
	for _, id := range ready {
		if c.Joint.Carriers[id].RoutingFix.Available {
			opening = append(opening, network.CarrierFix{Carrier: id})
			c.stepOfFix(id, true)
		}
	}
	return opening
}
