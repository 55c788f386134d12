package areamap

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

const (
	// A map has the sectors' own shapes if each has this many square pixels of the frame, and half of them have
	// this radius.
	leastRoom   = 600
	leastRadius = 9
	// markPitch is the side, in pixels, of the squares that each have one mark in a coarse map.
	markPitch = 9
)

// sector is a placed sector in the atlas's plane.
type sector struct {
	*network.Sector
	// psap is that of its ESN.
	psap   string
	site   orb.Point
	radius float64
}

func (a *Atlas) sectorsOf(net *network.Network) []sector {
	var placed []sector
	for i := range net.Sectors {
		s := &net.Sectors[i]
		// During a cutover, a sector with no switch is out of service.
		if s.Site.Placed && !s.Wireline && s.Switch != 0 {
			placed = append(placed, sector{
				Sector: s, psap: net.Nodes[net.Zones[s.Zone].PSAP].ID,
				site: a.Project(orb.Point{s.Site.Lon, s.Site.Lat}), radius: lengthAt(s.Site.Lat, s.Site.RadiusM),
			})
		}
	}
	return placed
}

func (s sector) isCircle() bool { return s.Site.BeamDeg >= 360 }

// point is a share of the radius out from the site, and a share of the beam round from its left edge.
func (s sector) point(outward, around float64) orb.Point {
	east, north := math.Sincos((s.Site.AzimuthDeg + s.Site.BeamDeg*(around-0.5)) * math.Pi / 180)
	return orb.Point{s.site.X() + outward*s.radius*east, s.site.Y() + outward*s.radius*north}
}

// middle is where the sector's mark goes.
func (s sector) middle() orb.Point {
	if s.isCircle() {
		return s.site
	}
	return s.point(0.55, 0.5)
}

func (s sector) bound() orb.Bound {
	const steps = 12
	bound := s.site.Bound()
	for i := range steps + 1 {
		bound = bound.Extend(s.point(1, float64(i)/steps))
	}
	return bound
}

// outline adds the wedge or circle. It uses quarters, since an arc of about half a circle has no certain centre.
func (s sector) outline(into *path, f Frame) {
	if s.isCircle() {
		into.vertex(0, f.pixel(s.point(1, 0)))
	} else {
		into.vertex(0, f.pixel(s.site))
		into.vertex(1, f.pixel(s.point(1, 0)))
	}
	arcs := math.Ceil(s.Site.BeamDeg / 90)
	for i := 1.0; i <= arcs; i++ {
		into.arc(s.radius*f.Scale, f.pixel(s.point(1, i/arcs)))
	}
	into.close()
}

func (s *sheet) visibleSectors() []sector {
	view := s.Frame.bound()
	return slices.DeleteFunc(s.atlas.sectorsOf(s.net), func(each sector) bool { return !view.Intersects(each.bound()) })
}

func (s *sheet) isCoarse(visible []sector) bool {
	small := 0
	for _, each := range visible {
		if each.radius*s.Frame.Scale < leastRadius {
			small++
		}
	}
	return 2*small > len(visible) || float64(len(visible))*leastRoom > s.Frame.Width*s.Frame.Height
}

// drawWedges makes one path of each pen's sectors, so that they do not darken where they overlap.
func (s *sheet) drawWedges(visible []sector) {
	var wedges [len(marks)]path
	for _, each := range visible {
		each.outline(&wedges[s.atlas.pens[each.psap]], s.Frame)
		s.raster.shade(each, s.Frame)
	}
	for i := range wedges {
		wedges[i].draw(s.Drawing, pen(i).style("geo-sector"), "")
	}
}

func (s *sheet) drawMarks(visible []sector) {
	for _, each := range visible {
		var mark path
		p := s.atlas.pens[each.psap]
		at := s.Frame.pixel(each.middle())
		p.mark(&mark, at, min(1.25, max(0.7, each.radius*s.Frame.Scale/24)))
		mark.draw(s.Drawing, p.style("geo-mark"),
			fmt.Sprintf("Sector %v: ESN %v, to %s", each.ESRD, s.net.Zones[each.Zone].ESN, each.psap))
		s.raster.crowd(at, markWeight)
	}
}

// singleOut outlines some sectors, and gives their ESRDs where there is room.
func (s *sheet) singleOut(visible []sector, esrds []string) {
	for _, each := range visible {
		esrd := each.ESRD.String()
		if !slices.Contains(esrds, esrd) || !s.Frame.bound().Contains(each.middle()) {
			continue
		}
		var outline path
		each.outline(&outline, s.Frame)
		outline.draw(s.Drawing, s.atlas.pens[each.psap].style("geo-worst"), "")
		s.hasWorst = true
		if at, found := s.placeWithLeader(cellOf(s.Frame.pixel(each.point(1, 0.5))), chart.TextWidth(esrd)); found {
			s.labels.Text("geo-tag", at.X, at.Y, esrd)
		}
	}
}

// drawSquares gives each small square of the frame one mark, that of the PSAP with most of its sectors. The size of the
// drawing then depends on the frame, and not on the number of sectors.
func (s *sheet) drawSquares(visible []sector) {
	var order []image.Point
	counts := map[image.Point]*[len(marks)]int{}
	for _, each := range visible {
		at := s.Frame.pixel(each.middle())
		square := image.Pt(int(math.Floor(at.X/markPitch)), int(math.Floor(at.Y/markPitch)))
		if counts[square] == nil {
			counts[square] = &[len(marks)]int{}
			order = append(order, square)
		}
		counts[square][s.atlas.pens[each.psap]]++
	}
	var paths [len(marks)]path
	for _, square := range order {
		byPen := counts[square][:]
		p := pen(slices.Index(byPen, slices.Max(byPen)))
		at := chart.Point{X: (float64(square.X) + 0.5) * markPitch, Y: (float64(square.Y) + 0.5) * markPitch}
		p.mark(&paths[p], at, 0.62)
		s.raster.crowd(at, squareWeight)
	}
	for i := range paths {
		paths[i].draw(s.Drawing, pen(i).style("geo-square"), "")
	}
}
