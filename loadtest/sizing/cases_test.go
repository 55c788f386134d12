package sizing_test

import (
	"math"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// The right values in this file come from exact Markov chains, or from an independent simulator for the bursts.

func load(t *testing.T, name string) *network.Network {
	t.Helper()
	net, _, err := network.Load("testdata/" + name + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func seeded(seed uint64) (options sizing.Options) {
	options.Seed = seed
	return options
}

// wantTrunks checks the four groups of a pair of tandems that each carry the whole load.
func wantTrunks(t *testing.T, r *sizing.Result, want int) {
	t.Helper()
	for _, id := range []string{"msc1-t1", "msc1-t2", "t1-city", "t2-city"} {
		if g := group(t, r, id); g.Trunks != want {
			t.Errorf("%s gets %s trunks, want %d: %s", id, g.NeededText(), want, g.Why())
		}
	}
}

func TestAShortRunStillSizesForTheBusyHour(t *testing.T) {
	testenv.Slow(t, "it takes millions of calls to tell sizes apart at P.001")
	t.Parallel()
	options := seeded(1)
	// The first eight hours are the night, for which 12 trunks would do.
	options.Length = traffic.Length{Duration: 8 * clock.Hour}
	r := size(t, load(t, "day"), options)
	wantTrunks(t, r, 22)
	if r.PSAPs[0].Positions != 12 || !strings.Contains(strings.Join(r.Warnings, ""), "too few calls or hours") {
		t.Errorf("%+v, %q", r.PSAPs[0], r.Warnings)
	}
}

// On 19 trunks the busy hour meets P.001, but the evening has fewer positions and blocks 1.27 in 1,000.
func TestALighterHourWithFewerPositionsSetsTheSize(t *testing.T) {
	testenv.Slow(t, "it takes millions of calls to tell sizes apart at P.001")
	t.Parallel()
	r := size(t, load(t, "s-eve2"), seeded(1))
	wantTrunks(t, r, 20)
	if g := group(t, r, "msc1-t2"); g.BusyHour != "17:00" || g.WorstHour < "18:00" || g.WorstHour > "20:00" {
		t.Errorf("%+v", g.Grading)
	}
}

func TestTheFigurePrintedIsTheWorstHours(t *testing.T) {
	testenv.Slow(t, "it takes millions of calls to tell sizes apart at P.001")
	t.Parallel()
	evening := callCentre{talkS: 120}
	net := load(t, "s-eve")
	for hour := range 24 {
		evening.callsPerHour[hour] = net.Sources[0].CallsPerHour[hour]
		evening.positions[hour] = 9
		if hour >= 8 && hour < 18 {
			evening.positions[hour] = 20
		}
	}
	options := seeded(1)
	options.Staffing = sizing.KeepPositions
	g := group(t, size(t, net, options), "msc1-t2")
	exact := evening.worstHour(g.Trunks)
	if exact >= 0.001 || evening.worstHour(g.FewestPossible-1) < 0.001 || math.Abs(g.Blocking/exact-1) > 0.25 {
		t.Errorf("%s trunks are said to block %v, and block %v", g.NeededText(), g.Blocking, exact)
	}
}

// 16 trunks block 0.866 in 1,000, and 15 block 2.82.
func TestCallersWhoHangUpNeedFewerTrunksThanTheTable(t *testing.T) {
	testenv.Slow(t, "it takes millions of calls to tell sizes apart at P.001")
	t.Parallel()
	r := size(t, load(t, "s-aband"), seeded(1))
	wantTrunks(t, r, 16)
	if g := group(t, r, "msc1-t2"); g.Table != 18 || math.Abs(g.Blocking/0.000866-1) > 0.15 {
		t.Errorf("%+v", g.Grading)
	}
}

// 7 trunks block 0.54 in 1,000, and 6 block 1.008, which no run of a sensible length can tell from the target.
func TestRareBurstsAtARuralPSAPGetTheSameSizeOnEverySeed(t *testing.T) {
	testenv.Slow(t, "it takes millions of calls to tell sizes apart at P.001")
	t.Parallel()
	for seed := range uint64(2) {
		r := size(t, load(t, "ruralburst"), seeded(seed+1))
		g := group(t, r, "t1-rural")
		if g.Trunks != 7 || g.FewestPossible != 6 || math.Abs(g.Blocking/0.00054-1) > 0.4 ||
			g.GradeOfService != tally.Meets || !strings.Contains(r.Summary(), "t1-rural (6 or 7)") {
			t.Errorf("seed %d: %+v %+v\n%s", seed+1, g, g.Grading, r.Summary())
		}
		if city := group(t, r, "t1-city"); city.Trunks != 35 || city.Method != sizing.ByFormula {
			t.Errorf("bursts elsewhere give the city %d trunks by %s", city.Trunks, city.Method)
		}
	}
}
