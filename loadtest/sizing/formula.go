package sizing

import (
	"math"

	"github.com/e911twin/e911twin/loadtest/erlang"
)

// stream is the route's traffic at its heaviest, when all switches have growth times their calls.
func (r *route) stream(growth float64) erlang.Stream {
	stream := erlang.Stream{Mean: growth * r.heaviest.erlangs, Variance: growth * r.heaviest.erlangs}
	for _, spill := range r.spills {
		stream = stream.Add(erlang.Overflow(growth*spill.normal.erlangs, spill.trunks))
	}
	return stream
}

// formula is the loss formula, and what callers who wait or redial add to it.
func (r *route) formula(growth float64, trunks int) float64 {
	return r.allowingFor(r.callers, growth, trunks)
}

func (r *route) allowingFor(c callers, growth float64, trunks int) float64 {
	blocking := r.loss(growth, trunks)
	if len(c.queues) == 0 && c.redial == 0 {
		return blocking
	}
	fromOverflow := max(0, blocking-erlang.B(growth*r.heaviest.erlangs, trunks))
	return min(1, c.blocking(growth, trunks)+fromOverflow)
}

// loss is Erlang B, or with overflow the equivalent random method.
func (r *route) loss(growth float64, trunks int) float64 {
	stream := r.stream(growth)
	if peakedness := stream.Peakedness(); peakedness > 1.001 {
		if blocking := erlang.Peaked(peakedness)(stream.Mean, trunks); !math.IsNaN(blocking) {
			return blocking
		}
	}
	return erlang.B(stream.Mean, trunks)
}

// tableTrunks is what an Erlang B table gives.
func tableTrunks(erlangs, target float64) int {
	trunks, err := erlang.Trunks(erlang.B, erlangs, target)
	if err != nil {
		return erlang.Max
	}
	return trunks
}

// fewest is the trunks that the formula asks for, given such callers.
func (r *route) fewest(c callers, target float64) int {
	trunks := tableTrunks(r.stream(1).Mean, target)
	for r.allowingFor(c, 1, trunks) >= target && trunks < r.most() {
		trunks++
	}
	return trunks
}

// applyFormula starts at the floor, since callers' part is an estimate that a run may show to be too high.
func (r *route) applyFormula(target float64) {
	r.floor = min(r.most(), max(r.least(), r.fewest(callers{}, target)))
	r.formulaTrunks = r.fewest(r.callers, target)
	if r.floor > r.trunks {
		r.trunks = r.floor
		r.decisive = r.heaviest
	}
}

// largest is the greatest x, up to a million, for which a rising function stays below a bound.
func largest(rising func(x float64) float64, bound float64) float64 {
	low := 0.0
	high := 1.0
	for rising(high) < bound && high < erlang.Max/2 {
		low = high
		high = 2 * high
	}
	for range 30 {
		if middle := (low + high) / 2; rising(middle) < bound {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
