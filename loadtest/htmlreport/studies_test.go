package htmlreport_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/sweep"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

var tenDays = study.Options{Seed: 1, Length: traffic.Length{Duration: 10 * clock.Day}}

func parse(t *testing.T, text string) *network.Network {
	t.Helper()
	net, _, err := network.Build(scenario.Parse("<img src=x>.yaml", []byte(text)))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func testSizing(browser context.Context, t *testing.T) {
	net := load(t, "testdata/network.yaml")
	result := must(sizing.Size(t.Context(), net, sizing.Options{
		Options: tenDays,
		Target:  0.01,
		Growth:  0.3,
		Years:   1,
		Prices:  sizing.Prices{Trunk: 45, DS1: 400, Position: 9000},
	}))
	s := view(browser, t, func(w io.Writer) error { return htmlreport.WriteSizing(w, net, result, originOf(net)) })
	s.has("order", "network", "blocking", "day", "positions", "cases", "groups")
	var short, added int
	for _, g := range throughJSON(result).TrunkGroups {
		row := s.row("groups", "Trunk group", g.ID)
		if g.FewestPossible == g.Trunks {
			s.equal(row, "Needed", float64(g.Trunks))
		}
		if g.Grading != nil {
			s.equal(row, "Table", float64(g.Table))
			s.equal(row, "With one fewer", 1000*g.OneFewer)
		}
		if g.Trunks > g.Today {
			short++
			added = added + g.Trunks - g.Today
			s.equal(s.row("order", "Trunk group", g.ID), "To order", float64(g.Trunks-g.Today))
		}
	}
	s.equal(s.row("order", "Trunk group", "All trunks"), "To order", float64(added))
	s.equal(s.row("order", "Trunk group", "All trunks"), "Cost", 45*float64(added))
	// A group that is short only after growth is not marked as too few today.
	tooFewToday := 0
	for _, g := range result.Years[0].TrunkGroups {
		if id, _ := net.GroupNamed(g.ID); g.FewestPossible > int(net.Groups[id].Trunks) {
			tooFewToday++
		}
	}
	if s.Marked["✗"] != tooFewToday || s.Marked["!"] == 0 {
		t.Errorf("%d groups are too few today, of %d that are short, but the marks are %v", tooFewToday, short,
			s.Marked)
	}
	if short == 0 || !strings.HasPrefix(s.Verdict, fmt.Sprintf("Order %d trunks for %d groups", added, short)) {
		t.Errorf("%d groups are %d trunks short, but the verdict is %q", short, added, s.Verdict)
	}
}

func testComparison(browser context.Context, t *testing.T) {
	a := load(t, "testdata/network.yaml")
	b := parse(t, strings.Replace(string(must(os.ReadFile("testdata/network.yaml"))), "trunks: 3,", "trunks: 9,", 1))
	result := must(compare.Compare(t.Context(), a, b, tenDays))
	s := view(browser, t, func(w io.Writer) error {
		return htmlreport.WriteComparison(w, a, b, result, provenance.New("", a.Scenario, b.Scenario))
	})
	s.has("network-a", "network-b")
	blocking := throughJSON(result).Metrics[0]
	row := s.row("differences", "Calls in 1,000", "blocked")
	s.equal(row, "A", 1000*blocking.A.Estimate)
	s.equal(row, "B", 1000*blocking.B.Estimate)
	s.equal(row, "95% interval", 1000*blocking.Difference.Low, 1000*blocking.Difference.High)
	s.equal(s.row("groups", "Trunk group", "msc1-t2"), "Trunks in B", 9)
	if !strings.Contains(s.Verdict, "fewer") || !strings.Contains(s.Text, "trunks: 3,") ||
		!strings.Contains(s.Text, "trunks: 9,") {
		t.Errorf("the verdict is %q, or a scenario is not quoted", s.Verdict)
	}
}

func testLoadSweep(browser context.Context, t *testing.T) {
	net := load(t, "testdata/network.yaml")
	result := must(sweep.Sweep(t.Context(), net, []float64{0.1, 0.5, 1}, tenDays))
	s := view(browser, t, func(w io.Writer) error { return htmlreport.WriteLoadSweep(w, net, result, originOf(net)) })
	s.draws("blocking", "Load (% of the scenario's traffic)", "P.001")
	for _, at := range throughJSON(result).Points {
		load := fmt.Sprintf("%.0f%%", 100*at.Load)
		judged := at.Judged.Blocking
		s.equal(s.row("blocking", "Load", load), "95% interval", 1000*judged.Low, 1000*judged.High)
		s.equal(s.row("matrix", "Trunk group", "msc1-t1"), load, 1000*at.TrunkGroups[0].Judged.Blocking.Estimate)
	}
}

func testDrillSweep(browser context.Context, t *testing.T) {
	net := parse(t, strings.Replace(string(must(os.ReadFile("testdata/network.yaml"))), "calls_per_hour: 60",
		"calls_per_hour: 6", 1))
	result := must(drill.Run(t.Context(), net, drill.Options{
		Options: study.Options{Seed: 1, Length: traffic.Length{Calls: 300}},
		Depth:   2,
	}))
	s := view(browser, t, func(w io.Writer) error { return htmlreport.WriteDrillSweep(w, net, result, originOf(net)) })
	s.row("minimal", "Single point of failure", "msc1")
	s.row("minimal", "Minimal pair", "t1 + t2")
	s.draws("network", "✗ msc1", "✓ ali1", "mpc1")
	squares := map[string]int{}
	for _, text := range s.Drawn["matrix"] {
		squares[text]++
	}
	for _, c := range throughJSON(result).Cases {
		if len(c.Down) == 1 {
			s.equal(s.row("singles", "Down", c.Down[0]), "Lost", 100*c.Harm.Lost)
		}
		switch {
		case c.Doubtful:
			squares["?"]--
		case c.Minimal:
			squares["✗"]--
		case c.Passed:
			squares["·"]--
		default:
			squares["–"]--
		}
	}
	for _, mark := range strings.Fields("? ✗ · –") {
		if squares[mark] != 0 {
			t.Errorf("the matrix has %d more squares marked %s than the JSON has such cases", squares[mark], mark)
		}
	}
}

func testCutover(browser context.Context, t *testing.T) {
	for name, verdict := range map[string]string{"ontario.yaml": "GO", "ontario-mistakes.yaml": "NO-GO"} {
		path := filepath.Join(testenv.Root(t), "examples", "cutover", name)
		plan, _, err := rehearsal.Load(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		result := must(rehearsal.Simulate(t.Context(), plan, 1))
		s := view(browser, t, func(w io.Writer) error {
			return htmlreport.WriteCutover(w, result, plan.Origin(""))
		})
		if !strings.HasPrefix(s.Verdict, verdict) || !strings.Contains(s.Text, "test_psap:") ||
			!strings.Contains(s.Text, "MC00001I") {
			t.Errorf("%s: the verdict is %q, or the plan or its records are not given", name, s.Verdict)
		}
		r := throughJSON(result)
		for _, stage := range r.Stages {
			for _, gate := range stage.Gates {
				if row := s.row("gates", "Measured", gate.Measured); row["Result"] == "passed" != gate.Passed {
					t.Errorf("%s: the gate %+v is shown as %v", name, gate, row)
				}
			}
			if stage.Calls != nil {
				s.equal(s.row("load", "Stage", fmt.Sprintf("%d. %s", stage.Number, stage.Name)), "Over E9-1-1 trunks",
					float64(stage.Calls.E911.Calls))
			}
		}
		if len(s.Tables["findings"]) != len(r.Findings) || len(s.Tables["sheet"]) != len(r.Sheet) {
			t.Errorf("%s: %d of %d findings and %d of %d test calls are shown", name, len(s.Tables["findings"]),
				len(r.Findings), len(s.Tables["sheet"]), len(r.Sheet))
		}
	}
}
