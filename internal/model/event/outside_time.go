package event

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Outside equipment works in real time, so it gets the scenario's own time-outs in real time, whatever the run's speed
// and LeastTimeout. The service that holds the socket times it. Those further away only outlast that, so that the
// twin's own lag neither helps nor harms the equipment.

// RealSpan is the model time that passes during a span of real time.
func (w *World) RealSpan(span clock.Time) clock.Time {
	if w.RealSecond == 0 {
		return span
	}
	return clock.FromSeconds(span.Seconds() * w.RealSecond.Seconds())
}

// Outlast is the span of a time-out that must not run out before outside equipment has had a span of real time.
func (w *World) Outlast(span clock.Time) clock.Time {
	if w.RealSecond == 0 {
		return w.TimeoutSpan(span)
	}
	return w.RealSpan(span) + w.LeastTimeout
}

// Allow is Outlast if the answer depends on outside equipment, and otherwise TimeoutSpan.
func (w *World) Allow(span clock.Time, isOutside bool) clock.Time {
	if isOutside {
		return w.Outlast(span)
	}
	return w.TimeoutSpan(span)
}

// AnyOutside reports whether outside equipment takes the place of any of these MPCs, ECRFs or ALI hosts in this run.
func (w *World) AnyOutside(nodes ...network.NodeID) bool {
	return w.RealSecond != 0 && slices.ContainsFunc(nodes, func(id network.NodeID) bool {
		return w.Net.Nodes[id].URL != "" || w.Net.Nodes[id].Address != ""
	})
}

// LocatesOutside reports whether outside equipment may be asked for a call's position in this run: an MPC of the
// sector's carrier, or the server behind an outside caller's reference.
func (w *World) LocatesOutside(sector network.SectorID, references []Reference) bool {
	return w.RealSecond != 0 && (w.AnyOutside(w.Net.CarrierOf(sector).MPCs...) ||
		slices.ContainsFunc(references, func(r Reference) bool { return r.Server == 0 }))
}
