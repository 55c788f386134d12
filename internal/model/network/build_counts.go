package network

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/clock"
)

// Counts says how to turn the counts of a log into calls. In a source that has Counts, each call is listed at the start
// of its interval with the interval's mean length, and each run draws its real time and length.
type Counts struct {
	Interval clock.Time
	// WholeDays is the number of days that resampling has to draw from.
	WholeDays int
	// Joining is the chance that a call reports the same incident as the call before it.
	Joining float64
	// Spread is the time over which the callers to one incident dial.
	Spread clock.Time
	// AreRates is set for counts that are too even to be real ones, such as averages. Resampling draws around them.
	AreRates bool
	// KeepUsage is set if each interval's mean length was measured, so that its calls must add up to it.
	KeepUsage bool
}

// maxCountedCalls limits the memory that counts take to what the longest log of single calls would take.
const maxCountedCalls = 20_000_000

// countsOf returns nil for a log of single calls.
func countsOf(log *calllog.Log) (*Counts, error) {
	if !log.Counted {
		return nil, nil
	}
	var calls float64
	for _, row := range log.Calls {
		calls += float64(row.Count)
	}
	if calls > maxCountedCalls {
		return nil, fmt.Errorf("%s counts %.0f calls, and the limit is %d; keep fewer days with from and to",
			log.Path, calls, maxCountedCalls)
	}
	dispersion := log.Dispersion()
	busy := slices.DeleteFunc(slices.Clone(log.Calls), func(row calllog.Call) bool { return row.Count == 0 })
	counts := &Counts{
		Interval: clock.FromDuration(log.Interval),
		Spread:   clock.FromDuration(calllog.IncidentSpread),
		AreRates: dispersion.IsSmooth(),
		KeepUsage: slices.ContainsFunc(busy, func(row calllog.Call) bool {
			return (row.Duration - busy[0].Duration).Abs() > time.Second
		}),
	}
	for _, day := range log.Days {
		if day.Whole {
			counts.WholeDays++
		}
	}
	if dispersion.IsBunched() {
		// Incidents whose callers are geometric in number give counts a dispersion of (1+q)/(1-q).
		counts.Joining = (dispersion.Ratio - 1) / (dispersion.Ratio + 1)
	}
	return counts, nil
}

// callLister lists a log's rows as single calls.
type callLister struct {
	// talk stands in for the lengths of a log that has none, and is zero otherwise.
	talk clock.Time
	// summedDays is the number of days over which each count was summed.
	summedDays float64
	// owed carries the fraction of a call that rounding has left over from row to row.
	owed float64
}

func newCallLister(log *calllog.Log, talk clock.Time) *callLister {
	lister := &callLister{summedDays: 1}
	if !log.HasDurations() {
		lister.talk = talk
	}
	if log.Undated {
		lister.summedDays = slices.MaxFunc(log.Hours, func(a, b calllog.Hour) int {
			return int(a.Covered - b.Covered)
		}).Covered
	}
	return lister
}

func (l *callLister) appendRow(calls []LoggedCall, row calllog.Call, at clock.Time) []LoggedCall {
	call := LoggedCall{at, clock.FromDuration(row.Duration) + l.talk}
	l.owed += float64(row.Count) / l.summedDays
	for ; math.Round(l.owed) >= 1; l.owed-- {
		calls = append(calls, call)
	}
	return calls
}

// averageDay gives the Poisson rates and the mean length of counts that are one day with no date.
func (l *callLister) averageDay(log *calllog.Log) (perHour [24]float64, talk clock.Time) {
	var calls, seconds float64
	for _, row := range log.Calls {
		calls += float64(row.Count)
		seconds += float64(row.Count) * row.Duration.Seconds()
	}
	for _, row := range log.Calls {
		rate := float64(row.Count) / l.summedDays
		if seconds > 0 {
			// The rate is scaled by the hour's mean call length, so that each hour keeps its erlangs.
			rate *= row.Duration.Seconds() * calls / seconds
		}
		perHour[row.Hour] += rate
	}
	return perHour, clock.FromSeconds(seconds / max(calls, 1))
}
