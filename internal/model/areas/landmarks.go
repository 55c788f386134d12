package areas

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Name is that of an area, or is empty for None.
func (m *Map) Name(id ID) string {
	if id == None {
		return ""
	}
	return m.Names[id]
}

// Rounded keeps six decimal places, which is about 0.1 m, so that a point is the same in any message that carries it.
func Rounded(p orb.Point) orb.Point {
	return orb.Point{math.Round(p.X()*1e6) / 1e6, math.Round(p.Y()*1e6) / 1e6}
}

// deepest keeps the point that is furthest from the edge of some ground, of those that it is offered.
type deepest struct {
	at orb.Point
	// depthM is zero until a point is found with leastWidthM of the ground on every side.
	depthM float64
}

// offer measures a point's depth in eight directions, in steps of a half.
func (d *deepest) offer(point orb.Point, isInside func(orb.Point) bool) {
	const mostDepthM = 5000
	point = Rounded(point)
	if !isInside(point) {
		return
	}
	for depth := max(leastWidthM, 1.5*d.depthM); depth < mostDepthM; depth *= 1.5 {
		for bearing := 0.0; bearing < 360; bearing += 45 {
			if !isInside(Moved(point, depth, bearing)) {
				return
			}
		}
		*d = deepest{point, depth}
	}
}

// Interiors has a point well inside each area, but for those that are too thin to have one.
func (m *Map) Interiors() map[ID]orb.Point {
	const linesInPart = 9
	found := make([]deepest, len(m.Names))
	for i, p := range m.parts {
		bound := p.polygon.Bound()
		isInside := func(point orb.Point) bool { return m.At(point, nil) == p.area }
		for line := range linesInPart {
			y := bound.Bottom() + (bound.Top()-bound.Bottom())*(float64(line)+0.5)/linesInPart
			xs := m.rows.crossings(y, func(e *edge) bool { return e.part == int32(i) })
			slices.Sort(xs)
			for k := 1; k < len(xs); k += 2 {
				found[p.area].offer(orb.Point{(xs[k-1] + xs[k]) / 2, y}, isInside)
			}
		}
	}
	interiors := map[ID]orb.Point{}
	for id, d := range found {
		if d.depthM > 0 {
			interiors[ID(id)] = d.at
		}
	}
	return interiors
}

// Border is a place where two areas meet, with a point on each side of it.
type Border struct {
	Areas [2]ID
	Sides [2]orb.Point
}

// borderOffsetM is the distance from a border to the points on its sides.
const borderOffsetM = 20

// Borders has one place for each two areas that meet, on the longest straight line that they share.
func (m *Map) Borders() []Border {
	const spacingM, mostOnEdge = 500, 32
	borders := map[[2]ID]Border{}
	longest := map[[2]ID]float64{}
	m.eachEdge(func(_ ID, from, to orb.Point) {
		scale := metresPerDegreeAt(from)
		east := (to.X() - from.X()) * scale[0]
		north := (to.Y() - from.Y()) * scale[1]
		length := math.Hypot(east, north)
		places := min(mostOnEdge, math.Ceil(length/spacingM))
		for i := 0.0; i < places; i++ {
			share := (i + 0.5) / places
			at := orb.Point{from.X() + share*(to.X()-from.X()), from.Y() + share*(to.Y()-from.Y())}
			border := m.across(at, math.Atan2(east, north)*180/math.Pi)
			// The middle of a line is preferred to its ends, where a third area may begin.
			merit := length * (1 - math.Abs(share-0.5))
			if border.Areas[0] != None && border.Areas[0] != border.Areas[1] && merit > longest[border.Areas] {
				longest[border.Areas] = merit
				borders[border.Areas] = border
			}
		}
	})
	return slices.SortedFunc(maps.Values(borders), func(a, b Border) int {
		return cmp.Or(cmp.Compare(a.Areas[0], b.Areas[0]), cmp.Compare(a.Areas[1], b.Areas[1]))
	})
}

// across looks on both sides of a line that runs through a point. The lower id comes first.
func (m *Map) across(at orb.Point, bearingDeg float64) (border Border) {
	for side, turn := range []float64{90, -90} {
		border.Sides[side] = Rounded(Moved(at, borderOffsetM, bearingDeg+turn))
		border.Areas[side] = m.At(border.Sides[side], nil)
	}
	if border.Areas[0] > border.Areas[1] {
		slices.Reverse(border.Areas[:])
		slices.Reverse(border.Sides[:])
	}
	return border
}

func (m *Map) eachEdge(visit func(area ID, from, to orb.Point)) {
	for _, p := range m.parts {
		for _, ring := range p.polygon {
			for k := 1; k < len(ring); k++ {
				visit(p.area, ring[k-1], ring[k])
			}
		}
	}
}

// crossings lists where a line at y crosses the chosen edges, in no order.
func (x *index) crossings(y float64, chosen func(*edge) bool) (xs []float64) {
	edges := x.band(y)
	for i := range edges {
		if e := &edges[i]; e.crosses(y) && chosen(e) {
			xs = append(xs, e.xAt(y))
		}
	}
	return xs
}

// metresPerDegreeAt is the length of a degree of longitude, and of one of latitude.
func metresPerDegreeAt(p orb.Point) [2]float64 {
	return [2]float64{metresPerDegree * math.Cos(p.Lat()*math.Pi/180), metresPerDegree}
}
