package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

const plotHeight = 230

// minCharted is the minimum number of calls for a group's chart. With fewer, the chart would show nothing but its
// intervals.
const minCharted = 100

// measured is blocking at one place on a plot's horizontal axis.
type measured struct {
	x float64
	tally.Interval
}

// blockingPlot returns a plot whose logarithmic axis covers the target and every measurement, down to a floor.
func blockingPlot(width float64, x chart.Axis, target float64, points []measured) *chart.Plot {
	low := target / 10
	high := target * 10
	for _, p := range points {
		low = min(low, cmp.Or(p.Estimate, p.High)*0.99)
		high = max(high, p.High)
	}
	y := chart.Log("Calls blocked in 1,000 (log scale)", 1000*max(low, target/1000), 1000*min(high, 1))
	plot := chart.NewPlot(width, plotHeight, x, y)
	plot.Level("target", 1000*target, textfmt.Grade(target))
	return plot
}

// drawMeasured draws a hollow marker for a value below the logarithmic axis, such as zero.
func drawMeasured(plot *chart.Plot, marker func(chart.Style, chart.Point), judgement tone, points []measured) {
	for _, p := range points {
		plot.Whisker(judgement.style(""), chart.Point{X: p.x, Y: 1000 * p.Low}, chart.Point{X: p.x, Y: 1000 * p.High})
		style := chart.Style("solid")
		if 1000*p.Estimate < plot.Y.Low {
			style = "hollow"
		}
		marker(judgement.style(style), plot.At(p.x, 1000*p.Estimate))
		plot.Hint(fmt.Sprintf("%s in 1,000 (%s)", perThousand(p.Estimate), bounds(p.Interval)))
	}
}

func blockingKey(target float64) []key {
	return []key{
		markerKey((*chart.Drawing).Dot, "solid", "measured, with its 95% interval"),
		markerKey((*chart.Drawing).Dot, "hollow", "none blocked, or below the scale"),
		lineKey("target", "the target, "+textfmt.Grade(target)),
	}
}

// drawErlangB draws the Erlang B curve across the plot's range of trunks.
func drawErlangB(plot *chart.Plot, offered float64) {
	const maxPoints = 100
	var curve []chart.Point
	first := int(plot.X.Ticks[0].Value)
	last := int(plot.X.Ticks[len(plot.X.Ticks)-1].Value)
	for trunks := first; trunks <= last; trunks += (last-first)/maxPoints + 1 {
		curve = append(curve, chart.Point{X: float64(trunks), Y: 1000 * erlang.B(offered, trunks)})
	}
	plot.Curve("theory", curve)
}

// loaded is a group in the hour that was judged.
type loaded struct {
	*report.Group
	blocking tally.Interval
	offered  float64
	when     string
}

func asJudged(g *report.Group) loaded {
	judged := g.JudgedFigure()
	l := loaded{g, judged.Blocking, cmp.Or(judged.Erlangs, g.Erlangs), judged.When()}
	l.offered /= 1 - l.blocking.Estimate
	return l
}

// strain ranks groups by their blocking, or by Erlang B where that is higher, as when none was measured.
func (l loaded) strain() float64 { return max(l.blocking.Estimate, erlang.B(l.offered, l.Trunks)) }

func trunksSection(r *report.Result) section {
	const maxShown = 4
	if hasTimedFaults(r) {
		// The load or the number of trunks changed during the run, so no single curve applies.
		return section{}
	}
	var groups []loaded
	for i := range r.TrunkGroups {
		if g := asJudged(&r.TrunkGroups[i]); !g.Backup && g.Offered >= minCharted && g.blocking.Estimate < 1 &&
			g.offered > 0 {
			groups = append(groups, g)
		}
	}
	slices.SortStableFunc(groups, func(a, b loaded) int { return cmp.Compare(b.strain(), a.strain()) })
	s := section{
		ID:    "blocking",
		Title: "Blocking against trunks",
		Key:   append(blockingKey(r.Target), lineKey("theory", "Erlang B for the same traffic")),
		Intro: "The groups with the most blocking. Erlang B takes calls to arrive at random on trunks that all work, " +
			"so a point above its curve shows bursts, overflow, redials or an outage.",
	}
	for _, g := range groups[:min(len(groups), maxShown)] {
		enough := 1
		for erlang.B(g.offered, enough) >= r.Target {
			enough += 1 + enough/100
		}
		x := chart.Whole("Trunks", float64(max(0, min(g.Trunks, enough)-3)), float64(max(g.Trunks, enough)+2))
		points := []measured{{float64(g.Trunks), g.blocking}}
		plot := blockingPlot(halfWidth, x.Padded(), r.Target, points)
		drawErlangB(plot, g.offered)
		drawMeasured(plot, plot.Dot, plain, points)
		s.Figures = append(s.Figures, figure{g.ID, fmt.Sprintf("has %s, and was offered %s erlangs%s.",
			textfmt.Plural(g.Trunks, "trunk"), textfmt.Figure(g.offered), g.when), plot.Drawing})
	}
	return s
}
