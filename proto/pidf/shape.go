package pidf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// ShapeKind is one of the shapes of RFC 5491, section 5.2. Its value is the name of the shape's element.
type ShapeKind string

// The shapes.
const (
	Point     ShapeKind = "Point"
	Polygon   ShapeKind = "Polygon"
	Circle    ShapeKind = "Circle"
	Ellipse   ShapeKind = "Ellipse"
	ArcBand   ShapeKind = "ArcBand"
	Sphere    ShapeKind = "Sphere"
	Ellipsoid ShapeKind = "Ellipsoid"
	Prism     ShapeKind = "Prism"
)

// Position is a place on WGS 84, in degrees north and east.
type Position struct {
	Latitude, Longitude float64
	// AltitudeMetres counts only in a shape that has altitudes.
	AltitudeMetres float64
}

// Shape is a geodetic location. Fields that belong to other kinds of shape are zero. Angles run clockwise from north.
type Shape struct {
	Kind ShapeKind
	// HasAltitude is always set for a sphere, an ellipsoid and a prism. A point or a polygon may have it.
	HasAltitude bool
	// Centre is the position of every shape but a polygon and a prism.
	Centre Position
	// Ring is a polygon, or the base of a prism. Its first vertex is not repeated at the end.
	Ring []Position

	// RadiusMetres is that of a circle or a sphere, or the outer radius of an arc band.
	RadiusMetres float64

	// These describe an arc band.
	InnerRadiusMetres, StartDegrees, OpeningDegrees float64
	// These describe an ellipse or an ellipsoid. The orientation is that of the major axis.
	SemiMajorMetres, SemiMinorMetres, VerticalAxisMetres, OrientationDegrees float64

	// HeightMetres is a prism's.
	HeightMetres float64
}

// measure is one length or angle of a shape.
type measure struct {
	element string
	isAngle bool
	field   func(*Shape) *float64
}

var (
	radius       = measure{"radius", false, func(s *Shape) *float64 { return &s.RadiusMetres }}
	innerRadius  = measure{"innerRadius", false, func(s *Shape) *float64 { return &s.InnerRadiusMetres }}
	outerRadius  = measure{"outerRadius", false, func(s *Shape) *float64 { return &s.RadiusMetres }}
	startAngle   = measure{"startAngle", true, func(s *Shape) *float64 { return &s.StartDegrees }}
	openingAngle = measure{"openingAngle", true, func(s *Shape) *float64 { return &s.OpeningDegrees }}
	semiMajor    = measure{"semiMajorAxis", false, func(s *Shape) *float64 { return &s.SemiMajorMetres }}
	semiMinor    = measure{"semiMinorAxis", false, func(s *Shape) *float64 { return &s.SemiMinorMetres }}
	verticalAxis = measure{"verticalAxis", false, func(s *Shape) *float64 { return &s.VerticalAxisMetres }}
	orientation  = measure{"orientation", true, func(s *Shape) *float64 { return &s.OrientationDegrees }}
	height       = measure{"height", false, func(s *Shape) *float64 { return &s.HeightMetres }}
)

// layout drives both the reading and the writing of one kind of shape.
type layout struct {
	// prefix is that of the shape's namespace.
	prefix  string
	hasRing bool
	// A flat shape has no altitude, and a solid one needs it. A point and a polygon are neither.
	flat, solid bool
	measures    []measure
}

var layouts = map[ShapeKind]layout{
	Point:     {prefix: "gml"},
	Polygon:   {prefix: "gml", hasRing: true},
	Circle:    {prefix: "gs", flat: true, measures: []measure{radius}},
	Ellipse:   {prefix: "gs", flat: true, measures: []measure{semiMajor, semiMinor, orientation}},
	ArcBand:   {prefix: "gs", flat: true, measures: []measure{innerRadius, outerRadius, startAngle, openingAngle}},
	Sphere:    {prefix: "gs", solid: true, measures: []measure{radius}},
	Ellipsoid: {prefix: "gs", solid: true, measures: []measure{semiMajor, semiMinor, verticalAxis, orientation}},
	Prism:     {prefix: "gs", solid: true, hasRing: true, measures: []measure{height}},
}

// Validate returns an ErrLocation for a shape that describes no place on earth.
func (s *Shape) Validate() error {
	layout, known := layouts[s.Kind]
	switch {
	case !known:
		return unusablef("%.40q is not a shape", s.Kind)
	case layout.solid && !s.HasAltitude:
		return unusablef("a %s needs an altitude", s.Kind)
	case layout.flat && s.HasAltitude:
		return unusablef("a %s has no altitude", s.Kind)
	case layout.hasRing && len(s.Ring) < 3:
		return unusablef("a %s needs at least 3 vertices, and has %d", s.Kind, len(s.Ring))
	case s.Kind == ArcBand && s.InnerRadiusMetres > s.RadiusMetres:
		return unusablef("the inner radius, %v m, is more than the outer", s.InnerRadiusMetres)
	}
	for _, p := range append([]Position{s.Centre}, s.Ring...) {
		if !(math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 && isFinite(p.AltitudeMetres)) {
			return unusablef("latitude %v, longitude %v, altitude %v is not on earth; the latitude comes first",
				p.Latitude, p.Longitude, p.AltitudeMetres)
		}
	}
	for _, m := range layout.measures {
		value := *m.field(s)
		if !isFinite(value) || value < 0 && !m.isAngle {
			return unusablef("%s is %v", m.element, value)
		}
	}
	return nil
}

// Flattened returns the ground under a shape, which has no altitudes.
func (s *Shape) Flattened() Shape {
	flat := *s
	flat.Kind = cmp.Or(groundOf[s.Kind], s.Kind)
	flat.HasAltitude = false
	flat.Centre.AltitudeMetres = 0
	flat.VerticalAxisMetres = 0
	flat.HeightMetres = 0
	flat.Ring = slices.Clone(s.Ring)
	for i := range flat.Ring {
		flat.Ring[i].AltitudeMetres = 0
	}
	return flat
}

var groundOf = map[ShapeKind]ShapeKind{Sphere: Circle, Ellipsoid: Ellipse, Prism: Polygon}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

func unusablef(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrLocation, fmt.Sprintf(format, args...))
}
