package htmlreport

import (
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

func tableFrom(from drill.Table) table {
	t := newTable(from.Align, from.Rows[0]...)
	for _, row := range from.Rows[1:] {
		t.row(row...)
	}
	return t
}

func availabilitySection(a *drill.Availability) section {
	callers := tableFrom(a.CallersTable())
	callers.EndsInTotal = true
	return section{
		ID: "availability", Title: "A year at these failure rates", Tables: []table{callers}, Notes: a.Notes(),
		Intro: "The rates are the scenario's own. Availability is the share of the time in which every caller has a " +
			"route to some PSAP. The bounds take the worst of the time with more parts down than were simulated.",
	}
}

func rankingSection(a *drill.Availability) section {
	const maxBars, maxRows = 12, 40
	parts, note := a.PartsTable(maxRows)
	s := section{
		ID: "ranking", Title: "What to fix first",
		Intro: "Each part is charged with the calls that its failures add. Parts that do harm only together share it.",
	}
	if len(parts.Rows) == 1 {
		return s
	}
	s.Tables = []table{tableFrom(parts)}
	if note != "" {
		s.Notes = []string{note}
	}
	var names []string
	for _, part := range a.Parts[:min(len(a.Parts), maxBars)] {
		if part.LostCalls > 0 {
			names = append(names, part.ID)
		}
	}
	if names == nil {
		return s
	}
	plot := chart.Rows(fullWidth, chart.Linear("Calls lost a year", 0, a.Parts[0].LostCalls), names)
	for i := range names {
		row := float64(i)
		plot.Bar("solid bad", chart.Point{Y: row - 0.3}, chart.Point{X: a.Parts[i].LostCalls, Y: row + 0.3})
	}
	s.Figures = []figure{{Title: "Calls lost to each part's failures", Drawing: plot.Drawing}}
	return s
}

func availabilityChangeSection(r *compare.Result) section {
	s := section{ID: "availability", Title: "A year at these failure rates"}
	if r.HasAvailability() {
		s.Intro = "The rates are each scenario's own."
		s.Tables = []table{tableFrom(r.AvailabilityTable())}
		s.Notes = r.AvailabilityNotes()
	}
	return s
}
