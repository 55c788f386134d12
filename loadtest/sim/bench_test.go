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
	b.Run("bench", func(b *testing.B) { simulateCalls(b, load(b, testenv.Scenario(b, "bench"))) })
	b.Run("voice", func(b *testing.B) { simulateCalls(b, load(b, testenv.Scenario(b, "bench")).ForVoiceOnly()) })
	b.Run("ontario", func(b *testing.B) {
		simulateCalls(b, load(b, filepath.Join(testenv.Root(b), "examples", "ontario.yaml")))
	})
	b.Run("location", func(b *testing.B) {
		simulateCalls(b, load(b, filepath.Join(testenv.Root(b), "examples", "boundaries", "by-location.yaml")))
	})
}

func load(b *testing.B, path string) *network.Network {
	net, _, err := network.Load(path)
	if err != nil {
		b.Fatal(err)
	}
	return net
}

func simulateCalls(b *testing.B, net *network.Network) {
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
