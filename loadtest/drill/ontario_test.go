package drill_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// volume is a row of the trial report's Appendix 5.
type volume struct {
	name                string
	days, toronto, york float64
}

var wholeTrial = volume{"the nine months", 273, 44_095, 9_152}

// The first carrier moved on 19 June.
var trialMonths = []volume{
	{"June", 12, 1_241, 479}, {"July", 31, 4_626, 1_003}, {"August", 31, 5_277, 983}, {"September", 30, 4_950, 953},
	{"October", 31, 5_512, 1_004},
	{"November", 30, 5_460, 857}, {"December", 31, 5_863, 1_014}, {"January", 31, 5_781, 980}, {"February", 28, 5_385,
		1_879},
}

func TestOntarioHasTheTrialsVolumesAndNextToNoOverflow(t *testing.T) {
	toronto, york := wholeTrial.play(t, example(t, "ontario.yaml"), 1)
	if math.Abs(toronto) > 3 || math.Abs(york) > 3 {
		t.Errorf("Toronto's calls are %.1f standard deviations off, and York's %.1f", toronto, york)
	}
}

func TestOntarioCarriesEachMonthOfTheTrialWithNextToNoOverflow(t *testing.T) {
	var chiSquared float64
	for i, month := range trialMonths {
		file, problems := scenario.Load(filepath.Join(testenv.Root(t), "examples", "ontario.yaml"))
		for i := range file.Traffic {
			file.Traffic[i].Growth = new(month.perDay() / wholeTrial.perDay())
		}
		for i, sector := range file.Sectors {
			file.Sectors[i].Weight = new(map[int]float64{47: month.toronto, 28: month.york}[sector.ESN])
		}
		net, _, err := provision.Build(file, problems)
		if err != nil {
			t.Fatal(err)
		}
		toronto, york := month.play(t, net, uint64(i+1))
		chiSquared += toronto*toronto + york*york
	}
	// This is the 99% point for 18 degrees of freedom.
	t.Logf("χ² is %.1f", chiSquared)
	if chiSquared > 34.8 {
		t.Error("the 18 counts are further from the trial's than chance would put them")
	}
}

func (v volume) perDay() float64 { return (v.toronto + v.york) / v.days }

// play counts each call where it first rang, and says by how many standard deviations each count is off. It wants
// next to no overflow, of which the trial's third objective saw none.
func (v volume) play(t *testing.T, net *network.Network, seed uint64) (toronto, york float64) {
	t.Helper()
	plan, err := traffic.NewPlan(net, traffic.Length{Duration: clock.Time(v.days) * clock.Day})
	if err != nil {
		t.Fatal(err)
	}
	rang := map[string]float64{}
	run, err := sim.Simulate(t.Context(), net, plan, sim.Options{
		Seed: seed,
		Observer: tally.Observer{Record: func(r *lifecycle.Record) {
			if r.ID.Redials() == 0 && len(r.Stays) > 0 {
				rang[net.Nodes[r.Stays[0].PSAP].ID]++
			}
		}},
	})
	if err != nil {
		t.Fatal(err)
	}
	result := report.New(net, report.Simulator, run)
	c := result.Calls
	t.Logf("%s: %v rang at toronto and %v at bell-neutral, of %d; %d overflowed", v.name, rang["toronto"],
		rang["bell-neutral"], c.Offered, c.Overflowed)
	if c.Overflowed > c.Offered/10_000 || c.Blocked > 0 || c.Misrouted > c.Overflowed || !result.Accepted() {
		t.Errorf("%s: %+v", v.name, c)
	}
	// A Poisson count's variance is its mean.
	return (rang["toronto"] - v.toronto) / math.Sqrt(v.toronto), (rang["bell-neutral"] - v.york) / math.Sqrt(v.york)
}
