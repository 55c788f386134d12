package htmlreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/sizing"
)

func curvesSection(r *sizing.Result) section {
	const maxShown = 6
	groups := slices.DeleteFunc(slices.Concat(r.TrunkGroups, r.ESRKPools), func(g sizing.Group) bool {
		return g.Grading == nil || len(g.Curve) == 0 || g.Curve[0].Judged.Offered < minCharted
	})
	slices.SortStableFunc(groups, func(a, b sizing.Group) int {
		return cmp.Or(cmp.Compare(max(0, b.Trunks-b.Today), max(0, a.Trunks-a.Today)),
			cmp.Compare(b.Erlangs, a.Erlangs))
	})
	s := section{
		ID: "blocking", Title: "Blocking against trunks",
		Intro: lastYearNote(r) + "The groups that are furthest short, then the busiest. " +
			"Each dot is the same simulated calls on that many trunks, in the case that set the size.",
		Key: append(blockingKey(r.Target), lineKey("theory", "Erlang B"), lineKey("event", "the size needed")),
	}
	for _, g := range groups[:min(len(groups), maxShown)] {
		s.Figures = append(s.Figures, curveFigure(g, r.Target))
	}
	return s
}

func curveFigure(g sizing.Group, target float64) figure {
	var points []measured
	hours := map[string]bool{}
	for _, p := range g.Curve {
		points = append(points, measured{float64(p.Trunks), p.Judged.Blocking})
		hours[p.Judged.Hour] = true
	}
	offered := g.TableErlangs
	caption := fmt.Sprintf("has %d and needs %s; Erlang B gives %d for %s erlangs.", g.Today, g.NeededText(), g.Table,
		textfmt.Figure(offered))
	switch hour := g.Curve[0].Judged.Hour; {
	case len(hours) > 1:
		caption += " Each dot is the hour, or the whole log, that decides its size."
	case hour != "":
		caption += " Simulated in the hour from " + hour + "."
	}
	if g.Lost != "" {
		caption += " It has these calls when " + g.Lost + " is lost."
	}
	if len(g.SharedWith) > 0 {
		caption += " The chart counts the trunks of " + listed(g.SharedWith, 2) + " too."
	}
	unit := "Trunks"
	if g.To == "" {
		unit = "ESRKs"
	}
	plot := blockingPlot(halfWidth, chart.Whole(unit, points[0].x, points[len(points)-1].x).Padded(), target, points)
	plot.Upright("event", float64(g.Confirmation.Trunks))
	drawErlangB(plot, offered)
	drawMeasured(plot, plot.Dot, plain, points)
	return figure{g.ID, caption, plot.Drawing}
}

func sizesSection(r *sizing.Result) section {
	notes := newTable("ll", "Groups", "Note on the size")
	for _, note := range r.Notes() {
		notes.row(strings.Join(note.Groups, ", "), note.Text)
	}
	return section{
		ID:     "groups",
		Title:  "Every trunk group",
		Tables: []table{sizesTable(r, "Trunk group", r.TrunkGroups), sizesTable(r, "ESRK pool", r.ESRKPools), notes},
		Intro: lastYearNote(r) + "Those that need an order come first: ✗ is too few today, ? is not shown to be " +
			"enough, and ! is short after growth. Headroom is the growth in traffic that the size needed can take. " +
			"Blocking is in calls in 1,000, in the worst hour.",
	}
}

func sizesTable(r *sizing.Result, kind string, groups []sizing.Group) table {
	t := newTable("lrrrrrrrrl", kind, "Today", "Needed", "Table", "DS1s", "Erlangs", "Headroom", "Blocking",
		"With one fewer", "Simulated as sized (95% interval)")
	if len(r.Years) > 1 {
		t.Head = append(t.Head, cell{Text: "Runs out", Numeric: true})
	}
	for _, g := range failingFirst(groups, short) {
		row := []string{
			g.ID, textfmt.Count(g.Today), g.NeededText(), tableAnswer(g), none, none, none, none, none, none,
		}
		if g.To != "" {
			row[4] = textfmt.Count(g.DS1s)
		}
		if g.Grading != nil {
			row[5] = erlangs(g.Erlangs)
			row[7] = perThousand(g.Blocking)
			row[8] = perThousand(g.OneFewer)
			row[9] = g.ConfirmationText()
			if g.HeadroomPercent != nil {
				row[6] = fmt.Sprintf("%.1f%%", *g.HeadroomPercent)
			}
		}
		if len(r.Years) > 1 {
			row = append(row, cmp.Or(g.RunsOutText(), none))
		}
		t.row(row...)
		if standing := r.StandingOf(&g); standing < sizing.Enough {
			t.judge(1, standingTone(standing))
		}
	}
	return t
}
