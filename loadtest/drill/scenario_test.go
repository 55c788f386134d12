package drill_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// small is testdata/small.yaml with further keys.
func small(t *testing.T, keys ...string) *network.Network {
	t.Helper()
	net, _, err := provision.Build(scenario.Parse("testdata/drill.yaml",
		[]byte("version: 1\nextends: small.yaml\n"+strings.Join(keys, "\n"))))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// callsAt scripts calls of 40 s from one of the two sectors.
func callsAt(sector int, seconds ...float64) string {
	text := "calls:"
	for _, at := range seconds {
		text += fmt.Sprintf("\n  - {at: %gs, sector: 416-511-000%d, talk: 40s}", at, sector)
	}
	return text
}

func simulate(t *testing.T, net *network.Network, length traffic.Length, observer tally.Observer) *report.Result {
	t.Helper()
	plan, err := traffic.NewPlan(net, length)
	if err != nil {
		t.Fatal(err)
	}
	run, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 1, Observer: observer})
	if err != nil {
		t.Fatal(err)
	}
	return report.New(net, report.Simulator, run)
}

// checkStories holds each call against a line: its outcome and route, the seconds from dialling to ringing, to Phase I,
// to Phase II and to its end, and its causes.
func checkStories(t *testing.T, net *network.Network, want []string) *report.Result {
	t.Helper()
	got := make([]string, len(net.Scripts))
	result := simulate(t, net, traffic.Length{}, tally.Observer{Record: func(r *lifecycle.Record) {
		d := report.NewDetail(net, r)
		got[d.Call-1] = strings.Join(slices.Concat([]string{d.Outcome}, d.Route,
			[]string{figures(d.RingS, d.DisplayS, d.Phase2S, &d.EndS)}, d.Causes), " ")
	}})
	if !slices.Equal(got, want) {
		t.Errorf("the calls went\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	return result
}

func figures(values ...*float64) string {
	texts := slices.Repeat([]string{"-"}, len(values))
	for i, value := range values {
		if value != nil {
			texts[i] = fmt.Sprint(*value)
		}
	}
	return strings.Join(texts, "/")
}

const (
	usual      = "answered msc-t1 t1-city 0/0/5/40"
	overflowed = "answered msc-t2 t2-t1 t1-city 0/0/5/40"
)
