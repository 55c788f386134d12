package sizing

import "github.com/e911twin/e911twin/internal/input/table"

// OrderColumns head the order.
var OrderColumns = []string{
	"item", "id", "from", "to", "today", "needed", "change", "ds1s_today", "ds1s_needed", "table", "erlangs",
	"headroom_percent", "blocking", "blocking_one_fewer", "method", "why",
}

// WriteOrder writes a row for each trunk group, pool of ESRKs and shift. Closing the table gives any error.
func (r *Result) WriteOrder(w *table.Writer) {
	for _, g := range r.TrunkGroups {
		row := g.row("trunks")
		row[7] = table.Int((g.Today + trunksPerDS1 - 1) / trunksPerDS1)
		row[8] = table.Int(g.DS1s)
		_ = w.Write(row...)
	}
	for _, g := range r.ESRKPools {
		_ = w.Write(g.row("esrks")...)
	}
	for _, p := range r.PSAPs {
		row := make([]table.Cell, len(OrderColumns))
		copy(row, []table.Cell{
			table.Text("positions"), table.Text(p.ID), table.Text(p.From), {}, table.Int(p.Today),
			table.Int(p.Positions), table.Int(max(p.Positions, p.Staffed) - p.Today),
		})
		if p.TodayUnknown {
			row[4] = table.Cell{}
			row[6] = table.Cell{}
		}
		if p.Sized {
			row[9] = table.Int(p.ErlangC)
			row[10] = table.Number(p.Erlangs)
		}
		if p.Positions < p.Staffed {
			row[15] = table.Text(sparePositions)
		}
		_ = w.Write(row...)
	}
}

func (g *Group) row(item string) []table.Cell {
	row := make([]table.Cell, len(OrderColumns))
	copy(row, []table.Cell{
		table.Text(item), table.Text(g.ID), table.Text(g.From), table.Text(g.To), table.Int(g.Today),
		table.Int(g.Trunks), table.Int(g.Trunks - g.Today),
	})
	if g.Grading != nil {
		copy(row[9:], []table.Cell{
			table.Int(g.Table), table.Number(g.Erlangs), {}, table.Number(g.Blocking), table.Number(g.OneFewer),
		})
		if g.HeadroomPercent != nil {
			row[11] = table.Number(*g.HeadroomPercent)
		}
	}
	row[14] = table.Text(string(g.Method))
	row[15] = table.Text(g.Why())
	return row
}
