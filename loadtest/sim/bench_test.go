package sim_test

import (
	"path/filepath"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// BenchmarkCall is the place to profile: an operation is one call, on one core.
func BenchmarkCall(b *testing.B) {
	b.Run("bench", func(b *testing.B) { simulateCalls(b, testenv.Scenario(b, "bench")) })
	b.Run("ontario", func(b *testing.B) {
		simulateCalls(b, filepath.Join(testenv.Root(b), "examples", "ontario.yaml"))
	})
}

func simulateCalls(b *testing.B, path string) {
	net, _, err := network.Load(path)
	if err != nil {
		b.Fatal(err)
	}
	plan, err := traffic.NewPlan(net, traffic.Length{Calls: uint64(b.N)})
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	b.ResetTimer()
	if _, err := sim.Simulate(b.Context(), net, plan, sim.Options{Seed: 1, Workers: 1}); err != nil {
		b.Fatal(err)
	}
}
