package network

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// checkLocationRouting warns wherever routing by location would do less than it seems to.
func (b *builder) checkLocationRouting() {
	b.checkConveyance()
	if !b.RoutesByLocation() {
		return
	}
	if len(b.ECRFs) == 1 {
		b.problems.Warnf(b.file.Key("ecrfs"), "the network has one ECRF, so calls go by their sectors if it fails")
	}
	if len(b.LocationServers) == 1 {
		b.problems.Warnf(b.file.Key("location_servers"), "the network has one location server, so no call has a "+
			"position for routing if that fails, and no PSAP on SIP has a display")
	}
	for _, from := range b.file.Tandems {
		if id := b.nodeByID[string(from.ID)]; b.Nodes[id].ByLocation != nil {
			b.checkRoutingFixes(from, id)
			b.checkWaysToAreas(from, id)
		}
	}
	for _, from := range b.file.ECRFs {
		b.checkECRF(from)
	}
	b.checkAgenciesByLocation()
}

// checkAgenciesByLocation warns of each PSAP whose first ESN decides the agencies of calls from other PSAPs' sectors.
func (b *builder) checkAgenciesByLocation() {
	for i, from := range b.file.ESNs {
		first := &b.Zones[i+1]
		isMapped := slices.ContainsFunc(b.ECRFs, func(ecrf NodeID) bool {
			own := b.Nodes[ecrf].Boundaries
			return own == nil || slices.Contains(own.PSAPs, first.PSAP)
		})
		if !isMapped || b.ZoneAt(first.PSAP, 0) != ZoneID(i+1) {
			continue
		}
		var others []string
		for _, zone := range b.Zones[i+1 : len(b.file.ESNs)+1] {
			if zone.PSAP == first.PSAP && zone.Agencies != first.Agencies {
				others = append(others, fmt.Sprintf("ESN %d", zone.ESN))
			}
		}
		if len(others) > 0 {
			b.problems.Warnf(from.Key("esn"), "the ESNs of %s differ in their agencies; a call that location brings "+
				"there from another PSAP's sector is transferred by the first, ESN %d (%s), and never by %s",
				from.PSAP, from.ESN, b.agenciesText(first), firstFew(others))
		}
	}
}

func (b *builder) agenciesText(zone *Zone) string {
	var named []string
	for agency, id := range zone.Agencies {
		if id != 0 {
			named = append(named, fmt.Sprintf("%v: %s", scenario.Agency(agency), b.Nodes[id].ID))
		}
	}
	return cmp.Or(strings.Join(named, ", "), "no agencies")
}

func (b *builder) checkConveyance() {
	for i, from := range b.file.TrunkGroups {
		group := &b.Groups[i+1]
		byLocation := b.Nodes[group.From].ByLocation != nil || b.Nodes[group.To].ByLocation != nil
		if from.Location != nil && !byLocation {
			b.problems.Warnf(from.Key("location"), "location: neither end of %s routes by location, so its INVITEs "+
				"have the cell site alone", from.ID)
		}
	}
}

// checkRoutingFixes warns if no call has a position for routing, or if few of a carrier's come in time.
func (b *builder) checkRoutingFixes(from scenario.Tandem, tandem NodeID) {
	// With fewer positions in time than this, the wait is nearly all cost.
	const fewest = 0.5
	var carriers []*Carrier
	for id := range b.Sectors {
		carrier := b.CarrierOf(SectorID(id))
		if b.HasRoutingFix(SectorID(id)) && !slices.Contains(carriers, carrier) {
			carriers = append(carriers, carrier)
		}
	}
	takesOutsideCalls := slices.ContainsFunc(b.Nodes, func(n Node) bool { return n.SIP != nil })
	if len(carriers) == 0 && !takesOutsideCalls {
		b.problems.Warnf(from.Key("routes_by"), "%s routes by location, but no call can have a position, so all go by "+
			"their sectors; a position needs a sector of class WL2 with lat and lon, and a carrier with mpcs whose "+
			"routing_fix is available", from.ID)
	}
	settings := b.Nodes[tandem].ByLocation
	for _, carrier := range carriers {
		fix := &carrier.RoutingFix
		if share, _ := fix.Within(settings.Wait); share < fewest {
			b.problems.Warnf(from.Key("routes_by"), "%s waits %v for a position, and about %.0f%% of those of %s are "+
				"ready by then, so its other calls wait and then go by their sectors; routing_fix.time sets how soon "+
				"they come", from.ID, settings.Wait, 100*share, carrier.ID)
		}
		if most := settings.MaxUncertaintyM; most != nil && or(fix.UncertaintyM, 1) > *most {
			b.problems.Warnf(from.Key("max_uncertainty_m"), "max_uncertainty_m: every position of %s is more "+
				"uncertain than this, so its calls wait and then go by their sectors", carrier.ID)
		}
	}
}

func (b *builder) checkWaysToAreas(from scenario.Tandem, tandem NodeID) {
	if b.Boundaries == nil {
		return
	}
	var unreached []string
	for _, psap := range b.Boundaries.PSAPs {
		if b.WayTo(tandem, psap, b.ZoneAt(psap, 0)) == 0 {
			unreached = append(unreached, b.Nodes[psap].ID)
		}
	}
	if len(unreached) > 0 {
		b.problems.Warnf(from.Key("routes_by"), "no trunks lead from %s to %s, so its calls from there go by their "+
			"sectors", from.ID, firstFew(unreached))
	}
}

// checkECRF says where an ECRF's own areas differ from the scenario's.
func (b *builder) checkECRF(from scenario.ECRF) {
	const mostListed = 10
	own := b.Nodes[b.nodeByID[string(from.ID)]].Boundaries
	if own == nil {
		b.problems.Warnf(from.Key("url"), "only a live network asks %s at its url; the simulator has no boundaries "+
			"to use in its place, so there every call goes by its sector", from.ID)
		return
	}
	// A variant's warnings are dropped, so it is spared the search.
	if b.Boundaries == nil || b.original != nil {
		return
	}
	differences := b.Boundaries.Differences(own)
	for _, d := range differences[:min(len(differences), mostListed)] {
		b.problems.Warnf(from.Key("file"), "file: %s gives about %s km² to %s that the boundaries give to %s, as at "+
			"lat %.5f, lon %.5f", from.ID, textfmt.Figure(d.SquareKM), cmp.Or(d.Names[1], "no PSAP"),
			cmp.Or(d.Names[0], "no PSAP"), d.At.Lat(), d.At.Lon())
	}
	if more := len(differences) - mostListed; more > 0 {
		b.problems.Warnf(from.Key("file"), "file: %s has %s from the boundaries", from.ID,
			textfmt.Plural(more, "smaller difference"))
	}
}
