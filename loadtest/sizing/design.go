package sizing

import (
	"context"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// A scenario's limits on one group, pool or shift.
const (
	mostTrunks    = 100_000
	mostKeys      = 10_000
	mostPositions = 100_000
)

func roomyTrunks(r *route) int      { return r.roomy }
func neededTrunks(r *route) int     { return r.trunks }
func staffedPositions(s *shift) int { return s.staffed }

// design is a scenario to simulate, with the sizes that it was given.
type design struct {
	file   scenario.File
	trunks map[*route]int
	// positions goes with the sizer's shifts.
	positions []int
	// unhindered is set if it has trunks and positions to spare.
	unhindered bool
}

func (s *sizer) newDesign(trunks func(*route) int, positions func(*shift) int) *design {
	d := &design{file: s.resized(*s.net.Scenario, trunks, positions), trunks: map[*route]int{}}
	for _, r := range s.routes {
		d.trunks[r] = trunks(r)
	}
	for _, sh := range s.shifts {
		d.positions = append(d.positions, positions(sh))
	}
	s.movePools(&d.file)
	return d
}

// movePools gives each pool of ESRKs an empty exchange, where it can grow.
func (s *sizer) movePools(file *scenario.File) {
	used := map[nanp.Number]bool{}
	for _, sector := range s.net.Sectors {
		used[nanp.New(sector.ESRD.NPA(), sector.ESRD.NXX(), 0)] = true
	}
	for i := range file.ESRKPools {
		first := &file.ESRKPools[i].First.Number
		for nxx := 200; nxx < 911; nxx++ {
			if exchange := nanp.New(first.NPA(), nxx, 0); !used[exchange] {
				*first = exchange
				used[exchange] = true
				break
			}
		}
	}
}

func (s *sizer) resized(file scenario.File, trunks func(*route) int, positions func(*shift) int) scenario.File {
	file.TrunkGroups = slices.Clone(file.TrunkGroups)
	file.ESRKPools = slices.Clone(file.ESRKPools)
	file.PSAPs = slices.Clone(file.PSAPs)
	for i := range file.TrunkGroups {
		// This is all that a backup needs (BellSouth Wireless E911 Guide, section A.6.1).
		file.TrunkGroups[i].Trunks = max(file.TrunkGroups[i].Trunks, leastTrunks)
	}
	for _, r := range s.routes {
		for i, size := range r.share(trunks(r)) {
			index := int(r.groups[i]) - 1
			if r.first.Pool == nil {
				file.TrunkGroups[index].Trunks = min(size, mostTrunks)
			} else {
				file.ESRKPools[index-len(file.TrunkGroups)].Keys = min(size, mostKeys)
			}
		}
	}
	for _, sh := range s.shifts {
		psap := &file.PSAPs[sh.entry]
		if s.net.Nodes[sh.psap].PSAP.PositionsUnknown && positions(sh) >= mostPositions {
			continue
		}
		if len(psap.Shifts) == 0 {
			psap.Positions = new(min(positions(sh), mostPositions))
			continue
		}
		psap.Shifts = slices.Clone(psap.Shifts)
		written := slices.IndexFunc(psap.Shifts, func(from scenario.Shift) bool {
			return from.From == scenario.TimeOfDay(sh.from)
		})
		psap.Shifts[written].Positions = min(positions(sh), mostPositions)
	}
	return file
}

// runPilots runs every case with sizes so ample that no call is blocked or kept waiting.
func (s *sizer) runPilots(ctx context.Context) ([]*run, error) {
	const mostTries = 8
	for try := 1; ; try++ {
		into := map[network.NodeID]int{}
		for _, r := range s.routes {
			into[r.first.To] += r.roomy
		}
		// A closed PSAP stays closed.
		ample := func(sh *shift) int { return min(sh.today, 1) * max(sh.today, into[sh.psap]) }
		roomy := s.newDesign(roomyTrunks, ample)
		roomy.unhindered = true
		pilots, err := s.runCases(ctx, roomy, s.cases, nil, s.pilotLength)
		if err != nil {
			return nil, err
		}
		hindered := false
		for _, r := range s.routes {
			for _, pilot := range pilots {
				if peak := len(evidenceOf(r, pilot).demand.All.Points); peak > r.roomy && r.roomy < r.most() {
					r.roomy = min(r.most(), 2*peak)
					hindered = true
				}
			}
		}
		if !hindered || try == mostTries {
			return pilots, nil
		}
	}
}

// hub names routes that stand in for one another.
type hub struct {
	node  network.NodeID
	alone network.GroupID
}

func (s *sizer) hubOf(r *route) hub {
	switch {
	case s.net.Nodes[r.first.To].Role == network.RolePSAP:
		return hub{node: r.first.To}
	case r.origin != wholeNetwork && r.first.Pool == nil:
		return hub{node: r.origin}
	default:
		return hub{alone: r.groups[0]}
	}
}

// keepPoolsThatCannotGrow gives a pool back its keys if more would run into other numbers, since only its
// carrier can say which are free.
func (s *sizer) keepPoolsThatCannotGrow(sized, given *scenario.File) {
	for i := range sized.ESRKPools {
		pool := &sized.ESRKPools[i]
		inside := func(number nanp.Number) bool {
			return number > pool.First.Number && number < pool.First.Number+nanp.Number(pool.Keys)
		}
		if pool.First.Line()+pool.Keys > mostKeys ||
			slices.ContainsFunc(s.net.Sectors, func(sector network.Sector) bool { return inside(sector.ESRD) }) ||
			slices.ContainsFunc(given.ESRKPools, func(other scenario.ESRKPool) bool {
				return inside(other.First.Number)
			}) {
			s.warnf("%s needs %d keys, but so many from %v would run into other numbers; the sized scenario leaves "+
				"it at %d until you move it.",
				pool.ID, pool.Keys, pool.First, given.ESRKPools[i].Keys)
			pool.Keys = given.ESRKPools[i].Keys
		}
	}
}
