package sim

import (
	"reflect"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

func TestVoiceOnlyGivesEachCallTheSameRouteAndOutcome(t *testing.T) {
	t.Run("by ESRD", func(t *testing.T) { compareVoiceOnly(t, 0) })
	t.Run("by location", func(t *testing.T) { compareVoiceOnly(t, firstLocated) })
}

func compareVoiceOnly(t *testing.T, base uint64) {
	dir := t.TempDir()
	var compared, underFaults, displays int
	for seed := base + 1; seed <= base+*networks/2; seed++ {
		g := inventNetwork(seed)
		if seed > firstLocated {
			g.addLocationRouting(t, dir)
		}
		// Callbacks, and most sets of several faults, would leave few networks that can be run for voice only.
		for i := range g.file.PSAPs {
			g.file.PSAPs[i].Callback = nil
		}
		net, _, err := network.Build(&g.file, &scenario.Problems{})
		if err == nil && seed%2 == 0 {
			faults := g.inventFaults(net, anyFaults)
			g.file.Faults = faults[:min(2, len(faults))]
			net, _, err = network.Build(&g.file, &scenario.Problems{})
		}
		if err != nil {
			t.Fatal(seed, err)
		}
		net.AddChanges(g.inventRevisions(net)...)
		if net.WhyALIMatters() != "" {
			continue
		}
		compared++
		underFaults += min(1, len(net.Faults))
		whole, err := runTrial(t, net, seed)
		if err != nil {
			t.Fatal(seed, err)
		}
		voice, err := runTrial(t, net.ForVoiceOnly(), seed)
		if err != nil || len(voice.records) != len(whole.records) {
			t.Fatalf("network %d: %d calls against %d: %v", seed, len(voice.records), len(whole.records), err)
		}
		for i, want := range whole.records {
			got := voice.records[i]
			displays += len(want.Displays)
			if len(got.Displays) > 0 {
				t.Fatalf("network %d: call %v has a display", seed, got.ID)
			}
			want.Displays = got.Displays
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("network %d: voice only, a call went\n%+v\nand with ALI\n%+v", seed, got, want)
			}
		}
	}
	if compared < 100 || underFaults < 20 || displays == 0 {
		t.Errorf("only %d networks were compared, %d under faults, with %d displays", compared, underFaults, displays)
	}
}
