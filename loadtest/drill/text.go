package drill

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Name is such as "t1 + t2".
func (c *Case) Name() string {
	if len(c.Down) == 0 {
		return "nothing"
	}
	return strings.Join(c.Down, " + ")
}

// Finding gives the expectations that failed, or else those in doubt, and the callers with no route.
func (c *Case) Finding() string {
	var findings []string
	for _, e := range c.Expectations {
		if fails(e) || c.notShown() && e.Doubtful {
			findings = append(findings, e.Condition+": "+e.Finding())
		}
	}
	if len(c.NoRoute) > 0 {
		findings = append(findings, c.noRouteFinding())
	}
	return strings.Join(findings, "; ")
}

// notable is the least harm that is worth a planner's notice.
const notable = 0.001

// Verdict is the result in a sentence.
func (s *Sweep) Verdict() string {
	if s.Baseline.Failed() {
		return fmt.Sprintf("The network fails with nothing taken down (%s), so no part can be blamed.",
			s.Baseline.Finding())
	}
	if s.Failures() == 0 && !s.Passed() {
		open := append(s.where((*Case).notShown), &s.Baseline)
		return fmt.Sprintf("Not shown: the runs cannot decide %s of %s, so single points of failure are not ruled "+
			"out. With %s down, %s.", textfmt.Count(s.NotShown()), textfmt.Plural(len(s.Cases), "case"),
			open[0].Name(), open[0].Finding())
	}
	found := []string{counted(len(s.SinglePoints), "single point") + " of failure"}
	if s.Depth >= 2 {
		found = append(found, counted(len(s.MinimalPairs), "minimal pair"))
	}
	if s.Depth >= 3 {
		found = append(found,
			counted(len(s.where(func(c *Case) bool { return c.Minimal && len(c.Down) == 3 })), "minimal triple"))
	}
	text := fmt.Sprintf("Failed in %s of %s: %s.", textfmt.Count(s.Failures()), textfmt.Plural(len(s.Cases), "case"),
		strings.Join(found, ", "))
	if open := s.NotShown(); open > 0 {
		text += fmt.Sprintf(" The runs cannot decide %s more, so there may be others.", textfmt.Count(open))
	}
	return text
}

// GradeNote warns that the conditions let cases through that miss the grade of service, end to end or on a group. It
// is empty if none did.
func (s *Sweep) GradeNote() string {
	return strings.TrimSpace(s.endToEndNote() + "\n" + s.groupsNote())
}

func (s *Sweep) groupsNote() string {
	const mostNamed = 5
	var misses []string
	if !s.Baseline.Failed() && s.Baseline.FailingGroups != nil {
		misses = append(misses, report.Listed(s.Baseline.FailingGroups, mostNamed)+" with nothing down")
	}
	// The cases that make the same groups fail are named together.
	var order []string
	causes := map[string][]string{}
	for _, c := range s.where(func(c *Case) bool { return c.Passed && c.GradeOfService != tally.Fails }) {
		more := slices.DeleteFunc(slices.Clone(c.FailingGroups), func(id string) bool {
			return slices.Contains(s.Baseline.FailingGroups, id)
		})
		if len(more) == 0 {
			continue
		}
		groups := report.Listed(more, mostNamed)
		if causes[groups] == nil {
			order = append(order, groups)
		}
		causes[groups] = append(causes[groups], c.Name())
	}
	for _, groups := range order[:min(len(order), mostNamed)] {
		down := causes[groups]
		if len(down) == 1 {
			misses = append(misses, groups+" with "+down[0]+" down")
		} else {
			misses = append(misses, groups+" with any of these down: "+report.Listed(down, mostNamed))
		}
	}
	if len(order) > mostNamed {
		misses = append(misses, "others that --json lists")
	}
	if misses == nil {
		return ""
	}
	return fmt.Sprintf("%s is NOT met on %s. Add group_grade_of_service to the scenario's expect to fail on it.",
		textfmt.Grade(s.Target), strings.Join(misses, "; on "))
}

func (s *Sweep) endToEndNote() string {
	const mostNamed = 5
	var names []string
	for _, c := range slices.Concat([]Case{s.Baseline}, s.Cases) {
		if c.Passed && c.GradeOfService == tally.Fails {
			names = append(names, c.Name())
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("%s is NOT met with any of these down, though the conditions hold: %s. "+
		"Add grade_of_service to the scenario's expect to fail on it.",
		textfmt.Grade(s.Target), report.Listed(names, mostNamed))
}

func counted(n int, noun string) string {
	if n == 0 {
		return "no " + noun
	}
	return textfmt.Plural(n, noun)
}

func (s *Sweep) where(is func(*Case) bool) (cases []*Case) {
	for i := range s.Cases {
		if is(&s.Cases[i]) {
			cases = append(cases, &s.Cases[i])
		}
	}
	return cases
}

// WriteText gives the verdict, and then the cases that tell something new.
func (s *Sweep) WriteText(w io.Writer) error {
	text := s.Heading() + "\n" + textfmt.Plain(s.Verdict()) + "\n"
	if note := s.GradeNote(); note != "" {
		text += note + "\n"
	}
	for _, note := range s.LocationNotes() {
		text += textfmt.Plain(note) + "\n"
	}
	for size, title := range []string{"Single point of failure", "Minimal pair", "Minimal triple"} {
		text += table(title, s.where(func(c *Case) bool { return c.Minimal && len(c.Down) == size+1 }))
	}
	if s.Baseline.Failed() {
		text += table("Makes it worse",
			s.where(func(c *Case) bool { return c.Failed() && len(c.Down) == 1 && c.Harm.exceeds(s.Baseline.Harm) }))
	}
	text += table("Passes, but does harm",
		s.where(func(c *Case) bool { return c.Passed && len(c.Down) == 1 && c.Harm.exceeds(s.Baseline.Harm) }))
	text += table("Not shown", s.where(func(c *Case) bool { return c.Doubtful }))
	harm := s.Baseline.Harm
	text += fmt.Sprintf("\nWith nothing down, %s of calls are lost, %s degraded and %s abandoned.\n",
		textfmt.Percent(harm.Lost), textfmt.Percent(harm.Degraded), textfmt.Percent(harm.Abandoned))
	text += s.advice()
	if s.Availability != nil {
		text += "\n" + s.Availability.text()
	}
	_, err := io.WriteString(w, text)
	return err
}

// advice says what could decide the cases that are not shown.
func (s *Sweep) advice() string {
	const notPassed = "A case that is not shown has not passed; "
	open := slices.DeleteFunc(append([]Case{s.Baseline}, s.Cases...), func(c Case) bool { return !c.Doubtful })
	switch {
	case len(open) == 0:
		return ""
	case slices.ContainsFunc(open, func(c Case) bool { return c.Judged == nil || !c.Judged.LimitedByLog }):
		return notPassed + "a longer run, by --calls or --duration, may decide it.\n"
	default:
		return notPassed + "no longer run can decide it, but a longer log may, or a model of this one " +
			"from 'e911twin traffic --out'.\n"
	}
}

func (h Harm) exceeds(usual Harm) bool {
	return h.Lost > usual.Lost+notable || h.Degraded > usual.Degraded+notable ||
		h.Abandoned > usual.Abandoned+10*notable
}

// Heading says what was swept, and what it was judged by.
func (s *Sweep) Heading() string {
	least := s.Baseline.Calls.Offered
	most := s.Baseline.Calls.Offered
	mostVoice := s.Baseline.VoiceCalls
	for i := range s.Cases {
		mostVoice = max(mostVoice, s.Cases[i].VoiceCalls)
		least = min(least, s.Cases[i].Calls.Offered)
		most = max(most, s.Cases[i].Calls.Offered)
	}
	calls := textfmt.Plural(most, "call")
	if least != most {
		calls = textfmt.Count(least) + " to " + calls
	}
	calls += " a case"
	if mostVoice > 0 {
		calls += " and up to " + textfmt.Count(mostVoice) + " more for voice alone"
	}
	text := fmt.Sprintf("%s: %s taken down %s, %s, seed %d\nJudged by %s", textfmt.Plain(s.Scenario),
		textfmt.Plural(len(s.Parts), "part"),
		[]string{"one at a time", "alone and in pairs", "alone, in pairs and in threes"}[s.Depth-1], calls, s.Seed,
		textfmt.Plain(strings.Join(s.Conditions, "; ")))
	if s.Assumed {
		text += fmt.Sprintf(" (%s in the worst hour, since the scenario expects nothing of its calls)",
			textfmt.Grade(s.Target))
	}
	return text + "\n"
}

func table(title string, cases []*Case) string {
	const mostRows = 30
	if len(cases) == 0 {
		return ""
	}
	rows := [][]string{{title, "Lost", "Degraded", "Abandoned", "Main cause", "Finding"}}
	for _, c := range cases[:min(len(cases), mostRows)] {
		rows = append(rows, []string{
			c.Name(), textfmt.Percent(c.Harm.Lost), textfmt.Percent(c.Harm.Degraded), textfmt.Percent(c.Harm.Abandoned),
			c.MainCause(), c.Finding(),
		})
	}
	if !slices.ContainsFunc(cases, func(c *Case) bool { return c.Finding() != "" }) {
		rows[0][5] = ""
	}
	text := "\n" + textfmt.Table("lrrrll", rows)
	if len(cases) > mostRows {
		text += fmt.Sprintf("and %d more, which --json lists\n", len(cases)-mostRows)
	}
	return text
}

// Checks has one for the baseline and one for each case. They are in order of name, which no result changes.
func (s *Sweep) Checks() (checks []report.Check) {
	for _, c := range append([]Case{s.Baseline}, s.Cases...) {
		checks = append(checks, report.Check{Name: c.Name() + " down", Finding: c.Finding(), Failed: !c.Passed})
	}
	slices.SortFunc(checks[1:], func(a, b report.Check) int { return strings.Compare(a.Name, b.Name) })
	return checks
}
