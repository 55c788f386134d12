package sizing

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

const (
	slotLength   = 5 * clock.Minute
	slotsPerHour = int(clock.Hour / slotLength)
	// callSlot is the step in which the busy hour of single calls is searched for, as the traffic command does.
	callSlot = 15 * clock.Minute
)

// fineLoad is an average day in steps finer than an hour. Each hour's slots add up to its erlangs.
type fineLoad [24 * slotsPerHour]float64

func fineLoadOf(source *network.Source, load *traffic.Load) (fine fineLoad) {
	step := callSlot
	switch {
	case source.Log == nil && source.Days == nil:
		for slot := range fine {
			fine[slot] = load.Erlangs[slot/slotsPerHour] / float64(slotsPerHour)
		}
		return fine
	case source.Counts != nil:
		step = max(slotLength, source.Counts.Interval)
	}
	slots := int(step / slotLength)
	source.EachLogged(func(call network.LoggedCall, hour int, weight float64) {
		first := hour*slotsPerHour + int(call.At%clock.Hour/step*step/slotLength)
		for slot := first; slot < first+slots; slot++ {
			fine[slot%len(fine)] += weight * call.Talk.Hours() / float64(slots)
		}
	})
	return fine
}

func (f *fineLoad) add(more *fineLoad, factor float64) {
	for slot := range f {
		f[slot] += factor * more[slot]
	}
}

// peakFactor is the traffic of the flows' busiest 60 minutes over that of their busiest clock hour. It is above 1
// where a log's peak lies across two clock hours. A smaller gain than 5% is mostly chance, and is ignored.
func peakFactor(flows []*flow) float64 {
	var day fineLoad
	for _, f := range flows {
		day.add(&f.fine, 1)
	}
	var anyHour, clockHour float64
	for first := range day {
		sum := 0.0
		for slot := first; slot < first+slotsPerHour; slot++ {
			sum += day[slot%len(day)]
		}
		anyHour = max(anyHour, sum)
		if first%slotsPerHour == 0 {
			clockHour = max(clockHour, sum)
		}
	}
	if anyHour <= 1.05*clockHour {
		return 1
	}
	return anyHour / clockHour
}

// peakTrunks is what Erlang B gives a route's busiest 60 minutes, or zero if those are a clock hour.
func (r *route) peakTrunks(target float64) int {
	factor := peakFactor(r.flows)
	if factor == 1 || r.takesOnlyOverflow() {
		return 0
	}
	return tableTrunks(factor*r.heaviest.peak(), target)
}
