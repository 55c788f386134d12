package sweep

import (
	"fmt"
	"io"
	"slices"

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
		{"Load", "Erlangs", "Calls", "Hour judged", "Blocked in 1,000", "95% interval", "Grade", "Groups that fail"},
	}
	for _, p := range r.Points {
		const mostNamed = 4
		judged := p.JudgedFigure()
		rows = append(rows, []string{
			percent(p.Load), fmt.Sprintf("%.2f", p.Erlangs), textfmt.Count(p.Offered), judged.Period(),
			report.PerThousand(judged.Blocking.Estimate), judged.Range(), p.GradeOfService.Label(),
			report.Listed(report.Failing(p.TrunkGroups), mostNamed),
		})
	}
	_, err := io.WriteString(w, text+"\n"+textfmt.Table("rrrrrrll", rows))
	return err
}

// Summary says where end-to-end blocking reaches the target, as far as the runs show it, and where a group first
// fails it.
func (r *Result) Summary() string {
	const mostNamed = 5
	text := r.endToEnd()
	for _, p := range r.Points {
		if failing := report.Failing(p.TrunkGroups); failing != nil {
			return text + fmt.Sprintf(" The lightest of these loads at which a group fails is %s: %s.",
				percent(p.Load), report.Listed(failing, mostNamed))
		}
	}
	return text
}

func (r *Result) endToEnd() string {
	text := fmt.Sprintf("%s: end-to-end blocking ", textfmt.Plain(r.Scenario))
	grade := textfmt.Grade(r.Target)
	// The loads before met all meet the target, and fails is the first that fails it.
	met := slices.IndexFunc(r.Points, func(p Point) bool { return p.GradeOfService != tally.Meets })
	fails := slices.IndexFunc(r.Points, func(p Point) bool { return p.GradeOfService == tally.Fails })
	load := func(i int) string { return percent(r.Points[i].Load) }
	switch {
	case met < 0:
		return text + fmt.Sprintf("was under %s at every load up to %s.", grade, load(len(r.Points)-1))
	case fails == 0:
		return text + fmt.Sprintf("is over %s already at %s of the scenario's load.", grade, load(0))
	case r.Crossing != nil && met > 0 && fails > 0:
		return text + fmt.Sprintf("reaches %s at about %.0f%% of the scenario's load.", grade, 100**r.Crossing)
	case fails == met:
		return text + fmt.Sprintf("reaches %s between %s and %s of the scenario's load.", grade, load(met-1), load(met))
	}
	text += fmt.Sprintf("is not shown to be within %s at %s of the scenario's load: %s.", grade, load(met),
		textfmt.Plain(r.Points[met].JudgedFigure().Reason))
	if met > 0 {
		text += fmt.Sprintf(" It is within it up to %s.", load(met-1))
	}
	if fails > 0 {
		text += fmt.Sprintf(" It is over it at %s.", load(fails))
	}
	return text
}

func percent(load float64) string { return fmt.Sprintf("%.6g%%", 100*load) }

// Columns head the curve as a table.
var Columns = []string{
	"load", "erlangs", "trunk_group", "offered", "blocked", "blocking", "low", "high", "busy_hour_blocking",
	"grade_of_service", "judged_hour", "judged_blocking", "judged_low", "judged_high",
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
			judged := g.JudgedFigure()
			_ = w.Write(table.Number(p.Load), table.Number(p.Erlangs), table.Text(g.ID), table.Int(g.Offered),
				table.Int(g.Blocked),
				table.Number(g.Blocking.Estimate), table.Number(g.Blocking.Low), table.Number(g.Blocking.High), busy,
				table.Text(string(g.GradeOfService)), table.Text(judged.Period()),
				table.Number(judged.Blocking.Estimate), table.Number(judged.Blocking.Low),
				table.Number(judged.Blocking.High))
		}
	}
}
