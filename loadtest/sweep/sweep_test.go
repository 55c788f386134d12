package sweep_test

import (
	"math"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/sweep"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func TestTheCurveOfOneGroupIsErlangB(t *testing.T) {
	net, _, err := network.Build(scenario.Parse("one.yaml", []byte(`
version: 1
timing: ideal
grade_of_service: 0.05
tandems: [{id: t}]
carriers: [{id: abc}]
switches: [{id: m, carrier: abc, routes: [m-t]}]
psaps: [{id: city, positions: 50}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: m, esn: 47}]
traffic: [{switch: m, calls_per_hour: 75, growth: 2, talk: {exponential: 120s}}]
trunk_groups: [{id: m-t, from: m, to: t, trunks: 10}, {id: t-city, from: t, to: city, trunks: 50}]`)))
	if err != nil {
		t.Fatal(err)
	}
	r, err := sweep.Sweep(t.Context(), net, []float64{2, 1, 1.4, 1.1}, study.Options{
		Seed:   1,
		Length: traffic.Length{Calls: 100_000},
	})
	if err != nil || len(r.Points) != 4 {
		t.Fatal(r, err)
	}
	for _, p := range r.Points {
		exact := erlang.B(5*p.Load, 10)
		if math.Abs(p.Erlangs-5*p.Load) > 1e-6 || math.Abs(p.Blocking.Estimate-exact) > p.Blocking.High-p.Blocking.Low {
			t.Errorf("at %v, %v erlangs block %+v, want %v", p.Load, p.Erlangs, p.Blocking, exact)
		}
	}
	// The ITU's table has 6.22 erlangs on 10 trunks at P.05.
	if r.Crossing == nil || math.Abs(5**r.Crossing-6.22) > 0.1 {
		t.Errorf("%s", r.Summary())
	}
}
