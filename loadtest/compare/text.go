package compare

import (
	"fmt"
	"io"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
)

// WriteText gives the difference in blocking first, and then each design's grade of service.
func (r *Result) WriteText(w io.Writer) error {
	callers := "the same " + textfmt.Plural(r.A.Offered, "call")
	if !r.SameCallers {
		callers = fmt.Sprintf("different traffic, %s and %s", textfmt.Count(r.A.Offered),
			textfmt.Plural(r.B.Offered, "call"))
	}
	text := fmt.Sprintf("A is %s, with %s. B is %s, with %s.\nBoth ran for %s on %s, seed %d.\n\n",
		textfmt.Plain(r.A.File), textfmt.Plural(r.A.Trunks, "trunk"), textfmt.Plain(r.B.File),
		textfmt.Count(r.B.Trunks),
		clock.FromSeconds(r.SpanS).Rough(), callers, r.Seed)
	if trade := r.Trade(); trade != "" {
		text += trade + "\n"
	}
	text += r.Summary() + "\n"
	text += "In A, end to end, " + r.A.verdict() + "\n"
	text += "In B, end to end, " + r.B.verdict() + "\n"
	if summary := r.AvailabilitySummary(); summary != "" {
		text += summary + "\n"
	}
	text += "\n" + r.measuresText() + r.groupsText() + r.availabilityText()
	_, err := io.WriteString(w, text)
	return err
}

func (d *Design) verdict() string {
	text := d.Sentence(d.Target) + d.VoiceNote()
	if d.Run != nil && d.Run.GroupsNote() != "" {
		text += "\n" + d.Run.GroupsNote()
	}
	return text
}

// VoiceNote follows a verdict that comes from a further run, and is otherwise empty. It has a leading space.
func (d *Design) VoiceNote() string {
	if d.VoiceCalls == 0 {
		return ""
	}
	return fmt.Sprintf(" That is from a further run of %s, for voice alone.", textfmt.Plural(d.VoiceCalls, "call"))
}

// Summary is the difference in blocking over all the calls, with a warning if they are not a fair sample.
func (r *Result) Summary() string {
	if r.Missed != "" {
		return fmt.Sprintf("The difference in the hours that matter is not shown: %s.\nIn the calls that were run: %s",
			textfmt.Plain(r.Missed), r.difference())
	}
	return r.difference()
}

// Shown is the Metrics worth a row: blocking, and any other that either design had.
func (r *Result) Shown() []Measure {
	return slices.DeleteFunc(slices.Clone(r.Metrics), func(m Measure) bool {
		return r.lacksALIFor(&m) || m.Name != string(metric.Blocking) && m.A.Estimate == 0 && m.B.Estimate == 0
	})
}

func (r *Result) difference() string {
	d := r.Measures[0].Difference
	switch r.Measures[0].Verdict {
	case Lower:
		return fmt.Sprintf("B blocks %s fewer calls in 1,000 than A (95%% interval %s to %s).",
			textfmt.Figure(-1000*d.Estimate), textfmt.Figure(-1000*d.High), textfmt.Figure(-1000*d.Low))
	case Higher:
		return fmt.Sprintf("B blocks %s more calls in 1,000 than A (95%% interval %s to %s).",
			textfmt.Figure(1000*d.Estimate), textfmt.Figure(1000*d.Low), textfmt.Figure(1000*d.High))
	case Undecided:
	}
	return fmt.Sprintf("No difference in blocking is shown: B − A lies between %s and %s calls in 1,000.",
		signed(1000*d.Low), signed(1000*d.High))
}

func signed(x float64) string {
	if x > 0 {
		return "+" + textfmt.Figure(x)
	}
	return textfmt.Figure(x)
}

func (r *Result) measuresText() string {
	rows := [][]string{{"Calls in 1,000", "A", "B", "B − A", "95% interval", "B is"}}
	for _, m := range r.Shown() {
		unit := 1000.0
		if m.IsSeconds() {
			unit = 1
		}
		rows = append(rows, []string{
			m.Label(), textfmt.Figure(unit * m.A.Estimate), textfmt.Figure(unit * m.B.Estimate),
			signed(unit * m.Difference.Estimate),
			signed(unit*m.Difference.Low) + " to " + signed(unit*m.Difference.High), m.VerdictLabel(),
		})
	}
	text := textfmt.Table("lrrrrl", rows)
	for _, note := range r.Notes() {
		text += note + "\n"
	}
	return text
}

// groupsText lists the groups that differ in size or in grade.
func (r *Result) groupsText() string {
	rows := [][]string{{"Trunk group", "Trunks in A", "In 1,000", "Grade", "Trunks in B", "In 1,000", "Grade"}}
	cells := func(g *report.Group) []string {
		switch {
		case g == nil:
			return []string{"-", "-", "-"}
		case !g.HasFigure():
			return []string{textfmt.Count(g.Trunks), "-", g.GradeLabel()}
		default:
			return []string{textfmt.Count(g.Trunks), g.JudgedFigure().Cell(), g.GradeLabel()}
		}
	}
	for _, pair := range r.TrunkGroups {
		if pair.Differs() {
			rows = append(rows, slices.Concat([]string{pair.ID}, cells(pair.A), cells(pair.B)))
		}
	}
	if len(rows) == 1 {
		return ""
	}
	return "\n" + textfmt.Table("lrrlrrl", rows)
}
