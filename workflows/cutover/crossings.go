package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// crossingSeries transfers a call each way between each two PSAPs whose areas meet, from each route into the first.
// That is what a call taker must do with a caller from across the border.
func (s *stageRun) crossingSeries() series {
	one := series{
		gate: "transfers cross every border", noun: "border transfer",
		action: "that are transferred each way between PSAPs whose areas meet",
	}
	neighbours := s.Change.Ground.chartOf(s.Net).neighbours
	if len(neighbours) == 0 {
		return one
	}
	opening := s.opening()
	var lacking []string
	for _, target := range s.destinations() {
		for _, pair := range neighbours {
			side := slices.Index(pair[:], target.psap)
			if side < 0 {
				continue
			}
			to := pair[1-side]
			for _, route := range target.routes {
				tandem := s.Net.Groups[route.group].From
				if s.Net.Reaches(tandem, to) || couldTransfer(opening, tandem, target.psap, to) {
					one.trials = append(one.trials, s.crossingTrial(route, to))
				} else {
					lacking = append(lacking, fmt.Sprintf("%s to %s at %s", s.nameOf(target.psap), s.nameOf(to),
						s.nameOf(tandem)))
				}
			}
		}
	}
	if len(lacking) > 0 {
		one.note = fmt.Sprintf("; %d more had no trunks before the change either, such as from %s", len(lacking),
			lacking[0])
	}
	return one
}

// couldTransfer reports whether a PSAP could transfer to another at a tandem, or at any of its own if that was not one.
func couldTransfer(net *network.Network, tandem, from, to network.NodeID) bool {
	if net.Nodes[tandem].Toward(from) != 0 {
		return net.Reaches(tandem, to)
	}
	return slices.ContainsFunc(net.Nodes[from].Ports, func(id network.GroupID) bool {
		return net.Reaches(net.Groups[id].From, to)
	})
}

func (s *stageRun) crossingTrial(route routeIn, to network.NodeID) trial {
	group := &s.Net.Groups[route.group]
	caller := func(try int) lifecycle.Caller {
		trunks := s.trunksOver(route, try)
		sector := s.sectorFor(group.To, s.Net.Groups[trunks[0].Group].From)
		return s.realCaller(sector, trunks[0], lifecycle.RealDelivery{Trunks: trunks[1:], TransferTo: to})
	}
	judge := func(r *lifecycle.Record) ruling {
		if r.Outcome != lifecycle.Answered {
			return ruling{untried: "no call over " + group.ID + " was answered"}
		}
		what := fmt.Sprintf("a transfer from %s to %s, of a call that came over %s,", s.nameOf(group.To), s.nameOf(to),
			group.ID)
		test := s.judgeTransferTo(s.realCall(CrossingTest, r, to), r, to, what)
		test.Into = group.ID
		if test.Passed {
			return test.passes()
		}
		return test.fails(&fault{TransferFailed, s.nameOf(to), test.Detail})
	}
	return trial{tries: mostTries, caller: caller, judge: judge}
}
