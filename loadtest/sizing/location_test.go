package sizing_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
)

func TestSizesFollowTheWaitAndTheCallsThatLocationMoves(t *testing.T) {
	file, problems := scenario.Load(filepath.Join(testenv.Root(t), "examples", "boundaries", "by-location.yaml"))
	file.Timing = scenario.Ideal
	// This sector's ESN is west's, and three quarters of its ground is in the east.
	file.Sectors = file.Sectors[1:2]
	file.Carriers[0].RoutingFix = &scenario.RoutingFix{
		Time:         &scenario.Time{Constant: scenario.Span(5 * clock.Second)},
		UncertaintyM: new(0.0),
	}
	file.Traffic[0].CallsPerHour = new(720.0)
	file.Traffic[0].Talk = &scenario.Time{Constant: scenario.Span(20 * clock.Second)}
	net, _, err := network.Build(file, problems)
	if err != nil {
		t.Fatal(err)
	}
	r := size(t, net, brief(40_000, 0.01))
	// The talk is 4 erlangs, and the wait one more. The trunks are Erlang B's for P.01.
	for id, want := range map[string]struct {
		erlangs float64
		trunks  int
	}{"msc-t1": {5, 11}, "t1-east": {3, 8}, "t1-west": {1, 5}} {
		if g := group(t, r, id); g.Trunks != want.trunks || math.Abs(g.Erlangs/want.erlangs-1) > 0.03 {
			t.Errorf("%s has %d trunks for %.2f erlangs, want %+v", id, g.Trunks, g.Erlangs, want)
		}
	}
}

func TestAGroupThatIsHeldForLessThanItsTalkSaysWhy(t *testing.T) {
	file, problems := scenario.Load(filepath.Join(testenv.Root(t), "examples", "boundaries", "two-towns.yaml"))
	// Three quarters of this sector's calls are transferred from west after 30 s.
	file.Sectors = file.Sectors[1:2]
	file.Traffic[0].Talk = &scenario.Time{Constant: scenario.Span(300 * clock.Second)}
	net, _, err := network.Build(file, problems)
	if err != nil {
		t.Fatal(err)
	}
	reasons := group(t, size(t, net, brief(20_000, 0.01)), "t1-west").Reasons
	if len(reasons) == 0 || !strings.Contains(reasons[0].Text, "leaves it before that talk is over") {
		t.Errorf("the reasons are %+v", reasons)
	}
}
