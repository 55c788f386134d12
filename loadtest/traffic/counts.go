package traffic

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
)

// drawCounted draws a time and a length for each call of a table of counts. Each interval keeps its number of calls. If
// varyNumber is set, that number is instead the mean of a Poisson draw. The result is in order of time.
func drawCounted(counts *network.Counts, listed []network.LoggedCall, key draw.Key, varyNumber bool,
) []network.LoggedCall {
	calls := make([]network.LoggedCall, 0, len(listed))
	for first, next := 0, 0; first < len(listed); first = next {
		var usage clock.Time
		for next < len(listed) && listed[next].At == listed[first].At {
			usage += listed[next].Talk
			next++
		}
		interval := countedInterval{
			Counts: counts, key: key.Nth(uint64(first)), start: listed[first].At, calls: next - first,
			meanTalk: float64(usage) / float64(next-first),
		}
		if varyNumber {
			interval.calls = poissonNumber(interval.key.For(draw.Calls), float64(interval.calls))
		}
		calls = interval.appendCalls(calls, counts.KeepUsage && !varyNumber)
	}
	return calls
}

type countedInterval struct {
	*network.Counts
	key      draw.Key
	start    clock.Time
	calls    int
	meanTalk float64
}

// appendCalls places incidents at random in the interval, and each one's callers within Spread of it. With
// one caller to an incident, that is Poisson traffic whose count is known.
func (c countedInterval) appendCalls(calls []network.LoggedCall, keepUsage bool) []network.LoggedCall {
	length := func(i int) float64 { return c.key.For(draw.Talk).Nth(uint64(i)).Exponential() }
	scale := c.meanTalk
	if keepUsage {
		sum := 0.0
		for i := range c.calls {
			sum += length(i)
		}
		scale *= float64(c.calls) / sum
	}
	first := len(calls)
	var incident float64
	for i := range c.calls {
		key := c.key.For(draw.Arrivals).Nth(uint64(i))
		if i == 0 || !key.Chance(draw.Bursts, c.Joining) {
			incident = key.Uniform() * float64(c.Interval)
		}
		// A caller who would fall past the interval's end dials at its start, so that its count is kept.
		offset := clock.Time(incident+key.For(draw.Arrivals).Uniform()*float64(c.Spread)) % c.Interval
		calls = append(calls, network.LoggedCall{At: c.start + offset, Talk: clock.Time(scale * length(i))})
	}
	sortByTime(calls[first:])
	return calls
}

// poissonNumber draws a Poisson number, by counting the arrivals of a process of rate one in a time equal to the mean.
func poissonNumber(key draw.Key, mean float64) int {
	for number := 0; ; number++ {
		mean -= key.Nth(uint64(number)).Exponential()
		if mean < 0 {
			return number
		}
	}
}
