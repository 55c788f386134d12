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
	sections := []string{
		r.Summary() + "\n" + strings.Replace(r.EndToEnd(), ". End", ".\nEnd", 1) + "\n",
		groupsText("Trunk group", r.TrunkGroups), groupsText("ESRK pool", r.ESRKPools),
		r.reasonsText(), r.positionsText(), r.casesText(), r.importText(), r.warningsText(),
	}
	_, err := io.WriteString(w, strings.Join(slices.DeleteFunc(sections, func(s string) bool { return s == "" }), "\n"))
	return err
}

// Summary is what to order.
func (r *Result) Summary() string {
	var today, needed, added, addedTo, spare int
	for _, g := range r.TrunkGroups {
		today += g.Today
		needed += g.Trunks
		spare += max(0, g.Today-g.Trunks)
		if g.Trunks > g.Today {
			added = added + g.Trunks - g.Today
			addedTo++
		}
	}
	text := fmt.Sprintf("%s: %s takes %s in normal running", textfmt.Plain(r.Scenario), textfmt.Grade(r.Target),
		textfmt.Plural(needed, "trunk"))
	if len(r.Cases) > 1 {
		text += " and with any one tandem lost"
	}
	text += fmt.Sprintf("; there are %s today.\n", textfmt.Count(today))
	switch {
	case added > 0:
		text += fmt.Sprintf("Order %s for %s", textfmt.Plural(added, "trunk"), textfmt.Plural(addedTo, "group"))
	case r.Confirmed:
		text += "No trunks need ordering"
	default:
		text += "Whether trunks need ordering is not shown"
	}
	if spare > 0 && r.Confirmed {
		text += fmt.Sprintf("; %s to spare", textfmt.Count(spare))
	}
	if change := r.positionChanges(); change != "" {
		text += ".\n" + change
	}
	return strings.Join(append([]string{text + "."}, r.Doubts()...), "\n")
}

// Doubts are sentences on what the evidence leaves open.
func (r *Result) Doubts() (doubts []string) {
	if r.Failing {
		doubts = append(doubts, "Some groups still failed in the last simulation, so do not order from this.")
	}
	if len(r.NotShown) > 0 {
		doubts = append(doubts, fmt.Sprintf("There are too few calls to show %s on %s: take the sizes as a minimum.",
			textfmt.Grade(r.Target), listed(r.NotShown)))
	}
	var tied []string
	for _, g := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		if g.FewestPossible < g.Trunks && !slices.Contains(r.NotShown, g.ID) {
			tied = append(tied, fmt.Sprintf("%s (%s)", g.ID, g.NeededText()))
		}
	}
	if tied != nil {
		doubts = append(doubts, "The evidence cannot separate the sizes of "+listed(tied)+"; the larger is taken.")
	}
	return doubts
}

// listed names the first few.
func listed(names []string) string {
	const mostNamed = 4
	if len(names) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostNamed], ", "), len(names)-mostNamed)
	}
	return strings.Join(names, ", ")
}

// NeededText is the size, or both sizes where the evidence cannot separate them.
func (g *Group) NeededText() string {
	switch g.Trunks - g.FewestPossible {
	case 0:
		return textfmt.Count(g.Trunks)
	case 1:
		return textfmt.Count(g.FewestPossible) + " or " + textfmt.Count(g.Trunks)
	default:
		return textfmt.Count(g.FewestPossible) + " to " + textfmt.Count(g.Trunks)
	}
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

// positionChanges names the shifts that the sized scenario changes.
func (r *Result) positionChanges() string {
	var changes []string
	for _, p := range r.PSAPs {
		if p.Staffed != p.Today && !p.TodayUnknown {
			changes = append(changes, fmt.Sprintf("%s %d (%d today)", p.Name(), p.Staffed, p.Today))
		}
	}
	if changes == nil {
		return ""
	}
	return "The trunks are sized for new numbers of positions: " + listed(changes)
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

func groupsText(kind string, groups []Group) string {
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

func (r *Result) reasonsText() string {
	var rows [][]string
	for _, g := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		for i, reason := range g.Reasons {
			rows = append(rows, []string{"", reason.Text})
			if i == 0 {
				rows[len(rows)-1][0] = g.ID
			}
		}
	}
	if rows == nil {
		return ""
	}
	return "Notes on the sizes:\n" + textfmt.Table("ll", rows)
}

const sparePositions = "The trunks are sized with today's spare positions. " +
	"Without them waiting calls hold more trunks: --positions fewest sizes for that."

func (r *Result) positionsText() string {
	rows := [][]string{{"PSAP", "Today", "Needed", "Erlang C", "Erlangs", fmt.Sprintf("Within %g s", r.AnswerWithinS)}}
	spare := false
	for _, p := range r.PSAPs {
		row := []string{p.Name(), textfmt.Count(p.Today), "-", "-", fmt.Sprintf("%.2f", p.Erlangs), "-"}
		if p.TodayUnknown {
			row[1] = "not given"
		}
		if p.Sized {
			row[2] = textfmt.Count(p.Positions)
			row[3] = textfmt.Count(p.ErlangC)
			row[5] = textfmt.Percent(p.InTime.Estimate)
		}
		rows = append(rows, row)
		spare = spare || p.Staffed > p.Positions
	}
	text := fmt.Sprintf("Positions to answer %g%% of the busy hour's calls within %g s:\n", round(100*r.AnswerShare),
		r.AnswerWithinS) + textfmt.Table("lrrrrr", rows)
	if spare {
		text += sparePositions + "\n"
	}
	return text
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
		text += "Warning: " + textfmt.Plain(warning) + "\n"
	}
	for _, sized := range []bool{false, true} {
		when := "Today"
		if sized {
			when = "As sized"
		}
		floods := slices.DeleteFunc(slices.Clone(r.Floods), func(f Flood) bool { return f.Sized != sized })
		for _, f := range floods[:min(len(floods), mostFloods)] {
			text += fmt.Sprintf("Warning: %s, %s alone could flood %s: its switches have %s, and the PSAP has %s.\n",
				when, f.Carrier, f.PSAP, textfmt.Plural(f.CarrierTrunks, "trunk"), textfmt.Count(f.PSAPTrunks))
		}
		if len(floods) > mostFloods {
			text += fmt.Sprintf("Warning: %s, one carrier could flood %s too; --json lists them.\n", when,
				textfmt.Plural(len(floods)-mostFloods, "other PSAP"))
		}
	}
	return text
}
