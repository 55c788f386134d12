package report_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func load(t *testing.T, name string) *network.Network {
	t.Helper()
	net, _, err := network.Load(testenv.Data(t, "verdicts", name+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// oneGroup has the given trunks between a switch and its tandem, and whatever else the text adds.
func oneGroup(t *testing.T, trunks, positions int, more string) *network.Network {
	t.Helper()
	net, _, err := network.Build(scenario.Parse("one.yaml", fmt.Appendf(nil, `
version: 1
timing: ideal
tandems: [{id: t}]
ali_hosts: [{id: ali1}, {id: ali2}]
switches: [{id: m, routes: [m-t]}]
psaps: [{id: city, positions: %d}]
trunk_groups: [{id: m-t, from: m, to: t, trunks: %d}, {id: t-city, from: t, to: city, trunks: 10000}]
%s`, positions, trunks, more)))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func simulate(t *testing.T, net *network.Network, length traffic.Length, seed uint64) *report.Result {
	t.Helper()
	plan, err := traffic.NewPlan(net, length)
	if err != nil {
		t.Fatal(err)
	}
	run, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return report.New(net, report.Simulator, run)
}

func TestCallersWhoHangUpCountAgainstTheShareAnsweredInTime(t *testing.T) {
	r := simulate(t, load(t, "w15"), traffic.Length{Calls: 200_000}, 1)
	city := r.PSAPs[0]
	// Erlang A gives 79.8% of all calls, which is 90.5% of those answered.
	if math.Abs(*city.InTime15S-0.798) > 0.005 || *city.InTime15S != r.Calls.Share(metric.Within15s) {
		t.Errorf("within 15 s is %v at the PSAP and %v in all", *city.InTime15S, r.Calls.Share(metric.Within15s))
	}
	if math.Abs(city.Within15S-0.905) > 0.005 {
		t.Errorf("the released field has changed its meaning: %v", city.Within15S)
	}
}

// The M/M/99/400 queue at 100 erlangs blocks exactly 10.45 calls in 1,000, and takes hours to fill.
func TestANearlyFullQueueIsMeasuredInItsSteadyState(t *testing.T) {
	testenv.Slow(t, "each of forty runs has a long warm-up")
	const seeds = 40
	net := load(t, "crit")
	var blocking, erlangs float64
	for seed := range uint64(seeds) {
		r := simulate(t, net, traffic.Length{Calls: 10_000}, seed)
		blocking += r.Blocking.Estimate / seeds
		erlangs += r.TrunkGroups[0].Erlangs / seeds
		if r.GradeOfService == tally.Meets {
			t.Errorf("seed %d: %s", seed, r.Verdict())
		}
	}
	// In the steady state 315 trunks are busy. After 20 holding times there are about 225, and 4 in 1,000 blocked.
	if math.Abs(blocking-0.01045) > 0.004 || math.Abs(erlangs-315) > 30 {
		t.Errorf("%.2f in 1,000 were blocked, with %.0f trunks busy", 1000*blocking, erlangs)
	}
}

func TestAQueueThatNoWarmUpSettlesNeverMeets(t *testing.T) {
	net := oneGroup(t, 9000, 10, "traffic: [{switch: m, calls_per_hour: 300, talk: {exponential: 120s}}]")
	if r := simulate(t, net, traffic.Length{Calls: 1000}, 1); r.Judged.Gap != tally.UnsettledQueue {
		t.Error(r.Verdict())
	}
}

func TestSurgesThatOverlapMultiply(t *testing.T) {
	const perHour = 240
	r := simulate(t, load(t, "surge"), traffic.Length{Duration: clock.Day}, 1)
	if math.Abs(float64(r.Calls.Offered)/(24*perHour)-9) > 0.15 {
		t.Errorf("two surges of 3 gave %d calls in a day", r.Calls.Offered)
	}
	net := oneGroup(t, 100, 100, `
traffic: [{switch: m, calls_per_hour: 3000, talk: 1s}]
faults:
  - {surge: m, factor: 2, at: 1h, for: 3h}
  - {surge: m, factor: 3, at: 2h, for: 3h}
  - {surge: m, factor: 2, at: 3h, for: 1h}`)
	var factors [6]float64
	for _, step := range simulate(t, net, traffic.Length{Duration: 6 * clock.Hour}, 1).Timeline {
		factors[int(step.FromS/3600)] += float64(step.Calls.Offered) / 3000
	}
	for hour, want := range []float64{1, 2, 6, 12, 3, 1} {
		if math.Abs(factors[hour]/want-1) > 0.06 {
			t.Errorf("hour %d has %.2f times the calls, want %v", hour, factors[hour], want)
		}
	}
}

func TestALongRunDoesNotHideAnEvent(t *testing.T) {
	const steady = "traffic: [{switch: m, calls_per_hour: 240, talk: {exponential: 120s}}]\n"
	peaked := strings.Replace(steady, "}}]", "}, profile: ["+strings.Repeat("0.1, ", 23)+"1]}]", 1)
	for name, c := range map[string]struct {
		more string
		want tally.Verdict
		when string
	}{
		"a surge":  {steady + "faults: [{surge: m, factor: 5, at: 1d, for: 30m}]", tally.Fails, "surge"},
		"a cut":    {steady + "faults: [{down: m-t, at: 1d, for: 30m}]", tally.Fails, "m-t down"},
		"mild":     {steady + "faults: [{surge: m, factor: 1.1, at: 1d, for: 1h}]", tally.Undecided, "surge"},
		"too late": {steady + "faults: [{down: m-t, at: 900d, for: 1h}]", tally.Undecided, ""},
		"of ALI":   {steady + "faults: [{down: ali1, at: 1d, for: 1h}]", tally.Meets, ""},
		"for days": {peaked + "faults: [{surge: m, factor: 2.5, at: 1d, for: 3d}]", tally.Fails, "23:00 during surge"},
	} {
		r := simulate(t, oneGroup(t, 24, 100, c.more), traffic.Length{Calls: 300_000}, 1)
		if r.Blocking.Estimate >= r.Target || r.GradeOfService != c.want || !strings.Contains(r.Judged.When(), c.when) {
			t.Errorf("%s: want %s, and it says: %s", name, c.want, r.Verdict())
		}
	}
}

func TestTheTextSaysWhatTheWholeDayAndTheExitStatusHide(t *testing.T) {
	net := oneGroup(t, 30, 30, "traffic: [{switch: m, calls_per_hour: 60, talk: 100s}]\nexpect: [blocking < 0.001]")
	net.Nodes[net.NodesOf(network.RolePSAP)[0]].PSAP.Shifts = []network.Shift{
		{From: 7 * clock.Hour, Positions: 12}, {From: 19 * clock.Hour, Positions: 2},
	}
	var text strings.Builder
	if err := simulate(t, net, traffic.Length{Duration: clock.Day}, 1).WriteText(&text); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"2 to 12", "the shift from 19:00 has 2 positions", "NOT SHOWN", "exit status is 0"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is not in:\n%s", want, text.String())
		}
	}
}

func TestAnInvalidLiveRunMeetsNothing(t *testing.T) {
	net := oneGroup(t, 30, 30, "traffic: [{switch: m, calls_per_hour: 60, talk: 60s}]\nexpect: [grade_of_service]")
	r := simulate(t, net, traffic.Length{Calls: 20_000}, 1)
	if !r.Passed() {
		t.Fatal(r.Verdict())
	}
	r.SetMachinery(&report.Machinery{Problems: []string{"NATS went away"}})
	document, err := json.Marshal(r)
	if err != nil || strings.Contains(string(document), `"meets"`) || r.Passed() {
		t.Errorf("%v: %s", err, document)
	}
}

func TestAResultStoredWithoutItsJudgedFigureStillReads(t *testing.T) {
	var r report.Result
	err := json.Unmarshal([]byte(`{"target": 0.001, "grade_of_service": "fails",
		"blocking": {"estimate": 0.0004, "low": 0.0003, "high": 0.0005},
		"busy_hour": {"start": "17:00", "blocking": {"estimate": 0.002, "low": 0.0015, "high": 0.003}},
		"psaps": [{"id": "city", "answered": 10, "answered_within_15s": 0.9}]}`), &r)
	var text strings.Builder
	if err != nil || r.WriteText(&text) != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"NOT met: 2.00 calls in 1,000 blocked in the hour from 17:00", "of those answered", "90.0%",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is not in:\n%s", want, text.String())
		}
	}
}
