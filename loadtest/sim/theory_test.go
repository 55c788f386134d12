package sim_test

import (
	"bytes"
	"encoding/json"
	"math"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func reference(t *testing.T, name string, amend ...func(*scenario.File)) *network.Network {
	t.Helper()
	file, problems := scenario.Load(testenv.Scenario(t, name))
	for _, change := range amend {
		change(file)
	}
	net, _, err := network.Build(file, problems)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func resultOf(t *testing.T, net *network.Network, length traffic.Length, options sim.Options) *report.Result {
	t.Helper()
	plan, err := traffic.NewPlan(net, length)
	if err != nil {
		t.Fatal(err)
	}
	run, err := sim.Simulate(t.Context(), net, plan, options)
	if err != nil {
		t.Fatal(err)
	}
	r := report.New(net, report.Simulator, run)
	if c := r.Calls; c.Offered != c.Answered+c.Blocked+c.Abandoned+c.Dropped {
		t.Fatalf("calls are unaccounted for: %+v", c)
	}
	return r
}

// exactAnswer is a figure at the top of a reference scenario, and where a result has it.
type exactAnswer struct {
	what  string
	exact float64
	of    func(*report.Result) tally.Interval
}

func endToEnd(exact float64) exactAnswer {
	return exactAnswer{"blocking", exact, func(r *report.Result) tally.Interval { return r.Blocking }}
}

var exactAnswers = map[string][]exactAnswer{
	"bench":       {endToEnd(0.0016881)},
	"tandem-down": {endToEnd(0.53796)},
	"overflow": {
		endToEnd(0.0012012),
		{"msc1-t1", 0.066097, func(r *report.Result) tally.Interval { return r.TrunkGroups[0].Blocking }},
		{"msc1-t2", 0.018173, func(r *report.Result) tally.Interval { return r.TrunkGroups[1].Blocking }},
	},
	"psap-queue": {
		endToEnd(0.038710),
		{"mean wait", 7.7487, func(r *report.Result) tally.Interval { return r.PSAPs[0].Wait }},
	},
}

// The exact value may lie a little outside a 95% interval, but hardly ever a whole width from the estimate.
func TestTheoryGivesWhatTheReferenceScenariosDo(t *testing.T) {
	for name, answers := range exactAnswers {
		r := resultOf(t, reference(t, name), traffic.Length{Calls: 600_000}, sim.Options{Seed: 1})
		for _, answer := range answers {
			got := answer.of(r)
			if width := got.High - got.Low; math.Abs(got.Estimate-answer.exact) > width || width > 0.4*answer.exact {
				t.Errorf("%s, %s: %+v, want %v", name, answer.what, got, answer.exact)
			}
		}
		if r.Passed() == (name == "tandem-down") {
			t.Errorf("%s: the expectations are %+v", name, r.Expectations)
		}
	}
}

func TestARealMonthGivesItsExactCounts(t *testing.T) {
	c := resultOf(t, reference(t, "seattle"), traffic.Length{}, sim.Options{Seed: 7}).Calls
	if c.Offered != 41_217 || c.Overflowed != 1_023 || c.Blocked != 74 {
		t.Errorf("%+v", c)
	}
}

func TestASectorWithNoRecordIsDefaultRoutedUntilItHasOne(t *testing.T) {
	const calls, city, york = 2000, 0, 1
	r := resultOf(t, reference(t, "default-routing"), traffic.Length{Calls: calls}, sim.Options{})
	if c := r.Calls; c.DefaultRouted != calls || c.NoRecord != calls || c.Phase1+c.Phase2 != 0 ||
		r.PSAPs[city].Answered != calls {
		t.Errorf("with no record: %+v, %+v", c, r.PSAPs)
	}
	r = resultOf(t, reference(t, "default-routing", func(f *scenario.File) { f.Sectors[0].Provisioned = nil }),
		traffic.Length{Calls: calls}, sim.Options{})
	if c := r.Calls; c.DefaultRouted+c.NoRecord != 0 || c.Phase1 != calls || r.PSAPs[york].Answered != calls {
		t.Errorf("with a record: %+v, %+v", c, r.PSAPs)
	}
}

func TestIntervalsCoverTheExactValueForNinetySeedsOfAHundred(t *testing.T) {
	for _, c := range []struct {
		name  string
		calls uint64
	}{{"overflow", 2_000}, {"overflow", 40_000}, {"psap-queue", 10_000}} {
		net := reference(t, c.name)
		answers := exactAnswers[c.name]
		covered := make([]int, len(answers))
		binomial := 0
		for seed := range uint64(100) {
			r := resultOf(t, net, traffic.Length{Calls: c.calls}, sim.Options{Seed: seed + 1})
			for i, answer := range answers {
				if got := answer.of(r); got.Low <= answer.exact && answer.exact <= got.High {
					covered[i]++
				}
			}
			if p := answers[0].exact; math.Abs(r.Blocking.Estimate-p) <= 1.96*math.Sqrt(p*(1-p)/float64(c.calls)) {
				binomial++
			}
		}
		t.Logf("%s, %d calls: covered %v; a binomial interval would cover %d", c.name, c.calls, covered, binomial)
		for i, answer := range answers {
			if covered[i] < 90 {
				t.Errorf("%s, %d calls: the interval covers %s for %d seeds", c.name, c.calls, answer.what, covered[i])
			}
		}
	}
}

func TestARunWithNoLengthStopsOnceItsVerdictsAreSettled(t *testing.T) {
	for trunks, want := range map[int]tally.Verdict{6: tally.Fails, 14: tally.Meets} {
		net := reference(t, "overflow", func(f *scenario.File) { f.TrunkGroups[1].Trunks = trunks })
		if r := resultOf(t, net, traffic.Length{}, sim.Options{Seed: 1}); !r.Length.Settled ||
			r.GradeOfService != want ||
			r.Calls.Offered > 1_600_000 {
			t.Errorf("%d trunks: %s after %d calls, %+v", trunks, r.GradeOfService, r.Calls.Offered, r.Length)
		}
	}
}

func TestTheSameSeedGivesTheSameBytesOnAnyNumberOfWorkers(t *testing.T) {
	net, _, err := network.Load(testenv.Root(t) + "/examples/ontario.yaml")
	if err != nil {
		t.Fatal(err)
	}
	bytesOf := func(length traffic.Length, seed uint64, workers int) []byte {
		data, err := json.Marshal(resultOf(t, net, length, sim.Options{Seed: seed, Workers: workers}))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	for _, length := range []traffic.Length{{Calls: 210_000}, {Duration: 3 * clock.Year}} {
		if !bytes.Equal(bytesOf(length, 5, 1), bytesOf(length, 5, 4)) {
			t.Errorf("%+v: one worker and four differ", length)
		}
	}
	short := traffic.Length{Calls: 1000}
	if bytes.Equal(bytes.Replace(bytesOf(short, 5, 1), []byte(`"seed":5`), []byte(`"seed":6`), 1),
		bytesOf(short, 6, 1)) {
		t.Error("two seeds give the same result")
	}
}
