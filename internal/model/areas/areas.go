// Package areas reads named areas from GeoJSON, finds the area that holds a point, and finds gaps and overlaps.
// Edges are straight lines in longitude and latitude (RFC 7946, section 3.1.1).
package areas

import (
	"math"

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
	parts []part
	// rows indexes the edges by latitude.
	rows *index
}

// part is one polygon of an area.
type part struct {
	area    ID
	polygon orb.Polygon
}

// At returns the area that holds a point, or None. Where areas overlap, it returns the first of them in the file that
// prefers accepts, or else the first. prefers may be nil.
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
