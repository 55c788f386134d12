package mpc

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// The position for routing takes the draws of the call's first Phase II position, and applies them to its own time and
// uncertainty. A handset that is hard to find is therefore hard to find for both, and a carrier that sets nothing
// apart for routing has one position and not two.

// RoutingFix says when a call's position for routing is ready. If it fails, that is when the failure is known.
func RoutingFix(world *event.World, carrier *network.Carrier, handset event.Handset) (ready clock.Time, fails bool) {
	key := fixKey(world, handset.Call, &event.Bid{})
	ready = handset.Dialled + carrier.RoutingFix.Time.Draw(key, draw.FixTime)
	return ready, key.Chance(draw.FixFailure, carrier.FixFailure)
}

// RoutingPosition measures where the caller stood when dialling, which is also the place that the route is judged by.
func RoutingPosition(world *event.World, carrier *network.Carrier, handset event.Handset) event.Position {
	truth := Whereabouts(world, handset.Call, handset, 0)
	key := fixKey(world, handset.Call, &event.Bid{}).For(draw.FixError)
	if radius := carrier.RoutingFix.UncertaintyM; radius != nil {
		return scatter(truth, *radius/radiusPerScale, *radius, key)
	}
	return measure(truth, carrier.Positioning, key)
}

// ShareCoarserThan is the share of a carrier's positions for routing whose uncertainty is more than a limit.
func ShareCoarserThan(carrier *network.Carrier, limitM float64) float64 {
	// An uncertainty is rounded up to a whole metre.
	limitM = math.Floor(limitM)
	switch radius := carrier.RoutingFix.UncertaintyM; {
	case radius == nil:
		deviations := math.Log(limitM/radiusPerScale/medianScale(carrier.Positioning)) / scaleSpread
		return math.Erfc(deviations/math.Sqrt2) / 2
	case *radius > limitM:
		return 1
	default:
		return 0
	}
}

// startRoutingFix decides whether the position will be found by the deadline, and returns the time until the answer.
func (n *Node) startRoutingFix(r *request, deadline clock.Time) clock.Time {
	ready, fails := RoutingFix(n.world, n.carrier, r.bid.Handset)
	switch {
	case ready > deadline:
		r.cause = event.LocationTimeout
	case fails:
		r.cause = event.PositionFailure
	}
	return min(ready, deadline) - n.world.Now
}
