package htmlreport

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sweep"
)

// WriteLoadSweep reports a sweep over load.
func WriteLoadSweep(w io.Writer, net *network.Network, r *sweep.Result, from provenance.Origin) error {
	summary := strings.TrimPrefix(r.Summary(), textfmt.Plain(r.Scenario)+": ")
	p := &page{
		Kind:    "Load sweep",
		Subject: r.Scenario,
		Origin:  from,
		Seed:    r.Seed,
	}
	p.say(strings.ToUpper(summary[:1]) + summary[1:])
	p.Basis = fmt.Sprintf("Simulated at %s with seed %d. %s", textfmt.Plural(len(r.Points), "load"), r.Seed,
		gloss(r.Target))
	if r.Resampled {
		p.Basis += " Days were drawn from a log, and the intervals allow for how few days it has."
	}
	shown := &r.Points[len(r.Points)-1]
	if first := slices.IndexFunc(r.Points, func(at sweep.Point) bool {
		return report.Failing(at.TrunkGroups) != nil
	}); first >= 0 {
		shown = &r.Points[first]
	}
	drawn := gradedNetwork(net, gradeBadges(shown.TrunkGroups))
	drawn.Title += " at " + percent(shown.Load)
	p.add(loadCurveSection(r), loadMatrixSection(r), drawn, daySection(net, nil))
	return p.write(w)
}

func percent(load float64) string { return fmt.Sprintf("%.6g%%", 100*load) }

func loadCurveSection(r *sweep.Result) section {
	t := newTable("rrrrrrrl", "Load", "Erlangs", "Calls", "Blocked", "Hour judged", "In 1,000", "95% interval", "Grade")
	var judged, allHours []measured
	for _, at := range r.Points {
		figure := at.JudgedFigure()
		judged = append(judged, measured{100 * at.Load, figure.Blocking})
		if !figure.IsWholeRun() {
			allHours = append(allHours, measured{100 * at.Load, at.Blocking})
		}
		t.row(percent(at.Load), erlangs(at.Erlangs), textfmt.Count(at.Offered), textfmt.Count(at.Blocked),
			figure.Period(), perThousand(figure.Blocking.Estimate), bounds(figure.Blocking))
		t.extend(cell{Text: at.GradeOfService.Label(), Tone: gradeTone(at.GradeOfService)})
	}
	x := chart.Linear("Load (% of the scenario's traffic)", judged[0].x, judged[len(judged)-1].x).Padded()
	plot := blockingPlot(fullWidth, x, r.Target, slices.Concat(judged, allHours))
	s := section{ID: "blocking", Title: "Blocking against load", Key: blockingKey(r.Target), Tables: []table{t}}
	if r.Crossing != nil {
		plot.Upright("event", 100**r.Crossing)
		s.Key = append(s.Key, lineKey("event", "where it is reached"))
	}
	join := func(style chart.Style, points []measured) {
		var curve []chart.Point
		for _, p := range points {
			curve = append(curve, chart.Point{X: p.x, Y: 1000 * p.Estimate})
		}
		plot.Curve(style, curve)
	}
	title := "End to end"
	if allHours != nil {
		title += ", in the hour that was judged"
		join("second", allHours)
		drawMeasured(plot, plot.Diamond, doubtful, allHours)
		s.Key = append(s.Key, markerKey((*chart.Drawing).Diamond, doubtful.style("solid"), "over all hours"))
	}
	join("", judged)
	drawMeasured(plot, plot.Dot, plain, judged)
	s.Figures = []figure{{Title: title, Drawing: plot.Drawing}}
	return s
}

// loadMatrixSection has a table for each few loads, so that it never outgrows the page's width.
func loadMatrixSection(r *sweep.Result) section {
	const maxColumns = 8
	s := section{
		ID: "matrix", Title: "Each group at each load",
		Intro: "Calls in 1,000 for which the group had no trunk, in the hour that was judged: " +
			"✓ meets the target, ✗ fails it, ? not shown.",
	}
	var rows []int
	for row := range r.Points[0].TrunkGroups {
		if slices.ContainsFunc(r.Points, func(at sweep.Point) bool { return at.TrunkGroups[row].Blocked > 0 }) {
			rows = append(rows, row)
		}
	}
	if spared := len(r.Points[0].TrunkGroups) - len(rows); spared > 0 {
		s.Notes = []string{
			fmt.Sprintf("Left out: %s that blocked no call at any load.", textfmt.Plural(spared, "group")),
		}
	}
	for points := range slices.Chunk(r.Points, maxColumns) {
		head := []string{"Trunk group", "Trunks"}
		for _, at := range points {
			head = append(head, percent(at.Load))
		}
		t := newTable("l"+strings.Repeat("r", len(head)), head...)
		for _, row := range rows {
			t.row(points[0].TrunkGroups[row].ID, textfmt.Count(points[0].TrunkGroups[row].Trunks))
			for _, at := range points {
				t.extend(blockingCell(&at.TrunkGroups[row]))
			}
		}
		s.Tables = append(s.Tables, t)
	}
	return s
}

func blockingCell(g *report.Group) cell {
	if g.Offered == 0 {
		return cell{none, plain, true}
	}
	return cell{perThousand(g.JudgedFigure().Blocking.Estimate), groupTone(g), true}
}
