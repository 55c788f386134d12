package areamap

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb/planar"

	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// pen is a colour with a mark of its own, so that the map can be read without the colours.
type pen int

// marks has each pen's corners, around the mark's middle. None is round, because callers are.
var marks = [...][]chart.Point{
	corners(-3, -3, 3, -3, 3, 3, -3, 3),
	corners(0, -4.2, 4.2, 3, -4.2, 3),
	corners(0, -4.4, 3.6, 0, 0, 4.4, -3.6, 0),
	corners(-1.3, -4, 1.3, -4, 1.3, -1.3, 4, -1.3, 4, 1.3, 1.3, 1.3, 1.3, 4, -1.3, 4, -1.3, 1.3, -4, 1.3, -4, -1.3,
		-1.3, -1.3),
	corners(0, 4.2, -4.2, -3, 4.2, -3),
	corners(-4.4, -1.7, 4.4, -1.7, 4.4, 1.7, -4.4, 1.7),
	corners(-3.4, -3.8, 3.4, -3.8, -3.4, 3.8, 3.4, 3.8),
}

func corners(coordinates ...float64) []chart.Point {
	var points []chart.Point
	for pair := range slices.Chunk(coordinates, 2) {
		points = append(points, chart.Point{X: pair[0], Y: pair[1]})
	}
	return points
}

func (p pen) style(of chart.Style) chart.Style {
	return chart.Style(fmt.Sprintf("%s geo-pen%d", of, p))
}

func (p pen) mark(into *path, at chart.Point, size float64) {
	for i, corner := range marks[p] {
		into.vertex(i, chart.Point{X: at.X + size*corner.X, Y: at.Y + size*corner.Y})
	}
	into.close()
}

// ground is the extent of one of a PSAP's areas or sectors.
type ground struct {
	psap string
	extent
}

// choosePens gives each PSAP in turn the pen whose other users are farthest from it.
func choosePens(grounds []ground) map[string]pen {
	var order []string
	reach := map[string]*extent{}
	for _, g := range grounds {
		if reach[g.psap] == nil {
			reach[g.psap] = &extent{}
			order = append(order, g.psap)
		}
		reach[g.psap].add(g.Bound)
	}
	pens := map[string]pen{}
	for i, psap := range order {
		var confusion [len(marks)]float64
		for _, other := range order[:i] {
			confusion[pens[other]] += nearness(reach[psap], reach[other])
		}
		pens[psap] = pen(slices.Index(confusion[:], slices.Min(confusion[:])))
	}
	return pens
}

// nearness is at least 1 for extents that touch, and for the rest is far less and falls with the distance.
func nearness(a, b *extent) float64 {
	distance := planar.Distance(a.Center(), b.Center())
	near := 1 / (1 + distance)
	if a.Intersects(b.Bound) {
		near++
	}
	return near
}
