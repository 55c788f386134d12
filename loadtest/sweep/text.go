package sweep

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// WriteText gives the load at which the target is reached, and then the curve.
func (r *Result) WriteText(w io.Writer) error {
	text := r.Summary() + "\n"
	if r.Resampled {
		text += "Days were drawn from a log, and the intervals allow for how few days it has.\n"
	}
	rows := [][]string{
		{"Load", "Erlangs", "Calls", "Blocked in 1,000", "95% interval", "In the busy hour", "Grade",
			"Groups that fail"},
	}
	for _, p := range r.Points {
		busy := "-"
		if p.BusyHour != nil {
			busy = textfmt.Figure(1000 * p.BusyHour.Blocking.Estimate)
		}
		rows = append(rows, []string{
			percent(p.Load), fmt.Sprintf("%.2f", p.Erlangs), textfmt.Count(p.Offered),
			textfmt.Figure(1000 * p.Blocking.Estimate),
			textfmt.Figure(1000*p.Blocking.Low) + " to " + textfmt.Figure(1000*p.Blocking.High), busy,
			string(p.GradeOfService), p.failing(),
		})
	}
	_, err := io.WriteString(w, text+"\n"+textfmt.Table("rrrrrrll", rows))
	return err
}

// Summary says where end-to-end blocking reaches the target.
func (r *Result) Summary() string {
	text := fmt.Sprintf("%s: end-to-end blocking ", textfmt.Plain(r.Scenario))
	grade := textfmt.Grade(r.Target)
	switch above := slices.IndexFunc(r.Points, func(p Point) bool { return p.worst() >= r.Target }); {
	case r.Crossing != nil:
		return text + fmt.Sprintf("reaches %s at about %.0f%% of the scenario's load.", grade, 100**r.Crossing)
	case above < 0:
		return text +
			fmt.Sprintf("was under %s at every load up to %s.", grade, percent(r.Points[len(r.Points)-1].Load))
	case above == 0:
		return text + fmt.Sprintf("is over %s already at %s of the scenario's load.", grade, percent(r.Points[0].Load))
	default:
		return text + fmt.Sprintf("reaches %s between %s and %s of the scenario's load.", grade,
			percent(r.Points[above-1].Load), percent(r.Points[above].Load))
	}
}

func percent(load float64) string { return fmt.Sprintf("%.6g%%", 100*load) }

func (p *Point) failing() string {
	const mostNamed = 4
	var ids []string
	for _, group := range p.TrunkGroups {
		if group.GradeOfService == tally.Fails && !group.Backup {
			ids = append(ids, group.ID)
		}
	}
	if count := len(ids); count > mostNamed {
		ids = append(ids[:mostNamed], fmt.Sprintf("and %d more", count-mostNamed))
	}
	return strings.Join(ids, ", ")
}

// Columns head the curve as a table.
var Columns = []string{
	"load", "erlangs", "trunk_group", "offered", "blocked", "blocking", "low", "high", "busy_hour_blocking",
	"grade_of_service",
}

// WriteTable writes a row for each load end to end, with no trunk_group, and one for each group. Closing the
// table gives any error.
func (r *Result) WriteTable(w *table.Writer) {
	for _, p := range r.Points {
		for _, g := range append([]report.Group{{Offered: p.Offered, Blocked: p.Blocked, Grade: p.Grade}},
			p.TrunkGroups...) {
			var busy table.Cell
			if g.BusyHour != nil {
				busy = table.Number(g.BusyHour.Blocking.Estimate)
			}
			_ = w.Write(table.Number(p.Load), table.Number(p.Erlangs), table.Text(g.ID), table.Int(g.Offered),
				table.Int(g.Blocked),
				table.Number(g.Blocking.Estimate), table.Number(g.Blocking.Low), table.Number(g.Blocking.High), busy,
				table.Text(string(g.GradeOfService)))
		}
	}
}
