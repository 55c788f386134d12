package mpc

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// A fix's error is circular normal, with a scale that is itself lognormal: good sky for most callers, a
// basement for a few. These two values solve for the FCC's Phase II handset rule, 67% within 50 m and 90%
// within 150 m. The rule for network-based positioning is exactly twice as loose.
const (
	medianScaleM = 25.699
	scaleSpread  = 1.1874
)

const confidencePct = 90

// Point is a place on the ground, in degrees.
type Point struct{ Lat, Lon float64 }

func (p Point) moved(metres, bearingDeg float64) Point {
	to := areas.Moved(orb.Point{p.Lon, p.Lat}, metres, bearingDeg)
	return Point{to.Lat(), to.Lon()}
}

// Whereabouts is where a caller truly is, some time after dialling. Callers start anywhere in the sector,
// and those who travel keep one heading.
func Whereabouts(world *event.World, call event.CallID, handset event.Handset, age clock.Time) Point {
	site := world.Net.Sectors[handset.Sector].Site
	key := world.Key(call)
	place := key.For(draw.Place)
	dialledAt := site.CallerPoint(key)
	start := Point{dialledAt.Lat(), dialledAt.Lon()}
	speed := 0.0
	if script := world.Net.Script(handset.Script); script != nil && script.SpeedMPS != nil {
		speed = *script.SpeedMPS
	} else if key.Chance(draw.Movement, world.Net.Callers.Moving) {
		speed = world.Net.Callers.SpeedMPS
	}
	return start.moved(speed*age.Seconds(), 360*place.Nth(2).Uniform())
}

// measure adds the error, and reports the radius that holds the truth with the stated confidence.
func measure(truth Point, positioning scenario.Positioning, key draw.Key) event.Position {
	scale := medianScale(positioning) * math.Exp(scaleSpread*key.Nth(0).Normal())
	return scatter(truth, scale, scale*radiusPerScale, key)
}

func medianScale(positioning scenario.Positioning) float64 {
	if positioning == scenario.NetworkBased {
		return 2 * medianScaleM
	}
	return medianScaleM
}

// radiusPerScale is the radius that holds the truth with the stated confidence, for an error of scale one.
var radiusPerScale = math.Sqrt(-2 * math.Log(1-confidencePct/100.0))

func scatter(truth Point, scale, radius float64, key draw.Key) event.Position {
	fix := truth.moved(scale*math.Sqrt(2*key.Nth(1).Exponential()), 360*key.Nth(2).Uniform())
	return event.Position{
		Lat:           fix.Lat,
		Lon:           fix.Lon,
		RadiusM:       int32(min(math.Ceil(radius), 999_999)),
		ConfidencePct: confidencePct,
	}
}

// unplaced is true of a sector that a record file has made WL2, but whose site the scenario does not give.
func (n *Node) unplaced(sector network.SectorID) bool {
	site := &n.world.Net.Sectors[sector].Site
	return site.Lat == 0 && site.Lon == 0
}
