package areamap

import (
	"cmp"
	"image"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/resample"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// Rivals are other sets of areas, with the legend's words for their borders.
type Rivals struct {
	Areas []*areas.Map
	Key   string
}

// drawRivals draws the borders of other sets of areas, wherever the true areas have none within a pixel or two.
func (s *sheet) drawRivals(rivals []*areas.Map) {
	const pieceLength = 3
	var borders path
	// Two areas share each border, and dashes that are drawn twice would run together.
	drawn := map[image.Point]int{}
	number := 0
	for _, rival := range rivals {
		for _, ring := range slices.Concat(s.outlinesOf(rival)...) {
			number++
			run := 0
			pieces := resample.ToInterval(orb.LineString(ring), planar.Distance, pieceLength/s.Frame.Scale)
			for _, vertex := range pieces {
				at := s.Frame.pixel(vertex)
				first := cmp.Or(drawn[cellOf(at)], number)
				drawn[cellOf(at)] = first
				// The seam between two features of one area is no border.
				isOnlyRivals := s.isNearBorder(rival, at) && !s.isNearBorder(s.net.Boundaries.Map, at)
				if first != number || !s.Frame.bound().Contains(vertex) || !isOnlyRivals {
					run = 0
					continue
				}
				borders.vertex(run, at)
				s.hasRival = s.hasRival || run > 0
				run++
			}
		}
	}
	if s.hasRival {
		borders.draw(s.Drawing, "geo-rival", "")
	}
}

func (s *sheet) isNearBorder(m *areas.Map, at chart.Point) bool {
	const reach = 1.5
	own := s.areaAt(m, at)
	for _, step := range corners(reach, 0, -reach, 0, 0, reach, 0, -reach) {
		if s.areaAt(m, chart.Point{X: at.X + step.X, Y: at.Y + step.Y}) != own {
			return true
		}
	}
	return false
}
