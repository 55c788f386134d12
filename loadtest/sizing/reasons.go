package sizing

import (
	"fmt"
	"math"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

func reasonf(code, format string, args ...any) Reason {
	return Reason{code, fmt.Sprintf(format, args...)}
}

// reasons says why a group's size differs from the table's, and what else a reader must know of it.
func (g grader) reasons(group *Group) []Reason {
	r := g.route
	reasons := []Reason{}
	switch {
	case group.Lost == "" || tableTrunks(r.normal.peakTalk(), g.Target) == group.Table:
	case r.normal.peak() == 0:
		reasons = append(reasons, reasonf("tandem_lost",
			"It is a standby, sized for the whole busy hour that it takes with %s lost.", group.Lost))
	default:
		reasons = append(reasons, reasonf("tandem_lost",
			"With %s lost it takes %s erlangs of talk, against %s on a normal day.",
			group.Lost, textfmt.Figure(r.heaviest.peakTalk()), textfmt.Figure(r.normal.peakTalk())))
	}
	if group.Table != r.trunks {
		reasons = append(reasons, g.stepsFromTable(group)...)
	}
	switch fewest := g.fewestPossible(r.search); {
	case g.isRaised() && r.search.heldEndToEnd:
		reasons = append(reasons, reasonf("end_to_end", "It has more than it needs alone, to hold the whole path."))
	case g.isRaised() && fewest == r.trunks:
		reasons = append(reasons, reasonf("earlier_year", "It keeps the size that an earlier year needs."))
	case r.isUnproved():
		reasons = append(reasons, reasonf("too_few_calls", "Its %s are too few to show that any size meets %s.",
			textfmt.Plural(group.Confirmation.Offered, "call"), textfmt.Grade(g.Target)))
	case fewest < r.trunks:
		reasons = append(reasons, reasonf("too_close",
			"The evidence cannot separate %d trunks from %d: %d may meet %s, but only %d are shown to.",
			fewest, r.trunks, fewest, textfmt.Grade(g.Target), r.trunks))
	}
	if r.isUnproved() && group.Trunks > r.trunks && len(r.groups) == 1 {
		reasons = append(reasons, reasonf("not_cut", "It keeps today's trunks; its figures are for %d.", r.trunks))
	}
	if hour, binds := g.bindsUnrun(); binds && group.Confirmation.Judged.Hour != "" {
		reasons = append(reasons, reasonf("worst_hour", "It blocks the most in the hour from %s, by the formula. "+
			"The hour from %s was simulated because the formula could not settle it.",
			hourText(hour), group.Confirmation.Judged.Hour))
	}
	if len(group.SharedWith) > 0 {
		reasons = append(reasons, reasonf("shared", "With %s it makes one route of %s.",
			strings.Join(group.SharedWith, " and "), textfmt.Plural(r.trunks, "trunk")))
	}
	return reasons
}

// isRaised reports whether the minimum atLeast set the size, although the route's own evidence allows one trunk fewer.
func (g grader) isRaised() bool {
	q := g.route.search
	if q.trunks != q.atLeast {
		return false
	}
	below := g.findingOf(q, q.trunks-1)
	return below == enough || q.heldEndToEnd && below == unknown
}

// holdingReason says why a group's load is not the talk time of its calls. Both are in erlangs.
func holdingReason(held, talk float64) Reason {
	why := "set-up, ringing, transfers and hang-ups count"
	if held < talk {
		why = "a call that is transferred, or whose caller gives up, leaves it before that talk is over"
	}
	return reasonf("holding_time", "Calls hold it for %s erlangs, against %s of talk: %s.", textfmt.Figure(held),
		textfmt.Figure(talk), why)
}

// stepsFromTable walks from the table's answer to the size needed, and names each step that changed it.
func (g grader) stepsFromTable(group *Group) (steps []Reason) {
	r := g.route
	trunks := group.Table
	// A step is left out if it goes past the answer, since the simulation then contradicts it.
	stepTo := func(next int) bool {
		if next == trunks || next > max(r.trunks, trunks) || next < min(r.trunks, trunks) {
			return false
		}
		trunks = next
		return true
	}
	if !r.takesOnlyOverflow() && stepTo(tableTrunks(r.heaviest.peak(), g.Target)) {
		steps = append(steps, holdingReason(r.heaviest.peak(), r.heaviest.peakTalk()))
	}
	if stepTo(r.fewest(terms.loss, g.Target)) {
		steps = append(steps, g.overflowReason(group))
	}
	before := trunks
	if r.hasFormula && stepTo(r.fewest(terms.waiting, g.Target)) {
		if trunks > before {
			steps = append(steps, reasonf("queueing", "Calls wait for a position just when it is fullest%s.",
				tally.When(group.WorstHour, "")))
		} else {
			steps = append(steps, reasonf("abandonment", "Callers who wait hang up, which frees trunks."))
		}
	}
	if r.hasFormula && stepTo(r.formulaTrunks) {
		steps = append(steps, reasonf("redials", "Blocked callers redial before it has emptied."))
	}
	if peak := r.peakTrunks(g.Target); trunks < peak && stepTo(peak) {
		steps = append(steps, reasonf("busiest_60_minutes", "The log's peak lies across two clock hours, and has %s "+
			"erlangs.", textfmt.Figure(peakFactor(r.flows)*r.heaviest.peak())))
	}
	if trunks < r.least() && stepTo(r.least()) {
		steps = append(steps, reasonf("minimum", "The carriers' minimum is %d trunks a group.", leastTrunks))
	}
	if trunks != r.trunks && !g.isRaised() {
		steps = append(steps, g.simulated(trunks)...)
	}
	return steps
}

func (g grader) overflowReason(group *Group) Reason {
	if !g.route.takesOnlyOverflow() {
		return reasonf("overflow", "It takes overflow, which comes in runs (peakedness %.2f).", group.Peakedness)
	}
	return reasonf("overflow", "It takes only overflow: it is idle most of the time, and then gets a run of calls "+
		"while another group is full (peakedness %.2f). It is sized to hold those calls to %s.",
		group.Peakedness, textfmt.Grade(g.Target))
}

// simulated says what the runs found of the size that the formulas gave, unless they could not rule it out.
func (g grader) simulated(trunks int) []Reason {
	r := g.route
	if trunks > r.trunks {
		return []Reason{reasonf("simulation", "The simulation shows that %d are enough: they block %s in 1,000.",
			r.trunks, intervalText(g.measured(r.trunks).Blocking))}
	}
	m := g.measured(trunks)
	if m.run == nil || trunks >= g.fewestPossible(r.search) && !g.fromLog {
		return nil
	}
	all := m.demand.All.At(trunks)
	predicted := 0.0
	for hour, calls := range r.heaviest.talk.Calls {
		predicted += all.N * calls / max(r.heaviest.talk.CallsPerDay(), 1e-9) * r.terms(hour, 1, trunks).loss()
	}
	if anyIrregular(r.flowsToSimulate) && (g.fromLog || !g.byHour) {
		text := fmt.Sprintf("On %s, %s of %s calls are blocked where the formula predicts %s",
			textfmt.Plural(trunks, "trunk"), textfmt.Count(uint64(all.X)), textfmt.Count(uint64(all.N)),
			textfmt.Count(uint64(math.Round(predicted))))
		if all.X <= predicted+2*math.Sqrt(predicted) {
			return []Reason{{"few_calls", text + ", but the calls are too few to be sure of the target."}}
		}
		return []Reason{{"bursts", text + ": calls come in bursts."}}
	}
	cause := Reason{"simulation", ""}
	switch {
	case anyIrregular(r.flowsToSimulate):
		cause = Reason{"bursts", ": calls come in bursts"}
	case len(r.crowded) > 0:
		cause = Reason{"queueing", ": waiting calls hold trunks"}
	case g.net.Callers.Redial.Share > 0:
		cause = Reason{"redials", ": blocked callers redial"}
	}
	return []Reason{reasonf(cause.Code, "On %s the simulation blocks %s calls in 1,000%s%s.",
		textfmt.Plural(trunks, "trunk"), perThousand(m.Blocking.Estimate), tally.When(judgedOf(m.Judgement).Hour, ""),
		cause.Text)}
}
