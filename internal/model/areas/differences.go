package areas

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Difference is all the ground that one map gives to one area, and a second map to another.
type Difference struct {
	// Names has the area in each map, which is empty where that map has none.
	Names    [2]string
	SquareKM float64
	// At is in the widest part.
	At orb.Point
}

// Differences compares two maps by name, and lists the largest first. Where the first map's areas overlap, the other
// may give the ground to any of them. Slivers less than about 2 m wide, which rounding leaves, are passed over.
//
// Ground can differ only beside an edge that one map has and the other lacks. A scan line passes between each two
// latitudes at which such edges end, so one changed parcel is found in the map of a state.
func Differences(m, other *Map) []Difference {
	type patch struct {
		squareKM float64
		deepest
	}
	patches := map[[2]string]*patch{}
	ys := slabs(changedLatitudes(m, other))
	all := func(*edge) bool { return true }
	for i := 1; i < len(ys); i++ {
		y := (ys[i-1] + ys[i]) / 2
		xs := slices.Concat(m.rows.crossings(y, all), other.rows.crossings(y, all))
		slices.Sort(xs)
		xs = slices.Compact(xs)
		for k := 1; k < len(xs); k++ {
			middle := orb.Point{(xs[k-1] + xs[k]) / 2, y}
			names := m.namesAt(middle, other)
			if names[0] == names[1] {
				continue
			}
			if patches[names] == nil {
				patches[names] = &patch{}
			}
			scale := metresPerDegreeAt(middle)
			patches[names].squareKM += (xs[k] - xs[k-1]) * scale[0] * (ys[i] - ys[i-1]) * scale[1] / 1e6
			patches[names].offer(middle, func(point orb.Point) bool { return m.namesAt(point, other) == names })
		}
	}
	var differences []Difference
	for names, p := range patches {
		if p.depthM > 0 {
			differences = append(differences, Difference{Names: names, SquareKM: p.squareKM, At: p.at})
		}
	}
	slices.SortFunc(differences, func(a, b Difference) int {
		return cmp.Or(cmp.Compare(b.SquareKM, a.SquareKM), slices.Compare(a.Names[:], b.Names[:]))
	})
	return differences
}

// namesAt has this map's name for a point, and then the other's.
func (m *Map) namesAt(point orb.Point, other *Map) [2]string {
	theirs := other.Name(other.At(point, nil))
	return [2]string{m.Name(m.At(point, func(id ID) bool { return m.Names[id] == theirs })), theirs}
}

// changedLatitudes lists, in order, the latitudes at which the edges end that an area has in only one of two maps.
func changedLatitudes(first, second *Map) (ys []float64) {
	type namedEdge struct {
		name      string
		low, high orb.Point
	}
	surplus := map[namedEdge]int{}
	count := func(m *Map, sign int) {
		m.eachEdge(func(area ID, from, to orb.Point) {
			if slices.Compare(from[:], to[:]) > 0 {
				from, to = to, from
			}
			surplus[namedEdge{m.Names[area], from, to}] += sign
		})
	}
	count(first, 1)
	count(second, -1)
	for e, more := range surplus {
		if more != 0 {
			ys = append(ys, e.low.Y(), e.high.Y())
		}
	}
	slices.Sort(ys)
	return slices.Compact(ys)
}

// slabs divides the span of some latitudes into bands, which end at those latitudes and are no taller than a
// thousandth of the span. Where a whole map has been drawn again there are too many, and the thinnest are joined.
func slabs(latitudes []float64) (ys []float64) {
	const mostLatitudes = 20_000
	if len(latitudes) < 2 {
		return nil
	}
	span := latitudes[len(latitudes)-1] - latitudes[0]
	thinnest := 0.0
	if len(latitudes) > mostLatitudes {
		thinnest = span / mostLatitudes
	}
	ys = []float64{latitudes[0]}
	for _, top := range latitudes[1:] {
		bottom := ys[len(ys)-1]
		if top-bottom < thinnest {
			continue
		}
		pieces := math.Ceil((top - bottom) / span * scanLines)
		for piece := 1.0; piece <= pieces; piece++ {
			ys = append(ys, bottom+(top-bottom)*piece/pieces)
		}
	}
	return ys
}
