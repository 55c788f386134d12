package sizing

import (
	"context"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/erlang"
)

// startFromFormulas takes runs in which no group hindered a call.
func (s *sizer) startFromFormulas(runs []*run) {
	busiest := map[hub]evidence{}
	for _, r := range s.routes {
		r.normal = s.evidence(r, runs[0])
		r.heaviest = r.normal
		for _, run := range runs[1:] {
			if e := s.evidence(r, run); e.erlangs > r.heaviest.erlangs*(1+1e-6) {
				r.heaviest = e
			}
		}
		if hub := s.hubOf(r); busiest[hub].run == nil || r.heaviest.offered() > busiest[hub].offered() {
			busiest[hub] = r.heaviest
		}
	}
	for _, r := range s.routes {
		// Each of a switch's routes must carry its whole busy hour alone, even a third (BID-0028, section 3.1).
		if whole := busiest[s.hubOf(r)]; r.origin != wholeNetwork && r.heaviest.offered() < whole.offered()/2 {
			r.heaviest = whole
			r.borrows = true
		}
		r.callers = s.callersOf(r)
		r.applyFormula(s.Target)
		s.overrule(r, r.heaviest)
	}
	s.enlarge(s.routes, runs)
}

// allowForQueues sizes afresh where calls often wait for a position. With trunks to spare the queue grows longer
// than it could behind a real group, so those runs overstate the need. This comes at it from below instead, with
// the PSAPs' groups at their real sizes.
func (s *sizer) allowForQueues(ctx context.Context) error {
	const often = 0.01
	toPSAP := func(r *route) bool { return s.net.Nodes[r.first.To].PSAP != nil }
	if !slices.ContainsFunc(s.shifts, func(sh *shift) bool {
		return erlang.C(sh.queue.Traffic, sh.staffed) > often &&
			slices.ContainsFunc(s.routes, func(r *route) bool {
				return r.first.To == sh.psap && r.trunks > max(r.floor, r.formulaTrunks)
			})
	}) {
		return nil
	}
	for _, r := range s.routes {
		if !r.borrows {
			r.trunks = r.floor
			r.decisive = r.heaviest
		}
	}
	last := slices.DeleteFunc(slices.Clone(s.routes), func(r *route) bool { return !toPSAP(r) })
	for round := 1; ; round++ {
		runs, err := s.runCases(ctx, s.design(func(r *route) int {
			if toPSAP(r) {
				return r.trunks
			}
			return r.roomy
		}, staffedPositions))
		if err != nil {
			return err
		}
		if !s.enlarge(last, runs) || round == mostRounds {
			s.enlarge(s.routes, runs)
			for _, r := range last {
				if e, has := s.worstCase(r, runs); has && r.overruled() {
					r.decisive = e
				}
			}
			return nil
		}
	}
}

// allowForOverflow adds to the trunks between tandems what the sized groups will spill onto them.
func (s *sizer) allowForOverflow() {
	for _, r := range s.routes {
		if r.origin == wholeNetwork && s.net.Nodes[r.first.To].Role == network.RoleTandem {
			r.spills = slices.DeleteFunc(slices.Clone(s.routes), func(other *route) bool {
				return !s.spillsOnto(other, r)
			})
			r.applyFormula(s.Target)
		}
	}
}

// spillsOnto says whether a route's overflow crosses the trunks from one tandem to another often enough to matter.
func (s *sizer) spillsOnto(from, across *route) bool {
	near := across.first.From
	far := across.first.To
	nodes := s.net.Nodes
	switch {
	case from.first.Pool != nil || erlang.B(from.normal.erlangs, from.trunks) < s.Target/1000:
		return false
	case from.origin == wholeNetwork:
		return from.first.From == near && nodes[near].Mate == far && nodes[from.first.To].PSAP != nil &&
			nodes[far].Toward(from.first.To) != 0
	}
	origin := &nodes[from.origin]
	return from.first.To == far &&
		slices.ContainsFunc(s.net.Hunt(origin.FirstRoute), func(id network.GroupID) bool {
			return s.routeOf[id] != nil && s.net.Groups[id].To == near
		}) &&
		slices.ContainsFunc(origin.Sectors, func(id network.SectorID) bool {
			return s.net.Zones[s.net.Sectors[id].Zone].Home == far
		})
}
