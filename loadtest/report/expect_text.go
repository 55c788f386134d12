package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

func (r *Result) expectationsText() string {
	var rows [][]string
	for _, e := range r.Expectations {
		rows = append(rows, []string{e.mark(), e.Condition, e.Finding()})
	}
	text := textfmt.Table("lll", rows)
	if note := r.exitNote(); note != "" {
		text += note + "\n"
	}
	return text
}

func (e *Expectation) mark() string {
	switch {
	case e.Failed():
		return "FAIL"
	case e.Doubtful:
		return "NOT SHOWN"
	default:
		return "PASS"
	}
}

// exitNote explains an exit status of 0 that the verdicts above it would not lead a reader to expect.
func (r *Result) exitNote() string {
	const advice = "Add grade_of_service to the scenario's expect to fail on it."
	const mostNamed = 5
	failed := r.GradeOfService == tally.Fails
	switch {
	case !r.Accepted() || r.IsInvalid():
		return ""
	case failed && len(r.Expectations) == 0:
		return fmt.Sprintf("%s is NOT met, but the exit status is 0 because the scenario has no expectations.\n%s",
			textfmt.Grade(r.Target), advice)
	case failed:
		return fmt.Sprintf("%s is NOT met, but the exit status is 0 because no expectation holds the worst hour to "+
			"it;\na share such as blocking is taken over all hours. %s", textfmt.Grade(r.Target), advice)
	case slices.ContainsFunc(r.Expectations, func(e Expectation) bool { return e.NeedsALI }):
		return "The exit status is 0 because --voice-only does not judge the expectations about displays."
	case r.FailingGroups() != nil:
		return fmt.Sprintf("%s is NOT met on %s, but the exit status is 0 because no expectation holds each group to "+
			"it.\nAdd group_grade_of_service to the scenario's expect to fail on it.", textfmt.Grade(r.Target),
			Listed(r.FailingGroups(), mostNamed))
	case !r.Passed():
		return "The exit status is 0 because a run with --calls, --duration or --live may be just a look.\n" +
			"Without them, a run fails unless it shows the grade of service."
	case slices.ContainsFunc(r.Expectations, func(e Expectation) bool { return e.Doubtful }):
		return "The exit status is 0 because these conditions go by the value measured, which holds.\n" +
			"Add grade_of_service to the scenario's expect to fail a run that cannot show it."
	default:
		return ""
	}
}

// Finding is what was measured, in words.
func (e *Expectation) Finding() string {
	if e.Group != "" {
		return "on " + e.Group + ", " + e.finding()
	}
	return e.finding()
}

func (e *Expectation) finding() string {
	switch {
	case e.isGradeNotShown():
		return e.Judged.Reason
	case e.Judged != nil:
		return e.Judged.Text()
	case e.Missed != "":
		return e.measured() + ", but " + e.Missed
	case e.Doubtful && e.Value != nil:
		return e.measured() + ", but the run is too short to be sure"
	default:
		return e.measured()
	}
}

func (e *Expectation) measured() string {
	switch {
	case e.NeedsALI:
		return "a voice-only run has no displays"
	case e.Lacking != "":
		return "nothing to measure: there were no " + e.Lacking
	case e.Never:
		return "it never happened"
	case e.Inapplicable:
		return "no fault called for it"
	case e.Untimed:
		return "the ALI hosts changed state too often to time; shorten the run"
	case e.Value == nil:
		return "no calls to judge by"
	case e.Unit == Seconds:
		return "measured " + textfmt.Seconds(*e.Value)
	case e.Unit == Calls:
		return "measured " + textfmt.Plural(uint64(*e.Value), "call")
	}
	if e.Among > 0 {
		return fmt.Sprintf("measured %s of %s", textfmt.Count(e.Calls), textfmt.Plural(e.Among, "call"))
	}
	// A share is given as its bound was.
	if strings.Contains(e.Condition, "%") {
		return "measured " + textfmt.Percent(*e.Value)
	}
	return "measured " + textfmt.Figure(*e.Value)
}
