package sizing_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

var networks = flag.Uint64("networks", 16, "how many random networks to hold against exact answers")

// callCentre is one switch's Poisson calls to one PSAP, with exponential talk and patience. That makes a Markov chain,
// which is solved here without any of the product's formulas.
type callCentre struct {
	callsPerHour [24]float64
	positions    [24]int
	talkS        float64
	// patienceS is zero if callers wait for ever.
	patienceS float64
}

// chances has the probability of each number of calls in service, and of each number waiting behind them.
type chances [][]float64

func newChances(trunks int) chances {
	p := make(chances, trunks+1)
	for busy := range p {
		p[busy] = make([]float64, trunks-busy+1)
	}
	return p
}

// step carries the chain on by a short time, and returns the chance that every trunk was busy. A shift that has
// fewer positions than the one before lets the calls in service finish.
func (c *callCentre) step(now, next chances, hour int, seconds float64) (full float64) {
	trunks := len(now) - 1
	for busy := range next {
		clear(next[busy])
	}
	move := func(busy, waiting int, chance float64) {
		answered := max(0, min(waiting, c.positions[hour]-busy))
		next[busy+answered][waiting-answered] += chance
	}
	for busy := range now {
		for waiting, chance := range now[busy] {
			if chance < 1e-14 {
				continue
			}
			var arrives, ends, hangsUp float64
			if busy+waiting == trunks {
				full += chance
			} else {
				arrives = seconds * c.callsPerHour[hour] / 3600
				move(busy, waiting+1, chance*arrives)
			}
			if busy > 0 {
				ends = seconds * float64(busy) / c.talkS
				move(busy-1, waiting, chance*ends)
			}
			if waiting > 0 && c.patienceS > 0 {
				hangsUp = seconds * float64(waiting) / c.patienceS
				move(busy, waiting-1, chance*hangsUp)
			}
			move(busy, waiting, chance*(1-arrives-ends-hangsUp))
		}
	}
	return full
}

// worstHour is the highest share of any clock hour's calls that find every trunk busy, once a day has gone by.
func (c *callCentre) worstHour(trunks int) (worst float64) {
	perHour := slices.Max(c.callsPerHour[:]) + 3600*float64(trunks)/c.talkS
	if c.patienceS > 0 {
		perHour += 3600 * float64(trunks) / c.patienceS
	}
	steps := int(1.2*perHour) + 1
	now := newChances(trunks)
	next := newChances(trunks)
	now[0][0] = 1
	for hour := range 48 {
		full := 0.0
		for range steps {
			full += c.step(now, next, hour%24, 3600/float64(steps))
			now, next = next, now
		}
		if hour >= 24 {
			worst = max(worst, full/float64(steps))
		}
	}
	return worst
}

// fewestTrunks is never below the carriers' minimum of two.
func (c *callCentre) fewestTrunks(target float64) int {
	trunks := 2
	for c.worstHour(trunks) >= target {
		trunks++
	}
	return trunks
}

func TestTheChainAgreesWithTheClosedForms(t *testing.T) {
	c := callCentre{talkS: 120}
	for hour := range 24 {
		c.callsPerHour[hour] = 240
		c.positions[hour] = 10
	}
	got := c.worstHour(16)
	want := queueBlocking(8, 10, 16)
	if got < 0.9999*want || got > 1.0001*want {
		t.Errorf("the chain gives %v, and M/M/10/16 gives %v", got, want)
	}
}

// randomCentre has a steady load or a profile, and one shift or two. Positions range from barely enough to ample.
func randomCentre(random *rand.Rand) (c callCentre, text string) {
	c.talkS = float64(60 + 30*random.IntN(8))
	erlangs := 0.3 + 6*random.Float64()*random.Float64()
	profile := slices.Repeat([]float64{1}, 24)
	if random.IntN(4) > 0 {
		for hour := range profile {
			profile[hour] = float64(10+random.IntN(60)) / 100
		}
		peak := random.IntN(24)
		profile[peak] = 1
		profile[(peak+1+random.IntN(4))%24] = float64(70+random.IntN(30)) / 100
	}
	positions := func() int { return int(erlangs/0.8) + 1 + random.IntN(2)*random.IntN(8) }
	first := positions()
	second := first
	from := random.IntN(12)
	until := from + 4 + random.IntN(8)
	staffing := fmt.Sprintf("positions: %d", first)
	if random.IntN(2) == 0 {
		second = positions()
		staffing = fmt.Sprintf(`shifts: [{from: "%02d:00", positions: %d}, {from: "%02d:00", positions: %d}]`,
			from, first, until, second)
	}
	for hour := range 24 {
		c.callsPerHour[hour] = erlangs * 3600 / c.talkS * profile[hour]
		c.positions[hour] = second
		if hour >= from && hour < until {
			c.positions[hour] = first
		}
	}
	text = strings.NewReplacer(
		"positions: 100", staffing,
		"240", fmt.Sprintf("%g, profile: %s", erlangs*3600/c.talkS, strings.ReplaceAll(fmt.Sprint(profile), " ", ", ")),
		"120s", fmt.Sprintf("%gs", c.talkS),
	).Replace([]string{pair, single, single}[random.IntN(3)])
	if random.IntN(3) == 0 {
		c.patienceS = float64(20 + 20*random.IntN(6))
		text += fmt.Sprintf("callers: {patience: {exponential: %gs}}\n", c.patienceS)
	}
	return c, text
}

func TestRandomNetworksGetTheirExactSizes(t *testing.T) {
	for seed := range *networks {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 911))
			centre, text := randomCentre(random)
			options := sizing.Options{
				Target:   []float64{0.01, 0.02, 0.05}[random.IntN(3)],
				Staffing: sizing.KeepPositions,
			}
			options.Seed = seed
			options.Length.Duration = []clock.Time{0, clock.Hour, 8 * clock.Hour, 30 * clock.Day}[random.IntN(4)]
			net, _, err := network.Build(scenario.Parse("random.yaml", []byte(text)))
			if err != nil {
				t.Fatal(err)
			}
			defer func() {
				if t.Failed() {
					t.Logf("target %v, length %v:%s", options.Target, options.Length.Duration, text)
				}
			}()
			checkAgainstChain(t, &centre, size(t, net, options))
		})
	}
}

func checkAgainstChain(t *testing.T, centre *callCentre, r *sizing.Result) {
	t.Helper()
	exact := centre.fewestTrunks(r.Target)
	for _, g := range r.TrunkGroups {
		if g.ID == "t2-t1" {
			continue
		}
		if g.Trunks > exact+1 {
			t.Errorf("%s gets %d trunks, and %d are enough: %s", g.ID, g.Trunks, exact, g.Why())
		}
		if blocking := centre.worstHour(g.Trunks); blocking > 1.1*r.Target {
			t.Errorf("%s is confirmed on %d trunks, which block %v", g.ID, g.Trunks, blocking)
		}
		// The formula takes an hour's load to be steady, which overstates a single peak hour a little.
		if blocking := centre.worstHour(g.FewestPossible - 1); g.FewestPossible > 2 && blocking < 0.85*r.Target {
			t.Errorf("%d trunks are ruled out for %s, though they block only %v", g.FewestPossible-1, g.ID, blocking)
		}
	}
	// A run of the sized network must not fail what the sizing passed.
	net, _, err := network.Build(r.Sized, &scenario.Problems{})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := traffic.NewPlan(net, traffic.Length{Calls: 30_000})
	if err != nil {
		t.Fatal(err)
	}
	run, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: r.Seed + 1000})
	if err != nil {
		t.Fatal(err)
	}
	judge := tally.NewJudge(net, run.Plan, run.Tally, report.Confidence)
	judged := judge.Assess(tally.EndToEnd, r.Target)
	if judged.Verdict == tally.Fails && centre.worstHour(group(t, r, "m-t1").Trunks) < 0.9*r.Target {
		t.Errorf("a run fails the sized network: %+v", judged)
	}
}
