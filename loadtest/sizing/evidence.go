package sizing

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// evidence is what one run shows of one route.
type evidence struct {
	run   *run
	route *tally.Route
	// busy is the busy hour's curve, or nil if the load is steady.
	busy *tally.Curve
	hour int
	// These are the busy hour's traffic: by how long calls hold a trunk, and by their talk time.
	erlangs, talkErlangs float64
}

func (s *sizer) evidence(r *route, from *run) evidence {
	e := evidence{run: from, route: &from.tally.Demand.Routes[r.groups[0]]}
	for hour, curve := range e.curves() {
		if erlangs := s.erlangs(from, r.owner, hour, usageOf(&curve)); erlangs > e.erlangs {
			e.hour = hour
			e.erlangs = erlangs
			e.talkErlangs = s.erlangs(from, r.owner, hour, usageOf(&curve).talkAlone())
		}
	}
	if e.route.Hours != nil {
		e.busy = &e.route.Hours[e.hour]
	}
	return e
}

// curves has one for each hour, or one for all.
func (e evidence) curves() []tally.Curve {
	if e.route.Hours != nil {
		return e.route.Hours
	}
	return []tally.Curve{e.route.All}
}

func (e evidence) offered() float64 { return e.route.All.Offered.N }

// atBusiest is the blocking that the formulas speak of.
func (e evidence) atBusiest(trunks int) *tally.Series { return e.curves()[e.hour].At(trunks) }

func (e evidence) verdict(trunks int, target float64) tally.Verdict {
	if e.busy == nil {
		return e.run.judge.GradeOf(e.route.All.At(trunks), nil, target)
	}
	return e.run.judge.GradeOf(e.route.All.At(trunks), e.busy.At(trunks), target)
}

// suffices is true if the trunks are shown to meet the target. Where the calls are too few to show that of any
// number, it is true if none of them is blocked.
func (e evidence) suffices(trunks int, target float64) bool {
	all := e.route.All.At(trunks)
	return all.X == 0 || all.Ratio() < target && (e.verdict(trunks, target) == tally.Meets ||
		e.atBusiest(trunks).X == 0 && all.Share(e.run.judge.Doubt).High < target)
}

// telling leaves out the cases in which a route has only a trickle of its calls. A secondary route is judged by
// the whole load that it is there to take, and not by the few calls that overflow to it on a normal day.
func (s *sizer) telling(r *route, runs []*run) (all []evidence) {
	most := r.heaviest.offered()
	for _, run := range runs {
		all = append(all, s.evidence(r, run))
		most = max(most, all[len(all)-1].offered())
	}
	return slices.DeleteFunc(all, func(e evidence) bool { return e.offered() == 0 || e.offered() < most/2 })
}

func (s *sizer) worstCase(r *route, runs []*run) (worst evidence, has bool) {
	for _, e := range s.telling(r, runs) {
		if !has || e.worst(r.trunks) > worst.worst(r.trunks) {
			worst = e
			has = true
		}
	}
	return worst, has
}

// enlarge adds the trunks that the runs call for, and says whether there were any.
func (s *sizer) enlarge(routes []*route, runs []*run) (changed bool) {
	for _, r := range routes {
		before := r.trunks
		for _, e := range s.telling(r, runs) {
			s.overrule(r, e)
		}
		changed = changed || r.trunks > before
	}
	return changed
}

func (s *sizer) overrule(r *route, e evidence) {
	if r.decisive.offered() == 0 {
		r.decisive = e
	}
	r.byFormula = r.byFormula && !s.contradicts(e, r, max(r.trunks, r.formulaTrunks))
	for r.trunks < r.most() && s.wantsMore(e, r) {
		r.trunks++
		r.decisive = e
	}
	// Fewer than the formula's stand only on the runs, so the worst of those speaks for them.
	if r.trunks < r.formulaTrunks && e.worst(r.trunks) > r.decisive.worst(r.trunks) {
		r.decisive = e
	}
}

// contradicts is true if a run misses the target, and by more than chance could have it differ from the formula.
// One that is only an estimate gives way to any run that fails.
func (s *sizer) contradicts(e evidence, r *route, trunks int) bool {
	measured := e.atBusiest(trunks)
	doubt := e.run.judge.Doubt
	if measured.Ratio() < s.Target {
		return false
	}
	if measured.Share(doubt).Against(s.Target) == tally.Fails && !s.isExactFor(r) {
		return true
	}
	doubt.Confidence = 0.9999
	return measured.Share(doubt).Low > r.formula(1, trunks)
}

// wantsMore asks for proof where no formula stands, or of fewer trunks than it gives. Where one is only near the
// truth, it is enough that the run, with more than a handful of calls blocked, does not miss the target.
func (s *sizer) wantsMore(e evidence, r *route) bool {
	const handful = 10
	if r.trunks < r.formulaTrunks {
		return e.verdict(r.trunks, s.Target) != tally.Meets
	}
	if !r.byFormula {
		return !e.suffices(r.trunks, s.Target)
	}
	measured := e.atBusiest(r.trunks)
	return measured.Ratio() >= s.Target && measured.X > handful && !s.isExactFor(r)
}

// formulaIsExact is true for Poisson traffic unless callers redial or wait for a position.
func (s *sizer) formulaIsExact() bool { return s.net.Callers.Redial.Share == 0 && !s.queues }

// isExactFor is also true of a switch's or PSAP's own Poisson calls that meet neither, whatever others do.
func (s *sizer) isExactFor(r *route) bool {
	return s.formulaIsExact() ||
		r.owner != wholeNetwork && !s.leadsToAlternate(r) && !r.callers.wait && r.callers.redial == 0
}

func (s *sizer) leadsToAlternate(r *route) bool {
	return r.first.Pool == nil && slices.ContainsFunc(s.net.Nodes, func(n network.Node) bool {
		return n.PSAP != nil && n.PSAP.Alternate == r.first.To
	})
}

// trim takes back what an alternate PSAP's groups were given for overflow that larger groups have since stopped,
// and says whether there was any. The smaller network is then confirmed like any other.
func (s *sizer) trim(runs []*run) (changed bool) {
	for _, r := range s.routes {
		before := r.trunks
		telling := s.telling(r, runs)
		if !s.leadsToAlternate(r) || r.trunks <= max(r.floor, r.formulaTrunks) || len(telling) == 0 {
			continue
		}
		r.trunks = r.floor
		for _, e := range telling {
			s.overrule(r, e)
		}
		r.trunks = min(r.trunks, before)
		changed = changed || r.trunks < before
	}
	return changed
}
