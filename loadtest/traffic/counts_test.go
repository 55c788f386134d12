package traffic

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
)

func listCounts(interval clock.Time, numbers []int) (listed []network.LoggedCall) {
	for i, number := range numbers {
		call := network.LoggedCall{At: clock.Time(i) * interval, Talk: clock.Time(60+i) * clock.Second}
		listed = append(listed, slices.Repeat([]network.LoggedCall{call}, number)...)
	}
	return listed
}

func TestEachIntervalKeepsItsCallsAndUsage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := &network.Counts{
			Interval: rapid.SampledFrom([]clock.Time{clock.Minute, 15 * clock.Minute, clock.Hour}).Draw(t, "interval"),
			Joining:  rapid.Float64Range(0, 0.9).Draw(t, "joining"), Spread: 5 * clock.Minute, KeepUsage: true,
		}
		numbers := rapid.SliceOfN(rapid.IntRange(0, 50), 1, 10).Draw(t, "counts")
		calls := drawCounted(counts, listCounts(counts.Interval, numbers), draw.Seed(rapid.Uint64().Draw(t, "seed")),
			false)
		got := make([]int, len(numbers))
		usage := make([]float64, len(numbers))
		for _, call := range calls {
			got[call.At/counts.Interval]++
			usage[call.At/counts.Interval] += call.Talk.Seconds()
		}
		byTime := func(a, b network.LoggedCall) int { return cmp.Compare(a.At, b.At) }
		if !slices.Equal(got, numbers) || !slices.IsSortedFunc(calls, byTime) {
			t.Fatalf("got %v calls: %v", got, calls)
		}
		for i, number := range numbers {
			if math.Abs(usage[i]-float64(number*(60+i))) > 0.001 {
				t.Fatalf("interval %d has %v s for %d calls", i, usage[i], number)
			}
		}
	})
}

func TestCountsThatAreRatesVaryAsPoissonCountsDo(t *testing.T) {
	const mean, draws = 20, 4000
	counts := &network.Counts{Interval: clock.Hour}
	listed := listCounts(clock.Hour, []int{mean})
	var sum, squares float64
	for seed := range uint64(draws) {
		off := float64(len(drawCounted(counts, listed, draw.Seed(seed), true)) - mean)
		sum += off
		squares += off * off
	}
	if math.Abs(sum/draws) > 0.3 || math.Abs(squares/draws-mean) > 2 {
		t.Errorf("the mean is off by %v, and the variance is %v", sum/draws, squares/draws)
	}
}
