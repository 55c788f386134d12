package signalling

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/proto/pidf"
)

// PositionIn reduces the first shape in a location object to a circle that holds it (RFC 7459, section 5.2). It
// returns the zero position if the document is nil or has no shape.
func PositionIn(document *pidf.Document) event.Position {
	if document == nil || document.Geodetic() == nil {
		return event.Position{}
	}
	location := document.Geodetic()
	shape := location.Shape.Flattened()
	centre := pointOf(shape.Centre)
	radius := max(shape.RadiusMetres, shape.SemiMajorMetres, shape.SemiMinorMetres)
	if shape.Kind == pidf.Polygon || shape.Kind == pidf.ArcBand {
		centre, radius = circleAround(Outline(&shape))
	}
	return event.Position{
		Lat:           centre.Lat(),
		Lon:           centre.Lon(),
		RadiusM:       int32(math.Ceil(min(radius, math.MaxInt32))),
		ConfidencePct: int32(location.ConfidencePercent),
	}
}

func circleAround(outline orb.Ring) (centre orb.Point, radiusM float64) {
	centre, _ = planar.CentroidArea(outline)
	if !outline.Bound().Contains(centre) {
		// An outline that has no area, or that crosses itself, has no true centroid.
		centre = outline.Bound().Center()
	}
	for _, vertex := range outline {
		radiusM = max(radiusM, geo.DistanceHaversine(centre, vertex))
	}
	return centre, radiusM
}

// Outline is a closed ring around a shape's ground, or nil for a point.
func Outline(shape *pidf.Shape) orb.Ring {
	centre := pointOf(shape.Centre)
	var outline orb.Ring
	switch shape.Kind {
	case pidf.Point:
		return nil
	case pidf.Polygon, pidf.Prism:
		for _, vertex := range shape.Ring {
			outline = append(outline, pointOf(vertex))
		}
	case pidf.Circle, pidf.Sphere:
		outline = arc(centre, shape.RadiusMetres, 0, 360)
	case pidf.Ellipse, pidf.Ellipsoid:
		outline = ellipse(centre, shape)
	case pidf.ArcBand:
		outline = arc(centre, shape.InnerRadiusMetres, shape.StartDegrees, shape.OpeningDegrees)
		slices.Reverse(outline)
		outline = append(outline, arc(centre, shape.RadiusMetres, shape.StartDegrees, shape.OpeningDegrees)...)
	}
	return append(outline, outline[0])
}

func pointOf(p pidf.Position) orb.Point { return orb.Point{p.Longitude, p.Latitude} }

// curveSides is the number of straight lines that stand for a curve.
const curveSides = 48

func arc(centre orb.Point, metres, startDeg, openingDeg float64) (points orb.Ring) {
	for i := range curveSides + 1 {
		points = append(points, areas.Moved(centre, metres, startDeg+openingDeg*float64(i)/curveSides))
	}
	return points
}

func ellipse(centre orb.Point, shape *pidf.Shape) (points orb.Ring) {
	for i := range curveSides {
		across, along := math.Sincos(2 * math.Pi * float64(i) / curveSides)
		onMajorAxis := areas.Moved(centre, along*shape.SemiMajorMetres, shape.OrientationDegrees)
		points = append(points, areas.Moved(onMajorAxis, across*shape.SemiMinorMetres, shape.OrientationDegrees+90))
	}
	return points
}
