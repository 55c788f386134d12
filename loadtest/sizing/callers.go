package sizing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/erlang"
)

// callers models two effects that Erlang B ignores: waiting and redials. Callers who wait for a position hold their
// trunks longest just when the group is fullest, and blocked callers come back before it has emptied. A run sees this
// only in a busy group, so a small one needs a formula.
type callers struct {
	queues []queue
	// waitShare is the share of the route's calls that find every position busy.
	waitShare float64
	// beyondFormula is set if they also wait at a PSAP that queues leaves out, such as an overloaded one.
	beyondFormula bool
	// elsewhere is the route's traffic that is at none of the queues' PSAPs.
	elsewhere float64
	// redial is the share of blocked calls that return, and retries their rate over that of first attempts.
	redial, retries float64
}

// queue is a PSAP at which some of a route's calls may wait, in one hour.
type queue struct {
	erlangs   float64
	positions int
	// impatience is a position's holding time over a caller's patience.
	impatience float64
	// These are the route's shares of the calls that wait, and of the busy positions.
	ofWaiting, ofServed float64
}

const (
	// Nearer to overload than this, a queue's steady state says little of a real hour.
	mostOccupancy = 0.98
	// A PSAP with more positions has calls enough for simulation, and would make the formula slow.
	mostQueuePositions = 500
)

func (s *sizer) callersOf(r *route, hour int) callers {
	offered := r.heaviest.erlangs[hour]
	if offered == 0 {
		return callers{}
	}
	var c callers
	served := 0.0
	for _, id := range r.crowded {
		at := &s.atPositions[id]
		q := queue{erlangs: at.erlangs[hour], positions: s.staffedAt(id, hour)}
		waitChance := erlang.C(q.erlangs, q.positions)
		if q.erlangs == 0 || q.positions == 0 || waitChance <= s.Target/10 {
			continue
		}
		bound := r.shareBoundFor(id)
		if bound == 0 {
			// The route's calls come here only by transfer, and a switch's trunk is held while they wait.
			isMuch := waitChance*min(1, q.erlangs/offered) > 0.01
			c.beyondFormula = c.beyondFormula || isMuch && s.net.Nodes[r.first.To].PSAP == nil
			continue
		}
		if patience := s.net.Callers.Patience; patience != nil {
			q.impatience = at.holdSeconds(hour) / max(patience.Mean().Seconds(), 1)
		}
		c.waitShare += bound * waitChance
		if q.positions > mostQueuePositions || q.counts(1) == nil {
			c.beyondFormula = true
			continue
		}
		q.ofWaiting = min(1, bound*r.heaviest.talk.Calls[hour]/at.talk.Calls[hour])
		served += q.ofWaiting * q.erlangs
		c.queues = append(c.queues, q)
	}
	// A position in wrap-up holds no trunk, so the mean is made to agree with the one measured.
	for i := range c.queues {
		c.queues[i].ofServed = c.queues[i].ofWaiting * min(1, offered/served)
	}
	c.elsewhere = max(0, offered-served)
	if redial := &s.net.Callers.Redial; redial.Share > 0 && redial.Limit > 0 && s.refusalBlocks(r) {
		c.redial = redial.Share
		c.retries = r.heaviest.holdSeconds(hour) / offered / max(redial.After.Mean().Seconds(), 0.001)
	}
	return c
}

// shareBoundFor is the share of the route's calls that ring first at a PSAP.
func (r *route) shareBoundFor(psap network.NodeID) float64 {
	if r.first.To == psap {
		return 1
	}
	for _, bound := range r.pilot.demand.Bound {
		if bound.PSAP == psap {
			return bound.Calls / r.pilot.offered()
		}
	}
	return 0
}

// waitingErlangs is the traffic that the route's calls add by waiting for a position.
func (c *callers) waitingErlangs() (erlangs float64) {
	for _, q := range c.queues {
		for n, chance := range q.counts(1) {
			erlangs += chance * (q.ofServed*float64(min(n, q.positions)) + q.ofWaiting*float64(max(0, n-q.positions)))
		}
		erlangs -= q.ofServed * q.erlangs
	}
	return erlangs
}

// refusalBlocks is false where a call that finds the route full goes another way, even with a tandem lost.
func (s *sizer) refusalBlocks(r *route) bool {
	if psap := s.net.Nodes[r.first.To].PSAP; psap != nil {
		return psap.Alternate == 0
	}
	return r.origin != wholeNetwork && r.first.Pool == nil
}

// counts is the chance of each number of calls at the PSAP, as in Erlang C or A. It is nil in overload.
func (q queue) counts(growth float64) []float64 {
	const negligible, longest = 1e-12, 5000
	erlangs := growth * q.erlangs
	counts := []float64{1}
	sum := 1.0
	for n := 1; n <= q.positions || counts[n-1] > negligible*sum; n++ {
		if n > longest || sum > 1e300 || q.impatience == 0 && erlangs > mostOccupancy*float64(q.positions) {
			return nil
		}
		counts = append(counts,
			counts[n-1]*erlangs/(float64(min(n, q.positions))+q.impatience*float64(max(0, n-q.positions))))
		sum += counts[n]
	}
	for n := range counts {
		counts[n] /= sum
	}
	return counts
}

// held is the chance that the PSAP has each number of the route's calls, up to its trunks.
func (q queue) held(counts []float64, trunks int) []float64 {
	held := make([]float64, min(trunks, len(counts))+1)
	// By Horner's rule, each call from the last to the first is the route's or is not.
	for n := len(counts) - 1; n > 0; n-- {
		share := q.ofServed
		if n > q.positions {
			share = q.ofWaiting
		}
		held[0] += counts[n]
		for k := len(held) - 1; k > 0; k-- {
			held[k] = held[k]*(1-share) + held[k-1]*share
		}
		held[0] *= 1 - share
	}
	held[0] += counts[0]
	return held
}

// blocking cuts the distribution of the calls in progress off at the trunks. With exponential talk times and no
// other group in the way this is the M/M/c/K queue, and its like for a PSAP that several routes share. It gives the
// blocking without redials and with them.
func (c *callers) blocking(growth float64, trunks int) (waiting, redialling float64) {
	chances := poissonUpTo(growth*c.elsewhere, trunks)
	for _, q := range c.queues {
		counts := q.counts(growth)
		if counts == nil {
			return 1, 1
		}
		held := q.held(counts, trunks)
		for n := trunks; n >= 0; n-- {
			sum := 0.0
			for k, p := range held[:min(n+1, len(held))] {
				sum += p * chances[n-k]
			}
			chances[n] = sum
		}
	}
	total := floats.Sum(chances)
	if trunks == 0 || total == 0 {
		return 1, 1
	}
	blocking := chances[trunks] / total
	if blocking == 0 || c.redial == 0 {
		return blocking, blocking
	}
	return blocking, min(1, blocking*c.redialFactor(chances[trunks]/chances[trunks-1], c.retries/growth))
}

// poissonUpTo is in proportion to Poisson's chances, with the likeliest at 1 so that none overflows.
func poissonUpTo(mean float64, last int) []float64 {
	chances := make([]float64, last+1)
	mode := int(min(mean, float64(last)))
	chances[mode] = 1
	for n := mode; n < last; n++ {
		chances[n+1] = chances[n] * mean / float64(n+1)
	}
	for n := mode; n > 0; n-- {
		chances[n-1] = chances[n] * float64(n) / mean
	}
	return chances
}

// redialFactor takes a nearly full group to gain calls at the rate 1 and lose them at 1/load. A redial then finds
// a geometric number of trunks idle, and taking one of j costs load^j more blocked calls, each of which redials too.
func (c *callers) redialFactor(load, retries float64) float64 {
	// A group so overloaded misses any target by far, and this keeps the sums finite.
	load = min(load, mostOccupancy)
	sum := 1 + 1/load + retries
	ratio := 2 / load / (sum + math.Sqrt(sum*sum-4/load))
	cost := (1 - ratio) * load * ratio / (1 - load*ratio)
	return 1 / (1 - c.redial*cost/(1-c.redial*(1-ratio)))
}
