package traffic

import (
	"fmt"
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

const (
	// maxWarmUpCalls bounds the work that comes before the first measured call.
	maxWarmUpCalls = 100_000_000
	// maxPendingCallers bounds the callers of incidents that have begun, who are all held in memory.
	maxPendingCallers = 10_000_000
	// maxQueueWarmUpCalls bounds what is added to each segment's warm-up for a nearly full queue.
	maxQueueWarmUpCalls = 1_000_000
	// relaxationsPerWarmUp leaves under 1% of a queue's distance from its steady state.
	relaxationsPerWarmUp = 5
)

// checkWarmUp refuses traffic so heavy and so long-lived that a run would never reach its first measured call.
func (p *Plan) checkWarmUp(net *network.Network) error {
	pending := 0.0
	for i := range net.Sources {
		source := &net.Sources[i]
		if source.Burst != nil {
			pending += dailyArrivals(source) / 24 * source.Burst.Over.Hours() * float64(source.Burst.Callers)
		}
	}
	if pending > maxPendingCallers {
		return fmt.Errorf("traffic: about %.3g callers would belong to incidents in progress at any time, and the "+
			"limit is %s; with a burst, calls_per_hour counts incidents, so lower it, or the burst's callers or over",
			pending, textfmt.Count(maxPendingCallers))
	}
	calls := p.Shape.Endless.CallsPerDay() / 24 * p.WarmUp.Hours()
	if calls > maxWarmUpCalls {
		return fmt.Errorf("traffic: the warm-up alone would take %.3g calls over %v, and the limit is %s; "+
			"lower calls_per_hour, or shorten the calls", calls, p.WarmUp.Rough(), textfmt.Count(maxWarmUpCalls))
	}
	return nil
}

// For returns the plan with a warm-up that suits a design's queues. The segments and their measured callers stay
// the same, so one plan serves all the designs of a study.
func (p *Plan) For(net *network.Network) *Plan {
	fitted := *p
	fitted.queueWarmUp = 0
	if p.WarmUp > 0 {
		fitted.queueWarmUp, _ = QueueWarmUp(net, &p.Shape)
	}
	return &fitted
}

// QueueWarmUp returns how long the slowest queue for positions takes to reach its steady state from empty. If that
// takes more calls than a warm-up may have, it returns the longest warm-up allowed and the PSAP that needs more.
func QueueWarmUp(net *network.Network, shape *Shape) (warmUp clock.Time, unsettled network.NodeID) {
	longest := min(maxQueueWarmUpCalls/shape.Endless.CallsPerDay()*24, clock.Year.Hours())
	hours := 0.0
	for _, queue := range queuesOf(net) {
		needed := queue.warmUpHours()
		if needed > longest {
			unsettled = queue.psap
		}
		hours = max(hours, min(needed, longest))
	}
	return clock.FromSeconds(3600 * hours), unsettled
}

// QueueRunLength is how many calls are blocked together when the most crowded queue for positions fills its trunks.
// At occupancy ρ that is (1+ρ)/(1−ρ), until the queue is so near to full load that its room is the limit.
func QueueRunLength(net *network.Network) float64 {
	longest := 0.0
	for _, queue := range queuesOf(net) {
		for _, hour := range queue.hours {
			if hour.room > 0 {
				length := (hour.arrivals + hour.services) / math.Abs(hour.arrivals-hour.services)
				longest = max(longest, min(length, queue.reach(hour)))
			}
		}
	}
	return longest
}

// warmUpHours treats each hour's load as if it were steady. A queue that clears at some hour of every day needs a day
// at most.
func (q *queue) warmUpHours() float64 {
	var worst float64
	var mean queueHour
	for _, hour := range q.hours {
		worst = max(worst, q.settlingHours(hour))
		mean.arrivals += hour.arrivals / 24
		mean.services += hour.services / 24
		mean.room = max(mean.room, hour.room)
	}
	return max(min(worst, 24), q.settlingHours(mean))
}

// settlingHours uses the relaxation rate of a birth-and-death queue with a limited number of waiting places,
// λ + μ − 2√(λμ)·cos(π/(places+1)). An overloaded queue must also have time to fill.
func (q *queue) settlingHours(h queueHour) float64 {
	if h.room <= 0 || h.arrivals == 0 || h.services == 0 {
		return 0
	}
	rate := h.arrivals + h.services - 2*math.Sqrt(h.arrivals*h.services)*math.Cos(math.Pi/(h.room+1))
	hours := relaxationsPerWarmUp / max(rate, 1e-12)
	if h.arrivals > h.services {
		hours += min(h.room/(h.arrivals-h.services), h.room*h.room/(2*h.services))
	}
	if q.patienceHours > 0 {
		// Callers who hang up shorten the time that the queue takes to settle.
		return min(hours, warmUpHolds*q.patienceHours)
	}
	return hours
}

// reach returns the range of the queue's length at full load. That is its whole capacity, unless callers hang up first
// or the load falls again within the day.
func (q *queue) reach(h queueHour) float64 {
	const crowded = 0.9
	hours := 0.0
	for _, other := range q.hours {
		if other.arrivals > crowded*other.services {
			hours++
		}
	}
	if hours == 24 {
		hours = math.Inf(1)
	}
	hours = max(hours, 1)
	if q.patienceHours > 0 {
		hours = min(hours, q.patienceHours)
	}
	return min(h.room, 2*math.Sqrt(h.services*hours))
}
