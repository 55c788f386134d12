package areas

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
)

// Twist is a place where one of an area's rings crosses itself.
type Twist struct {
	Area ID
	At   orb.Point
}

// mostComparisons bounds the search for twists to about a second.
const mostComparisons = 200_000_000

// Twists has one twist for each area that has any, in the file's order. isWhole is false if the search was cut short.
func (m *Map) Twists() (twists []Twist, isWhole bool) {
	search := twistSearch{}
	isTwisted := make([]bool, len(m.Names))
	for _, p := range m.parts {
		for _, ring := range p.polygon {
			if isTwisted[p.area] {
				break
			}
			if at, found := search.in(ring); found {
				isTwisted[p.area] = true
				twists = append(twists, Twist{p.area, at})
			}
		}
	}
	slices.SortFunc(twists, func(a, b Twist) int { return cmp.Compare(a.Area, b.Area) })
	return twists, search.comparisons <= mostComparisons
}

type twistSearch struct{ comparisons int }

// in sweeps a ring from south to north, and compares each edge with those that reach as far north as its start.
func (s *twistSearch) in(ring orb.Ring) (at orb.Point, found bool) {
	edges := make([]edge, len(ring)-1)
	for i := range edges {
		edges[i] = edge{low: ring[i], high: ring[i+1]}
		if ring[i].Y() > ring[i+1].Y() {
			edges[i] = edge{low: ring[i+1], high: ring[i]}
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(a.low.Y(), b.low.Y()) })
	var open []edge
	for _, e := range edges {
		s.comparisons += len(open)
		if s.comparisons > mostComparisons {
			break
		}
		open = slices.DeleteFunc(open, func(other edge) bool { return other.high.Y() <= e.low.Y() })
		for i := range open {
			at, found = e.cuts(&open[i])
			if found {
				return at, true
			}
		}
		open = append(open, e)
	}
	return orb.Point{}, false
}

// cuts reports whether two edges pass through each other, and where. Edges that only touch do not.
func (e *edge) cuts(other *edge) (orb.Point, bool) {
	from := other.side(e.low)
	to := other.side(e.high)
	if from*to >= 0 || e.side(other.low)*e.side(other.high) >= 0 {
		return orb.Point{}, false
	}
	share := from / (from - to)
	return orb.Point{e.low.X() + share*(e.high.X()-e.low.X()), e.low.Y() + share*(e.high.Y()-e.low.Y())}, true
}

// side is positive for a point on the edge's left, and negative for one on its right. The conversions forbid a fused
// multiply-add, which would not give exactly zero for the edge's own end.
func (e *edge) side(p orb.Point) float64 {
	return float64((e.high.X()-e.low.X())*(p.Y()-e.low.Y())) - float64((e.high.Y()-e.low.Y())*(p.X()-e.low.X()))
}
