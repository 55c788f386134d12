package sizing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// OrderTable is one table of the manager's page, as text.
type OrderTable struct {
	// Align has an l or an r for each column.
	Align string
	Head  []string
	Rows  []OrderRow
}

// OrderRow is one row of an OrderTable.
type OrderRow struct {
	Cells []string
	// Standing is that of the row's group, and Enough for any other row.
	Standing Standing
	// IsTotal marks a row that sums those above it.
	IsTotal bool
}

// RunsOutColumn is the column of the groups' table that says when each runs out.
const RunsOutColumn = 3

// mostPeriods is how many columns of years a page has room for. The last takes all the years that remain.
const mostPeriods = 6

// periods heads the columns that say when to order, of which there are none without growth.
func (r *Result) periods() (heads []string) {
	if len(r.Years) == 1 {
		return nil
	}
	heads = []string{"Order now"}
	for year := 1; year < min(len(r.Years), mostPeriods); year++ {
		heads = append(heads, fmt.Sprintf("In year %d", year))
	}
	if len(r.Years) > mostPeriods {
		heads[mostPeriods-1] = "Later"
	}
	return heads
}

// byPeriod sums one part of each year's order into the periods.
func (r *Result) byPeriod(of func(*Year) Order) []Order {
	orders := make([]Order, len(r.periods()))
	for i := 0; i < len(r.Years) && len(orders) > 0; i++ {
		orders[min(i, len(orders)-1)].Add(of(&r.Years[i]))
	}
	return orders
}

// counts leaves a zero blank, so that the orders stand out.
func counts(orders []Order, of func(Order) int) (cells []string) {
	for _, order := range orders {
		cell := ""
		if of(order) > 0 {
			cell = textfmt.Count(of(order))
		}
		cells = append(cells, cell)
	}
	return cells
}

func trunksOf(o Order) int    { return o.Trunks }
func ds1sOf(o Order) int      { return o.DS1s }
func esrksOf(o Order) int     { return o.ESRKs }
func positionsOf(o Order) int { return o.Positions }

// OrderTables are what to order and when: the trunks, then the positions and ESRKs, then the cost. Each is left out if
// it has nothing in it. Beyond mostRows, the least urgent rows of a table are summed into one.
func (r *Result) OrderTables(mostRows int) []OrderTable {
	others := r.othersTable(max(3, mostRows/4))
	tables := []OrderTable{r.groupsTable(mostRows - len(others.Rows)), others, r.costTable()}
	return slices.DeleteFunc(tables, func(t OrderTable) bool { return len(t.Rows) == 0 })
}

// line is what one row of the order sums.
type line struct {
	today   int
	periods []Order
	order   Order
}

func (l *line) add(more line) {
	l.today += more.today
	l.order.Add(more.order)
	if l.periods == nil {
		l.periods = make([]Order, len(more.periods))
	}
	for i := range more.periods {
		l.periods[i].Add(more.periods[i])
	}
}

// newOrderTable puts the columns of figures after some of text.
func (r *Result) newOrderTable(textHeads ...string) OrderTable {
	figureHeads := slices.Concat([]string{"Has today"}, r.periods(), []string{"To order", "Will have"})
	t := OrderTable{Head: slices.Concat(textHeads, figureHeads)}
	if r.Prices.Given() {
		t.Head = append(t.Head, "Cost")
	}
	for i := range t.Head {
		if i < len(textHeads) {
			t.Align += "l"
		} else {
			t.Align += "r"
		}
	}
	return t
}

func (r *Result) orderRow(l line, of func(Order) int, texts ...string) OrderRow {
	cells := slices.Concat(texts, []string{textfmt.Count(l.today)}, counts(l.periods, of),
		[]string{textfmt.Count(of(l.order)), textfmt.Count(l.today + of(l.order))})
	if r.Prices.Given() {
		cells = append(cells, Money(l.order.Cost))
	}
	return OrderRow{Cells: cells, Standing: Enough}
}

func (r *Result) groupsTable(mostRows int) OrderTable {
	t := r.newOrderTable("Trunk group", "From", "To", "Runs out")
	if r.Order.Trunks == 0 {
		return t
	}
	indexes := make([]int, len(r.TrunkGroups))
	for i := range indexes {
		indexes[i] = i
	}
	month := func(i int) int { return *cmp.Or(r.TrunkGroups[i].RunsOutMonth, new(lastMonth)) }
	slices.SortStableFunc(indexes, func(a, b int) int { return cmp.Compare(month(a), month(b)) })
	var more, rest, total line
	var moreCount, restCount int
	for _, i := range indexes {
		g := &r.TrunkGroups[i]
		l := line{g.Today, r.byPeriod(func(y *Year) Order { return y.TrunkGroups[i].Order }), g.Order}
		total.add(l)
		switch {
		case g.Order.Trunks == 0:
			rest.add(l)
			restCount++
		case len(t.Rows) >= mostRows:
			more.add(l)
			moreCount++
		default:
			row := r.orderRow(l, trunksOf, g.ID, g.From, g.To, g.RunsOutText())
			row.Standing = r.StandingOf(g)
			t.Rows = append(t.Rows, row)
		}
	}
	if moreCount > 0 {
		t.Rows = append(t.Rows, r.orderRow(more, trunksOf, textfmt.Count(moreCount)+" more groups", "", "", ""))
	}
	if restCount > 0 {
		t.Rows = append(t.Rows, r.orderRow(rest, trunksOf, textfmt.Count(restCount)+" with no order", "", "", ""))
	}
	t.Rows = append(t.Rows, r.orderRow(total, trunksOf, "All trunks", "", "", ""))
	t.Rows[len(t.Rows)-1].IsTotal = true
	return t
}

func (r *Result) othersTable(mostRows int) OrderTable {
	t := r.newOrderTable("Also to add")
	addRows := func(kind string, of func(Order) int, names []string, lines []line) {
		var more line
		var shown, moreCount int
		for i, l := range lines {
			switch {
			case of(l.order) == 0:
			case shown >= mostRows:
				more.add(l)
				moreCount++
			default:
				t.Rows = append(t.Rows, r.orderRow(l, of, kind+" "+names[i]))
				shown++
			}
		}
		if moreCount > 0 {
			t.Rows = append(t.Rows, r.orderRow(more, of, fmt.Sprintf("%s %d more", kind, moreCount)))
		}
	}
	var shiftNames, poolNames []string
	var shifts, pools []line
	for i, p := range r.PSAPs {
		shiftNames = append(shiftNames, p.Name())
		shifts = append(shifts, line{p.Today, r.byPeriod(func(y *Year) Order { return y.PSAPs[i].Order }), p.Order})
	}
	for i, p := range r.ESRKPools {
		poolNames = append(poolNames, p.ID)
		pools = append(pools, line{p.Today, r.byPeriod(func(y *Year) Order { return y.ESRKPools[i].Order }), p.Order})
	}
	addRows("Positions at", positionsOf, shiftNames, shifts)
	addRows("ESRKs for", esrksOf, poolNames, pools)
	return t
}

func (r *Result) costTable() OrderTable {
	t := OrderTable{Head: slices.Concat([]string{"Item"}, r.periods(), []string{"In all", "Price", "Cost"}), Align: "l"}
	if r.Order.Cost == 0 {
		return t
	}
	for range t.Head[1:] {
		t.Align += "r"
	}
	periods := r.byPeriod(func(y *Year) Order { return y.Order })
	addRow := func(item string, of func(Order) int, price float64) {
		sums := []string{textfmt.Count(of(r.Order)), Money(price), Money(float64(of(r.Order)) * price)}
		if price == 0 {
			sums = []string{sums[0], "not given", ""}
		}
		if of(r.Order) > 0 {
			cells := slices.Concat([]string{item}, counts(periods, of), sums)
			t.Rows = append(t.Rows, OrderRow{Cells: cells, Standing: Enough})
		}
	}
	addRow("Trunks", trunksOf, r.Prices.Trunk)
	addRow("New DS1s", ds1sOf, r.Prices.DS1)
	addRow("Positions", positionsOf, r.Prices.Position)
	total := []string{"Total cost"}
	for _, period := range periods {
		total = append(total, Money(period.Cost))
	}
	t.Rows = append(t.Rows, OrderRow{append(total, "", "", Money(r.Order.Cost)), Enough, true})
	return t
}
