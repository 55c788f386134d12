package htmlreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// judgeRun writes the run's verdict, starting with whatever most limits what the reader may conclude.
func (p *page) judgeRun(r *report.Result) {
	if m := r.Machinery; m != nil && !m.Valid {
		p.Tone = bad
		p.Findings = m.Problems
		p.Verdict = "This run is invalid: NATS, Temporal or a service distorted its figures."
		return
	}
	var lines []string
	missed := missedExpectations(r)
	open := conditionsWhere(r, func(e *report.Expectation) bool { return e.Doubtful })
	p.Tone = gradeTone(r.GradeOfService)
	switch {
	case p.Tone == bad && len(r.Faults) == 0:
		// The grade of service is the clearest headline here, and the expectations follow it.
	case missed != nil:
		p.Tone = bad
		lines = missed
		missed = nil
	case len(r.Faults) > 0 && open != nil:
		p.Tone = doubtful
		lines = []string{"The run was too short to show: " + listed(open, 2) + "."}
	case len(r.Faults) > 0 && len(r.Expectations) > 0:
		p.Tone, lines = judgeMetDrill(r)
	case len(r.Faults) > 0:
		p.Tone = plain
	case p.Tone == good && report.Failing(r.TrunkGroups) != nil:
		p.Tone = caution
		lines = append(lines, fmt.Sprintf("Callers get %s end to end, but it is missed on %s.", textfmt.Grade(r.Target),
			textfmt.Plural(len(report.Failing(r.TrunkGroups)), "trunk group")))
	}
	if len(r.Faults) > 0 {
		lines = append(lines, drillFindings(r)...)
	}
	// A drill is seldom long enough to grade, and is not meant to.
	if !hasTimedFaults(r) || r.GradeOfService != tally.Undecided {
		lines = append(lines, r.Verdict())
	}
	lines = append(lines, missed...)
	if r.Length.Interrupted {
		lines = append(lines, "The run was stopped early: these are the results so far.")
	}
	p.say(strings.Join(lines, "\n"))
}

// judgeMetDrill writes the verdict of a drill that met its expectations. A drill may expect an outage, so meeting them
// does not mean that no call was harmed.
func judgeMetDrill(r *report.Result) (tone, []string) {
	c := &r.Calls
	const met = "The drill met every expectation"
	switch {
	case r.GradeOfService == tally.Fails && !hasTimedFaults(r):
		return caution, []string{met + ", but the grade of service is missed."}
	case c.Lost() > 0:
		return caution, []string{met + ", but calls were lost."}
	case c.NoDisplay > 0:
		return caution, []string{met + ", but some calls had no location display."}
	default:
		return good, []string{met + "."}
	}
}

func conditionsWhere(r *report.Result, is func(*report.Expectation) bool) (conditions []string) {
	for i := range r.Expectations {
		if is(&r.Expectations[i]) {
			conditions = append(conditions, r.Expectations[i].Condition)
		}
	}
	return conditions
}

// missedExpectations returns a sentence about the missed expectations, or nothing.
func missedExpectations(r *report.Result) []string {
	missed := conditionsWhere(r, (*report.Expectation).Failed)
	switch {
	case missed == nil:
		return nil
	case len(r.Expectations) == 1:
		return []string{"The network missed its expectation: " + missed[0] + "."}
	default:
		return []string{
			fmt.Sprintf("The network missed %d of %d expectations: %s.", len(missed), len(r.Expectations),
				listed(missed, 2)),
		}
	}
}

func hasTimedFaults(r *report.Result) bool {
	return slices.ContainsFunc(r.Faults, func(f report.Fault) bool { return f.FromS > 0 || f.ToS != nil })
}
