package ecrf

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/lost"
	"github.com/e911twin/e911twin/proto/pidf"
)

// locate returns the PSAP that has most of a shape. The shape is nil for a civic address.
func (h *handler) locate(shape *pidf.Shape) (network.NodeID, error) {
	if shape == nil {
		return 0, &lost.Exception{
			Kind:     lost.LocationProfileUnrecognized,
			Message:  "this server has no addresses; send a geodetic-2d location",
			Profiles: []string{"civic"},
		}
	}
	area := areaOf(h.net.Boundaries.Map, shape)
	if area == areas.None {
		return 0, &lost.Exception{Kind: lost.NotFound, Message: "the location is in no PSAP's area"}
	}
	return h.net.Boundaries.PSAPs[area], nil
}

// areaOf ignores altitudes.
func areaOf(m *areas.Map, shape *pidf.Shape) areas.ID {
	centre := pointOf(shape.Centre)
	var outline orb.Ring
	switch shape.Kind {
	case pidf.Point:
		return m.At(centre, nil)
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
	return m.MostOf(append(outline, outline[0]))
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
