package network

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// The limits of routing by location. The longest wait is less than the 20 seconds after which a switch gives up a
// set-up, and a reference may not outlast a day (RFC 5985, section 6.5.2).
const (
	longestLocationWait  = 15 * clock.Second
	LongestECRFTimeout   = 5 * clock.Second
	longestReferenceLife = clock.Day
	mostOfOneRole        = 8
)

func (b *builder) declareLocationElements() {
	for _, from := range b.file.AllECRFs() {
		b.addNode(from.ID, from.Key("id"), RoleECRF)
	}
	for _, from := range b.file.AllLocationServers() {
		b.addNode(from.ID, from.Key("id"), RoleLocationServer)
	}
	b.ECRFs = b.NodesOf(RoleECRF)
	b.LocationServers = b.NodesOf(RoleLocationServer)
	b.routesByLocation = b.file.RoutesByLocation()
	if len(b.ECRFs) > mostOfOneRole {
		b.problems.Errorf(b.file.Key("ecrfs"), "ecrfs: a network may have %d", mostOfOneRole)
	}
	if len(b.LocationServers) > mostOfOneRole {
		b.problems.Errorf(b.file.Key("location_servers"), "location_servers: a network may have %d", mostOfOneRole)
	}
}

// between is atLeast with an upper limit too.
func (b *builder) between(
	least, most clock.Time, given *scenario.Span, fallback clock.Time, entry scenario.Place, key string,
) clock.Time {
	span := b.atLeast(least, given, fallback, entry, key)
	if span > most {
		b.problems.Errorf(entry.Key(key), "%s: it must be at most %v", key, most)
	}
	return span
}

func (b *builder) locationRouting(from scenario.Tandem) *LocationRouting {
	if from.RoutesBy != scenario.ByLocation {
		if from.LocationWait != nil || from.MaxUncertaintyM != nil || from.ECRFTimeout != nil {
			b.problems.Warnf(from.Place, "%s routes by ESRD, so its location_wait, max_uncertainty_m and "+
				"ecrf_timeout are not used; add routes_by: location", from.ID)
		}
		return nil
	}
	return &LocationRouting{
		Wait: b.between(0, longestLocationWait, from.LocationWait, 5*clock.Second, from.Place, "location_wait"),
		ECRFTimeout: b.between(100*clock.Millisecond, LongestECRFTimeout, from.ECRFTimeout, clock.Second, from.Place,
			"ecrf_timeout"),
		MaxUncertaintyM: from.MaxUncertaintyM,
	}
}

// routingFix assumes an early position unless the scenario says how long positions take. The default for a Phase II
// position would miss the default wait on nineteen calls in twenty.
func (b *builder) routingFix(from scenario.Carrier) RoutingFix {
	given := or(from.RoutingFix, scenario.RoutingFix{})
	fix := RoutingFix{Available: or(given.Available, true), UncertaintyM: given.UncertaintyM}
	switch {
	case given.Time != nil:
		fix.Time = given.Time.Distribution()
	case from.FixTime != nil:
		fix.Time = from.FixTime.Distribution()
	default:
		fix.Time = draw.Lognormal(b.realistic(3*clock.Second), 1500*clock.Millisecond)
	}
	return fix
}

func (b *builder) carriesByValue(from scenario.TrunkGroup, group *Group) bool {
	if from.Location == nil {
		return false
	}
	if !group.Signalling.IsSIP() {
		b.problems.Errorf(from.Key("location"), "location: only a group with signalling: SIP can carry a position")
	}
	return *from.Location == scenario.ByValue
}

func (b *builder) ecrfs() {
	for i, expectation := range b.Expectations {
		if expectation.Metric.NeedsLocationRouting() && !b.RoutesByLocation() {
			b.problems.Errorf(b.file.Expect[i].Place, "expect: %s needs a tandem with routes_by: location",
				expectation.Metric)
		}
	}
	for _, from := range b.file.AllECRFs() {
		id, node := b.own(from.ID, from.Place)
		node.Listen = string(from.Listen)
		node.URL = string(from.URL)
		node.Boundaries = b.Boundaries
		switch {
		case id == 0:
		case from.File != "":
			node.Boundaries = b.ecrfBoundaries(id, from.File, from.Key("file"))
		case from.Property != "":
			b.problems.Errorf(from.Key("property"), "property: it goes with file")
		case b.file.Boundaries != nil || from.URL != "":
		case len(b.file.ECRFs) == 0:
			b.problems.Errorf(from.Place, "routes_by: location needs the scenario's boundaries, or the url of an "+
				"outside ECRF under ecrfs")
			return
		default:
			b.problems.Errorf(from.Place, "the ECRF %s needs the scenario's boundaries, a file or a url", from.ID)
		}
	}
}

func (b *builder) locationServers() {
	for _, from := range b.file.AllLocationServers() {
		_, node := b.own(from.ID, from.Place)
		node.Listen = string(from.Listen)
		node.ReferenceLife = b.between(clock.Second, longestReferenceLife, from.ReferenceLife, clock.Hour, from.Place,
			"reference_life")
	}
}

// ecrfBoundaries reads an ECRF's own or older areas. It returns nil if it cannot.
func (b *builder) ecrfBoundaries(ecrf NodeID, file scenario.Path, at scenario.Place) *Boundaries {
	read, err := b.ReadECRFBoundaries(ecrf, string(file))
	if err != nil {
		b.problems.Errorf(at, "file: %s: %v", file, err)
		return nil
	}
	// A variant's warnings are dropped, so it is spared the search for them.
	if b.original == nil {
		b.checkFeatures(at, "file", read.Map)
	}
	for area, psap := range read.PSAPs {
		if psap == 0 {
			b.problems.Warnf(at, "file: the area %q is no PSAP's, so calls that %s maps to it go by their sectors",
				read.Map.Names[area], b.Nodes[ecrf].ID)
		}
	}
	return read
}

func (b *builder) staleBoundaries(from scenario.Fault) []Impairment {
	ecrf := b.node(from.StaleBoundaries, from.Place, string(scenario.FaultStaleBoundaries), RoleECRF)
	if ecrf == 0 || from.File == "" {
		return nil
	}
	older := b.ecrfBoundaries(ecrf, from.File, from.Key("file"))
	return []Impairment{{Effect: StaleBoundaries, Node: ecrf, Boundaries: older}}
}
