package sizing

import (
	"math"
	"slices"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// contradictingConfidence is how sure a run must be that a formula's figure is wrong, for it not to be printed.
const contradictingConfidence = 0.999

// isByFormula is true if the formula gave a route's size and no run was needed to show it enough.
func (s *sizer) isByFormula(r *route) bool {
	if r.takesOnlyOverflow() {
		return r.trunks == max(r.least(), r.formulaTrunks, r.search.atLeast)
	}
	return s.hasFallback(r.search, r.trunks)
}

// fewestPossible is the smallest size that neither the formula nor any run has ruled out.
func (s *sizer) fewestPossible(q *search) int {
	fewest := q.trunks
	for fewest-1 > q.tooFew && s.findingOf(q, fewest-1) != tooFew {
		fewest--
	}
	return fewest
}

// grader describes one route's size from its best evidence.
type grader struct {
	*sizer
	route *route
	// whole are the runs of the whole network as sized.
	whole []*run
	// best are the runs that say most of this size: the search's own, or else whole. hours are those that they had.
	best  []*run
	hours hourSet
}

func (s *sizer) graderOf(r *route, whole []*run) grader {
	g := grader{sizer: s, route: r, whole: whole, best: whole, hours: wholeDay}
	q := r.search
	if s.fromLog || q.runs == nil || !q.curveIsValidFor(evidenceOf(r, q.runs[0]), r.trunks) {
		return g
	}
	if own := s.worstOf(q, q.runs, q.hoursRun, r.trunks); !s.isByFormula(r) && own.run != nil {
		g.best = q.runs
		g.hours = q.hoursRun
	}
	return g
}

// measured is the worst of the best evidence, on some number of trunks.
func (g grader) measured(trunks int) measurement {
	return g.worstOf(g.route.search, g.best, g.hours, trunks)
}

func (s *sizer) grading(r *route, whole []*run) *Grading {
	g := s.graderOf(r, whole)
	_, worstHour := r.worstByFormula(terms.all, 1, r.trunks)
	busyHour := r.heaviest.busyHour()
	if r.takesOnlyOverflow() {
		busyHour = worstHour
	}
	stream := r.stream(busyHour, 1)
	grading := &Grading{
		TableErlangs:   r.heaviest.peakTalk(),
		Erlangs:        round(stream.Mean + r.callers[busyHour].waitingErlangs()),
		Peakedness:     round(stream.Peakedness()),
		Blocking:       g.figure(r.trunks),
		OneFewer:       g.figure(r.trunks - 1),
		Confirmation:   g.point(g.measured(r.trunks), r.trunks),
		GradeOfService: g.verdict(),
	}
	if r.takesOnlyOverflow() {
		grading.TableErlangs = stream.Mean
	} else {
		grading.HeadroomPercent = new(g.headroom())
	}
	grading.Table = tableTrunks(grading.TableErlangs, s.Target)
	grading.TableErlangs = round(grading.TableErlangs)
	if lost := r.pilot.run.lostNear(r.first.From); lost != 0 {
		grading.Lost = s.net.Nodes[lost].ID
	}
	if s.byHour {
		grading.BusyHour = hourText(busyHour)
		grading.WorstHour = hourText(worstHour)
		if !s.isByFormula(r) {
			grading.WorstHour = grading.Confirmation.Judged.Hour
		}
		if hour, binds := g.bindsUnrun(); binds {
			grading.WorstHour = hourText(hour)
		}
	}
	for _, other := range r.search.routes {
		if r.standsInFor == nil && other.standsInFor == nil && other != r {
			grading.InSeriesWith = append(grading.InSeriesWith, other.first.ID)
		}
	}
	grading.Curve = g.curve(grading.Table)
	return grading
}

// figure is the blocking to print for a size: the formula's if that set the size and no run contradicts it.
func (g grader) figure(trunks int) float64 {
	m := g.measured(trunks)
	if m.run == nil || g.route.hasFormula && g.isByFormula(g.route) && !g.contradicts(m, trunks) {
		return g.route.formula(1, trunks)
	}
	unrun, _ := g.worstUnrun(trunks)
	return max(m.Blocking.Estimate, unrun)
}

// worstUnrun is the formula's highest figure for the hours that the best runs left out, because the formula had
// settled them. One of those may block more than the hours that needed a run.
func (g grader) worstUnrun(trunks int) (blocking float64, hour int) {
	for _, h := range g.route.hours {
		if g.hours.has(h) || !g.route.hasFormula {
			continue
		}
		if b := g.route.terms(h, 1, trunks).all(); b > blocking {
			blocking = b
			hour = h
		}
	}
	return blocking, hour
}

// bindsUnrun gives the hour that blocks the most at the size needed, if it is one that the best runs left out.
func (g grader) bindsUnrun() (hour int, binds bool) {
	blocking, hour := g.worstUnrun(g.route.trunks)
	return hour, blocking > g.measured(g.route.trunks).Blocking.Estimate
}

// contradicts reports whether the formula's blocking for a measurement's hour is outside the measured interval at
// contradictingConfidence.
func (g grader) contradicts(m measurement, trunks int) bool {
	formula, hour := g.route.worstByFormula(terms.all, 1, trunks)
	wide := m.inHour(hour, trunks).Share(m.judgeAt(contradictingConfidence).Doubt)
	return formula < wide.Low || formula > wide.High
}

// verdict is what the runs say of the size. It is Meets only if they show the worst hour to meet the target, and they
// or the formula show every other hour to.
func (g grader) verdict() tally.Verdict {
	q := g.route.search
	m := g.measured(q.trunks)
	if m.run == nil {
		return tally.Undecided
	}
	confidence := report.Confidence
	if !slices.Equal(g.best, g.whole) {
		// The search's own runs are the longer, so the whole network's overrule them only by a clear failure.
		confidence = overrulingConfidence
	}
	for _, e := range telling(g.route, g.whole) {
		if e.assessDay(q.trunks, g.Target, confidence).Verdict == tally.Fails {
			return tally.Fails
		}
	}
	if m.Verdict == tally.Meets && (q.unproved || !q.settled) {
		return tally.Undecided
	}
	return m.Verdict
}

// point gives a measurement's run on some number of trunks. Where that run had only some hours, the figures for all
// hours and for the busy hour come from the whole network's run of the same case.
func (g grader) point(m measurement, trunks int) Point {
	p := Point{Trunks: trunks, Formula: g.route.formula(1, trunks), Blocking: tally.Interval{High: 1}}
	p.Judged.Blocking = p.Blocking
	if m.run == nil {
		return p
	}
	p.Judged = judgedOf(g.assess(m.evidence, max(0, m.Hour), trunks, report.Confidence))
	p.Contradicted = g.contradicts(m, trunks)
	e := m.evidence
	if g.byHour {
		e = evidenceOf(m.route, g.whole[slices.Index(g.cases, m.run.failure)])
		p.BusyHour = new(e.inHour(g.route.heaviest.busyHour(), trunks).Share(e.run.judge.Doubt))
	}
	all := e.demand.All.At(trunks)
	p.Offered = uint64(all.N)
	p.Blocked = uint64(all.X)
	p.Blocking = all.Share(e.run.judge.Doubt)
	return p
}

// curve is the run that ruled out one trunk fewer, on the sizes near the answer and on some between it and the table's.
func (g grader) curve(table int) (curve []Point) {
	const below, above, mostPoints = 6, 3, 60
	size := g.route.trunks
	m := g.measured(size)
	if m.Blocked == 0 {
		m = g.measured(size - 1)
	}
	first := max(0, min(table, size)-below)
	last := max(table, size) + above
	for trunks := first; trunks <= last; trunks++ {
		if trunks >= size-below && trunks <= size+above || trunks == table || trunks%((last-first)/mostPoints+1) == 0 {
			curve = append(curve, g.point(m, trunks))
		}
	}
	return curve
}

// headroom is the growth, in percent, that the size can take.
func (g grader) headroom() float64 {
	return math.Floor(1000*max(0, g.growthToTarget(g.route.trunks)-1)) / 10
}

// growthToTarget is the factor on the traffic at which a size first reaches the target, in any hour. It goes by the
// formula in the hours that the formula settles, and by the runs in the others.
func (g grader) growthToTarget(trunks int) float64 {
	r := g.route
	inDoubt := g.hoursInDoubt(r.search, trunks)
	growth := math.Inf(1)
	if inDoubt != 0 {
		growth = g.measuredGrowth(trunks)
	}
	for _, hour := range r.hours {
		formula := func(factor float64) float64 { return r.terms(hour, factor, trunks).all() }
		if !inDoubt.has(hour) && (math.IsInf(growth, 1) || formula(growth) >= g.Target) {
			growth = min(growth, largest(formula, g.Target))
		}
	}
	return growth
}

// measuredGrowth starts from the measured blocking, which is taken to rise as steeply as the steeper of the formula
// and Erlang B.
func (g grader) measuredGrowth(trunks int) float64 {
	r := g.route
	worst := g.measured(trunks)
	_, hour := r.worstByFormula(terms.all, 1, trunks)
	if !g.fromLog && slices.Contains(r.hours, worst.Hour) {
		hour = worst.Hour
	}
	formula := func(growth float64) float64 { return r.terms(hour, growth, trunks).all() }
	measured := worst.Blocking
	start := measured.High
	if start >= g.Target || start == 0 {
		start = measured.Estimate
	}
	if start == 0 {
		return 1
	}
	growth := tableErlangs(trunks, g.Target) / tableErlangs(trunks, start)
	if r.hasFormula {
		growth = min(growth, largest(formula, min(1, g.Target*formula(1)/start)))
	}
	return growth
}
