package sizing_test

import (
	"math"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/study"
)

const shortEvening = `
version: 1
timing: ideal
tandems: [{id: t}]
switches: [{id: m, routes: [g]}]
psaps:
  - {id: p, shifts: [{from: "07:00", positions: 12}, {from: "19:00", positions: 3}, {from: "23:00", positions: 6}]}
trunk_groups: [{id: g, from: m, to: t, trunks: 12}, {id: h, from: t, to: p, trunks: 30}]
callers: {patience: {exponential: 300s}}
traffic:
  - switch: m
    calls_per_hour: 120
    talk: {exponential: 120s}
    profile: [.2,.2,.2,.2,.2,.2,.3,.5,.7,.8,.8,.9,1,1,.9,.9,.9,.9,.8,.75,.75,.75,.5,.3]
`

// Only the evening needs a run, but once it has its positions noon binds. There Erlang B gives 4 erlangs 0.642 in 1,000
// on 12 trunks and 1.93 on 11, and 12 trunks take 5.8% more, which 3% a year uses up in month 23.
func TestTheFiguresAreOfTheHourThatBindsThoughAnotherWasSimulated(t *testing.T) {
	net, _, err := network.Build(scenario.Parse("evening.yaml", []byte(shortEvening)))
	if err != nil {
		t.Fatal(err)
	}
	options := sizing.Options{Options: study.Options{Seed: 1}}
	r, err := sizing.Size(t.Context(), net, options)
	if err != nil {
		t.Fatal(err)
	}
	g := group(t, r, "g")
	atNoon := g.WorstHour == "12:00" || g.WorstHour == "13:00"
	if g.Trunks != 12 || !atNoon || math.Abs(g.Blocking-0.000642) > 1e-5 ||
		math.Abs(g.OneFewer-0.00193) > 1e-4 || math.Abs(*g.HeadroomPercent-5.8) > 0.5 {
		t.Errorf("%d trunks, %v%% headroom: %+v", g.Trunks, *g.HeadroomPercent, g.Grading)
	}
	if !strings.HasPrefix(r.Headline(), "Add 3 positions.") {
		t.Error(r.Headline())
	}
	options.Growth = 0.03
	options.Years = 1
	r, err = sizing.Size(t.Context(), net, options)
	if err != nil {
		t.Fatal(err)
	}
	if month := *group(t, r, "g").RunsOutMonth; month < 21 || month > 24 {
		t.Errorf("it runs out in month %d", month)
	}
}
