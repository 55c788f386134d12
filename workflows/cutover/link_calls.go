package cutover

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// link is the way by which one element asks a server.
type link struct{ asker, server network.NodeID }

// linkTests are the calls that try each link alone. The mate of a server hides a broken link until the mate fails, so
// no load would show it.
type linkTests struct {
	*stageRun
	// works has the links that a call has proved, and failures the first failed call on each of the others.
	works    map[link]bool
	failures map[link]ruling
	tried    []link
}

// linkSeries is made before any traffic moves, since a plan may rehearse the loss of a link under load.
func (s *stageRun) linkSeries(entrances []entrance) series {
	one := series{
		gate: "every link to an ECRF, a location server or an MPC works", noun: "link test",
		action: "that each depend on one link to an ECRF, a location server or an MPC",
	}
	if s.step.Kind != CallThrough || !s.Net.RoutesByLocation() {
		return one
	}
	l := &linkTests{stageRun: s, works: map[link]bool{}, failures: map[link]ruling{}}
	held := s.heldRoutes()
	one.trials = slices.Concat(l.tandemTrials(entrances), l.psapTrials(held), l.mpcTrials(entrances, held))
	one.conclude = l.blame
	return one
}

// heldRoutes lists the routes into PSAPs whose calls carry references.
func (s *stageRun) heldRoutes() (routes []routeIn) {
	for _, target := range s.destinations() {
		for _, route := range target.routes {
			if sourceOn(s.Net, route.group) == FromHELD && !s.isVoiceOnly() {
				routes = append(routes, route)
			}
		}
	}
	return routes
}

// asksServers reports whether the tandem gets the positions of an entrance's calls from a location server.
func (s *stageRun) asksServers(e entrance) bool {
	group := &s.Net.Groups[e.route]
	return s.Net.HasRoutingFix(e.sector) && !group.ByValue && DeliversCallback(s.Net, &s.Net.Sectors[e.sector], group)
}

func (s *stageRun) withOnlyServer(caller lifecycle.Caller, server network.NodeID) lifecycle.Caller {
	caller.Translations = s.translations.Then(network.Retranslation{LocationServers: []network.NodeID{server}})
	return caller
}

func (s *stageRun) ownPositionCall(entrances []entrance, try int, server network.NodeID) lifecycle.Caller {
	caller := s.queryThroughEntrance(spread(entrances, try), try)
	caller.Captive.OwnPosition = true
	return s.withOnlyServer(caller, server)
}

func (l *linkTests) tandemTrials(entrances []entrance) (trials []trial) {
	for _, same := range grouped(entrances, func(e entrance) network.NodeID { return e.tandem }) {
		tandem := same[0].tandem
		for _, ecrf := range l.Net.ECRFs {
			trials = append(trials, trial{
				tries:  mostTries,
				caller: func(try int) lifecycle.Caller { return l.mappingCall(spread(same, try), try, ecrf) },
				judge: func(r *lifecycle.Record) ruling {
					if r.Routing == nil {
						return notLocated
					}
					return l.rule(r, link{tandem, ecrf}, r.Routing.ECRF == ecrf)
				},
			})
		}
		asking := slices.DeleteFunc(slices.Clone(same), func(e entrance) bool { return !l.asksServers(e) })
		if len(asking) == 0 {
			continue
		}
		for _, server := range l.Net.LocationServers {
			trials = append(trials, trial{
				tries:  mostTries,
				caller: func(try int) lifecycle.Caller { return l.ownPositionCall(asking, try, server) },
				judge: func(r *lifecycle.Record) ruling {
					if r.Routing == nil || r.Routing.Cause == event.NoPosition {
						return notLocated
					}
					return l.rule(r, link{tandem, server}, r.Routing.Cause != event.LocationServerFailed)
				},
			})
		}
	}
	return trials
}

// mappingCall may stand anywhere, because "in no area" is an answer too.
func (l *linkTests) mappingCall(e entrance, try int, ecrf network.NodeID) lifecycle.Caller {
	caller := l.queryThroughEntrance(e, try)
	caller.Captive.Position = event.Position{Lat: 1, Lon: 1}
	if site := &l.Net.Sectors[e.sector].Site; site.Placed {
		caller.Captive.Position = event.Position{Lat: site.Lat, Lon: site.Lon}
	}
	caller.Translations = l.translations.Then(network.Retranslation{ECRFs: []network.NodeID{ecrf}})
	return caller
}

// psapTrials try two links at once: the tandem registers the call with the server, and the PSAP asks for it.
func (l *linkTests) psapTrials(held []routeIn) (trials []trial) {
	for _, route := range held {
		route = withApproaches(route, func(first network.GroupID) bool { return len(l.referredSectors(first)) > 0 })
		if len(route.approaches) == 0 {
			continue
		}
		group := &l.Net.Groups[route.group]
		for _, server := range l.Net.LocationServers {
			trials = append(trials, trial{
				tries: mostTries,
				caller: func(try int) lifecycle.Caller {
					trunks := l.trunksOver(route, try)
					sector := l.servedAmong(l.referredSectors(trunks[0].Group), group.To)
					caller := l.realCaller(sector, trunks[0], lifecycle.RealDelivery{Trunks: trunks[1:]})
					return l.withOnlyServer(caller, server)
				},
				judge: func(r *lifecycle.Record) ruling { return l.judgeReference(r, group, server) },
			})
		}
	}
	return trials
}

func withApproaches(route routeIn, startsWell func(first network.GroupID) bool) routeIn {
	route.approaches = slices.DeleteFunc(slices.Clone(route.approaches), func(way approach) bool {
		return !startsWell(way[0])
	})
	return route
}

// referredSectors lists the sectors whose calls over a switch's route are given references.
func (p *Plan) referredSectors(route network.GroupID) []network.SectorID {
	group := &p.Net.Groups[route]
	return slices.DeleteFunc(slices.Clone(p.Net.Nodes[group.From].Sectors), func(id network.SectorID) bool {
		return !p.Net.Sectors[id].Wireline && !DeliversCallback(p.Net, &p.Net.Sectors[id], group)
	})
}

func (l *linkTests) judgeReference(r *lifecycle.Record, into *network.Group, server network.NodeID) ruling {
	if r.Outcome != lifecycle.Answered || r.CutOff {
		return ruling{untried: "no call over " + into.ID + " was answered"}
	}
	var last lifecycle.Display
	if len(r.Displays) > 0 {
		last = r.Displays[len(r.Displays)-1]
	}
	asks := link{into.To, server}
	registers := link{into.From, server}
	switch {
	case last.Cause == event.UnknownReference:
		l.note(asks, true)
		return l.rule(r, registers, false)
	case last.Shown == 0 || last.Shown == event.NoALI:
		return l.rule(r, asks, false)
	case last.Host != server:
		return ruling{untried: "the calls over " + into.ID + " carried no reference"}
	case l.lacksRecordAlone(r, last):
		l.note(registers, true)
		test := l.rule(r, asks, true).TestCall
		return test.fails(faultf(NoDisplay, l.nameOf(server), "%s answered %s, but has no record of %v",
			l.nameOf(server), l.nameOf(into.To), r.PANI))
	default:
		l.note(registers, true)
		return l.rule(r, asks, true)
	}
}

// lacksRecordAlone reports whether a location server had no record for a call that the sectors' tests found one for.
func (l *linkTests) lacksRecordAlone(r *lifecycle.Record, shown lifecycle.Display) bool {
	return shown.Record == nil && shown.PANI == r.PANI && !slices.Contains(l.Change.Untestable, r.Sector) &&
		!l.hasFound(MissingRecord, r.PANI.String())
}

// fixTries allows for positions that fail, or that come too late for routing, on a link that works.
const fixTries = 30

// mpcTrials cut a server off from a carrier's other MPCs, because it asks them all at once.
func (l *linkTests) mpcTrials(entrances []entrance, held []routeIn) (trials []trial) {
	for i := range l.Net.Carriers {
		carrier := &l.Net.Carriers[i]
		call := l.positionCall(carrier, entrances, held)
		if call == nil {
			continue
		}
		for _, server := range l.Net.LocationServers {
			for _, mpc := range carrier.MPCs {
				one := trial{
					tries:  max(fixTries, l.triesForPosition()),
					caller: func(try int) lifecycle.Caller { return call(try, server) },
					judge:  func(r *lifecycle.Record) ruling { return l.judgePosition(r, link{server, mpc}) },
				}
				for _, other := range carrier.MPCs {
					if other != mpc {
						one.cut = append(one.cut, link{server, other})
					}
				}
				trials = append(trials, one)
			}
		}
	}
	return trials
}

// positionCall makes a server ask for one of a carrier's positions, or is nil if none ever would. It prefers a PSAP's
// request, which waits much longer than a tandem's.
func (l *linkTests) positionCall(
	carrier *network.Carrier, entrances []entrance, held []routeIn,
) func(try int, server network.NodeID) lifecycle.Caller {
	var ways []routeIn
	for _, first := range l.entryRoutes() {
		sectors := l.phase2Sectors(first)
		if len(sectors) == 0 || l.Net.CarrierOf(sectors[0]) != carrier {
			continue
		}
		for _, route := range held {
			route.approaches = l.approachesTo(l.Net.Groups[route.group].From, []network.GroupID{first})
			if len(route.approaches) > 0 {
				ways = append(ways, route)
			}
		}
	}
	if len(ways) > 0 {
		return func(try int, server network.NodeID) lifecycle.Caller {
			way := ways[try%len(ways)]
			trunks := l.trunksOver(way, try%mostTries)
			sector := l.servedAmong(l.phase2Sectors(trunks[0].Group), l.Net.Groups[way.group].To)
			caller := l.realCaller(sector, trunks[0], lifecycle.RealDelivery{Trunks: trunks[1:], Rebid: true})
			return l.withOnlyServer(caller, server)
		}
	}
	own := slices.DeleteFunc(slices.Clone(entrances), func(e entrance) bool {
		return l.Net.CarrierOf(e.sector) != carrier || !l.asksServers(e) ||
			slices.Contains(l.Change.Untestable, e.sector)
	})
	if len(own) == 0 {
		return nil
	}
	return func(try int, server network.NodeID) lifecycle.Caller { return l.ownPositionCall(own, try, server) }
}

func (l *linkTests) judgePosition(r *lifecycle.Record, tested link) ruling {
	unasked := ruling{untried: "no call made " + l.nameOf(tested.asker) + " ask for a position"}
	// More tries would only wait on a link into the server that is already known to be broken.
	unasked.isFinal = slices.ContainsFunc(l.tried, func(into link) bool {
		return into.server == tested.asker && !l.works[into]
	})
	if r.Captive.OwnPosition {
		if r.Routing == nil || r.Routing.Cause == event.LocationServerFailed || r.Routing.Cause == event.NoPosition {
			return unasked
		}
		if !r.Routing.Position.IsKnown() && l.mostlyFallsBack(r.Sector, r.Routing.Tandem) {
			return ruling{untried: "most calls of " + l.Net.CarrierOf(r.Sector).ID + " fall back"}
		}
		return l.rule(r, tested, r.Routing.Position.IsKnown())
	}
	if r.Outcome != lifecycle.Answered || r.CutOff || siteShown(r) == nil || siteShown(r).Host != tested.asker {
		return unasked
	}
	hasPosition := slices.ContainsFunc(r.Displays, func(d lifecycle.Display) bool { return d.Shown == event.PhaseII })
	return l.rule(r, tested, hasPosition)
}

func (l *linkTests) note(tested link, works bool) {
	if !slices.Contains(l.tried, tested) {
		l.tried = append(l.tried, tested)
	}
	l.works[tested] = l.works[tested] || works
}

func (l *linkTests) rule(r *lifecycle.Record, tested link, works bool) ruling {
	l.note(tested, works)
	test := l.realCall(LinkTest, r, 0)
	test.Intended.PSAP = test.Observed.PSAP
	test.Link = l.nameOf(tested.asker) + " to " + l.nameOf(tested.server)
	if works {
		return test.passes()
	}
	l.failures[tested] = test.fails(faultf(LinkFailed, test.Link, "%s got no answer from the %s %s",
		l.nameOf(tested.asker), l.Net.Nodes[tested.server].Role.Noun(), l.nameOf(tested.server)))
	return l.failures[tested]
}

// blame takes back the findings of links where the server itself, or its carrier, is at fault.
func (l *linkTests) blame() {
	for _, same := range grouped(l.tried, func(tested link) network.NodeID { return tested.server }) {
		if slices.ContainsFunc(same, func(tested link) bool { return l.works[tested] }) {
			continue
		}
		server := &l.Net.Nodes[same[0].server]
		carrier := l.failures[same[0]].Carrier
		isExplained := l.hasFound(ECRFFailed, server.ID) ||
			server.Role == network.RoleMPC && (l.hasFound(NoPosition, carrier) || l.hasFound(NoRoutingFix, carrier))
		if !isExplained && len(same) == 1 {
			// One link does not tell the two apart.
			continue
		}
		var askers []network.NodeID
		for _, tested := range same {
			askers = append(askers, tested.asker)
			l.outcome.Findings = slices.DeleteFunc(l.outcome.Findings, func(f Finding) bool {
				return f.Mistake == LinkFailed && f.Subject == l.failures[tested].Link
			})
		}
		if !isExplained {
			l.find("", silenceOf[server.Role], server.ID, server.ID+" did not answer "+l.nodeNames(askers))
		}
	}
}

// silenceOf is the mistake of a server that answers nobody.
var silenceOf = map[network.Role]Mistake{
	network.RoleECRF: ECRFFailed, network.RoleLocationServer: NoDisplay, network.RoleMPC: NoPosition,
}

func (p *Plan) nodeNames(ids []network.NodeID) string {
	var names []string
	for _, id := range ids {
		names = append(names, p.nameOf(id))
	}
	return textfmt.And(names)
}

// cutLinks takes some links out of service, or with ends puts them back.
func (s *stageRun) cutLinks(links []link, ends bool) error {
	if len(links) == 0 {
		return nil
	}
	for _, cut := range links {
		partition := network.Impairment{Effect: network.Link, Node: cut.asker, Peer: cut.server, Share: 1}
		s.field.Stage(network.Change{Ends: ends, Impairment: partition})
	}
	return pause(s.field, max(clock.Second, s.field.Slack()))
}
