package sizing

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/tally"
)

const trunksPerDS1 = 24

func (s *sizer) warnf(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

// result takes the last runs of the sized network.
func (s *sizer) result(given *scenario.File, runs []*run) *Result {
	sized := s.resized(*given, neededTrunks, staffedPositions)
	r := &Result{
		Scenario:       s.net.Name,
		Seed:           s.Seed,
		Target:         s.Target,
		AnswerShare:    s.AnswerShare,
		AnswerWithinS:  s.AnswerWithin.Seconds(),
		Staffing:       s.Staffing,
		Confirmed:      true,
		Basis:          s.plan.Basis,
		SimulatedCalls: s.runner.Calls,
		Sized:          &sized,
		TrunkGroups:    []Group{},
		ESRKPools:      []Group{},
		Floods:         append(s.floods(given, false), s.floods(&sized, true)...),
	}
	for i, from := range sized.TrunkGroups {
		r.TrunkGroups = append(r.TrunkGroups, s.group(network.GroupID(i+1), from.Trunks, runs))
	}
	for i, from := range sized.ESRKPools {
		r.ESRKPools = append(r.ESRKPools, s.group(network.GroupID(len(sized.TrunkGroups)+i+1), from.Keys, runs))
	}
	for _, group := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		r.Confirmed = r.Confirmed &&
			(group.Grading == nil || group.GradeOfService != tally.Fails || group.Method == ByFormula)
	}
	for _, sh := range s.shifts {
		r.PSAPs = append(r.PSAPs, s.shift(sh))
	}
	for _, run := range runs {
		r.Cases = append(r.Cases, s.endToEnd(run))
	}
	if s.Target != s.givenTarget {
		sized.GradeOfService = s.net.Scenario.GradeOfService
	}
	s.keepPoolsThatCannotGrow(&sized, given)
	r.Warnings = append([]string{}, s.warnings...)
	return r
}

func (s *sizer) group(id network.GroupID, trunks int, runs []*run) Group {
	from := &s.net.Groups[id]
	r := s.routeOf[id]
	g := Group{ID: from.ID, From: s.net.Nodes[from.From].ID, Today: int(from.Trunks), Trunks: trunks}
	if from.Pool == nil {
		g.To = s.net.Nodes[from.To].ID
		g.DS1s = (trunks + trunksPerDS1 - 1) / trunksPerDS1
	}
	switch {
	case r == nil:
		g.Method = Unsized
		g.Reasons = []Reason{{"backup", "It is a backup or is never hunted, so it is held to no grade of service."}}
		return g
	case r.decisive.offered() == 0 && r.spills == nil:
		g.Method = ByMinimum
		g.Reasons = []Reason{{"no_calls", "No call in the scenario reaches it; add its traffic before you cut it."}}
		return g
	case !r.overruled():
		g.Method = ByFormula
	default:
		g.Method = BySimulation
	}
	for _, other := range r.groups {
		if other != id {
			g.SharedWith = append(g.SharedWith, s.net.Groups[other].ID)
		}
	}
	g.Grading = s.grading(r, runs)
	g.Reasons = s.reasons(r, &g)
	return g
}

func (s *sizer) grading(r *route, runs []*run) *Grading {
	e := r.decisive
	stream := r.stream(1)
	g := &Grading{
		TableErlangs: r.normal.talkErlangs, Erlangs: round(stream.Mean), Peakedness: round(stream.Peakedness()),
		Blocking: r.formula(1, r.trunks), OneFewer: r.formula(1, r.trunks-1),
		Confirmation: r.point(e, r.trunks), GradeOfService: tally.Undecided,
	}
	if stream.Mean > 0 {
		g.HeadroomPercent = new(s.headroom(r))
	}
	if r.origin != wholeNetwork {
		g.TableErlangs = r.heaviest.talkErlangs
	} else if r.normal.erlangs == 0 && r.heaviest.erlangs == 0 {
		g.TableErlangs = stream.Mean
	}
	g.Table = tableTrunks(g.TableErlangs, s.Target)
	g.TableErlangs = round(g.TableErlangs)
	if lost := e.run.lostNear(r.first.From); lost != 0 {
		g.Lost = s.net.Nodes[lost].ID
	}
	if e.busy != nil {
		g.BusyHour = timeOfDay(clock.Time(e.hour) * clock.Hour)
	}
	if r.trunks < r.formulaTrunks {
		g.Blocking = e.worst(r.trunks)
		g.OneFewer = e.worst(r.trunks - 1)
	} else if !r.byFormula || r.overruled() {
		g.Blocking = max(g.Blocking, e.worst(r.trunks))
		g.OneFewer = max(g.OneFewer, e.worst(r.trunks-1))
	}
	if worst, has := s.worstCase(r, runs); has {
		g.Confirmation = r.point(worst, r.trunks)
		g.GradeOfService = worst.verdict(r.trunks, s.Target)
	}
	const below, above, mostPoints = 6, 3, 60
	first := max(0, min(g.Table, r.trunks)-below)
	last := max(g.Table, r.trunks) + above
	for trunks := first; trunks <= last; trunks++ {
		if trunks >= r.trunks-below && trunks <= r.trunks+above || trunks == g.Table ||
			trunks%((last-first)/mostPoints+1) == 0 {
			g.Curve = append(g.Curve, r.point(e, trunks))
		}
	}
	return g
}

// worst is the measured blocking of all hours or of the busy hour, whichever is higher.
func (e evidence) worst(trunks int) float64 {
	return max(e.route.All.At(trunks).Ratio(), e.atBusiest(trunks).Ratio())
}

func (r *route) point(e evidence, trunks int) Point {
	all := e.route.All.At(trunks)
	p := Point{
		Trunks:   trunks,
		Offered:  uint64(all.N),
		Blocked:  uint64(all.X),
		Blocking: all.Share(e.run.judge.Doubt),
		Formula:  r.formula(1, trunks),
	}
	if e.busy != nil {
		p.BusyHour = new(e.busy.At(trunks).Share(e.run.judge.Doubt))
	}
	return p
}

// headroom goes by the formula. Where simulation set the size, it is no more than that of the Poisson traffic
// that would block as much as the run may have.
func (s *sizer) headroom(r *route) float64 {
	measured := r.decisive.worst(r.trunks)
	bound := s.Target
	if r.trunks < r.formulaTrunks {
		// The formula was shown to be too high, so only its slope is taken.
		bound *= r.formula(1, r.trunks) / r.decisive.atBusiest(r.trunks).Share(r.decisive.run.judge.Doubt).High
	}
	growth := largest(func(growth float64) float64 { return r.formula(growth, r.trunks) }, min(bound, 1))
	// A run too short to bound the blocking, and with nothing against the formula, leaves it to the formula.
	if high := r.decisive.route.All.At(r.trunks).Share(r.decisive.run.judge.Doubt).High; !r.byFormula &&
		(high < s.Target || r.overruled()) {
		measured = max(measured, high)
	}
	if measured > 0 && (!r.byFormula || r.overruled()) {
		table := func(erlangs float64) float64 { return erlang.B(erlangs, r.trunks) }
		growth = min(growth, largest(table, s.Target)/largest(table, measured))
	}
	return math.Floor(1000*max(0, growth-1)) / 10
}

func (s *sizer) shift(sh *shift) Shift {
	node := &s.net.Nodes[sh.psap]
	result := Shift{
		ID:        node.ID,
		Today:     sh.today,
		Positions: cmp.Or(sh.needed, sh.today),
		Sized:     sh.needed > 0,
		Staffed:   sh.staffed,
		ErlangC:   sh.formula,
		Erlangs:   round(sh.queue.Traffic),
	}
	if node.PSAP.PositionsUnknown {
		result.TodayUnknown = true
		result.Today = 0
		result.Positions = sh.needed
		result.Staffed = sh.needed
	}
	if len(node.PSAP.Shifts) > 1 {
		result.From = timeOfDay(sh.from)
	}
	if result.Sized {
		result.InTime = &tally.Interval{Estimate: 1 - sh.late.Estimate, Low: 1 - sh.late.High, High: 1 - sh.late.Low}
		if s.plan.Sizing.ByHour {
			result.BusyHour = timeOfDay(clock.Time(sh.hour) * clock.Hour)
		}
	}
	return result
}

func round(x float64) float64 { return math.Round(x*1e6) / 1e6 }

func timeOfDay(t clock.Time) string {
	return fmt.Sprintf("%02d:%02d", t/clock.Hour, t%clock.Hour/clock.Minute)
}
