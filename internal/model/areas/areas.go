// Package areas reads named areas from GeoJSON, finds the area that holds a point, and finds gaps and overlaps.
// Edges are straight lines in longitude and latitude (RFC 7946, section 3.1.1).
package areas

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// ID is an index into Map.Names.
type ID int32

// None stands for no area.
const None ID = -1

// Map is a set of areas. It never changes, so any number of goroutines may share it.
type Map struct {
	// Names are in the file's order. Features with the same name make one area.
	Names []string
	// Dated has the features that say when they come into force or expire. The map holds them whatever their dates.
	Dated []Dates
	// parts are in order of their areas' sizes, smallest first.
	parts []part
	// rows indexes the edges by latitude.
	rows *index
}

// part is one polygon of an area.
type part struct {
	area    ID
	polygon orb.Polygon
}

// putSmallestFirst lets a city that is drawn on top of its county keep its ground, whichever the file has first. Areas
// whose sizes differ only by rounding stay in the file's order.
func (m *Map) putSmallestFirst() {
	sizes := make([]float64, len(m.Names))
	for _, p := range m.parts {
		sizes[p.area] += planar.Area(p.polygon) * metresPerDegreeAt(p.polygon.Bound().Center())[0]
	}
	slices.SortStableFunc(m.parts, func(a, b part) int {
		return cmp.Or(cmp.Compare(float32(sizes[a.area]), float32(sizes[b.area])), cmp.Compare(a.area, b.area))
	})
}

// Bound is the smallest box that holds every area.
func (m *Map) Bound() orb.Bound {
	bound := m.parts[0].polygon.Bound()
	for _, p := range m.parts[1:] {
		bound = bound.Union(p.polygon.Bound())
	}
	return bound
}

// At returns the area that holds a point, or None. Where areas overlap, it returns the smallest of them that prefers
// accepts, or else the smallest. prefers may be nil.
func (m *Map) At(point orb.Point, prefers func(ID) bool) ID {
	found := None
	edges := m.rows.band(point.Y())
	inside := false
	for i := range edges {
		e := &edges[i]
		if e.crosses(point.Y()) && e.xAt(point.Y()) > point.X() {
			inside = !inside
		}
		endsPart := i+1 == len(edges) || edges[i+1].part != e.part
		if !endsPart || !inside {
			continue
		}
		area := m.parts[e.part].area
		if prefers == nil || prefers(area) {
			return area
		}
		if found == None {
			found = area
		}
		inside = false
	}
	return found
}

// MostOf returns the area that holds most of the ground inside a closed ring, judged on a grid of points, or None.
func (m *Map) MostOf(ring orb.Ring) ID {
	const steps = 32
	bound := ring.Bound()
	votes := make([]int, len(m.Names))
	best := None
	for i := range steps * steps {
		point := orb.Point{
			bound.Left() + (bound.Right()-bound.Left())*(float64(i%steps)+0.5)/steps,
			bound.Bottom() + (bound.Top()-bound.Bottom())*(float64(i/steps)+0.5)/steps,
		}
		area := m.At(point, nil)
		if area == None || !planar.RingContains(ring, point) {
			continue
		}
		votes[area]++
		if best == None || votes[area] > votes[best] {
			best = area
		}
	}
	if best == None {
		return m.touching(ring)
	}
	return best
}

// touching finds an area that the grid missed because the ring is very thin, or far larger than the area.
func (m *Map) touching(ring orb.Ring) ID {
	for _, vertex := range ring {
		area := m.At(vertex, nil)
		if area != None {
			return area
		}
	}
	bound := ring.Bound()
	for _, p := range m.parts {
		vertex := p.polygon[0][0]
		if bound.Contains(vertex) && planar.RingContains(ring, vertex) {
			return p.area
		}
	}
	return None
}

const metresPerDegree = 111_195

// Moved returns the point at a distance and a bearing from another. It takes the ground between them to be flat.
func Moved(from orb.Point, metres, bearingDeg float64) orb.Point {
	east, north := math.Sincos(bearingDeg * math.Pi / 180)
	lat := from.Lat() + metres*north/metresPerDegree
	lon := from.Lon() + metres*east/(metresPerDegree*math.Cos(from.Lat()*math.Pi/180))
	return orb.Point{math.Remainder(lon, 360), max(-90, min(90, lat))}
}
