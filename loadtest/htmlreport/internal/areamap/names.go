package areamap

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// These are the dimensions of an area's name, in pixels.
const (
	nameHeight = 17
	widestName = 150
	markRoom   = 17
)

const (
	// mostHidden is the share of the frame that names may cover.
	mostHidden = 0.17
	// longestLeader is how far, in cells, a name may stand from an area that has no room for it.
	longestLeader = 14
)

// naming says which of the areas in view were given their names.
type naming struct {
	named   map[string]bool
	unnamed int
}

// region is the cells of one area.
type region struct {
	area  areas.ID
	cells []image.Point
}

// drawNames names as many areas as there is room for, the largest first.
func (s *sheet) drawNames() naming {
	result := naming{named: map[string]bool{}}
	room := mostHidden * s.Frame.Width * s.Frame.Height
	for _, r := range s.regions() {
		name := s.net.Boundaries.Map.Names[r.area]
		width := markRoom + 1.06*chart.TextWidth(chart.Fit(name, widestName)) + 5
		if room < width*nameHeight {
			result.unnamed++
			continue
		}
		at, found := s.placeName(r, width)
		if !found {
			result.unnamed++
			continue
		}
		room -= width * nameHeight
		result.named[name] = true
		p := s.atlas.pens[name]
		left := at.X - width/2
		s.labels.Box(p.style("geo-label"), left, at.Y-nameHeight/2.0, width, nameHeight)
		var mark path
		p.mark(&mark, chart.Point{X: left + markRoom/2.0 + 1, Y: at.Y}, 1)
		mark.draw(&s.labels, p.style("geo-mark"), "")
		s.labels.Label("geo-name", at.X+markRoom/2.0-1.5, at.Y, widestName, name)
	}
	return result
}

// regions lists the areas that cover any cell, the largest first.
func (s *sheet) regions() []region {
	all := make([]region, len(s.net.Boundaries.Map.Names))
	for p, c := range s.raster.within(s.raster.Rectangle) {
		if c.area != areas.None {
			all[c.area] = region{c.area, append(all[c.area].cells, p)}
		}
	}
	all = slices.DeleteFunc(all, func(r region) bool { return len(r.cells) == 0 })
	slices.SortStableFunc(all, func(a, b region) int { return cmp.Compare(len(b.cells), len(a.cells)) })
	return all
}

// placeName takes the best place for a name: deep in its area and hiding little, or else nearby with a leader.
func (s *sheet) placeName(r region, width float64) (at chart.Point, found bool) {
	const deepEnough, leastOwn = 14, 0.7
	var best spot
	for _, p := range r.cells {
		candidate := s.raster.try(p, width, r.area)
		candidate.cost += 30*(1-candidate.own) - float64(min(s.raster.at(p).depth, deepEnough))
		candidate.cost -= float64(s.raster.at(p).depth) / 100
		if candidate.own >= leastOwn {
			best = best.or(candidate)
		}
	}
	deepest := slices.MaxFunc(r.cells, func(a, b image.Point) int {
		return cmp.Compare(s.raster.at(a).depth, s.raster.at(b).depth)
	})
	hidesMuch := best.cost > markWeight/2
	if !best.isFree || hidesMuch && s.raster.spotNear(deepest, width).isBetter(best) {
		return s.placeWithLeader(deepest, width)
	}
	return s.raster.take(best), true
}

// placeWithLeader takes a place for a label near a cell, and joins the two with a line.
func (s *sheet) placeWithLeader(anchor image.Point, width float64) (at chart.Point, found bool) {
	best := s.raster.spotNear(anchor, width)
	if !best.isFree {
		return chart.Point{}, false
	}
	// The line ends at the nearest point of the label, which keeps it out of the lettering.
	from := centreOf(anchor)
	at = s.raster.take(best)
	s.Path("geo-leader", "M%g %gL%g %g", from.X, from.Y,
		min(max(from.X, at.X-width/2), at.X+width/2), min(max(from.Y, at.Y-nameHeight/2.5), at.Y+nameHeight/2.5))
	var end path
	end.dot(from)
	end.draw(s.Drawing, "geo-leader geo-end", "")
	for _, c := range s.raster.between(anchor, best.centre) {
		c.taken = true
	}
	return at, true
}

// spot is a place that a name could have.
type spot struct {
	centre image.Point
	box    image.Rectangle
	// isFree is set if the box is in the frame and clear of other names.
	isFree bool
	// own is the share of the box that is in the name's area.
	own, cost float64
}

func (r *raster) try(centre image.Point, width float64, area areas.ID) spot {
	reach := image.Pt(int(width/2/cellSize+0.8), 2)
	s := spot{centre: centre, box: image.Rectangle{centre.Sub(reach), centre.Add(reach).Add(image.Pt(1, 1))}}
	if !s.box.In(r.Rectangle) {
		return s
	}
	for _, c := range r.within(s.box) {
		if c.taken {
			return s
		}
		s.cost += c.clutter
		if c.area == area {
			s.own += 1 / float64(s.box.Dx()*s.box.Dy())
		}
	}
	s.isFree = true
	return s
}

// spotNear finds the best place for a label beside a cell, whose leader would cross no other label.
func (r *raster) spotNear(anchor image.Point, width float64) spot {
	around := image.Rectangle{anchor, anchor}.Inset(-2)
	var best spot
	for p := range r.within(around.Inset(-longestLeader)) {
		candidate := r.try(p, width, areas.None)
		candidate.cost += 2 * math.Hypot(float64(p.X-anchor.X), float64(p.Y-anchor.Y))
		isCrossing := slices.ContainsFunc(r.between(anchor, p), func(c *cell) bool { return c.taken })
		if !candidate.box.Overlaps(around) && !isCrossing {
			best = best.or(candidate)
		}
	}
	return best
}

// take keeps later labels off a spot, and returns its middle.
func (r *raster) take(s spot) chart.Point {
	for _, c := range r.within(s.box) {
		c.taken = true
	}
	return centreOf(s.centre)
}

// or returns the better of two spots.
func (s spot) or(other spot) spot {
	if other.isBetter(s) {
		return other
	}
	return s
}

func (s spot) isBetter(other spot) bool { return s.isFree && (!other.isFree || s.cost < other.cost) }
