package tally

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func near(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want) }

// evenly has the same count in each of many batches.
func evenly(x, n float64) *Series {
	const batches = 100_000
	var s Series
	for range batches {
		s.Add(x/batches, n/batches)
	}
	return &s
}

func TestStudentTMatchesItsTable(t *testing.T) {
	for degrees, want := range map[float64]float64{1: 12.706, 2: 4.303, 10: 2.228, 30: 2.042, 1000: 1.962} {
		if got := StudentT(0.95, degrees); !near(got, want, 3e-4) {
			t.Errorf("%v degrees: %v, want %v", degrees, got, want)
		}
	}
}

func TestIndependentCallsGetClopperAndPearsonsInterval(t *testing.T) {
	for _, c := range []struct{ x, n, low, high float64 }{
		{5, 20, 0.08657, 0.49105},
		{1, 10, 0.002529, 0.44502},
		{0, 100, 0, 0.036217},
		{10, 10, 0.69150, 1},
		{5e5, 1e6, 0.49902, 0.50098},
	} {
		if got := evenly(c.x, c.n).Share(Doubt{Confidence: 0.95, RunLength: 1}); !near(got.Low, c.low, 1e-3) ||
			!near(got.High, c.high, 1e-3) {
			t.Errorf("%v of %v: %+v, want %v to %v", c.x, c.n, got, c.low, c.high)
		}
	}
}

func TestNoneBlockedHasABoundThatRunsAndReuseRaise(t *testing.T) {
	none := evenly(0, 1e6)
	for want, doubt := range map[float64]Doubt{
		3.689e-6:     {0.95, 1, 0},
		5 * 3.689e-6: {0.95, 5, 0},
		4 * 3.689e-6: {0.95, 2, 1},
	} {
		if got := none.Share(doubt); got.Low != 0 || !near(got.High, want, 1e-3) {
			t.Errorf("%+v: %+v, want up to %v", doubt, got, want)
		}
	}
	if got := new(Series).Share(Doubt{0.95, 2, 0}); got != (Interval{High: 1}) {
		t.Errorf("with no calls: %+v", got)
	}
}

func TestTheIntervalLearnsOfRunsThatItWasNotToldOf(t *testing.T) {
	const share, run = 0.01, 12
	random := rand.New(rand.NewPCG(1, 2))
	covered := 0
	for range 400 {
		var s Series
		for range 32 {
			blocked := 0.0
			for range 1000 {
				blocked += run * float64(one(random.Float64() < share/run))
			}
			s.Add(blocked, 1000)
		}
		if got := s.Share(Doubt{Confidence: 0.95, RunLength: 2}); got.Low <= share && share <= got.High {
			covered++
		}
	}
	if covered < 370 {
		t.Errorf("covered %d of 400", covered)
	}
}

func TestAMeanGetsStudentsIntervalOnItsBatches(t *testing.T) {
	var s Series
	for _, x := range []float64{2, 4, 6, 8, 10} {
		s.Add(10*x, 10)
	}
	if got := s.Mean(Doubt{Confidence: 0.95}); got.Estimate != 6 || !near(got.High-6, 2.776*math.Sqrt2, 1e-3) {
		t.Errorf("%+v", got)
	}
}

func TestAGradeNeedsTheBusyHourToo(t *testing.T) {
	for _, c := range []struct {
		all, busy *Series
		log       bool
		want      Verdict
	}{
		{evenly(10, 1e5), nil, false, Meets},
		{evenly(100, 1e5), nil, false, Undecided},
		{evenly(200, 1e5), nil, false, Fails},
		{evenly(40, 1e5), evenly(40, 1e4), false, Fails},
		{evenly(10, 1e5), evenly(1, 2000), false, Undecided},
		{evenly(10, 1e5), evenly(1, 2000), true, Meets},
		{evenly(10, 1e5), evenly(3, 2000), true, Undecided},
		{evenly(0, 1000), evenly(0, 100), true, Undecided},
	} {
		judge := Judge{net: &network.Network{}, Doubt: Doubt{0.95, 2, 0}, shape: &traffic.Shape{Replays: c.log}}
		judge.tally = &Tally{Groups: make([]Group, 1)}
		judge.day = &day{}
		if got := judge.GradeOf(c.all, c.busy, 0.001); got != c.want {
			t.Errorf("%+v with %+v, log %v: %s, want %s", c.all, c.busy, c.log, got, c.want)
		}
	}
}

func TestAQuantileIsNeverLowAndAtMostOneSixtyFourthHigh(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		spans := rapid.SliceOfN(rapid.Int64Range(0, int64(clock.Day)), 1, 200).Draw(t, "spans")
		var halves [2]Histogram
		for i, span := range spans {
			halves[i%2].add(clock.Time(span))
		}
		halves[0].merge(&halves[1])
		slices.Sort(spans)
		rank := rapid.IntRange(1, len(spans)).Draw(t, "rank")
		got := int64(halves[0].Quantile(float64(rank) / float64(len(spans))))
		want := spans[rank-1]
		if got < want || got > want+want/64 {
			t.Fatalf("got %d, want %d", got, want)
		}
	})
}

func TestOneHuntGivesTheBlockingOfEveryGroupSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var hunt lowestHunt
		var halves [2]Curve
		var calls [][2]clock.Time
		for i, now := 0, clock.Time(-20); i < 80; i++ {
			now += clock.Time(rapid.IntRange(0, 2).Draw(t, "gap"))
			calls = append(calls, [2]clock.Time{now, now + clock.Time(rapid.IntRange(0, 20).Draw(t, "hold"))})
			halves[i/40].add(hunt.take(now, calls[i][1]), 0, 0)
			if i%10 == 9 {
				halves[i/40].close()
			}
		}
		halves[0].merge(&halves[1])
		for trunks := range 30 {
			var want Series
			var busy []clock.Time
			for batch := range slices.Chunk(calls, 10) {
				blocked := 0.0
				for _, call := range batch {
					busy = slices.DeleteFunc(busy, func(until clock.Time) bool { return until <= call[0] })
					if len(busy) < trunks {
						busy = append(busy, call[1])
					} else {
						blocked++
					}
				}
				want.Add(blocked, 10)
			}
			if got := *halves[0].At(trunks); got != want {
				t.Fatalf("%d trunks: %+v, want %+v", trunks, got, want)
			}
		}
	})
}
