package sim_test

import (
	"testing"

	"github.com/e911twin/e911twin/internal/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// BenchmarkCall is the place to profile: an operation is one call of the speed benchmark's model, on one core.
func BenchmarkCall(b *testing.B) {
	net, _, err := network.Load(testenv.Shared(b, "scenarios", "bench.yaml"))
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
