package htmlreport_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func TestReplayTellsWhatTheRunItselfDid(t *testing.T) {
	for _, path := range []string{"testdata/network.yaml", "testdata/drill.yaml"} {
		net := load(t, path)
		// Long enough that the replay stops short of the end.
		plan := must(traffic.NewPlan(net, traffic.Length{Calls: 10_000}))
		sampler := htmlreport.NewSampler(net)
		run := must(sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 3, Observer: sampler.Observer()}))
		watched := sampler.Examples()
		replayed := must(htmlreport.Replay(t.Context(), net, plan, 3, &run.Tally.Counts))
		if len(watched) < 4 || !reflect.DeepEqual(watched, replayed) {
			t.Errorf("%s: the run had\n%v\nand its replay\n%v", path, watched, replayed)
		}
		endings := map[string]string{
			"A typical call":    "call over",
			"A blocked call":    "call blocked",
			"An abandoned call": "call abandoned",
		}
		for _, example := range replayed {
			if !strings.Contains(example.Ladder.String(), endings[example.Kind]) {
				t.Errorf("%s:\n%v", example.Kind, example.Ladder)
			}
		}
	}
}

func TestSamplerFollowsLiveCalls(t *testing.T) {
	net := parse(t, `version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers: [{id: c}]
switches: [{id: msc, carrier: c, routes: [in]}]
psaps: [{id: city, positions: 1}]
esns: [{esn: 1, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc, esn: 1}]
trunk_groups: [{id: in, from: msc, to: t1, trunks: 1, default_esn: 1}, {id: out, from: t1, to: city, trunks: 1}]
calls: [{at: 0s, sector: 416-511-0001, talk: 60s}, {at: 30s, sector: 416-511-0001, talk: 1s}]
`)
	sampler := htmlreport.NewSampler(net)
	running := livetest.Start(t, livetest.Servers(t), net)
	if _, _, err := running.Play(t.Context(), must(traffic.NewPlan(net, traffic.Length{})), live.Options{
		Seed:     1,
		Speed:    10,
		Observer: sampler.Observer(),
	}); err != nil {
		t.Fatal(err)
	}
	examples := sampler.Examples()
	if len(examples) != 2 {
		t.Fatalf("the examples are %v", examples)
	}
	var stories string
	for _, example := range examples {
		stories += example.Ladder.String()
	}
	for _, step := range []string{"IAM on in #1", "position 1 answers", "nothing free on in", "call blocked"} {
		if !strings.Contains(stories, step) {
			t.Errorf("no ladder has %q:\n%s", step, stories)
		}
	}
}
