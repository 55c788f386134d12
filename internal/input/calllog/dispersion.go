package calllog

import (
	"math"
	"time"
)

// Dispersion says how much counts vary from one interval to the next, against Poisson traffic.
type Dispersion struct {
	// Ratio is 1 for Poisson traffic, more if calls come in groups, and less for averages or forecasts.
	Ratio float64
	// StandardError is that of Poisson traffic. It is infinite if the log has only one day.
	StandardError float64
}

// IsBunched reports whether the counts vary too much for chance.
func (d Dispersion) IsBunched() bool { return d.Ratio > max(1.1, 1+3*d.StandardError) }

// IsSmooth reports whether the counts vary much less than real ones would.
func (d Dispersion) IsSmooth() bool { return d.Ratio < 0.5 }

// SlotOf is the number of a call's interval within its local day, for intervals of the given length.
func (l *Log) SlotOf(day *Day, call Call, length time.Duration) int {
	return int((time.Duration(call.Hour)*time.Hour + (call.Start-day.Start)%time.Hour) / length)
}

// Dispersion compares each interval of counts with the next. However busy a day is, Poisson traffic splits the calls
// of two neighbouring intervals between them as a coin would, with the same odds on every day. So neither the daily
// profile nor a busy day adds to the ratio.
func (l *Log) Dispersion() Dispersion {
	slots := int(day / l.Interval)
	totals := make([]float64, slots)
	var days [][]float64
	for i := range l.Days {
		if !l.Days[i].Whole {
			continue
		}
		counts := make([]float64, slots)
		for _, row := range l.Days[i].Calls {
			slot := l.SlotOf(&l.Days[i], row, l.Interval)
			counts[slot] += float64(row.Count)
			totals[slot] += float64(row.Count)
		}
		days = append(days, counts)
	}
	var scatter, expected, squares float64
	for _, counts := range days {
		for slot := 1; slot < slots; slot++ {
			pair := counts[slot-1] + counts[slot]
			all := totals[slot-1] + totals[slot]
			if all <= 1 {
				continue
			}
			odds := totals[slot] / all
			// The variance is hypergeometric, because the odds were estimated from the same counts.
			variance := pair * odds * (1 - odds) * (all - pair) / (all - 1)
			// One storm is kept in its own interval, and must not pass for a habit of all the others.
			const mostDeviations = 5
			miss := counts[slot] - pair*odds
			scatter += min(miss*miss, mostDeviations*mostDeviations*variance+1)
			expected += variance
			squares += variance * variance
		}
	}
	if expected == 0 {
		return Dispersion{0, math.Inf(1)}
	}
	// Independent pairs would give a factor of 2. Neighbours share an interval, and the days share the odds.
	factor := 3 * float64(len(days)) / float64(len(days)-1)
	return Dispersion{scatter / expected, math.Sqrt(factor*squares+expected/2) / expected}
}

// CountsCaveat states what a result from counts rests on.
const CountsCaveat = "Counts cannot show bursts within an interval, the spread of call lengths, redials, or calls " +
	"that were blocked before they were counted; a log of single calls shows the first three."

// IncidentSpread is the time over which the callers to one incident dial. Counts cannot show it, so it is assumed.
const IncidentSpread = 5 * time.Minute
