package report_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func TestTheSampleOfWrongCallersIsFairAndTheSameOnAnyNumberOfWorkers(t *testing.T) {
	net, _, err := network.Load(filepath.Join(testenv.Root(t), "examples", "boundaries", "two-towns.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	simulate := func(calls uint64, workers int) (*report.Result, *traffic.Plan) {
		plan, err := traffic.NewPlan(net, traffic.Length{Calls: calls})
		if err != nil {
			t.Fatal(err)
		}
		run, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 1, Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		return report.New(net, report.Simulator, run), plan
	}
	short, _ := simulate(300, 1)
	if got := len(short.Jurisdiction.Sample); got == 0 || uint64(got) != short.Calls.WrongJurisdiction {
		t.Errorf("a short run's sample has %d of %d wrong calls", got, short.Calls.WrongJurisdiction)
	}
	alone, plan := simulate(150_000, 1)
	shared, _ := simulate(150_000, 3)
	sample := alone.Jurisdiction.Sample
	if plan.Segments() < 2 || len(sample) != lifecycle.MostWrongCallers ||
		!slices.Equal(sample, shared.Jurisdiction.Sample) {
		t.Fatalf("%d segments give a sample of %d, or one that depends on the workers", plan.Segments(), len(sample))
	}
	var northern float64
	for _, caller := range sample {
		if caller.Lon < -75 || caller.RangAt != "west" || caller.Area != "east" {
			t.Fatalf("%+v was not wrongly routed", caller)
		}
		if caller.Lat > 45.03 {
			northern++
		}
	}
	// The wedge sends 75% of its calls to the wrong PSAP, and the circle to its south 19.55%. The tolerance is three
	// standard errors.
	if share := northern / float64(len(sample)); math.Abs(share-75/(75+19.55)) > 0.055 {
		t.Errorf("the wedge has %.3f of the sample", share)
	}
}
