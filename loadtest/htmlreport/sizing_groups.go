package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/sizing"
)

func curvesSection(r *sizing.Result) section {
	const mostShown = 6
	groups := slices.DeleteFunc(slices.Concat(r.TrunkGroups, r.ESRKPools), func(g sizing.Group) bool {
		return g.Grading == nil || len(g.Curve) == 0 || g.Curve[0].Offered < fewestCharted
	})
	slices.SortStableFunc(groups, func(a, b sizing.Group) int {
		return cmp.Or(cmp.Compare(max(0, b.Trunks-b.Today), max(0, a.Trunks-a.Today)),
			cmp.Compare(b.Erlangs, a.Erlangs))
	})
	s := section{
		ID: "blocking", Title: "Blocking against trunks",
		Intro: "The groups that are furthest short, then the busiest. " +
			"Each dot is the same simulated calls on that many trunks, in the case that set the size.",
		Key: append(blockingKey(r.Target), lineKey("theory", "Erlang B"), lineKey("event", "the size needed")),
	}
	for _, g := range groups[:min(len(groups), mostShown)] {
		s.Figures = append(s.Figures, curveFigure(g, r.Target))
	}
	return s
}

func curveFigure(g sizing.Group, target float64) figure {
	// A size is set by all hours or by the busy hour, whichever is worse, and the chart keeps to one of them.
	var allHours, busyHour []measured
	var busyIsWorse bool
	for _, p := range g.Curve {
		allHours = append(allHours, measured{float64(p.Trunks), p.Blocking})
		if p.BusyHour != nil {
			busyHour = append(busyHour, measured{float64(p.Trunks), *p.BusyHour})
			busyIsWorse = busyIsWorse || p.Trunks == g.Trunks-1 && p.BusyHour.Estimate >= p.Blocking.Estimate
		}
	}
	points := allHours
	offered := g.TableErlangs
	caption := fmt.Sprintf("has %d and needs %d; Erlang B gives %d for %s erlangs.", g.Today, g.Trunks, g.Table,
		textfmt.Figure(offered))
	if offered < g.Erlangs/2 {
		// The table's normal day says nothing of a group that is there for a failure.
		offered = g.Erlangs
		caption = fmt.Sprintf("has %d and needs %d, for the %s erlangs of its worst case.", g.Today, g.Trunks,
			textfmt.Figure(g.Erlangs))
	}
	switch {
	case busyIsWorse:
		points = busyHour
		caption = caption + " Simulated in the hour from " + g.BusyHour
	case busyHour != nil:
		caption += " Simulated over all hours"
	default:
		caption += " Simulated"
	}
	if g.Lost != "" {
		caption += " with " + g.Lost + " lost."
	} else {
		caption += " in normal running."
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
	reasons := newTable("ll", "Group", "Why the table differs")
	reasons.Caption = "Groups that need no order"
	for _, g := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		if !short(g) && len(g.Reasons) > 0 {
			reasons.row(g.ID, g.Why())
		}
	}
	return section{
		ID:     "groups",
		Title:  "Every trunk group",
		Tables: []table{sizesTable("Trunk group", r.TrunkGroups), sizesTable("ESRK pool", r.ESRKPools), reasons},
		Intro: "Those that are short come first, marked ✗. Headroom is the growth in traffic that the size needed " +
			"can take. Blocking is in calls in 1,000.",
	}
}

func sizesTable(kind string, groups []sizing.Group) table {
	t := newTable("lrrrrrrrrl", kind, "Today", "Needed", "Table", "DS1s", "Erlangs", "Headroom", "Blocking",
		"With one fewer", "Simulated as sized (95% interval)")
	for _, g := range failingFirst(groups, short) {
		row := []string{
			g.ID, textfmt.Count(g.Today), textfmt.Count(g.Trunks), tableAnswer(g), none, none, none, none, none, none,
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
		t.row(row...)
		if short(g) {
			t.judge(1, bad)
		}
	}
	return t
}
