package sizing

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// WriteText gives the order first, and then what it rests on.
func (r *Result) WriteText(w io.Writer) error {
	sections := []string{r.Summary() + "\n"}
	for _, t := range r.OrderTables(len(r.TrunkGroups) + 4*(len(r.PSAPs)+len(r.ESRKPools))) {
		rows := [][]string{t.Head}
		for _, row := range t.Rows {
			rows = append(rows, row.Cells)
		}
		sections = append(sections, textfmt.Table(t.Align, rows))
	}
	basis := r.DataText() + "\n"
	cases := ""
	// A log alone has one group, which is the whole path.
	if !r.Traffic.LogAlone {
		basis += strings.ReplaceAll(r.EndToEnd(), ". ", ".\n") + "\n"
		for _, note := range r.ExposureNotes() {
			basis += textfmt.Plain(note) + "\n"
		}
		cases = r.casesText()
	}
	if last := len(r.Years) - 1; last > 0 {
		basis += fmt.Sprintf("The figures from here on are for the end of year %d.\n", last)
	}
	sections = append(sections, basis, r.groupsText("Trunk group", r.TrunkGroups),
		r.groupsText("ESRK pool", r.ESRKPools), r.reasonsText(), r.positionsText(), cases, r.importText(),
		r.assumptionsText(), r.warningsText())
	_, err := io.WriteString(w, strings.Join(slices.DeleteFunc(sections, func(s string) bool { return s == "" }), "\n"))
	return err
}

// Text is the calls blocked in 1,000, with their interval and hour.
func (j Judged) Text() string {
	text := intervalText(j.Blocking)
	switch {
	case j.Offered == 0:
		return "no calls"
	case j.Blocked == 0:
		text = "none of " + textfmt.Plural(j.Offered, "call")
	}
	if j.Hour != "" {
		text += " at " + j.Hour
	}
	return text
}

func perThousand(share float64) string {
	if share > 0 && share < 1e-6 {
		return "<0.001"
	}
	return textfmt.Figure(1000 * share)
}

func intervalText(i tally.Interval) string {
	return fmt.Sprintf("%s (%s to %s)", perThousand(i.Estimate), perThousand(i.Low), perThousand(i.High))
}

func (r *Result) groupsText(kind string, groups []Group) string {
	if len(groups) == 0 {
		return ""
	}
	rows := [][]string{
		{"", "", "", "", "", "", "", "Blocked", "With one", "", "Simulated as sized"},
		{kind, "Today", "Needed", "Table", "DS1s", "Erlangs", "Headroom", "in 1,000", "fewer", "By", "(95% interval)"},
	}
	for _, g := range groups {
		row := []string{
			g.ID, textfmt.Count(g.Today), g.NeededText(), "", textfmt.Count(g.DS1s), "", "", "", "",
			string(g.Method), "",
		}
		if g.To == "" {
			row[4] = ""
		}
		if g.Grading != nil {
			row[5] = fmt.Sprintf("%.2f", g.Erlangs)
			if g.HeadroomPercent != nil {
				row[6] = fmt.Sprintf("%.1f%%", *g.HeadroomPercent)
			}
			row[7] = perThousand(g.Blocking)
			row[8] = perThousand(g.OneFewer)
			row[10] = g.ConfirmationText()
			if g.Table != g.Trunks {
				row[3] = textfmt.Count(g.Table)
			}
		}
		if len(r.Years) > 1 {
			rows[1][6] = "Runs out"
			row[6] = g.RunsOutText()
		}
		rows = append(rows, row)
	}
	return textfmt.Table("lrrrrrrrrll", rows)
}

// ConfirmationText is the calls in 1,000 that the simulation of this size blocked, in the hour that was judged.
func (g *Group) ConfirmationText() string { return g.Confirmation.Judged.Text() }

// Why joins a group's reasons.
func (g *Group) Why() string {
	var texts []string
	for _, reason := range g.Reasons {
		texts = append(texts, reason.Text)
	}
	return strings.Join(texts, " ")
}

// Note is one reason, with every group that it is given for.
type Note struct {
	Groups []string
	Text   string
}

// Notes lists each reason once.
func (r *Result) Notes() (notes []Note) {
	index := map[string]int{}
	for _, g := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		for _, reason := range g.Reasons {
			if _, seen := index[reason.Text]; !seen {
				index[reason.Text] = len(notes)
				notes = append(notes, Note{Text: reason.Text})
			}
			note := &notes[index[reason.Text]]
			note.Groups = append(note.Groups, g.ID)
		}
	}
	return notes
}

func (r *Result) reasonsText() (text string) {
	for _, note := range r.Notes() {
		text += textfmt.Plain(strings.Join(note.Groups, ", ")+": "+note.Text) + "\n"
	}
	if text == "" {
		return ""
	}
	return "Notes on the sizes:\n" + text
}

const sparePositions = "The trunks are sized with today's spare positions. " +
	"Without them waiting calls hold more trunks: --positions fewest sizes for that."

func (r *Result) positionsText() string {
	within := fmt.Sprintf("Within %g s", r.AnswerWithinS)
	rows := [][]string{{"PSAP", "Today", "Needed", "Erlang C", "Erlangs", within, "95% interval"}}
	spare := false
	for _, p := range r.PSAPs {
		row := []string{p.Name(), textfmt.Count(p.Today), "-", "-", fmt.Sprintf("%.2f", p.Erlangs), "-", "-"}
		if p.TodayUnknown {
			row[1] = "not given"
		}
		if p.Sized {
			row[2] = textfmt.Count(p.Positions)
			row[3] = textfmt.Count(p.ErlangC)
			row[5] = textfmt.Percent(p.InTime.Estimate)
			row[6] = textfmt.Percent(p.InTime.Low) + " to " + textfmt.Percent(p.InTime.High)
		}
		rows = append(rows, row)
		spare = spare || p.Staffed > p.Positions
	}
	text := fmt.Sprintf("Positions to answer %g%% of the busy hour's calls within %g s:\n", round(100*r.AnswerShare),
		r.AnswerWithinS) + textfmt.Table("lrrrrrr", rows)
	if note := r.PositionsNote(); note != "" {
		text += textfmt.Plain(note) + "\n"
	}
	if spare {
		text += sparePositions + "\n"
	}
	return text
}

// PositionsNote names the shifts whose interval reaches below the answer target. It is empty if there are none.
func (r *Result) PositionsNote() string {
	var names []string
	for _, p := range r.PSAPs {
		if p.Sized && p.InTime != nil && p.InTime.Low < r.AnswerShare {
			names = append(names, p.Name())
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("The runs are too short to confirm %g%% for %s. Needed is then the fewest that the queueing "+
		"formula allows and the runs do not speak against.", round(100*r.AnswerShare), listed(names))
}

// WhenFlooded starts a sentence about a flood. The network at the needed sizes is not the one after the order if the
// PSAP has spare trunks, since an order takes none away.
func (r *Result) WhenFlooded(f Flood) string {
	switch {
	case !f.Sized:
		return "Today"
	case slices.ContainsFunc(r.TrunkGroups, func(g Group) bool { return g.To == f.PSAP && g.Trunks < g.Today }):
		return "If cut to the needed sizes"
	default:
		return "As sized"
	}
}

// Name is the PSAP, with the shift if it has several.
func (p *Shift) Name() string {
	if p.From == "" {
		return p.ID
	}
	return p.ID + " from " + p.From
}

func (r *Result) warningsText() (text string) {
	const mostFloods = 3
	for _, warning := range r.Warnings {
		// A command prints the warnings about the data as soon as it has read the files.
		if !slices.Contains(r.DataWarnings, warning) {
			text += "Warning: " + textfmt.Plain(warning) + "\n"
		}
	}
	for _, sized := range []bool{false, true} {
		when := "Today"
		if sized {
			when = "As sized"
		}
		floods := slices.DeleteFunc(slices.Clone(r.Floods), func(f Flood) bool { return f.Sized != sized })
		for _, f := range floods[:min(len(floods), mostFloods)] {
			text += fmt.Sprintf("Warning: %s, %s alone could flood %s, taking every trunk to it: "+
				"its switches have %s, and the PSAP has %s.\n",
				r.WhenFlooded(f), f.Carrier, f.PSAP, textfmt.Plural(f.CarrierTrunks, "trunk"),
				textfmt.Count(f.PSAPTrunks))
		}
		if len(floods) > mostFloods {
			text += fmt.Sprintf("Warning: %s, one carrier could flood %s too; --json lists them.\n", when,
				textfmt.Plural(len(floods)-mostFloods, "other PSAP"))
		}
	}
	return text
}
