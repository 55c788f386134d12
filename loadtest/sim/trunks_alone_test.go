package sim_test

import (
	"math"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

const trunksAlone = `
version: 1
profile: bellsouth
tandems: [{id: t}]
switches:
  - {id: a, routes: [a-t], serves: [{psap: city, weight: 3}, {psap: county, weight: 1}]}
  - {id: b, carrier: abc, routes: [b-t], serves: [{psap: city, weight: 1}]}
psaps: [{id: city, answer_time: 5s}, {id: county, answer_time: 5s}]
trunk_groups:
  - {id: a-t, from: a, to: t, trunks: 40}
  - {id: b-t, from: b, to: t, trunks: 40}
  - {id: t-city, from: t, to: city, trunks: 40}
  - {id: t-county, from: t, to: county, trunks: 40}
traffic:
`

func TestAScenarioOfTrunksAloneCarriesTheTrafficThatItStates(t *testing.T) {
	const eightErlangs = "calls_per_hour: 480, talk: 60s, includes_setup: true"
	for _, c := range []struct {
		entry string
		// The PSAPs' trunks are seized a moment after the switch's, which the tolerance covers.
		want map[string]float64
	}{
		{"switch: a", map[string]float64{"a-t": 8, "b-t": 0, "t-city": 6, "t-county": 2}},
		{"switch: a, psaps: [county]", map[string]float64{"a-t": 8, "t-city": 0, "t-county": 8}},
		{"psaps: [city]", map[string]float64{"a-t": 6, "b-t": 2, "t-city": 8, "t-county": 0}},
		{"switch: b, share: 25%", map[string]float64{"b-t": 2, "t-city": 2}},
	} {
		text := trunksAlone + "  - {" + c.entry + ", " + eightErlangs + "}"
		net, problems, err := network.Build(scenario.Parse("alone.yaml", []byte(text)))
		if err != nil || len(problems.Warnings) > 0 {
			t.Fatal(c.entry, err, problems.Warnings)
		}
		plan, err := traffic.NewPlan(net, traffic.Length{Calls: 40_000})
		if err != nil {
			t.Fatal(err)
		}
		run, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range c.want {
			id, _ := net.GroupNamed(name)
			if got := run.Tally.Erlangs(id); math.Abs(got-want) > 0.03*want {
				t.Errorf("%s: %s carries %.3f erlangs, want %v", c.entry, name, got, want)
			}
		}
	}
}

func TestAnEqualSplitAmongPSAPsIsNotAssumedInSilence(t *testing.T) {
	text := strings.Replace(trunksAlone, ", serves: [{psap: city, weight: 3}, {psap: county, weight: 1}]", "", 1) +
		"  - {switch: a, calls_per_hour: 10, talk: 60s}"
	_, problems, err := network.Build(scenario.Parse("alone.yaml", []byte(text)))
	if err != nil || len(problems.Warnings) != 1 || !strings.Contains(problems.Warnings[0].Message, "equal share") {
		t.Fatal(err, problems.Warnings)
	}
}
