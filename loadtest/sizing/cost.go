package sizing

import "math"

const trunksPerDS1 = 24

func ds1sFor(trunks int) int { return (trunks + trunksPerDS1 - 1) / trunksPerDS1 }

// Prices are for one of each, in any one currency and for any one period. The zero value prices nothing.
type Prices struct {
	Trunk    float64 `json:"trunk"`
	DS1      float64 `json:"ds1"`
	Position float64 `json:"position"`
}

// Given reports whether anything has a price.
func (p Prices) Given() bool { return p != Prices{} }

// Order is what is to be added.
type Order struct {
	Trunks int `json:"trunks"`
	// DS1s counts the new carriers of 24 that those trunks need, each group having carriers of its own.
	DS1s  int `json:"ds1s"`
	ESRKs int `json:"esrks"`
	// Positions counts each shift's apart.
	Positions int `json:"positions"`
	// Cost is zero without Prices.
	Cost float64 `json:"cost"`
}

// Add sums two orders.
func (o *Order) Add(more Order) {
	o.Trunks += more.Trunks
	o.DS1s += more.DS1s
	o.ESRKs += more.ESRKs
	o.Positions += more.Positions
	o.Cost = roundCents(o.Cost + more.Cost)
}

func roundCents(amount float64) float64 { return math.Round(100*amount) / 100 }

// orderTrunks takes a group from the trunks that it has to those that it needs. No trunk is given back.
func (p Prices) orderTrunks(has, needs int) Order {
	after := max(has, needs)
	order := Order{Trunks: after - has, DS1s: ds1sFor(after) - ds1sFor(has)}
	order.Cost = roundCents(float64(order.Trunks)*p.Trunk + float64(order.DS1s)*p.DS1)
	return order
}

// Year is what the network needs at the end of a year of growth. Year 0 is today.
type Year struct {
	Year int `json:"year"`
	// Load is the factor on today's calls.
	Load        float64     `json:"load"`
	TrunkGroups []YearGroup `json:"trunk_groups"`
	ESRKPools   []YearGroup `json:"esrk_pools"`
	PSAPs       []YearShift `json:"psaps"`
	// Order is what this year adds to the years before it.
	Order Order `json:"order"`
}

// YearGroup is one group's or pool's size in a year.
type YearGroup struct {
	ID             string `json:"id"`
	Trunks         int    `json:"trunks"`
	FewestPossible int    `json:"fewest_possible"`
	Order          Order  `json:"order"`
}

// YearShift is one shift's positions in a year.
type YearShift struct {
	ID        string `json:"id"`
	From      string `json:"from,omitempty"`
	Positions int    `json:"positions"`
	Staffed   int    `json:"staffed"`
	Order     Order  `json:"order"`
}

// newYear orders what one year's sizes need beyond today's and the earlier years'.
func newYear(number int, load float64, sized *Result, earlier []Year, prices Prices) Year {
	year := Year{Year: number, Load: round(load), TrunkGroups: []YearGroup{}, ESRKPools: []YearGroup{}}
	for i, g := range sized.TrunkGroups {
		has := g.Today
		for _, before := range earlier {
			has += before.TrunkGroups[i].Order.Trunks
		}
		order := prices.orderTrunks(has, g.Trunks)
		year.TrunkGroups = append(year.TrunkGroups, YearGroup{g.ID, g.Trunks, g.FewestPossible, order})
		year.Order.Add(order)
	}
	for i, pool := range sized.ESRKPools {
		has := pool.Today
		for _, before := range earlier {
			has += before.ESRKPools[i].Order.ESRKs
		}
		order := Order{ESRKs: max(0, pool.Trunks-has)}
		year.ESRKPools = append(year.ESRKPools, YearGroup{pool.ID, pool.Trunks, pool.FewestPossible, order})
		year.Order.Add(order)
	}
	for i, p := range sized.PSAPs {
		has := p.Today
		for _, before := range earlier {
			has += before.PSAPs[i].Order.Positions
		}
		var order Order
		if !p.TodayUnknown {
			order.Positions = max(0, p.Staffed-has)
			order.Cost = roundCents(float64(order.Positions) * prices.Position)
		}
		year.PSAPs = append(year.PSAPs, YearShift{p.ID, p.From, p.Positions, p.Staffed, order})
		year.Order.Add(order)
	}
	return year
}

// Totals counts the trunks of all groups. Today and those ordered make After, and so do Needed and Spare.
type Totals struct {
	Today int `json:"today"`
	After int `json:"after_order"`
	// Needed is for the last year. Spare counts surplus trunks, which cannot offset another group's shortage.
	Needed int `json:"needed"`
	Spare  int `json:"spare"`
}

// addUp sums the years' orders for each group and shift, and for the whole.
func (r *Result) addUp() {
	for _, year := range r.Years {
		r.Order.Add(year.Order)
		for i := range r.TrunkGroups {
			r.TrunkGroups[i].Order.Add(year.TrunkGroups[i].Order)
		}
		for i := range r.ESRKPools {
			r.ESRKPools[i].Order.Add(year.ESRKPools[i].Order)
		}
		for i := range r.PSAPs {
			r.PSAPs[i].Order.Add(year.PSAPs[i].Order)
		}
	}
	for _, g := range r.TrunkGroups {
		r.Totals.Today += g.Today
		r.Totals.Needed += g.Trunks
	}
	r.Totals.After = r.Totals.Today + r.Order.Trunks
	r.Totals.Spare = r.Totals.After - r.Totals.Needed
}
