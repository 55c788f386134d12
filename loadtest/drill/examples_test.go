package drill_test

import (
	"path/filepath"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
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
