package sizing

import (
	"slices"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

const (
	// stoppingConfidence ends a search early. It is stricter than the 95% reported, because a search that looks at
	// its interval again and again would otherwise stop on a lucky one.
	stoppingConfidence = 0.99
	// overrulingConfidence lets one look among many at a run overturn what was already settled.
	overrulingConfidence = 0.9999
	// nearTarget is the share of the target above which a size is not worth the calls that it would take to prove it.
	nearTarget = 0.9
	// handful is the most blocked calls that may be one unlucky moment.
	handful = 10
)

// evidence is what one run shows of one route, on every number of trunks.
type evidence struct {
	run    *run
	route  *route
	demand *tally.Route
	// trunks is the size that the route had in the run.
	trunks int
}

func evidenceOf(r *route, from *run) evidence {
	return evidence{run: from, route: r, demand: &from.tally.Demand.Routes[r.groups[0]], trunks: from.trunks[r]}
}

func (e evidence) offered() float64 {
	if e.demand == nil {
		return 0
	}
	return e.demand.All.Offered.N
}

func (e evidence) judgeAt(confidence float64) *tally.Judge {
	judge := *e.run.judge
	judge.Confidence = confidence
	return &judge
}

// inHour is the blocking of one clock hour, or of all if the load is steady.
func (e evidence) inHour(hour, trunks int) *tally.Series {
	if e.demand.Hours == nil || hour == tally.AllHours {
		return e.demand.All.At(trunks)
	}
	return e.demand.Hours[hour].At(trunks)
}

// assessHour asks the judge about one hour of modelled traffic.
func (e evidence) assessHour(hour, trunks int, target, confidence float64) tally.Judgement {
	judgement := e.judgeAt(confidence).AssessBlocking(e.inHour(hour, trunks), nil, tally.AllHours, target)
	if e.demand.Hours != nil {
		judgement.Hour = hour
	}
	return judgement
}

// assessDay asks the judge about every hour, as `run` does.
func (e evidence) assessDay(trunks int, target, confidence float64) tally.Judgement {
	var hours []tally.Series
	busyHour := tally.AllHours
	for hour := range e.demand.Hours {
		hours = append(hours, *e.demand.Hours[hour].At(trunks))
		if busyHour == tally.AllHours || e.demand.Hours[hour].HeldSeconds > e.demand.Hours[busyHour].HeldSeconds {
			busyHour = hour
		}
	}
	return e.judgeAt(confidence).AssessBlocking(e.demand.All.At(trunks), hours, busyHour, target)
}

// assess judges a log as a whole, and modelled traffic in the given hour.
func (s *sizer) assess(e evidence, hour, trunks int, confidence float64) tally.Judgement {
	if s.fromLog {
		return e.assessDay(trunks, s.Target, report.Confidence)
	}
	return e.assessHour(hour, trunks, s.Target, confidence)
}

// telling is what some runs show of a route in the cases that give it at least half of its most calls.
func telling(r *route, runs []*run) (all []evidence) {
	if r.standsInFor != nil {
		r = r.standsInFor
	}
	most := 0.0
	for _, one := range runs {
		all = append(all, evidenceOf(r, one))
		most = max(most, all[len(all)-1].offered())
	}
	return slices.DeleteFunc(all, func(e evidence) bool { return e.offered() == 0 || e.offered() < most/2 })
}

// finding is what is known of one size, from the best to the worst.
type finding int

const (
	// enough is shown to meet the target.
	enough finding = iota
	// unknown needs a run, or a longer one.
	unknown
	// borderline is at best just within the target.
	borderline
	// tooFew is shown to miss it.
	tooFew
)

// findingOf is the worst that the formula and the runs say of a size, over the search's routes and their hours.
func (s *sizer) findingOf(q *search, trunks int) finding {
	worst := enough
	for _, r := range q.routes {
		if trunks < r.least() || s.fromLog && !r.hasFormula && trunks < r.floor {
			// A log is one stretch of traffic among many, so it never gets fewer trunks than random calls would.
			return tooFew
		}
		if r.takesOnlyOverflow() {
			worst = max(worst, s.findingForOverflow(r, trunks))
			continue
		}
		for _, hour := range r.hours {
			worst = max(worst, s.findingInHour(r, hour, trunks))
		}
	}
	return worst
}

func (s *sizer) findingInHour(r *route, hour, trunks int) finding {
	byFormula := s.findingByFormula(r, hour, trunks)
	if byFormula == enough || byFormula == tooFew {
		return byFormula
	}
	if byRuns := s.findingByRuns(r, hour, trunks); byRuns != unknown {
		return byRuns
	}
	return byFormula
}

func (s *sizer) findingByFormula(r *route, hour, trunks int) finding {
	switch bounds := s.formulaBounds(r, hour, trunks); {
	case bounds.high < s.Target:
		return enough
	case bounds.low >= s.Target:
		return tooFew
	case bounds.low >= nearTarget*s.Target:
		return borderline
	default:
		return unknown
	}
}

func (s *sizer) findingByRuns(r *route, hour, trunks int) finding {
	all := telling(r, r.search.runs)
	if len(all) == 0 || !r.search.hoursRun.has(hour) {
		return unknown
	}
	worst := enough
	for _, e := range all {
		worst = max(worst, s.findingByRun(r.search, e, hour, trunks))
	}
	return worst
}

func (s *sizer) findingByRun(q *search, e evidence, hour, trunks int) finding {
	judgement := s.assess(e, hour, trunks, report.Confidence)
	if !q.curveIsValidFor(e, trunks) {
		// More trunks let the queue grow longer than it could behind fewer, so below the size that was run the curve
		// overstates the blocking. Above that size, or with positions to spare, it understates it.
		overstates := trunks < e.trunks && !e.run.unhindered
		if judgement.Verdict == tally.Fails && (!overstates || judgement.Blocking.Low >= 2*s.Target) {
			return tooFew
		}
		return unknown
	}
	switch {
	case judgement.Verdict == tally.Fails:
		return tooFew
	case judgement.Verdict == tally.Meets &&
		(q.lastLook || s.assess(e, hour, trunks, stoppingConfidence).Verdict == tally.Meets):
		return enough
	case judgement.Blocking.Low >= nearTarget*s.Target &&
		(q.lastLook || s.fromLog || q.callsPerHourSoFar >= cheapCalls):
		return borderline
	default:
		return unknown
	}
}

// findingForOverflow goes by the formula for a route whose calls are too rare for a run to prove any size. A run
// can still rule a size out: by more than a handful of blocked calls, or by any where the formula does not apply.
func (s *sizer) findingForOverflow(r *route, trunks int) finding {
	if trunks < r.formulaTrunks {
		return tooFew
	}
	for _, e := range telling(r, r.search.runs) {
		measured := e.demand.All.At(trunks)
		misses := measured.Ratio() >= s.Target && (measured.X > handful || !r.hasFormula)
		if misses || e.assessDay(trunks, s.Target, report.Confidence).Verdict == tally.Fails {
			return tooFew
		}
	}
	return enough
}

// measurement is one judgement, with the run that it is of.
type measurement struct {
	evidence
	tally.Judgement
}

// worstOf is the measurement of a search's routes, in some runs and hours, that has the most blocking. One that
// fails comes before any other.
func (s *sizer) worstOf(q *search, runs []*run, hours hourSet, trunks int) (worst measurement) {
	rank := func(m measurement) float64 {
		if m.Verdict == tally.Fails {
			return 1 + m.Blocking.Estimate
		}
		return m.Blocking.Estimate
	}
	for _, r := range q.routes {
		for _, e := range telling(r, runs) {
			for _, hour := range r.hours {
				if !hours.has(hour) {
					continue
				}
				m := measurement{e, s.assess(e, hour, trunks, report.Confidence)}
				if worst.run == nil || rank(m) > rank(worst) {
					worst = m
				}
				if s.fromLog {
					break
				}
			}
		}
	}
	return worst
}
