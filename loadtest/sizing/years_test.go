package sizing_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/sizing"
)

// forecast is 8 erlangs that grow by 20% a year, on 4 trunks to one tandem and 20 to the other, for 12 positions.
func forecast(t *testing.T, years int, edits ...string) *sizing.Result {
	t.Helper()
	options := brief(10_000, 0)
	options.Growth = 0.2
	options.Years = years
	options.Prices = sizing.Prices{Trunk: 45.5, DS1: 400, Position: 9000}
	return size(t, variant(t, append(edits, "to: t2, trunks: 4", "to: t2, trunks: 20")...), options)
}

func TestEachYearGetsTheTablesTrunksForItsTraffic(t *testing.T) {
	r := forecast(t, 3)
	// The ITU's table allows 8.05 erlangs on 18 trunks at P.001, 10.1 on 21, 11.52 on 23 and 14.4 on 27.
	for year, want := range []int{18, 21, 23, 27} {
		if g := r.Years[year].TrunkGroups[1]; r.Years[year].Year != year || g.ID != "m-t2" || g.Trunks != want {
			t.Errorf("year %d has %+v, want %d trunks", year, g, want)
		}
	}
	// The first group gains 23 trunks and the second 7, and each then needs a second DS1.
	want := sizing.Order{Trunks: 30, DS1s: 2, Cost: 30*45.5 + 2*400}
	if r.Order != want || group(t, r, "m-t2").Trunks != 27 || r.Years[0].Order.Trunks != 14 {
		t.Errorf("the order is %+v, want %+v", r.Order, want)
	}
	for _, text := range []string{
		"Order 30 trunks for 2 groups: 14 now and 16 later.", "Too few today: m-t1.", "short after growth: m-t2.",
		"the whole order costs 2,165.", "174 trunks today + 30 to order = 204",
	} {
		if !strings.Contains(r.Summary(), text) {
			t.Errorf("%q is not in:\n%s", text, r.Summary())
		}
	}
}

func TestAGroupRunsOutInTheMonthWhenErlangBReachesTheTarget(t *testing.T) {
	r := forecast(t, 1)
	for _, id := range []string{"m-t1", "m-t2", "t1-city"} {
		g := group(t, r, id)
		month := 0
		for erlang.B(8*math.Pow(1.2, float64(month)/12), g.Today) < 0.001 {
			month++
		}
		if g.RunsOutMonth == nil || *g.RunsOutMonth != month {
			t.Errorf("%s runs out %s, want month %d", id, g.RunsOutText(), month)
		}
	}
}

// Each row of the order must add up across, and each column down, also when years and groups are folded together.
func TestTheOrdersTablesAddUp(t *testing.T) {
	r := forecast(t, 6)
	for _, mostRows := range []int{1, 20} {
		groups := r.OrderTables(mostRows)[0]
		first := slices.Index(groups.Head, "Has today")
		sums := make([]float64, len(groups.Head)-first)
		for _, row := range groups.Rows {
			var figures []float64
			for _, cell := range row.Cells[first:] {
				figure, _ := strconv.ParseFloat(strings.ReplaceAll(cell, ",", ""), 64)
				figures = append(figures, figure)
			}
			toOrder := len(figures) - 3
			years := 0.0
			for _, figure := range figures[1:toOrder] {
				years += figure
			}
			if years != figures[toOrder] || figures[0]+years != figures[toOrder+1] {
				t.Errorf("%q does not add up under %q", row.Cells, groups.Head)
			}
			if row.IsTotal && !slices.Equal(figures, sums) {
				t.Errorf("the total is %v, and the rows make %v", figures, sums)
			}
			for i, figure := range figures {
				sums[i] += figure
			}
		}
	}
	if total := r.Totals; total.Today+r.Order.Trunks != total.After || total.Needed+total.Spare != total.After {
		t.Errorf("%+v, %+v", total, r.Order)
	}
}

// By Erlang C, 8 erlangs need 12 positions and 9.6 need 14.
func TestPositionsAreOrderedInTheYearThatNeedsThem(t *testing.T) {
	options := brief(10_000, 0.05)
	options.Growth = 0.2
	options.Years = 1
	options.Prices.Position = 9000
	r := size(t, variant(t, "positions: 100", "positions: 12"), options)
	if r.Years[0].Order.Positions != 0 || r.Years[1].Order.Positions != 2 || r.Order.Cost != 18_000 {
		t.Errorf("%+v, then %+v", r.Years[0].Order, r.Years[1].Order)
	}
}

func TestGrowthThatCouldBeMisreadIsRefused(t *testing.T) {
	for text, want := range map[string]float64{
		"6%":   0.06,
		"0.06": 0.06,
		"0":    0,
		"100%": 1,
		"6":    -1,
		"1":    -1,
		"-2%":  -1,
	} {
		if got, err := sizing.ParseGrowth(text); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
}
