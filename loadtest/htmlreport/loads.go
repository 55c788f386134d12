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
		Verdict: strings.ToUpper(summary[:1]) + summary[1:],
	}
	p.Basis = fmt.Sprintf("Simulated at %s with seed %d. %s", textfmt.Plural(len(r.Points), "load"), r.Seed,
		gloss(r.Target))
	if r.Resampled {
		p.Basis += " Days were drawn from a log, and the intervals allow for how few days it has."
	}
	shown := &r.Points[len(r.Points)-1]
	if first := slices.IndexFunc(r.Points, func(at sweep.Point) bool {
		return failing(at.TrunkGroups) != nil
	}); first >= 0 {
		shown = &r.Points[first]
		p.Findings = []string{
			fmt.Sprintf("The lightest of these loads at which a group fails is %s: %s.", percent(shown.Load),
				listed(failing(shown.TrunkGroups), 5)),
		}
	}
	drawn := gradedNetwork(net, gradeBadges(shown.TrunkGroups))
	drawn.Title += " at " + percent(shown.Load)
	p.add(loadCurveSection(r), loadMatrixSection(r), drawn, daySection(net, nil))
	return p.write(w)
}

func percent(load float64) string { return fmt.Sprintf("%.6g%%", 100*load) }

func loadCurveSection(r *sweep.Result) section {
	head := []string{"Load", "Erlangs", "Calls", "Blocked", "In 1,000", "95% interval"}
	if slices.ContainsFunc(r.Points, func(at sweep.Point) bool { return at.BusyHour != nil }) {
		head = append(head, "In the busy hour")
	}
	t := newTable(strings.Repeat("r", len(head))+"l", append(head, "Grade")...)
	var allHours, busyHour []measured
	for _, at := range r.Points {
		busy := none
		allHours = append(allHours, measured{100 * at.Load, at.Blocking})
		if at.BusyHour != nil {
			busy = fmt.Sprintf("%s (%s)", perThousand(at.BusyHour.Blocking.Estimate), bounds(at.BusyHour.Blocking))
			busyHour = append(busyHour, measured{100 * at.Load, at.BusyHour.Blocking})
		}
		row := []string{
			percent(at.Load), erlangs(at.Erlangs), textfmt.Count(at.Offered), textfmt.Count(at.Blocked),
			perThousand(at.Blocking.Estimate), bounds(at.Blocking), busy,
		}
		t.row(row[:len(head)]...)
		t.extend(cell{Text: string(at.GradeOfService), Tone: gradeTone(at.GradeOfService)})
	}
	x := chart.Linear("Load (% of the scenario's traffic)", allHours[0].x, allHours[len(allHours)-1].x).Padded()
	plot := blockingPlot(fullWidth, x, r.Target, slices.Concat(allHours, busyHour))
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
	if busyHour != nil {
		join("second", busyHour)
		drawMeasured(plot, plot.Diamond, doubtful, busyHour)
		s.Key = append(s.Key, markerKey((*chart.Drawing).Diamond, doubtful.style("solid"), "the busy hour alone"))
	}
	join("", allHours)
	drawMeasured(plot, plot.Dot, plain, allHours)
	s.Figures = []figure{{Title: "End to end", Drawing: plot.Drawing}}
	return s
}

// loadMatrixSection has a table for each few loads, so that it never outgrows the page's width.
func loadMatrixSection(r *sweep.Result) section {
	const mostColumns = 8
	s := section{
		ID: "matrix", Title: "Each group at each load",
		Intro: "Calls in 1,000 for which the group had no trunk, over all hours: ✓ meets the target, ✗ fails it " +
			"(in the busy hour, if not overall), ? undecided.",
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
	for points := range slices.Chunk(r.Points, mostColumns) {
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
	return cell{perThousand(g.Blocking.Estimate), groupTone(g), true}
}
