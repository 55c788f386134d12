package cutover

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Source is how a PSAP gets a caller's position.
type Source string

// The sources.
const (
	FromALI    Source = "ali"
	FromHELD   Source = "held"
	FromINVITE Source = "invite"
)

// sourceOn is the source of the calls that come to a PSAP over a group.
func sourceOn(net *network.Network, into network.GroupID) Source {
	switch group := &net.Groups[into]; {
	case !group.Signalling.IsSIP() || net.Nodes[group.From].ByLocation == nil:
		return FromALI
	case group.ByValue:
		return FromINVITE
	default:
		return FromHELD
	}
}

// serverAskedBy names the kind of element that the first PSAP of a call asks for its display.
func serverAskedBy(net *network.Network, r *lifecycle.Record) string {
	if len(r.Stays) > 0 && sourceOn(net, r.Legs[r.Stays[0].Leg].Circuit.Group) == FromHELD {
		return network.RoleLocationServer.Noun()
	}
	return network.RoleALI.Noun()
}

// displaySeries has each PSAP get a position and ask for it again, on each route into it.
func (s *stageRun) displaySeries() series {
	one := series{
		gate: "every PSAP gets a position and a rebid", noun: "rebid",
		action: "that get a position and a rebid at each PSAP, by HELD or from the ALI hosts",
	}
	if !s.whole.Net.RoutesByLocation() || s.isVoiceOnly() {
		return one
	}
	for _, target := range s.destinations() {
		for _, route := range target.routes {
			route = withApproaches(route, func(first network.GroupID) bool { return len(s.phase2Sectors(first)) > 0 })
			if len(route.approaches) > 0 {
				one.trials = append(one.trials, s.displayTrial(route))
			}
		}
	}
	return one
}

// phase2Sectors lists the sectors whose calls over a switch's route should get a position.
func (p *Plan) phase2Sectors(route network.GroupID) []network.SectorID {
	group := &p.Net.Groups[route]
	return slices.DeleteFunc(slices.Clone(p.Net.Nodes[group.From].Sectors), func(id network.SectorID) bool {
		sector := &p.Net.Sectors[id]
		return !sector.Phase2 || len(p.Net.CarrierOf(id).MPCs) == 0 || !DeliversCallback(p.Net, sector, group) ||
			slices.Contains(p.Change.Untestable, id)
	})
}

func (s *stageRun) displayTrial(route routeIn) trial {
	caller := func(try int) lifecycle.Caller {
		trunks := s.trunksOver(route, try%mostTries)
		sector := s.servedAmong(s.phase2Sectors(trunks[0].Group), s.Net.Groups[route.group].To)
		made := s.realCaller(sector, trunks[0], lifecycle.RealDelivery{Trunks: trunks[1:], Rebid: true})
		if sourceOn(s.Net, route.group) == FromINVITE {
			site := &s.Net.Sectors[sector].Site
			made.Captive.Position = event.Position{Lat: site.Lat, Lon: site.Lon}
		}
		return made
	}
	judge := func(r *lifecycle.Record) ruling { return s.judgeDisplay(r, route.group) }
	return trial{tries: s.triesForPosition(), caller: caller, judge: judge}
}

func (s *stageRun) judgeDisplay(r *lifecycle.Record, into network.GroupID) ruling {
	group := &s.Net.Groups[into]
	test := s.realCall(DisplayTest, r, group.To)
	test.Into = group.ID
	test.Intended.Display = event.PhaseII.String()
	test.Intended.Source = sourceOn(s.Net, into)
	if r.Outcome != lifecycle.Answered || r.CutOff {
		return ruling{untried: "no call over " + group.ID + " was answered"}
	}
	psap := test.Intended.PSAP
	var last lifecycle.Display
	if len(r.Displays) > 0 {
		last = r.Displays[len(r.Displays)-1]
		test.Observed.Source = s.sourceShown(r)
	}
	switch {
	case last.Shown == 0 || last.Shown == event.NoALI:
		return test.fails(faultf(NoDisplay, psap,
			"on a call over %s, %s got no answer from any %s", group.ID, psap, serverAskedBy(s.Net, r)))
	case last.Record == nil && last.PANI != r.PANI:
		// The calls to every PSAP judge whether the group should have room for it.
		return ruling{untried: group.ID + " has no room for the number of " + test.ESRD}
	case last.Shown != event.PhaseII || last.Rebids == 0:
		return test.fails(faultf(NoPosition, test.Carrier,
			"on a call from %s over %s, %s got no position by its rebid (%v)", test.ESRD, group.ID, psap,
			cmp.Or(last.Cause, event.LocationTimeout)))
	case test.Observed.Source != test.Intended.Source && r.Callback != 0:
		// A call whose number only the ALI hosts know is meant to bid there.
		return test.fails(faultf(WrongDisplay, group.ID, "%s should get positions over %s by %s, and got them by %s",
			psap, group.ID, test.Intended.Source, test.Observed.Source))
	default:
		return test.passes()
	}
}

// sourceShown needs a call with a display.
func (s *stageRun) sourceShown(r *lifecycle.Record) Source {
	switch first := &r.Displays[0]; {
	case first.Shown == event.PhaseII && first.Host == 0:
		return FromINVITE
	case slices.Contains(s.Net.LocationServers, r.Displays[len(r.Displays)-1].Host):
		return FromHELD
	default:
		return FromALI
	}
}
