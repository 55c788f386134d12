package drill_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/e911twin/e911twin/internal/clock"
	"github.com/e911twin/e911twin/internal/network"
	"github.com/e911twin/e911twin/internal/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func example(t testing.TB, name string) *network.Network {
	t.Helper()
	net, _, err := provision.Build(scenario.Load(filepath.Join(testenv.Root(t), "examples", name)))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestEveryExampleDrillMeetsItsExpectations(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Root(t), "examples", "drills", "*.yaml"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no examples:", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			result := simulate(t, example(t, "drills/"+filepath.Base(path)), traffic.Length{}, tally.Observer{})
			if len(result.Expectations) == 0 {
				t.Error("it expects nothing")
			}
			for _, e := range result.Expectations {
				if !e.Passed {
					t.Errorf("%s: %s", e.Condition, e.Finding())
				}
			}
		})
	}
}

// The trial report's Appendix 5 counts June 2001 to February 2002, and its third objective saw no overflow.
func TestOntarioHasTheTrialsVolumesAndNextToNoOverflow(t *testing.T) {
	net, calls := example(t, "ontario.yaml"), map[network.ESN]float64{}
	result := simulate(t, net, traffic.Length{Duration: 273 * clock.Day}, tally.Observer{Record: func(r *lifecycle.Record) {
		if r.ID.Redials() == 0 && len(r.Stays) > 0 {
			calls[net.Zones[r.Zone].ESN]++
		}
	}})
	for name, c := range map[string]struct{ got, want float64 }{
		"Toronto": {calls[47], 44_095}, "York": {calls[28], 9_152}, "in all": {float64(result.Calls.Offered), 53_247},
	} {
		// A Poisson count's variance is its mean.
		if margin := 3 * math.Sqrt(c.want); math.Abs(c.got-c.want) > margin {
			t.Errorf("%s: %v calls, want %v within %.0f", name, c.got, c.want, margin)
		}
	}
	if c := result.Calls; c.Overflowed > 5 || c.Blocked > 0 || c.Misrouted > c.Overflowed || !result.Passed() {
		t.Errorf("%+v", c)
	}
}
