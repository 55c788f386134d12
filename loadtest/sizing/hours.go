package sizing

import (
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// shortMemory is the longest that trunks or a queue may take to forget their past, for an hour to be judged by its
// own load and one hour's lead-in.
const shortMemory = 12 * clock.Minute

// bindingHours lists the hours in which a route may block the most. An hour is left out only if another has at least
// as many calls in every flow that matters, and no more positions at any PSAP where calls wait.
func (s *sizer) bindingHours(r *route) (hours []int) {
	if !s.byHour {
		return []int{0}
	}
	canCompare := !r.slow && !s.meetsClosedPSAP(r.flowsToSimulate)
	for hour := range 24 {
		if r.heaviest.talk.Calls[hour] == 0 && !r.takesOnlyOverflow() {
			continue
		}
		covered := false
		for other := 0; other < 24 && canCompare && !covered; other++ {
			// Of two hours that are alike, the earlier stands for both.
			covered = other != hour && s.isNoLighter(r, other, hour) && (other < hour || !s.isNoLighter(r, hour, other))
		}
		if !covered {
			hours = append(hours, hour)
		}
	}
	if hours == nil {
		return []int{r.heaviest.busyHour()}
	}
	return hours
}

// isNoLighter reports whether one hour is at least as hard on a route as another. An hour that follows a heavier one
// starts fuller, which is outweighed only if it is clearly the lighter itself.
func (s *sizer) isNoLighter(r *route, heavy, light int) bool {
	const clearlyLighter = 0.95
	for _, id := range r.crowded {
		if s.staffedAt(id, heavy) > s.staffedAt(id, light) {
			return false
		}
	}
	for _, f := range r.flowsToSimulate {
		for _, load := range []*[24]float64{&f.load.Calls, &f.load.Erlangs} {
			startsFuller := load[hourBefore(light)] > load[hourBefore(heavy)]
			if load[light] > load[heavy] || startsFuller && load[light] > clearlyLighter*load[heavy] {
				return false
			}
		}
	}
	return true
}

// isSlow reports whether a route's calls, or a queue that they join, take longer than shortMemory to clear.
func (s *sizer) isSlow(r *route) bool {
	if r.heaviest.holdSeconds(r.heaviest.busyHour()) > shortMemory.Seconds() {
		return true
	}
	return slices.ContainsFunc(r.crowded, func(id network.NodeID) bool {
		for hour := range 24 {
			if s.queueMemory(id, hour) > shortMemory.Seconds() {
				return true
			}
		}
		return false
	})
}

// queueMemory is the relaxation time of an M/M/c queue in seconds, which callers who hang up cut short.
func (s *sizer) queueMemory(psap network.NodeID, hour int) float64 {
	offered := &s.atPositions[psap]
	positions := float64(s.staffedAt(psap, hour))
	if positions == 0 {
		return 0
	}
	slack := 1 - math.Sqrt(min(offered.erlangs[hour]/positions, 0.999))
	memory := offered.holdSeconds(hour) / (positions * slack * slack)
	if patience := s.net.Callers.Patience; patience != nil {
		return min(memory, patience.Mean().Seconds())
	}
	return memory
}
