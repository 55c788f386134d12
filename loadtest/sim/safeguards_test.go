package sim

import (
	"reflect"
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func TestARunWithoutSafeguardsGivesEachCallTheSameRecord(t *testing.T) {
	var compared, underFaults, byLocation, backwardSignals int
	for seed := uint64(1); seed <= *networks+*networks/4; seed++ {
		net := inventNetworkWithAlarms(t, seed)
		if net.NeedsSafeguards() {
			continue
		}
		compared++
		underFaults += min(1, len(net.Faults))
		byLocation += min(1, len(net.ECRFs))
		unwatched, err := runTrial(t, net, seed)
		if err != nil {
			t.Fatal(seed, err)
		}
		var want []lifecycle.Record
		observer := tally.Observer{
			Record: func(r *lifecycle.Record) { want = append(want, *r.Clone()) },
			Message: func(_ clock.Time, m *event.Message) {
				if m.Kind == event.Progress || m.Kind == event.Answer {
					backwardSignals++
				}
			},
		}
		watched := newEngine(net, unwatched.plan, unwatched.segment, seed, observer)
		if _, err := watched.run(t.Context(), unwatched.segment); err != nil || len(want) != len(unwatched.records) {
			t.Fatalf("network %d: %d calls against %d: %v", seed, len(unwatched.records), len(want), err)
		}
		for i, got := range unwatched.records {
			if !reflect.DeepEqual(got, want[i]) {
				t.Fatalf("network %d: without safeguards, a call went\n%+v\nand with them\n%+v", seed, got, want[i])
			}
		}
	}
	if compared < 100 || underFaults < 50 || byLocation == 0 || backwardSignals == 0 {
		t.Errorf("only %d networks were compared, %d under faults and %d routed by location, with %d backward signals",
			compared, underFaults, byLocation, backwardSignals)
	}
}

// inventNetworkWithAlarms is a random network, with those of its random faults that call on no safeguard.
// Those beyond the usual seeds route by location.
func inventNetworkWithAlarms(t *testing.T, seed uint64) *network.Network {
	t.Helper()
	g := inventNetwork(seed)
	if seed > *networks {
		g.addLocationRouting(t, t.TempDir())
	}
	build := func(faults ...scenario.Fault) *network.Network {
		g.file.Faults = faults
		net, _, err := network.Build(&g.file, &scenario.Problems{})
		if err != nil {
			t.Fatal(seed, err)
		}
		return net
	}
	net := build()
	if net.NeedsSafeguards() {
		return net
	}
	faults := g.inventFaults(net, anyFaults)
	net = build(slices.DeleteFunc(faults, func(f scenario.Fault) bool { return build(f).NeedsSafeguards() })...)
	net.AddChanges(g.inventRevisions(net)...)
	return net
}
