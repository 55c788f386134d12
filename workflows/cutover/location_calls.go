package cutover

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// entrance is a sector and a route whose calls come to a tandem that routes by location.
type entrance struct {
	origin
	tandem network.NodeID
}

func (p *Plan) entrances() (all []entrance) {
	for _, route := range p.entryRoutes() {
		for _, sector := range p.Net.Nodes[p.Net.Groups[route].From].Sectors {
			if tandem := p.Net.LocatingTandem(sector, route); tandem != 0 {
				all = append(all, entrance{origin{sector, route}, tandem})
			}
		}
	}
	return all
}

// grouped divides a list by a key, in the order in which the keys first appear.
func grouped[T any, K comparable](all []T, keyOf func(T) K) (groups [][]T) {
	indexOf := map[K]int{}
	for _, item := range all {
		index, isKnown := indexOf[keyOf(item)]
		if !isKnown {
			index = len(groups)
			indexOf[keyOf(item)] = index
			groups = append(groups, nil)
		}
		groups[index] = append(groups[index], item)
	}
	return groups
}

// spread picks an item for a try, so that the tries differ as much as they can.
func spread[T any](items []T, try int) T {
	return items[try*max(1, len(items)/mostTries)%len(items)]
}

// callThroughEntrance is a call that goes on to the PSAP that the tandems choose.
func (s *stageRun) callThroughEntrance(e entrance, try int) lifecycle.Caller {
	return lifecycle.Caller{Sector: e.sector, Captive: &lifecycle.Captive{
		Trunk:    s.trunkForTry(e.route, try%mostTries),
		Callback: testNumber(&s.Net.Sectors[e.sector], try),
		Real:     &lifecycle.RealDelivery{},
	}}
}

// queryThroughEntrance is a call that need only be routed. It rings nowhere if its first tandem routes it.
func (s *stageRun) queryThroughEntrance(e entrance, try int) lifecycle.Caller {
	caller := s.callThroughEntrance(e, try)
	if s.Net.Groups[e.route].To == e.tandem {
		caller.Captive.Real = nil
	}
	return caller
}

func positionAt(point orb.Point) event.Position {
	return event.Position{Lat: point.Lat(), Lon: point.Lon()}
}

// locatedCall starts the sheet's line for a call that a tandem should route by location.
func (s *stageRun) locatedCall(kind TestKind, r *lifecycle.Record, intended network.NodeID) TestCall {
	test := s.realCall(kind, r, intended)
	test.Intended.PSAP = s.nameOf(intended)
	position := r.Captive.Position
	if r.Routing != nil {
		position = r.Routing.Position
		test.ECRF = s.nameOf(r.Routing.ECRF)
		test.Observed.PSAP = cmp.Or(test.Observed.PSAP, s.nameOf(r.Routing.Mapped))
	}
	if position.IsKnown() {
		test.Place = &Place{position.Lat, position.Lon}
	}
	return test
}

// nameOf is empty for no element.
func (p *Plan) nameOf(id network.NodeID) string {
	if id == 0 {
		return ""
	}
	return p.Net.Nodes[id].ID
}

// notLocated is the ruling on a call that never came to its tandem. The tests of its route say why.
var notLocated = ruling{untried: "no test call got to a tandem that routes by location"}

// reachSeries calls each PSAP by location, through each tandem that has callers in its area.
func (s *stageRun) reachSeries(entrances []entrance) series {
	type stand struct {
		entrance
		network.GroundShare
	}
	opening := s.opening()
	var stands []stand
	for _, e := range entrances {
		for _, share := range s.Change.Ground.SharesOf(s.Net, e.sector) {
			// Until its last move, a change is not to blame for what it has yet to cure.
			isOldFlaw := s.step.Kind == Move && opening.Nodes[e.tandem].ByLocation != nil &&
				opening.WayTo(e.tandem, share.PSAP, 0) == 0 && s.Net.WayTo(e.tandem, share.PSAP, 0) == 0
			if share.PSAP != 0 && !isOldFlaw {
				stands = append(stands, stand{e, share})
			}
		}
	}
	one := series{
		gate: "every PSAP is reached by location", noun: "routed call",
		action: "from the PSAPs' areas, through each tandem that routes by location",
	}
	ends := func(at stand) [2]network.NodeID { return [2]network.NodeID{at.tandem, at.PSAP} }
	for _, same := range grouped(stands, ends) {
		one.trials = append(one.trials, trial{
			tries: mostTries,
			caller: func(try int) lifecycle.Caller {
				at := spread(same, try)
				caller := s.callThroughEntrance(at.entrance, try)
				caller.Captive.Position = positionAt(at.Point)
				return caller
			},
			judge: func(r *lifecycle.Record) ruling { return s.judgeReach(r, same[0].PSAP) },
		})
	}
	return one
}

func (s *stageRun) judgeReach(r *lifecycle.Record, psap network.NodeID) ruling {
	test := s.locatedCall(AreaTest, r, psap)
	name := test.Intended.PSAP
	switch routing := r.Routing; {
	case routing == nil:
		return notLocated
	case s.isMappedOtherwise(routing):
		return ruling{untried: "an ECRF has other boundaries there"}
	case routing.Cause == event.NoRoute:
		return test.fails(faultf(AreaUnreachable, name, "%s maps callers to %s, and no trunks lead there from %s, so "+
			"they go by their sectors", test.ECRF, name, s.nameOf(routing.Tandem)))
	case routing.PSAP == 0:
		return test.fails(faultf(ECRFFailed, s.nameOf(routing.Tandem), "%s got no answer from any ECRF (%v)",
			s.nameOf(routing.Tandem), routing.Cause))
	default:
		return s.judgeArrival(test, r, psap, AreaUnreachable, "a call that was routed to "+name+" by location")
	}
}

// judgeArrival passes a call that a PSAP answered, or turned away because it is meant to be closed.
func (s *stageRun) judgeArrival(
	test TestCall, r *lifecycle.Record, psap network.NodeID, mistake Mistake, call string,
) ruling {
	name := s.nameOf(psap)
	switch {
	case s.closedByShifts(r, psap):
		test.Detail = name + turnedAway
		return test.passes()
	case r.Outcome != lifecycle.Answered || r.CutOff:
		return test.fails(faultf(mistake, name, "%s %s", call, s.whyFailed(r, 0)))
	case r.Stays[0].PSAP != psap:
		return test.fails(faultf(mistake, name, "%s rang at %s", call, test.Observed.PSAP))
	default:
		return test.passes()
	}
}

// fallBackSeries gives each tandem a position that is too coarse to route by.
func (s *stageRun) fallBackSeries(entrances []entrance) series {
	one := series{
		gate: "a call with no usable position goes by its sector", noun: "fall-back",
		action: "with too coarse a position, which must go by their sectors",
	}
	entrances = slices.DeleteFunc(slices.Clone(entrances), func(e entrance) bool {
		return !s.Net.Sectors[e.sector].Site.Placed || slices.Contains(s.Change.Untestable, e.sector)
	})
	for _, same := range grouped(entrances, func(e entrance) network.NodeID { return e.tandem }) {
		one.trials = append(one.trials, trial{
			tries:  mostTries,
			caller: func(try int) lifecycle.Caller { return s.coarseCall(spread(same, try), try) },
			judge:  s.judgeFallBack,
		})
	}
	return one
}

func (s *stageRun) coarseCall(e entrance, try int) lifecycle.Caller {
	site := &s.Net.Sectors[e.sector].Site
	limit := cmp.Or(s.Net.Nodes[e.tandem].ByLocation.MaxUncertaintyM, &site.RadiusM)
	caller := s.callThroughEntrance(e, try)
	caller.Captive.Position = event.Position{
		Lat: site.Lat, Lon: site.Lon, RadiusM: int32(*limit) + 1, ConfidencePct: 90,
	}
	return caller
}

func (s *stageRun) judgeFallBack(r *lifecycle.Record) ruling {
	if r.Routing == nil || r.Routing.BySector == 0 {
		return notLocated
	}
	test := s.locatedCall(FallBackTest, r, r.Routing.BySector)
	call := "a call from " + test.ESRD + " that " + s.nameOf(r.Routing.Tandem) + " should have routed by its sector"
	return s.judgeArrival(test, r, r.Routing.BySector, FallBackFailed, call)
}

// fixSeries has a handset of each switch give its own position, over each route.
func (s *stageRun) fixSeries(entrances []entrance) series {
	// A carrier that has a third of its positions ready in time fails these once in 190,000 tests.
	const tries = 30
	one := series{
		gate: "every carrier's positions come in time", noun: "own position",
		action: "that wait for the handset's own position",
	}
	entrances = slices.DeleteFunc(slices.Clone(entrances), func(e entrance) bool {
		return !s.Net.HasRoutingFix(e.sector) || slices.Contains(s.Change.Untestable, e.sector)
	})
	for _, same := range grouped(entrances, func(e entrance) network.GroupID { return e.route }) {
		one.trials = append(one.trials, trial{
			tries: tries,
			caller: func(try int) lifecycle.Caller {
				caller := s.queryThroughEntrance(spread(same, try), try)
				caller.Captive.OwnPosition = true
				return caller
			},
			judge: func(r *lifecycle.Record) ruling { return s.judgeFix(r, tries) },
		})
	}
	return one
}

func (s *stageRun) judgeFix(r *lifecycle.Record, tries int) ruling {
	// The handset may be in any area that its sector covers.
	test := s.locatedCall(RoutingFixTest, r, s.Net.Zones[s.Net.Sectors[r.Sector].Zone].PSAP)
	if r.Routing != nil && r.Routing.Mapped != 0 {
		test.Intended.PSAP = s.nameOf(r.Routing.Mapped)
	}
	hasPosition := r.Routing != nil && (r.Routing.ECRF != 0 || r.Routing.Cause == event.ECRFFailed)
	switch routing := r.Routing; {
	case routing == nil:
		return notLocated
	case routing.Cause == event.NoPosition:
		return ruling{untried: test.Route + " carries no number by which to find the handset", isFinal: true}
	case s.isMappedOtherwise(routing):
		return ruling{untried: "an ECRF has other boundaries there"}
	case hasPosition && test.Observed.PSAP != "" && test.Observed.PSAP != test.Intended.PSAP:
		// The calls from each area say why.
		return ruling{untried: "the call did not ring at " + test.Intended.PSAP}
	case hasPosition:
		return test.passes()
	case s.mostlyFallsBack(r.Sector, routing.Tandem):
		return ruling{untried: "most calls of " + test.Carrier + " fall back"}
	default:
		tandem := &s.Net.Nodes[routing.Tandem]
		return test.fails(faultf(NoRoutingFix, test.Carrier, "in %d test calls over %s, %s got no usable position "+
			"within its wait of %v (%v), so the calls of %s would go by their sectors", tries, test.Route, tandem.ID,
			tandem.ByLocation.Wait, routing.Cause, test.Carrier))
	}
}
