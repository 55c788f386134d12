package sizing_test

import (
	"strings"
	"testing"

	"github.com/e911twin/e911twin/examples"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// While the city's groups are still too small, its overflow floods the county's.
func TestAnAlternateKeepsNoTrunksForOverflowThatTheOrderEnds(t *testing.T) {
	starter, err := examples.Files.ReadFile(examples.Starter)
	if err != nil {
		t.Fatal(err)
	}
	busy := strings.NewReplacer("calls_per_hour: 90", "calls_per_hour: 400", "positions: 12", "positions: 18").
		Replace(string(starter))
	net, _, err := network.Build(scenario.Parse("busy.yaml", []byte(busy)))
	if err != nil {
		t.Fatal(err)
	}
	county := group(t, size(t, net, brief(20_000, 0.02)), "t1-county")
	for _, point := range county.Curve {
		if point.Trunks < county.Trunks && point.Blocking.High < 0.02 {
			t.Errorf("%d trunks are ordered, though %d are shown to do: %+v", county.Trunks, point.Trunks,
				point.Blocking)
		}
	}
}

// Behind a queue the overflow between tandems comes in longer runs than the equivalent random method allows for.
func TestNoGroupIsLeftFailingWhereTheFormulaIsAnEstimate(t *testing.T) {
	starter, err := examples.Files.ReadFile(examples.Starter)
	if err != nil {
		t.Fatal(err)
	}
	net, _, err := network.Build(scenario.Parse("starter.yaml", starter))
	if err != nil {
		t.Fatal(err)
	}
	options := brief(20_000, 0.01)
	options.Staffing = sizing.FewestPositions
	for _, g := range size(t, net, options).TrunkGroups {
		if g.GradeOfService == tally.Fails {
			t.Errorf("%s: %+v", g.ID, g.Confirmation)
		}
	}
}
