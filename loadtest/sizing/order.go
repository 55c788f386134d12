package sizing

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/input/table"
)

// OrderColumns head the order.
var OrderColumns = []string{
	"item", "id", "from", "to", "today", "needed", "change", "ds1s_today", "ds1s_needed", "table", "erlangs",
	"headroom_percent", "blocking", "blocking_one_fewer", "method", "why",
}

// OrderHeader is OrderColumns, and after them the columns for growth and for prices if the sizing had those.
func (r *Result) OrderHeader() []string {
	header := slices.Clone(OrderColumns)
	if len(r.Years) > 1 {
		header = append(header, "runs_out_month")
		for _, year := range r.Years {
			header = append(header, fmt.Sprintf("order_year_%d", year.Year))
		}
	}
	if r.Prices.Given() {
		header = append(header, "cost")
	}
	return header
}

// orderCells has a row's cells by their column.
type orderCells map[string]table.Cell

// WriteOrder writes a row for each trunk group, pool of ESRKs and shift, under the OrderHeader. Closing the table
// gives any error.
func (r *Result) WriteOrder(w *table.Writer) {
	header := r.OrderHeader()
	write := func(cells orderCells, all Order, inYear func(*Year) int) {
		cells["cost"] = table.Number(all.Cost)
		for i := range r.Years {
			cells[fmt.Sprintf("order_year_%d", i)] = table.Int(inYear(&r.Years[i]))
		}
		var row []table.Cell
		for _, column := range header {
			row = append(row, cells[column])
		}
		_ = w.Write(row...)
	}
	for i, g := range r.TrunkGroups {
		cells := g.cells("trunks")
		cells["ds1s_today"] = table.Int(ds1sFor(g.Today))
		cells["ds1s_needed"] = table.Int(g.DS1s)
		write(cells, g.Order, func(y *Year) int { return y.TrunkGroups[i].Order.Trunks })
	}
	for i, g := range r.ESRKPools {
		write(g.cells("esrks"), g.Order, func(y *Year) int { return y.ESRKPools[i].Order.ESRKs })
	}
	for i, p := range r.PSAPs {
		write(p.cells(), p.Order, func(y *Year) int { return y.PSAPs[i].Order.Positions })
	}
}

func (g *Group) cells(item string) orderCells {
	cells := orderCells{
		"item": table.Text(item), "id": table.Text(g.ID), "from": table.Text(g.From), "to": table.Text(g.To),
		"today": table.Int(g.Today), "needed": table.Int(g.Trunks), "change": table.Int(g.Trunks - g.Today),
		"method": table.Text(string(g.Method)), "why": table.Text(g.Why()),
	}
	if g.RunsOutMonth != nil {
		cells["runs_out_month"] = table.Int(*g.RunsOutMonth)
	}
	if g.Grading == nil {
		return cells
	}
	cells["table"] = table.Int(g.Table)
	cells["erlangs"] = table.Number(g.Erlangs)
	cells["blocking"] = table.Number(g.Blocking)
	cells["blocking_one_fewer"] = table.Number(g.OneFewer)
	if g.HeadroomPercent != nil {
		cells["headroom_percent"] = table.Number(*g.HeadroomPercent)
	}
	return cells
}

func (p *Shift) cells() orderCells {
	cells := orderCells{
		"item": table.Text("positions"), "id": table.Text(p.ID), "from": table.Text(p.From),
		"needed": table.Int(p.Positions),
	}
	if !p.TodayUnknown {
		cells["today"] = table.Int(p.Today)
		cells["change"] = table.Int(max(p.Positions, p.Staffed) - p.Today)
	}
	if p.Sized {
		cells["table"] = table.Int(p.ErlangC)
		cells["erlangs"] = table.Number(p.Erlangs)
	}
	if p.Positions < p.Staffed {
		cells["why"] = table.Text(sparePositions)
	}
	return cells
}
