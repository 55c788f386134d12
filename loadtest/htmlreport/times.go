package htmlreport

import (
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
)

func timesSection(r *report.Result) section {
	s := section{ID: "times", Title: "Answer and display times"}
	delays := newTable("lrrrrrrr", "Delay", "Calls", "Mean", "Median", "90%", "95%", "99%", "Longest")
	var names []string
	var spreads []report.Spread
	var reach float64
	for i, spread := range []report.Spread{
		r.Times.DialToRing, r.Times.RingToAnswer, r.Times.DialToDisplay, r.Times.DialToPhase2,
	} {
		if spread.Max == 0 {
			continue
		}
		name := []string{
			"Dial to ring", metric.AnswerTime.Metric().Title(), metric.DisplayDelay.Metric().Title(),
			metric.Phase2Delay.Metric().Title(),
		}[i]
		names = append(names, name)
		spreads = append(spreads, spread)
		reach = max(reach, spread.P99)
		delays.row(name, textfmt.Count(spread.Calls), textfmt.Seconds(spread.Mean), textfmt.Seconds(spread.P50),
			textfmt.Seconds(spread.P90), textfmt.Seconds(spread.P95), textfmt.Seconds(spread.P99),
			textfmt.Seconds(spread.Max))
	}
	if reach > 0 {
		plot := chart.Rows(fullWidth, chart.Linear("Time (seconds)", 0, reach), names)
		for i, spread := range spreads {
			row := float64(i)
			plot.Whisker("", chart.Point{X: spread.P90, Y: row}, chart.Point{X: spread.P99, Y: row})
			plot.Bar("pale", chart.Point{Y: row - 0.3}, chart.Point{X: spread.P90, Y: row + 0.3})
			plot.Bar("solid", chart.Point{Y: row - 0.3}, chart.Point{X: spread.P50, Y: row + 0.3})
		}
		s.Intro = "Phase I shows the call taker the cell site, and Phase II the caller's position."
		s.Key = []key{boxKey("solid", "half of calls"), boxKey("pale", "90%"), lineKey("", "99%")}
		s.Figures = []figure{{Title: "How long calls took", Drawing: plot.Drawing}}
	}
	s.Tables = []table{delays, psapsTable(r.PSAPs)}
	s.Notes = r.ShiftNotes()
	return s
}

func psapsTable(psaps []report.PSAP) table {
	t := newTable("lrrrrrrr", "Answering point", "Positions", "Answered", "Transfers in", "Abandoned", "Mean wait",
		metric.Within15s.Metric().Title(), metric.Within20s.Metric().Title())
	percent := func(share *float64) string {
		if share == nil {
			return none
		}
		return textfmt.Percent(*share)
	}
	for _, p := range psaps {
		wait := none
		if p.Answered > 0 {
			wait = textfmt.Seconds(p.MeanWaitS)
		}
		t.row(p.ID, p.Staffing(), textfmt.Count(p.Answered), textfmt.Count(p.TransfersIn),
			textfmt.Count(p.Abandoned), wait, percent(p.InTime15S), percent(p.InTime20S))
	}
	return t
}
