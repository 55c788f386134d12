package mpc

import (
	"math"
	"testing"

	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// metresBetween is the haversine distance, which shares no code with the model.
func metresBetween(a, b Point) float64 {
	const earthRadius, radians = 6_371_000, math.Pi / 180
	h := math.Pow(math.Sin((b.Lat-a.Lat)*radians/2), 2) +
		math.Cos(a.Lat*radians)*math.Cos(b.Lat*radians)*math.Pow(math.Sin((b.Lon-a.Lon)*radians/2), 2)
	return 2 * earthRadius * math.Asin(math.Sqrt(h))
}

func TestErrorsMeetTheFCCRuleAndTheStatedConfidence(t *testing.T) {
	const fixes = 100_000
	truth := Point{43.77, -79.41}
	for positioning, limits := range map[scenario.Positioning][2]float64{
		scenario.HandsetBased: {50, 150},
		scenario.NetworkBased: {100, 300},
	} {
		var within [3]float64
		for i := range uint64(fixes) {
			fix := measure(truth, positioning, draw.Seed(1).Nth(i))
			for k, limit := range []float64{limits[0], limits[1], float64(fix.RadiusM)} {
				if metresBetween(truth, Point{fix.Lat, fix.Lon}) <= limit {
					within[k] += 1.0 / fixes
				}
			}
		}
		for k, want := range []float64{0.67, 0.90, confidencePct / 100.0} {
			// The radius is rounded up to a whole metre, which holds a little more.
			if miss := within[k] - want; miss < -0.005 || miss > 0.01 {
				t.Errorf("limits %v: shares within them and within the radius are %.3f", limits, within)
			}
		}
	}
}
