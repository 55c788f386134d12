package sizing

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/erlang"
)

// stream is the route's traffic in an hour of its heaviest case, when all switches have growth times their calls.
func (r *route) stream(hour int, growth float64) erlang.Stream {
	own := growth * r.heaviest.erlangs[hour]
	stream := erlang.Stream{Mean: own, Variance: own}
	for _, spill := range r.spills {
		// Overflow crosses between tandems only in normal running, but reaches an alternate PSAP in any case.
		offered := &spill.heaviest
		if r.owner == wholeNetwork {
			offered = &spill.normal
		}
		stream = stream.Add(erlang.Overflow(growth*offered.erlangs[hour], spill.trunks))
	}
	return stream
}

// terms is the formula's blocking as each cause is added to the ones before it.
type terms struct{ erlangB, withOverflow, withWaiting, withRedials float64 }

func (r *route) terms(hour int, growth float64, trunks int) (t terms) {
	stream := r.stream(hour, growth)
	if stream.Mean == 0 {
		return t
	}
	t.erlangB = erlang.B(growth*r.heaviest.erlangs[hour], trunks)
	t.withOverflow = erlang.B(stream.Mean, trunks)
	if peakedness := stream.Peakedness(); peakedness > 1.001 {
		if blocking := erlang.Peaked(peakedness)(stream.Mean, trunks); !math.IsNaN(blocking) {
			t.withOverflow = blocking
		}
	}
	t.withWaiting = t.withOverflow
	t.withRedials = t.withOverflow
	if c := &r.callers[hour]; len(c.queues) > 0 || c.redial > 0 {
		fromOverflow := max(0, t.withOverflow-t.erlangB)
		waiting, redialling := c.blocking(growth, trunks)
		t.withWaiting = min(1, waiting+fromOverflow)
		t.withRedials = min(1, redialling+fromOverflow)
	}
	return t
}

func (t terms) loss() float64    { return t.withOverflow }
func (t terms) waiting() float64 { return t.withWaiting }
func (t terms) all() float64     { return t.withRedials }

// worstByFormula is the highest blocking of any binding hour, and that hour.
func (r *route) worstByFormula(term func(terms) float64, growth float64, trunks int) (blocking float64, hour int) {
	hour = r.hours[0]
	for _, h := range r.hours {
		if b := term(r.terms(h, growth, trunks)); b > blocking {
			blocking = b
			hour = h
		}
	}
	return blocking, hour
}

// formula is the worst hour's blocking, with overflow, waiting and redials.
func (r *route) formula(growth float64, trunks int) float64 {
	blocking, _ := r.worstByFormula(terms.all, growth, trunks)
	return blocking
}

// fewest is the trunks that one term of the formula asks for.
func (r *route) fewest(term func(terms) float64, target float64) int {
	enough := func(trunks int) bool {
		blocking, _ := r.worstByFormula(term, 1, trunks)
		return blocking < target
	}
	trunks := min(r.most(), tableTrunks(r.heaviest.peak(), target))
	for trunks < r.most() && !enough(trunks) {
		trunks++
	}
	// Callers who hang up leave room for others, so that fewer than the table's may do.
	for trunks > 0 && enough(trunks-1) {
		trunks--
	}
	return trunks
}

// applyFormula sets the size that the search starts from.
func (r *route) applyFormula(target float64) {
	r.formulaTrunks = r.fewest(terms.all, target)
	r.floor = max(min(r.formulaTrunks, r.fewest(terms.loss, target)), r.peakTrunks(target))
}

// tableTrunks is what an Erlang B table gives.
func tableTrunks(erlangs, target float64) int {
	trunks, err := erlang.Trunks(erlang.B, erlangs, target)
	if err != nil {
		return erlang.Max
	}
	return trunks
}

// tableErlangs is the traffic that an Erlang B table allows on some trunks.
func tableErlangs(trunks int, blocking float64) float64 {
	return largest(func(erlangs float64) float64 { return erlang.B(erlangs, trunks) }, blocking)
}

// span is a range of values.
type span struct{ low, high float64 }

// formulaBounds is the range in which the true blocking is taken to lie. Erlang B is exact for Poisson calls that
// neither wait nor redial, and the range is then one point. Each further term multiplies it by a factor that is only
// an estimate, so the range takes that factor to a low and to a high power.
func (s *sizer) formulaBounds(r *route, hour, trunks int) span {
	if !r.hasFormula {
		return span{0, 1}
	}
	allowFor := func(t terms, pick func(a, b float64) float64) float64 {
		raise := func(before, after float64, powers span) float64 {
			factor := max(after, 1e-300) / max(before, 1e-300)
			return pick(math.Pow(factor, powers.low), math.Pow(factor, powers.high))
		}
		fromOverflow := max(0, t.withOverflow-t.erlangB)
		loss := pick(t.erlangB, t.erlangB+2*fromOverflow)
		return min(1, loss*raise(t.withOverflow, t.withWaiting, s.waitingPowers)*
			raise(t.withWaiting, t.withRedials, span{0.5, 1.5}))
	}
	doubt := min(r.heaviest.relativeError, 0.9)
	bounds := span{
		low:  allowFor(r.terms(hour, 1-doubt, trunks), math.Min),
		high: allowFor(r.terms(hour, 1+doubt, trunks), math.Max),
	}
	c := &r.callers[hour]
	if c.waitShare > 0.01 {
		// Callers who wait and callers who hang up may cancel out, and leave a factor near 1 that is still an estimate.
		bounds.low *= 0.8
		bounds.high *= 1.2
	}
	if c.beyondFormula {
		bounds = span{0, 1}
	}
	if s.byHour && r.slow {
		// The hour ends before the blocking has risen to its steady level.
		bounds.low = 0
	}
	return bounds
}

// nearlyExact are the powers for talk times that vary about as much as exponential ones.
var nearlyExact = span{0.75, 1.25}

// findWaitingPowers says how far to trust the formula for waiting calls, which assumes exponential times. Steadier
// talk times shorten a queue, and more varied ones lengthen it.
func (s *sizer) findWaitingPowers() {
	variation := span{math.Inf(1), 0}
	var calls, sum, squares float64
	for i := range s.net.Sources {
		source := &s.net.Sources[i]
		if mean := source.Talk.Mean().Seconds(); isPoisson(source) && mean > 0 {
			own := squaredVariation(source)
			variation = span{min(variation.low, own), max(variation.high, own)}
			rate := 0.0
			for _, perHour := range source.CallsPerHour {
				rate += perHour
			}
			calls += rate
			sum += rate * mean
			squares += rate * mean * mean * (1 + own)
		}
	}
	if calls > 0 {
		variation.high = max(variation.high, squares*calls/(sum*sum)-1)
	}
	s.waitingPowers = nearlyExact
	if variation.low < 0.8 {
		s.waitingPowers.low = 0
	}
	if variation.high > 1.25 {
		s.waitingPowers.high = 1 + variation.high/2
	}
	if s.net.Callers.Patience != nil {
		s.waitingPowers = span{0, max(2, s.waitingPowers.high)}
	}
}

// squaredVariation is the variance of a source's talk time over its squared mean: 1 if exponential, 0 if constant.
func squaredVariation(source *network.Source) float64 {
	const draws = 4000
	var sum, squares float64
	for n := range uint64(draws) {
		talk := source.Talk.Draw(draw.Seed(n), draw.Talk).Seconds()
		sum += talk
		squares += talk * talk
	}
	return squares*draws/(sum*sum) - 1
}

// largest is the greatest x, up to a million, for which a rising function stays below a bound.
func largest(rising func(x float64) float64, bound float64) float64 {
	within := span{0, 1}
	for rising(within.high) < bound && within.high < erlang.Max/2 {
		within = span{within.high, 2 * within.high}
	}
	for range 30 {
		if middle := (within.low + within.high) / 2; rising(middle) < bound {
			within.low = middle
		} else {
			within.high = middle
		}
	}
	return within.low
}
