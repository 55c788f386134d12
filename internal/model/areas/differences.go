package areas

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Difference is the ground that one map gives to one area and another map to another.
type Difference struct {
	// Names has the area in each map, which is empty where that map has none.
	Names [2]string
	// At is a point in it.
	At orb.Point
	// SquareKM is an estimate from the scan lines.
	SquareKM float64
}

// patch is what the scan lines have found of one difference.
type patch struct {
	squareKM float64
	// middles has the middle of each stretch, for each axis, in the order of the lines.
	middles [2][]orb.Point
}

// inside is a point well within the patch. The lines that cross a strip meet it more often than those along it do.
func (p *patch) inside() orb.Point {
	middles := p.middles[0]
	if len(p.middles[1]) > len(middles) {
		middles = p.middles[1]
	}
	return middles[len(middles)/2]
}

// Differences compares two maps by their areas' names, and lists the largest difference first. As with Flaws, a patch
// that lies between the scan lines in both directions is missed.
func Differences(a, b *Map) []Difference {
	c := comparison{maps: [2]*Map{a, b}, found: map[[2]string]*patch{}}
	c.scan([2]*index{a.rows, b.rows}, 0)
	c.scan([2]*index{newIndex(a.parts, Swapped), newIndex(b.parts, Swapped)}, 1)
	var differences []Difference
	for names, p := range c.found {
		differences = append(differences, Difference{names, p.inside(), p.squareKM})
	}
	slices.SortFunc(differences, func(x, y Difference) int {
		return cmp.Or(cmp.Compare(y.SquareKM, x.SquareKM), slices.Compare(x.Names[:], y.Names[:]))
	})
	return differences
}

type comparison struct {
	maps  [2]*Map
	found map[[2]string]*patch
}

// scan follows the lines along one axis. Between two crossings of either map's edges, neither map's area changes.
func (c *comparison) scan(indexes [2]*index, axis int) {
	both := index{bottom: min(indexes[0].bottom, indexes[1].bottom), top: max(indexes[0].top, indexes[1].top)}
	for line := range scanLines {
		y := both.scanLine(line)
		var crossings []float64
		for _, e := range slices.Concat(indexes[0].band(y), indexes[1].band(y)) {
			if e.crosses(y) {
				crossings = append(crossings, e.xAt(y))
			}
		}
		slices.Sort(crossings)
		for i := 1; i < len(crossings); i++ {
			middle := orb.Point{(crossings[i-1] + crossings[i]) / 2, y}
			if axis == 1 {
				middle = Swapped(middle)
			}
			c.add(middle, axis, crossings[i]-crossings[i-1], (both.top-both.bottom)/scanLines)
		}
	}
}

// add takes one stretch of a line. Its length and the space between the lines are in degrees.
func (c *comparison) add(middle orb.Point, axis int, length, spacing float64) {
	scale := metresPerDegreeAt(middle)
	lengthM := length * scale[axis]
	names := c.namesAt(middle)
	if lengthM < leastWidthM || names[0] == names[1] {
		return
	}
	// A sliver from rounding is long on a line that runs along it, but has no width across.
	across := 90 * float64(axis)
	extends := func(metres float64) bool { return c.namesAt(Moved(middle, metres, across)) == names }
	if !extends(leastWidthM) && !extends(-leastWidthM) {
		return
	}
	if c.found[names] == nil {
		c.found[names] = &patch{}
	}
	p := c.found[names]
	// Each of the two axes gives half of the estimate.
	p.squareKM += lengthM * spacing * scale[1-axis] / 1e6 / 2
	p.middles[axis] = append(p.middles[axis], middle)
}

func (c *comparison) namesAt(point orb.Point) (names [2]string) {
	for i, m := range c.maps {
		if area := m.At(point, nil); area != None {
			names[i] = m.Names[area]
		}
	}
	return names
}

// metresPerDegreeAt is the length of a degree of longitude, and of one of latitude.
func metresPerDegreeAt(p orb.Point) [2]float64 {
	return [2]float64{metresPerDegree * math.Cos(p.Lat()*math.Pi/180), metresPerDegree}
}
