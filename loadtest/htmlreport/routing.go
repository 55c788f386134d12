package htmlreport

import (
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
)

// way is how some calls were routed.
type way struct {
	name, reason string
	calls        uint64
	style        chart.Style
}

// waysOf divides the calls that met a tandem that routes by location.
func waysOf(r *report.Result) []way {
	ways := []way{{"By location", "an ECRF gave the PSAP for the position", r.Calls.RoutedByLocation, "solid"}}
	for _, fallback := range r.Routing.Fallbacks {
		ways = append(ways, way{"Fell back", fallback.Reason, fallback.Calls, "hatched"})
	}
	ended := r.Routing.Held - r.Calls.RoutedByLocation - r.Calls.FellBack
	ways = append(ways,
		way{"Not held", "the call could have no position", r.Routing.NoPosition, "pale"},
		way{"Not routed", "the call ended during the wait", ended, "pale"})
	return slices.DeleteFunc(ways, func(w way) bool { return w.calls == 0 })
}

func routingSection(r *report.Result) section {
	s := section{ID: "routing", Title: "How calls were routed"}
	if r.Routing == nil {
		return s
	}
	s.Intro = r.RoutingHeadline() + " A call that falls back, or is not held, goes by its sector or else by the " +
		"default route. Redials, and calls that met no tandem that routes by location, are left out."
	all := r.Routing.Held + r.Routing.NoPosition
	ways := waysOf(r)
	t := newTable("llrr", "Routed", "Because", "Calls", "Share")
	var names []string
	for _, w := range ways {
		t.row(w.name, w.reason, textfmt.Count(w.calls), shareOf(w.calls, all))
		names = append(names, w.reason)
	}
	if len(ways) > 1 {
		plot := chart.Rows(fullWidth, chart.Linear("Share of these calls (%)", 0, 100), names)
		for i, w := range ways {
			row := float64(i)
			percent := 100 * float64(w.calls) / float64(all)
			plot.Bar(w.style, chart.Point{Y: row - 0.3}, chart.Point{X: percent, Y: row + 0.3})
		}
		s.Key = []key{boxKey("solid", "by location"), boxKey("hatched", "fell back"), boxKey("pale", "neither")}
		s.Figures = []figure{{Title: "What decided each call's route", Drawing: plot.Drawing}}
	}
	ecrfs := newTable("lr", "ECRF", "Answers")
	for _, ecrf := range r.Routing.ECRFs {
		ecrfs.row(ecrf.ID, textfmt.Count(ecrf.Answers))
	}
	s.Tables = []table{t, ecrfs}
	s.Notes = r.RoutingRemarks()
	return s
}
