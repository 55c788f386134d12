package rehearsal

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// SheetColumns head the call-through test sheet.
var SheetColumns = slices.Concat([]string{
	"carrier", "esrd", "route", "trunk", "result", "tries", "intended_esn", "esn", "default_routed", "intended_psap",
	"psap", "intended_display", "display",
	"intended_address", "address", "intended_callback", "callback", "setup_s", "mistake", "detail",
	"kind", "into", "agency",
}, presentationColumns(), []string{"after_stage", "lat", "lon", "ecrf", "intended_source", "source", "link"})

func presentationColumns() (columns []string) {
	for _, field := range cutover.PresentationFields {
		columns = append(columns, "intended_"+field, field)
	}
	return columns
}

// WriteSheet writes a row for each test call, and closes the table.
func (r Report) WriteSheet(w *table.Writer) error {
	esn := func(d cutover.Delivery) table.Cell {
		if d.ESN == 0 {
			return table.Cell{}
		}
		return table.Int(d.ESN)
	}
	for _, test := range r.TestCalls() {
		want := test.Intended
		got := test.Observed
		text := table.Text
		setup := table.Cell{}
		if test.SetupS != nil {
			setup = table.Number(*test.SetupS)
		}
		result := "FAIL"
		if test.Passed {
			result = "pass"
		}
		defaultRouted := "no"
		if got.DefaultRouted {
			defaultRouted = "yes"
		}
		row := []table.Cell{
			text(test.Carrier), text(test.ESRD), text(test.Route), table.Int(test.Trunk), text(result),
			table.Int(test.Tries), esn(want), esn(got), text(defaultRouted),
			text(want.PSAP), text(got.PSAP), text(want.Display), text(got.Display),
			text(want.Address), text(got.Address), text(want.Callback), text(got.Callback), setup,
			text(string(test.Mistake)), text(test.Detail),
			text(cmp.Or(string(test.Kind), "sector")), text(test.Into), text(test.Agency),
		}
		shown := got.Values()
		for i, intended := range want.Values() {
			row = append(row, text(intended), text(shown[i]))
		}
		afterStage := table.Cell{}
		if test.Stage > 0 {
			afterStage = table.Int(test.Stage)
		}
		var lat, lon table.Cell
		if test.Place != nil {
			lat = table.Number(test.Place.Lat)
			lon = table.Number(test.Place.Lon)
		}
		row = append(row, afterStage, lat, lon, text(test.ECRF), text(string(want.Source)), text(string(got.Source)))
		row = append(row, text(test.Link))
		_ = w.Write(row...) // Close returns the first error.
	}
	return w.Close()
}

// Checks returns a check for each gate that was judged, and one for the verdict.
func (r Report) Checks() (checks []report.Check) {
	for _, stage := range r.Stages {
		for _, gate := range stage.Gates {
			finding := []string{gate.Measured}
			for _, f := range r.Findings {
				if f.Stage == stage.Number && !gate.Passed {
					finding = append(finding, Spaced(f.Mistake)+": "+f.Detail)
				}
			}
			checks = append(checks, report.Check{
				Name:    fmt.Sprintf("%s: %s", stage.Name, gate.Name),
				Finding: strings.Join(finding, "; "),
				Failed:  !gate.Passed,
			})
		}
	}
	return append(checks, report.Check{
		Name:    "the verdict is go",
		Finding: r.Reason,
		Failed:  r.Verdict == cutover.NoGo,
		Broken:  r.Verdict == cutover.Invalid,
	})
}
