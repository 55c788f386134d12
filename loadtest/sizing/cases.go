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

// run is one case of one design, simulated.
type run struct {
	*failure
	tally *tally.Tally
	judge *tally.Judge
	// drawn is all its calls.
	drawn tally.Volume
}

func (s *sizer) run(ctx context.Context, file scenario.File, c *failure, plan *traffic.Plan) (*run, error) {
	for _, id := range c.lost {
		file.Faults = append(file.Faults, scenario.Fault{Down: scenario.ID(s.net.Nodes[id].ID)})
	}
	net, err := s.net.Variant(&file)
	if err != nil {
		return nil, err
	}
	done, err := s.runner.Run(ctx, net, plan)
	if err != nil {
		return nil, err
	}
	r := &run{failure: c, tally: done.Tally, judge: tally.NewJudge(net, plan, done.Tally, report.Confidence)}
	for _, id := range s.switches {
		r.drawn.Merge(&r.tally.Demand.Nodes[id].Own)
	}
	return r, nil
}

func (s *sizer) runCases(ctx context.Context, file scenario.File) ([]*run, error) {
	runs := make([]*run, len(s.cases))
	for i, c := range s.cases {
		var err error
		if runs[i], err = s.run(ctx, file, c, s.plan); err != nil {
			return nil, err
		}
	}
	return runs, nil
}
