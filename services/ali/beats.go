package ali

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

func (h *Host) scheduleBeat() {
	if next := h.nextBeat(); next != clock.Never {
		h.world.After(next-h.world.Now, event.Timer{Owner: h.self, Kind: beat})
	}
}

// nextBeat is the time of the next heartbeat. Beats fall on multiples of the interval, so skipping those of a steady
// network does not move the others.
func (h *Host) nextBeat() clock.Time {
	now := h.world.Now
	timers := &h.world.Net.Timers
	if h.world.Heartbeat > 0 {
		return nextMultiple(now, h.world.Heartbeat)
	}
	next := clock.Never
	during := func(from, to clock.Time) {
		if settling := clock.Time(3*timers.MissedHeartbeats+8) * timers.Heartbeat; from != clock.Never &&
			max(to, h.world.Began)+settling > now {
			next = min(next, nextMultiple(max(now, from-2*timers.Heartbeat), timers.Heartbeat))
		}
	}
	for _, fault := range h.world.Net.Faults {
		if !slices.ContainsFunc(fault.Impairments, h.concerns) {
			continue
		}
		during(fault.At, fault.At)
		during(fault.Until, fault.Until)
		for _, impairment := range fault.Impairments {
			if impairment.IsRandom() && h.concerns(impairment) {
				during(fault.At, min(fault.Until+impairment.Delay, clock.Never))
			}
		}
	}
	return next
}

// concerns reports whether an impairment is at an element that takes part in heartbeats.
func (h *Host) concerns(impairment network.Impairment) bool {
	return h.world.Net.Nodes[impairment.Node].Role.IsWatched()
}

func nextMultiple(after, interval clock.Time) clock.Time {
	return after - (after%interval+interval)%interval + interval
}
