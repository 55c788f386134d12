package sizing

import (
	"context"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// failure is one case to size for. Tandems that share no switch or trunk are lost together, which tells the
// same as losing them in turn and takes far fewer runs.
type failure struct {
	lost []network.NodeID
	// regionOf gives each switch and tandem one member of all that are linked to it.
	regionOf []network.NodeID
}

// findCases puts normal running first. A tandem that stands alone is not lost, as no trunk would help.
func (s *sizer) findCases() {
	regionOf := s.regions()
	tandems := map[network.NodeID][]network.NodeID{}
	for _, id := range s.net.NodesOf(network.RoleTandem) {
		tandems[regionOf[id]] = append(tandems[regionOf[id]], id)
	}
	s.cases = []*failure{{regionOf: regionOf}}
	for _, id := range s.net.NodesOf(network.RoleTandem) {
		if region := tandems[regionOf[id]]; len(region) > 1 {
			turn := slices.Index(region, id) + 1
			if turn == len(s.cases) {
				s.cases = append(s.cases, &failure{regionOf: regionOf})
			}
			s.cases[turn].lost = append(s.cases[turn].lost, id)
		}
	}
}

func (s *sizer) regions() []network.NodeID {
	regionOf := make([]network.NodeID, len(s.net.Nodes))
	find := func(id network.NodeID) network.NodeID {
		for regionOf[id] != 0 && regionOf[id] != id {
			id = regionOf[id]
		}
		return id
	}
	join := func(a, b network.NodeID) { regionOf[max(find(a), find(b))] = min(find(a), find(b)) }
	for _, group := range s.net.Groups {
		if s.net.Nodes[group.To].Role == network.RoleTandem {
			join(group.From, group.To)
		}
	}
	for id, node := range s.net.Nodes {
		if node.Mate != 0 {
			join(network.NodeID(id), node.Mate)
		}
	}
	for id := range regionOf {
		regionOf[id] = find(network.NodeID(id))
	}
	return regionOf
}

// lostNear is the lost tandem that bears on a switch or tandem, or none.
func (f *failure) lostNear(id network.NodeID) network.NodeID {
	if i := slices.IndexFunc(f.lost, func(lost network.NodeID) bool {
		return f.regionOf[lost] == f.regionOf[id]
	}); i >= 0 {
		return f.lost[i]
	}
	return 0
}

// isDown reports whether the case loses a tandem at either end of a route.
func (f *failure) isDown(r *route) bool {
	return slices.Contains(f.lost, r.first.From) || slices.Contains(f.lost, r.first.To)
}

// run is one case of one design, simulated.
type run struct {
	*failure
	*design
	plan  *traffic.Plan
	tally *tally.Tally
	judge *tally.Judge
}

// runCases simulates a design in some cases, on the same callers. A nil focus is all the traffic.
func (s *sizer) runCases(
	ctx context.Context, d *design, cases []*failure, f focus, length traffic.Length,
) (runs []*run, err error) {
	for i, c := range cases {
		file := d.file
		for _, id := range c.lost {
			file.Faults = append(file.Faults, scenario.Fault{Down: scenario.ID(s.net.Nodes[id].ID)})
		}
		net, err := s.net.Variant(&file)
		if err != nil {
			return nil, err
		}
		if f != nil {
			net = s.narrowed(net, f)
		}
		plan, err := traffic.NewPlan(net, length)
		if err != nil {
			return nil, err
		}
		plan.Sizing = &traffic.Sizing{AnswerWithin: s.AnswerWithin, ByHour: s.byHour}
		// What is still to come is not known, but it includes a run of the whole network in every case.
		toCome := float64(len(cases)-i)*plan.ExpectedCalls() + float64(len(s.cases))*float64(s.wholeLength.Calls)
		s.runner.Expected = max(s.runner.Expected, float64(s.runner.Calls)+toCome)
		done, err := s.runner.Run(ctx, net.ForVoiceOnly(), plan)
		if err != nil {
			return nil, err
		}
		judge := tally.NewJudge(net, done.Plan, done.Tally, report.Confidence)
		runs = append(runs, &run{failure: c, design: d, plan: done.Plan, tally: done.Tally, judge: judge})
	}
	return runs, nil
}
