package htmlreport_test

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/version"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func TestReportsInChromium(t *testing.T) {
	browser := openChromium(t)
	for name, test := range map[string]func(context.Context, *testing.T){
		"run":      testRun,
		"drill":    testDrill,
		"faults":   testFaultsAreDrawn,
		"outage":   testExpectedOutage,
		"invalid":  testInvalidRun,
		"province": testProvince,
		"size":     testSizing,
		"compare":  testComparison,
		"loads":    testLoadSweep,
		"failures": testDrillSweep,
		"cutover":  testCutover,
		"map":      testMap,
		"maps":     testComparedMaps,
		"crowd":    testCrowdedMap,
		"ng911":    testMigration,
		"moved":    testCutoverMaps,
		"routing":  testRoutingByLocation,
	} {
		t.Run(name, func(t *testing.T) { test(browser, t) })
	}
}

func load(t *testing.T, path string) *network.Network {
	t.Helper()
	net, _, err := network.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func originOf(net *network.Network) provenance.Origin {
	return provenance.New("e911twin run '<img src=x>.yaml'", net.Scenario)
}

func viewRun(
	browser context.Context, t *testing.T, net *network.Network, length traffic.Length, amend func(*report.Result),
) (seen, *report.Result) {
	t.Helper()
	plan := must(traffic.NewPlan(net, length))
	result := report.New(net, report.Simulator, must(sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 7})))
	if amend != nil {
		amend(result)
	}
	examples := must(htmlreport.Replay(t.Context(), net, plan, 7, &result.Calls))
	return view(browser, t, func(w io.Writer) error {
		return htmlreport.WriteRun(w, net, result, examples, originOf(net))
	}), throughJSON(result)
}

func testRun(browser context.Context, t *testing.T) {
	net := load(t, "testdata/network.yaml")
	s, r := viewRun(browser, t, net, traffic.Length{Duration: 20 * clock.Day}, nil)
	s.has("network", "expectations", "blocking", "day", "timeline", "times", "outcomes", "groups", "ladders")
	if !strings.HasPrefix(s.Title, net.Name) || !strings.HasPrefix(s.Verdict, "End to end, P.001 is NOT met") {
		t.Errorf("the title is %q, and the verdict %q", s.Title, s.Verdict)
	}
	for _, text := range []string{
		"run '<img src=x>.yaml'", "Seed7", version.String(), "# </pre><img", "password: WITHHELD}", "  - lost < 0.1\n",
	} {
		if !strings.Contains(s.Text, text) {
			t.Errorf("the report does not say %q", text)
		}
	}
	s.draws("ladders", "</svg><img src=x>", "call blocked", "call abandoned")
	s.draws("blocking", "Calls blocked in 1,000", "Trunks", "P.001")
	s.draws("day", "Talk traffic (erlangs)", "Time of day")
	s.draws("times", "Time (seconds)")

	for name, count := range map[string]uint64{
		"Offered":   r.Calls.Offered,
		"Answered":  r.Calls.Answered,
		"Blocked":   r.Calls.Blocked,
		"Abandoned": r.Calls.Abandoned,
	} {
		s.equal(s.row("outcomes", "Calls", name), "First attempts", float64(count))
		s.equal(s.row("outcomes", "Calls", name), "Share", 100*float64(count)/float64(r.Calls.Offered))
	}
	marks := map[string]int{}
	for _, g := range r.TrunkGroups {
		if g.Spare() {
			s.equal(s.row("groups", "Idle or standby group", g.ID), "Offered", float64(g.Offered))
			continue
		}
		marks[string(g.GradeOfService)]++
		row := s.row("groups", "Trunk group", g.ID)
		s.equal(row, "Offered", float64(g.Offered))
		s.equal(row, "Blocked", float64(g.Blocked))
		s.equal(row, "Erlangs carried", g.Erlangs)
		judged := g.Judged.Blocking
		s.equal(row, "In 1,000", 1000*judged.Estimate)
		s.equal(row, "95% interval", 1000*judged.Low, 1000*judged.High)
		s.draws("network", fmt.Sprintf("%d · %s", g.Trunks, report.PerThousand(judged.Estimate)))
	}
	s.equal(s.row("times", "Answering point", "city"), "Within 15 s", 100**r.PSAPs[0].InTime15S)
	if marks["fails"] == 0 || marks["fails"] != s.Marked["✗"] || marks["meets"] != s.Marked["✓"] ||
		marks["undecided"] != s.Marked["?"] {
		t.Errorf("the drawing has the marks %v, and the JSON the grades %v", s.Marked, marks)
	}
	s.equal(s.row("times", "Answering point", "city"), "Mean wait", r.PSAPs[0].MeanWaitS)
	s.equal(s.row("times", "Delay", "Ring to answer"), "90%", r.Times.RingToAnswer.P90)
	s.equal(s.row("times", "Delay", "Dial to Phase II"), "Median", r.Times.DialToPhase2.P50)
	var offered, blocked uint64
	for _, hour := range r.Hours {
		offered += hour.Offered
		blocked += hour.Blocked
	}
	if offered != r.Calls.Offered || blocked != r.Calls.Blocked {
		t.Errorf("the hours have %d blocked of %d, and the run %+v", blocked, offered, r.Calls)
	}
}

func testInvalidRun(browser context.Context, t *testing.T) {
	s, _ := viewRun(browser, t, load(t, "testdata/network.yaml"), traffic.Length{Calls: 1}, func(r *report.Result) {
		r.Machinery = &report.Machinery{Speed: 1, Problems: []string{"NATS <img src=x> went away"}}
	})
	if result := s.row("expectations", "Expectation", "lost < 0.1")["Result"]; !strings.Contains(s.Verdict,
		"invalid") ||
		result != "not judged" {
		t.Errorf("the verdict is %q, and the expectation %q", s.Verdict, result)
	}
}

// testProvince also tries all of the switches and PSAPs on one pair of tandems.
func testProvince(browser context.Context, t *testing.T) {
	province := load(t, testenv.Province(t))
	for _, net := range []*network.Network{province, onOnePair(t)} {
		s, r := viewRun(browser, t, net, traffic.Length{Calls: 3000}, nil)
		for _, id := range slices.Concat(net.NodesOf(network.RoleSwitch), net.NodesOf(network.RolePSAP)) {
			if !slices.Contains(s.Drawn["network"], net.Nodes[id].ID) {
				t.Errorf("%s is not drawn", net.Nodes[id].ID)
			}
		}
		if drawn := s.Marked["✓"] + s.Marked["✗"] + s.Marked["?"] + s.Marked["–"]; drawn != len(r.TrunkGroups) {
			t.Errorf("%d of %d groups are drawn", drawn, len(r.TrunkGroups))
		}
	}
}

func onOnePair(t *testing.T) *network.Network {
	var switches, psaps, groups strings.Builder
	for _, tandem := range []string{"t1", "t2"} {
		for i := range 40 {
			fmt.Fprintf(&groups, "  - {id: s%d-%s, from: s%[1]d, to: %[2]s, trunks: 100, default_esn: 1}\n", i, tandem)
		}
		for i := range 60 {
			fmt.Fprintf(&groups, "  - {id: %s-p%d, from: %[1]s, to: p%[2]d, trunks: 4}\n", tandem, i)
		}
	}
	for i := range 60 {
		fmt.Fprintf(&psaps, "  - {id: p%d, positions: 4}\n", i)
		if i < 40 {
			fmt.Fprintf(&switches, "  - {id: s%d, carrier: c, routes: [s%[1]d-t1, s%[1]d-t2]}\n", i)
		}
	}
	return parse(t, fmt.Sprintf(`version: 1
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}]
carriers: [{id: c}]
esns: [{esn: 1, psap: p0}]
sectors: [{esrd: 416-511-0001, switch: s0, esn: 1}]
traffic: [{switch: s0, calls_per_hour: 60, talk: 100s}]
switches:
%spsaps:
%strunk_groups:
%s`, &switches, &psaps, &groups))
}
