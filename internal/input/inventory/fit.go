package inventory

import (
	"fmt"
	"math"
	"time"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// Simulated is what a run of today's network made of one group.
type Simulated struct {
	// Days is the length of the run.
	Days float64
	// Erlangs is the traffic carried in each clock hour.
	Erlangs [24]float64
	// OverflowShare is the part of its attempts that found no trunk.
	OverflowShare float64
}

// GroupFit sets a group's measured usage and overflow beside the twin's.
type GroupFit struct {
	ID     string `json:"id"`
	From   string `json:"from"`
	To     string `json:"to"`
	Trunks int    `json:"trunks"`
	// BusyHour is the measured one. It is empty for an idle group, and for usage that has no hours.
	BusyHour string `json:"busy_hour,omitempty"`
	// Measured is nil for a group that the usage lacks.
	Measured  *Figures `json:"measured"`
	Simulated Figures  `json:"simulated"`
	// Misfit says how the two differ, and is empty if they agree or there is nothing to compare.
	Misfit string `json:"misfit,omitempty"`
}

// Figures are a group's carried traffic and its overflow.
type Figures struct {
	BusyHourErlangs float64 `json:"busy_hour_erlangs"`
	MeanErlangs     float64 `json:"mean_erlangs"`
	// Overflow is in calls over the time that was measured. It is nil if the usage does not count it.
	Overflow *float64 `json:"overflow"`
}

// compare allows for the chance in both the measurement and the run.
func (n *Network) compare(g *group, run Simulated) GroupFit {
	hour := g.busyHour()
	fit := GroupFit{ID: g.id, From: g.from.id, To: g.to.id, Trunks: g.trunks}
	fit.Simulated.MeanErlangs = rounded(sum(run.Erlangs[:]) / float64(len(run.Erlangs)))
	fit.Simulated.BusyHourErlangs = rounded(run.Erlangs[hour])
	if g.mean.Offered > 0 && n.model != busyHourOnly {
		fit.BusyHour = fmt.Sprintf("%02d:00", hour)
	} else {
		for _, erlangs := range run.Erlangs {
			fit.Simulated.BusyHourErlangs = max(fit.Simulated.BusyHourErlangs, rounded(erlangs))
		}
	}
	if !g.isMeasured() {
		return fit
	}
	fit.Measured = &Figures{BusyHourErlangs: rounded(g.day[hour].Carried), MeanErlangs: rounded(g.mean.Carried)}
	var attempts, overflow, hours, busyHours float64
	for _, interval := range g.intervals() {
		attempts += interval.Attempts
		overflow += interval.Overflow
		hours += n.usage.Interval.Hours()
		if int(interval.Hour) == hour || n.model == busyHourOnly {
			busyHours += n.usage.Interval.Hours()
		}
	}
	if n.countsOverflow {
		fit.Measured.Overflow = new(rounded(overflow))
		fit.Simulated.Overflow = new(rounded(run.OverflowShare * attempts))
	}
	hold := g.meanHold() / time.Hour.Seconds()
	fit.Misfit = fit.misfit(hold, inSeries(hours, 24*run.Days), inSeries(busyHours, run.Days))
	return fit
}

// inSeries is the length of one measurement that has as much chance in it as the difference between two has.
func inSeries(measured, simulated float64) float64 { return 1 / (1/measured + 1/simulated) }

// misfit takes the mean holding time and the lengths of the comparison, all in hours.
func (f GroupFit) misfit(hold, hours, busyHours float64) string {
	measured := f.Measured
	simulated := f.Simulated
	switch {
	case erlangsDiffer(measured.BusyHourErlangs, simulated.BusyHourErlangs, busyHours/hold):
		return fmt.Sprintf("it carries %.2f erlangs in its busy hour, and the twin %.2f", measured.BusyHourErlangs,
			simulated.BusyHourErlangs)
	case erlangsDiffer(measured.MeanErlangs, simulated.MeanErlangs, hours/hold):
		return fmt.Sprintf("it carries %.2f erlangs on average, and the twin %.2f", measured.MeanErlangs,
			simulated.MeanErlangs)
	case measured.Overflow != nil && overflowDiffers(*measured.Overflow, *simulated.Overflow):
		return fmt.Sprintf("%s overflowed, and in the twin %.0f", textfmt.Plural(int(*measured.Overflow), "call"),
			*simulated.Overflow)
	}
	return ""
}

// deviations is how far apart two figures must be for chance to be ruled out. It is high because every group is
// tested, in the hour that happened to be its busiest.
const deviations = 4

// erlangsDiffer needs a difference that matters and that chance does not explain. The measurement lasted for the given
// number of holding times.
func erlangsDiffer(measured, simulated, holds float64) bool {
	const leastShare, leastErlangs = 0.1, 0.25
	larger := max(measured, simulated)
	chance := deviations * math.Sqrt(2*larger/max(holds, 1))
	return math.Abs(measured-simulated) > max(leastShare*larger, leastErlangs, chance)
}

// overflowDiffers needs a factor of two, and allows for calls overflowing in runs.
func overflowDiffers(measured, simulated float64) bool {
	const callsInARun = 2
	larger := max(measured, simulated)
	gap := math.Abs(measured - simulated)
	return gap > larger/2 && gap > deviations*math.Sqrt(callsInARun*(measured+simulated)/2)
}

func rounded(value float64) float64 { return math.Round(value*1e4) / 1e4 }
