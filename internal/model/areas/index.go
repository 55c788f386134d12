package areas

import (
	"math"

	"github.com/paulmach/orb"
)

// edge has its ends in order of Y, so that two areas that share it compute the same crossings.
type edge struct {
	low, high orb.Point
	part      int32
}

func (e *edge) crosses(y float64) bool { return e.low.Y() <= y && y < e.high.Y() }

func (e *edge) xAt(y float64) float64 {
	return e.low.X() + (y-e.low.Y())/(e.high.Y()-e.low.Y())*(e.high.X()-e.low.X())
}

// index sorts edges into bands of Y. A point is inside a polygon if a ray along X crosses an odd number of its edges,
// whichever way its rings wind, and only the edges of one band can be crossed. A tree of bounding boxes would still
// leave thousands of edges to test for each look-up. Within a band, the edges of a part are adjacent.
type index struct {
	bottom, top float64
	bands       [][]edge
}

// newIndex puts each vertex through turn, which may exchange the axes.
func newIndex(parts []part, turn func(orb.Point) orb.Point) *index {
	x := &index{bottom: math.Inf(1), top: math.Inf(-1)}
	var edges []edge
	heights := 0.0
	for i, p := range parts {
		for _, ring := range p.polygon {
			for k := 1; k < len(ring); k++ {
				e := edge{turn(ring[k-1]), turn(ring[k]), int32(i)}
				if e.low.Y() > e.high.Y() {
					e = edge{e.high, e.low, e.part}
				}
				if e.low.Y() < e.high.Y() {
					edges = append(edges, e)
					heights += e.high.Y() - e.low.Y()
					x.bottom = min(x.bottom, e.low.Y())
					x.top = max(x.top, e.high.Y())
				}
			}
		}
	}
	if len(edges) == 0 {
		return x
	}
	// With this many bands an edge is in two of them on average, however long the edges are.
	x.bands = make([][]edge, 1+int(float64(len(edges))*(x.top-x.bottom)/max(heights, x.top-x.bottom)))
	for _, e := range edges {
		for band := x.bandOf(e.low.Y()); band <= x.bandOf(e.high.Y()); band++ {
			x.bands[band] = append(x.bands[band], e)
		}
	}
	return x
}

func (x *index) bandOf(y float64) int {
	return min(len(x.bands)-1, int((y-x.bottom)/(x.top-x.bottom)*float64(len(x.bands))))
}

// band returns the edges that a line at y may cross.
func (x *index) band(y float64) []edge {
	if y >= x.bottom && y < x.top {
		return x.bands[x.bandOf(y)]
	}
	return nil
}

func unchanged(p orb.Point) orb.Point { return p }

// Swapped exchanges a point's longitude and latitude.
func Swapped(p orb.Point) orb.Point { return orb.Point{p.Y(), p.X()} }
