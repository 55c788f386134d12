package console

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/console/internal/afteraction"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// The second drill starts with the other host active, which its result and its scenario must both allow for.
func TestADrillInChromiumEndsInAReportAndAScenario(t *testing.T) {
	r := serveLive(t, storedOptions(t))
	b := openChromium(t)
	for number, hosts := range [][2]string{{"ali1", "ali2"}, {"ali2", "ali1"}} {
		active := hosts[0]
		standby := hosts[1]
		b.visit(r.url + "/#/network")
		b.see("[data-id="+standby+"]", "Standby")
		b.click("#start-drill")
		b.see("#drill", "Recording")
		r.send(t, "POST /api/calls", `{"esrd": "416-511-0001", "talk_s": 600}`)
		// The call bids about 4 s after it is dialled, and no failover takes less than that.
		r.send(t, "POST /api/faults", `{"down": "`+active+`", "at": "2s"}`).want(t, 201, active)
		b.see("[data-id="+standby+"]", "Active")
		b.see("#affected", "Late ALI: "+[]string{"1", "1 2"}[number])
		b.click(`[aria-label="Restore ` + active + `"]`)
		b.see("[data-id="+active+"]", "Standby")
		b.checkPage()
		b.click("#end-drill")
		b.see("#result", "Drill of", "Save as a scenario")

		id := parsed[map[string][]runSummary](t, r.send(t, "GET /api/runs", ""))["runs"][0].ID
		stored, err := r.pastRun(t.Context(), id)
		must(t, err)
		var live report.Result
		must(t, json.Unmarshal(stored.Result, &live))
		failover := live.SlowestFailoverS()
		if len(live.Faults) != 1 || failover == nil || live.Calls.Phase2 != 1 ||
			live.Calls.LateDisplay != 1 {
			t.Fatalf("the drill's result is\n%s", stored.Text)
		}
		if len(live.Outages) != 2 || math.Abs(live.Outages[0].NoALIS-*failover) > 1e-6 ||
			live.Outages[0].NoVoiceS != 0 {
			t.Errorf("the failover took %v s, and the outages are %+v", *failover, live.Outages)
		}
		if len(stored.Affected) != 1 || stored.Affected[0].Harms[0] != afteraction.LateALI {
			t.Errorf("the calls affected are %+v", stored.Affected)
		}
		b.visit(r.url + "/api/runs/" + id + "/report")
		b.see("body", "Drill report", textfmt.Seconds(*failover), "for ALI to fail over", "Minutes without ALI",
			"A call with a late display")

		repeat := simulateSaved(t, r.send(t, "GET /api/runs/"+id+"/scenario", "").body)
		crash := repeat.Faults[len(repeat.Faults)-1]
		// Three heartbeats of 2 s must be missed, and the first is due within 2 s of the crash.
		if crash.Fault != active+" down" || crash.FailoverS == nil || *crash.FailoverS < 4 || *crash.FailoverS > 8 ||
			repeat.Calls.Offered != 1 || repeat.Calls.LateDisplay != 1 {
			t.Errorf("simulated again, the drill has %+v and %+v\n%s", crash, repeat.Calls, stored.Repeat)
		}
	}
	r.send(t, "POST /api/drill/end", "").want(t, 409, "no drill is going on")
}

func simulateSaved(t *testing.T, saved string) *report.Result {
	t.Helper()
	folder, err := filepath.Abs("testdata")
	must(t, err)
	path := filepath.Join(t.TempDir(), "saved.yaml")
	must(t, os.WriteFile(path, []byte(strings.Replace(saved, `extends: "`, `extends: "`+folder+"/", 1)), 0o600))
	net, _, err := network.Load(path)
	must(t, err)
	plan, err := traffic.NewPlan(net, traffic.Length{})
	must(t, err)
	run, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 1})
	must(t, err)
	return report.New(net, report.Simulator, run)
}

func TestADrillSaysHowItBeganAndItsReplayCarriesTheSameTraffic(t *testing.T) {
	testenv.Slow(t, "it runs a live network")
	r := serveLive(t, storedOptions(t))
	const longCall = `{"esrd": "416-511-0001", "talk_s": 600}`
	r.send(t, "POST /api/calls", longCall)
	r.send(t, "POST /api/drill", "").want(t, 201, "")
	r.send(t, "POST /api/calls", longCall)
	r.reach(t, "/api/calls/2", talking)
	id := parsed[runSummary](t, r.send(t, "POST /api/drill/end", "").want(t, 201, "")).ID
	stored, err := r.pastRun(t.Context(), id)
	must(t, err)
	var live report.Result
	must(t, json.Unmarshal(stored.Result, &live))
	if heading := live.Heading(); !strings.Contains(heading, "with 1 other call in progress at the start") {
		t.Errorf("the heading is %q", heading)
	}
	repeat := simulateSaved(t, stored.Repeat)
	talk := func(result *report.Result) float64 { return result.PSAPs[0].Erlangs }
	// With its whole ten minutes, the call would keep a position busy for all but 1% of the replay.
	if talk(&live) == 0 || math.Abs(talk(repeat)-talk(&live)) > 0.1 || talk(repeat) > 0.95 {
		t.Errorf("the drill has %v erlangs of talk, and its replay %v\n%s", talk(&live), talk(repeat), stored.Repeat)
	}
}
