package areamap

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/project"
	"github.com/paulmach/orb/simplify"

	"github.com/e911twin/e911twin/internal/model/areas"
)

const (
	// finestError is how far, in pixels, an outline may be from the true one unless that takes over mostVertices.
	finestError  = 0.35
	mostVertices = 12_000
)

func (s *sheet) drawAreas() {
	for id, rings := range s.outlinesOf(s.net.Boundaries.Map) {
		var outline path
		for _, ring := range rings {
			for i, vertex := range ring[:len(ring)-1] {
				outline.vertex(i, s.Frame.pixel(vertex))
			}
			outline.close()
		}
		name := s.net.Boundaries.Map.Names[id]
		outline.draw(s.Drawing, s.atlas.pens[name].style("geo-area"), "The area of "+name)
	}
}

// outlinesOf returns what is to be drawn of each area.
func (s *sheet) outlinesOf(m *areas.Map) [][]orb.Ring {
	outlines := s.visibleOutlines(m)
	for tolerance := finestError; simplifyAll(outlines, tolerance/s.Frame.Scale) > mostVertices; {
		tolerance *= 2
	}
	return outlines
}

// visibleOutlines returns each area's rings in the plane. They are cut a little outside the frame, so that the cuts are
// not seen as borders.
func (s *sheet) visibleOutlines(m *areas.Map) [][]orb.Ring {
	window := s.Frame.bound().Pad(3 / s.Frame.Scale)
	outlines := make([][]orb.Ring, len(m.Names))
	for id, polygons := range m.Outlines() {
		for _, polygon := range polygons {
			if !project.Bound(polygon.Bound(), s.atlas.Project).Intersects(window) {
				continue
			}
			for i, ring := range clip.Polygon(window, project.Polygon(polygon.Clone(), s.atlas.Project)) {
				// Holes must wind against their outer rings to be left unfilled, and files wind either way.
				isHole := i > 0
				if isHole == (ring.Orientation() == orb.CCW) {
					ring.Reverse()
				}
				outlines[id] = append(outlines[id], ring)
			}
		}
	}
	return outlines
}

// simplifyAll drops the vertices and the rings that are within a tolerance, and counts the vertices that are left.
func simplifyAll(outlines [][]orb.Ring, tolerance float64) (vertices int) {
	const triangle = 4
	simplifier := simplify.DouglasPeucker(tolerance)
	for id, rings := range outlines {
		outlines[id] = nil
		for _, ring := range rings {
			ring = simplifier.Ring(ring)
			if len(ring) >= triangle {
				outlines[id] = append(outlines[id], ring)
				vertices += len(ring)
			}
		}
	}
	return vertices
}
