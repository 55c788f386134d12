package calllog

import (
	"fmt"
	"slices"
)

// settleCounters turns running totals into the counts of their intervals. Counts that look like running totals are
// refused until the user has said which they are.
func (r *reading) settleCounters() error {
	if r.options.CountIs == countIsInterval {
		return nil
	}
	sources := r.rowsBySource()
	if r.options.CountIs == countIsCumulative {
		r.subtractCounters(sources)
		return r.checkEnoughRows()
	}
	for _, rows := range sources {
		if !r.looksCumulative(rows) {
			continue
		}
		var asWritten, asRunning float64
		for n, i := range rows {
			asWritten += r.intervals[i].calls
			asRunning += r.intervals[i].calls
			if n > 0 && r.intervals[rows[n-1]].calls <= r.intervals[i].calls {
				asRunning -= r.intervals[rows[n-1]].calls
			}
		}
		problem := fmt.Sprintf("the counts from %s on rise all day, as running totals do: they are %.0f calls if each "+
			"is of its own interval, and %.0f if they accumulate", r.place(rows[0]), asWritten, asRunning)
		return &OptionError{r.log.Path, problem, "count_is", "interval or cumulative"}
	}
	return nil
}

// stepsWithinDays lists how a figure changes from each row to the next of the same day.
func (r *reading) stepsWithinDays(rows []int, figure func(interval) float64) series {
	var steps series
	for n := 1; n < len(rows); n++ {
		if r.dateOf(rows[n-1]) == r.dateOf(rows[n]) {
			steps = append(steps, figure(r.intervals[rows[n]])-figure(r.intervals[rows[n-1]]))
		}
	}
	return steps
}

// hardlyFalls allows for a counter that is reset once a day at any hour.
func (s series) hardlyFalls() bool {
	const mostFalls = 0.05
	return s.share(s, func(step, _ float64) bool { return step < 0 }) <= mostFalls
}

// looksCumulative needs a count that keeps rising by uneven steps. Real counts fall about as often as they rise.
func (r *reading) looksCumulative(rows []int) bool {
	const fewestSteps, fewestSizes = 20, 4
	steps := r.stepsWithinDays(rows, func(row interval) float64 { return row.calls })
	rising := steps.share(steps, func(step, _ float64) bool { return step > 0 })
	sizes := slices.Compact(slices.Sorted(slices.Values(steps)))
	return len(steps) >= fewestSteps && steps.hardlyFalls() && rising > 0.5 && len(sizes) >= fewestSizes
}

// subtractCounters takes each reading from the next. A count that falls has been reset. A reading with none just
// before it covers an unknown time, and is left out, unless it opens the day of a counter that is reset.
func (r *reading) subtractCounters(sources [][]int) {
	readings := slices.Clone(r.intervals)
	unknown := make([]bool, len(r.calls))
	for _, rows := range sources {
		overflowRuns := r.stepsWithinDays(rows, func(row interval) float64 { return row.overflow }).hardlyFalls()
		secondsRun := r.stepsWithinDays(rows, func(row interval) float64 { return row.seconds }).hardlyFalls()
		isReset := !slices.IsSortedFunc(rows, func(a, b int) int { return int(readings[a].calls - readings[b].calls) })
		for n, i := range rows {
			follows := n > 0 && r.calls[i].Start-r.calls[rows[n-1]].Start <= r.log.Interval
			if !follows {
				opensDay := r.log.clock.wallAt(int64(r.calls[i].Start))%day == 0
				unknown[i] = !opensDay || !isReset && len(rows) > int(day/r.log.Interval)
				continue
			}
			before := readings[rows[n-1]]
			now := readings[i]
			if now.calls < before.calls {
				continue
			}
			own := &r.intervals[i]
			own.calls -= before.calls
			if overflowRuns {
				own.overflow -= before.overflow
			}
			own.overflow = min(max(0, own.overflow), own.calls)
			own.timed = min(max(0, now.timed-before.timed), own.calls)
			if secondsRun {
				own.seconds = max(0, now.seconds-before.seconds)
			} else if !r.at.summed && now.timed > 0 {
				own.seconds *= own.timed / now.timed
			}
			r.calls[i].Count = float32(own.calls)
		}
	}
	r.retain(func(i int) bool {
		if unknown[i] {
			r.holes = append(r.holes, int64(r.calls[i].Start))
			r.leaveOut(&r.log.LeftOut, "a running total with no reading before it", i, fmt.Sprint(readings[i].calls))
		}
		return !unknown[i]
	})
}
