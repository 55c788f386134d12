package htmlreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// judgeRun leads with whatever most limits what the reader may conclude.
func (p *page) judgeRun(r *report.Result) {
	if m := r.Machinery; m != nil && !m.Valid {
		p.Tone = bad
		p.Findings = m.Problems
		p.Verdict = "This run is invalid: the twin's own machinery, not the network, bent its figures."
		return
	}
	var lines []string
	missed := missedExpectations(r)
	p.Tone = gradeTone(r.GradeOfService)
	switch {
	case p.Tone == bad && len(r.Faults) == 0:
		// The grade of service says it best, and the expectations follow.
	case missed != nil:
		p.Tone = bad
		lines = missed
		missed = nil
	case len(r.Faults) > 0 && len(r.Expectations) > 0:
		p.Tone, lines = judgeMetDrill(&r.Calls)
	case len(r.Faults) > 0:
		p.Tone = plain
	case p.Tone == good && failing(r.TrunkGroups) != nil:
		p.Tone = caution
		lines = append(lines, fmt.Sprintf("Callers get %s end to end, but it is missed on %s.", textfmt.Grade(r.Target),
			textfmt.Plural(len(failing(r.TrunkGroups)), "trunk group")))
	}
	if len(r.Faults) > 0 {
		lines = append(lines, drillFindings(r)...)
	}
	// A drill is seldom long enough to grade, and is not meant to.
	if !hasTimedFaults(r) || r.GradeOfService != tally.Undecided {
		lines = append(lines, r.Verdict())
	}
	lines = append(lines, missed...)
	if r.GradeOfService == tally.Undecided && len(r.Faults) == 0 {
		when := ""
		if r.BusyHour != nil && r.Blocking.High < r.Target {
			when = " in its busy hour, when the target must hold too"
		}
		lines = append(lines,
			"Undecided means that these calls cannot tell on which side of the target the network lies"+when+".")
	}
	if r.Length.Interrupted {
		lines = append(lines, "The run was stopped early: these are the results so far.")
	}
	p.say(strings.Join(lines, "\n"))
}

// judgeMetDrill allows for a drill that expects an outage, and for which meeting that is no clean bill of health.
func judgeMetDrill(c *tally.Counts) (tone, []string) {
	const met = "The drill met every expectation"
	switch {
	case c.Lost() > 0:
		return caution, []string{met + ", but calls were lost."}
	case c.NoDisplay > 0:
		return caution, []string{met + ", but some calls had no location display."}
	default:
		return good, []string{met + "."}
	}
}

// missedExpectations is a sentence, or none.
func missedExpectations(r *report.Result) []string {
	var missed []string
	for _, e := range r.Expectations {
		if !e.Passed {
			missed = append(missed, e.Condition)
		}
	}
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
