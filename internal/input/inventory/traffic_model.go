package inventory

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/mathext"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// trafficModel is how the scenario offers the measured traffic.
type trafficModel uint8

const (
	// averageDay is Poisson traffic with the mean of each clock hour.
	averageDay trafficModel = iota
	// measuredDays draws the usage's own days, and so keeps the bad ones.
	measuredDays
	// busyHourOnly is for a report that has only each group's busy hour, which then lasts all day.
	busyHourOnly
)

// chooseTrafficModel keeps the measured days unless they differ no more than Poisson traffic does. In that case their
// differences are chance, and the average day is the better estimate of the days to come.
func (n *Network) chooseTrafficModel() error {
	const unseen = "Counts cannot show bursts within an interval, such as many callers reporting one crash; a " +
		"PSAP's own log can."
	days := 0
	for _, day := range n.usage.Log.Days {
		if day.Whole {
			days++
		}
	}
	switch {
	case n.model == busyHourOnly:
		n.assume("The usage has only busy hours. Each is taken to last all day, and all to fall together.")
	case days < 2:
		n.assume("The usage has fewer than two whole days, so it cannot show how much a bad day differs.")
	case n.daysDiffer():
		n.model = measuredDays
		n.assume("The %s differ by more than chance, so they are drawn one by one, bad days included.",
			textfmt.Plural(days, "measured day"))
	default:
		n.assume("The %s differ no more than random calls do, so the traffic is their average day.",
			textfmt.Plural(days, "measured day"))
	}
	n.assume("Offered traffic is recovered from carried, and a call that overflows is counted once. Usage already " +
		"includes set-up and ringing, so none is added.")
	if !n.countsOverflow {
		n.warn("The usage has no overflow column, so calls that every route refused are missing from the traffic.")
	}
	n.assume("%s", unseen)
	return n.checkVolume()
}

// checkVolume bounds the memory that the measured days take, since each of their calls is listed.
func (n *Network) checkVolume() error {
	const mostCalls = 20_000_000
	calls := 0.0
	for _, g := range n.groups {
		for _, interval := range g.intervals() {
			if g.firstOffered > 0 {
				calls += interval.Attempts
			}
		}
	}
	if n.model == measuredDays && calls > mostCalls {
		return fmt.Errorf("%s: the switches have %.0f calls, and the limit is %s; keep fewer days with --from and --to",
			n.usage.Log.Path, calls, textfmt.Count(mostCalls))
	}
	return nil
}

// daysDiffer tests each switch, and all of them together, for more spread between days than Poisson traffic has: in
// the attempts or the usage of the same hour, and in the attempts of the whole day.
func (n *Network) daysDiffer() bool {
	var allHours, allDays dispersion
	for _, origin := range n.withRole(switchRole) {
		usage := origin.outgoing[0].usage
		if usage == nil || usage.MeanHold() == 0 {
			continue
		}
		attempts := n.countsByHour(usage, func(interval calllog.UsageInterval) float64 { return interval.Attempts })
		// With exponential holding times, usage varies as much as a count of half as many calls.
		halfCalls := n.countsByHour(usage, func(interval calllog.UsageInterval) float64 {
			return interval.Carried * n.usage.Interval.Seconds() / usage.MeanHold() / 2
		})
		var hours, days, held dispersion
		totals := make([]float64, len(attempts[0]))
		for hour := range attempts {
			hours.add(attempts[hour])
			held.add(halfCalls[hour])
			for day, count := range attempts[hour] {
				totals[day] += count
			}
		}
		days.add(totals)
		if n.usage.Log.CallsEstimated {
			// Counts that were worked out from usage vary as usage does, which is tested by itself.
			hours = dispersion{}
			days = dispersion{statistic: days.statistic / 2, freedom: days.freedom}
		}
		if hours.isSignificant() || days.isSignificant() || held.isSignificant() {
			return true
		}
		allHours.merge(hours)
		allDays.merge(days)
	}
	return allHours.isSignificant() || allDays.isSignificant()
}

// countsByHour sums a figure for each clock hour of each whole day.
func (n *Network) countsByHour(usage *calllog.GroupUsage, figure func(calllog.UsageInterval) float64) [24][]float64 {
	dayOf := map[string]int{}
	for _, day := range n.usage.Log.Days {
		if day.Whole {
			dayOf[n.usage.Log.Time(day.Start).Format(time.DateOnly)] = len(dayOf)
		}
	}
	var counts [24][]float64
	for hour := range counts {
		counts[hour] = make([]float64, len(dayOf))
	}
	for _, interval := range usage.Intervals {
		if day, isWhole := dayOf[n.usage.Log.Time(interval.Start).Format(time.DateOnly)]; isWhole {
			counts[interval.Hour][day] += figure(interval)
		}
	}
	return counts
}

// dispersion is Fisher's test of counts against the Poisson distribution: a chi-squared statistic.
type dispersion struct {
	statistic, freedom float64
	// hasOutlier is set if one count is too large to be chance, which the sum over many counts could hide.
	hasOutlier bool
}

// add takes counts that should all have one mean.
func (d *dispersion) add(counts []float64) {
	// A month of a few switches has thousands of counts, of which chance puts one four deviations high.
	const outlierDeviations = 5
	mean := sum(counts) / float64(len(counts))
	if mean == 0 {
		return
	}
	d.freedom += float64(len(counts) - 1)
	for _, count := range counts {
		d.statistic += (count - mean) * (count - mean) / mean
		// Twice the square root of a Poisson count has a standard deviation of about 1.
		d.hasOutlier = d.hasOutlier || 2*(math.Sqrt(count)-math.Sqrt(mean)) > outlierDeviations
	}
}

func (d *dispersion) merge(other dispersion) {
	d.statistic += other.statistic
	d.freedom += other.freedom
}

// isSignificant needs a spread that Poisson counts show less than once in a thousand times, and that is large enough to
// bear on trunks.
func (d *dispersion) isSignificant() bool {
	const chance, leastRatio = 0.001, 1.2
	return d.hasOutlier ||
		d.statistic > leastRatio*d.freedom && mathext.GammaIncRegComp(d.freedom/2, d.statistic/2) < chance
}
