package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/workflows/cutover"
)

func underLoadSection(r *cutover.Result) section {
	intro := "Line-side trunks carry no routing digits, so their calls may be misrouted before any change."
	t := newTable("lrrrrrrrl", "Stage", "Offered", "Over E9-1-1 trunks", "Over line-side trunks", "Blocked",
		"Lost in the change", "Misrouted, new trunks", "Misrouted, old trunks", "Result")
	if r.To != "" {
		intro = "A sector counts as moved once its switch and its record are as they will stay. Its calls may take " +
			"new trunks to a PSAP before that."
		t = newTable("lrrrrrrrl", "Stage", "Offered", "From moved sectors", "From other sectors", "Blocked",
			"Lost in the change", "Misrouted, moved", "Misrouted, other", "Result")
	}
	var names []string
	var loads []*cutover.Calls
	var most int
	add := func(name string, c *cutover.Calls, result cell) {
		names = append(names, name)
		loads = append(loads, c)
		most = max(most, c.E911.Calls+c.LineSide.Calls)
		t.row(name, textfmt.Count(c.Offered), textfmt.Count(c.E911.Calls), textfmt.Count(c.LineSide.Calls),
			textfmt.Count(c.Blocked),
			textfmt.Count(c.LostInChange), textfmt.Count(c.E911.Misrouted), textfmt.Count(c.LineSide.Misrouted))
		t.extend(result)
	}
	for _, stage := range r.Stages {
		if stage.Calls != nil {
			add(fmt.Sprintf("%d. %s", stage.Number, stage.Name), stage.Calls, statusCell(stage.Status))
		}
	}
	if r.BackOut != nil {
		add("After the back-out", &r.BackOut.Calls, cell{Text: none})
	}
	s := section{
		ID:     "load",
		Title:  "The change under load",
		Intro:  intro,
		Tables: []table{t},
	}
	if most == 0 {
		return s
	}
	plot := chart.Rows(fullWidth, chart.Linear("Share of the plan's calls that rang at a PSAP (%)", 0, 100), names)
	for i, c := range loads {
		rang := c.E911.Calls + c.LineSide.Calls
		counts := []int{c.E911.Calls, 0, c.LineSide.Calls}
		if r.To != "" {
			counts = []int{c.OverNewTrunks, c.OverBoth, rang - c.OverNewTrunks - c.OverBoth}
		}
		left := 0.0
		for kind, style := range []chart.Style{"solid", "partly", "hatched"} {
			if counts[kind] > 0 {
				right := left + 100*float64(counts[kind])/float64(rang)
				plot.Bar(style, chart.Point{X: left, Y: float64(i) - 0.3}, chart.Point{X: right, Y: float64(i) + 0.3})
				left = right
			}
		}
	}
	s.Key = []key{boxKey("solid", "E9-1-1 trunks"), boxKey("hatched", "line-side trunks")}
	if r.To != "" {
		s.Key = []key{
			boxKey("solid", "new trunks all the way"), boxKey("partly", "new trunks part of the way"),
			boxKey("hatched", "only trunks that were there before"),
		}
	}
	s.Figures = []figure{{Title: "Which trunks the calls took in each stage", Drawing: plot.Drawing}}
	return s
}

func sheetSection(sheet []cutover.TestCall) section {
	const maxRows = 200
	t := newTable("lllrl", "Sector and route", "Intended", "Observed", "Rang in", "Result")
	sheet = failingFirst(sheet, func(test cutover.TestCall) bool { return !test.Passed })
	for _, test := range sheet[:min(len(sheet), maxRows)] {
		observed := deliveryText(test.Observed)
		if test.Passed {
			observed = cmp.Or(test.Detail, "as intended")
		}
		intended := deliveryText(test.Intended)
		if test.Kind == cutover.LinkTest {
			intended = "an answer"
			observed = cmp.Or(test.Detail, "as intended")
		}
		t.row(testCallText(test), intended, observed,
			secondsOrNone(test.SetupS), cmp.Or(spelled(string(test.Mistake)), "passed"))
		t.judge(4, toneOf(test.Passed))
	}
	return section{
		ID:     "sheet",
		Title:  "The call-through test sheet",
		Intro:  "Calls that failed come first.",
		Tables: []table{t},
		Notes:  leftOut(len(sheet), maxRows, "--sheet"),
	}
}

func testCallText(test cutover.TestCall) string {
	text := cmp.Or(test.ESRD, "No ESRD")
	if test.Route != "" {
		text += fmt.Sprintf(" on %s #%d", test.Route, test.Trunk)
	}
	switch test.Kind {
	case cutover.SectorTest:
	case cutover.PSAPTest:
		text += ", then " + test.Into
	case cutover.TransferTest:
		text += ", then a transfer to " + test.Agency
	case cutover.BackOutTest:
		text += ", after the back-out"
	case cutover.BoundaryTest, cutover.AreaTest, cutover.RoutingFixTest:
		if test.Place != nil {
			text += fmt.Sprintf(", at %.5f, %.5f", test.Place.Lat, test.Place.Lon)
		}
		if test.ECRF != "" {
			text += ", by " + test.ECRF
		}
	case cutover.FallBackTest:
		text += ", with too coarse a position"
	case cutover.DisplayTest:
		text += ", then " + test.Into + " and a rebid"
	case cutover.CrossingTest:
		text += ", then " + test.Into + " and a transfer"
	case cutover.LinkTest:
		text += ", which needs the link from " + test.Link
	}
	return text
}

func deliveryText(d cutover.Delivery) string {
	if d.PSAP == "" {
		return "not delivered"
	}
	route := ""
	if d.ESN != 0 {
		route = fmt.Sprintf("ESN %d", d.ESN)
	}
	if d.DefaultRouted {
		route += " by default"
	}
	parts := slices.DeleteFunc([]string{route, d.PSAP, spelled(d.Display), d.Address}, func(part string) bool {
		return part == ""
	})
	return listed(parts, len(parts))
}
