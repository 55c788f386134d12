package areamap

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// Map is one drawing of a network's ground, with its legend below.
type Map struct {
	*chart.Drawing
	Frame Frame
	// Coarse is set if the sectors are too many or too small for their shapes to be seen.
	Coarse bool
}

// Frame is the part of a drawing that shows the ground. It starts at the drawing's top left.
type Frame struct {
	// Left and Top are that corner's place in the atlas's plane, and Scale is the pixels in a unit of the plane.
	Left  float64 `json:"left"`
	Top   float64 `json:"top"`
	Scale float64 `json:"scale"`
	// Width and Height are in pixels.
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
}

// Overlay is what a map shows of calls.
type Overlay struct {
	// Wrong are the places of wrongly routed callers, as longitude and latitude.
	Wrong []orb.Point
	// Worst has the ESRDs of a few sectors to outline and name.
	Worst  []string
	Rivals Rivals
	Flags  []Flag
	// Key has the legend's entries for the callers, and for anything that the map's host draws over it.
	Key []Entry
}

// sheet is a map while it is being drawn.
type sheet struct {
	*Map
	atlas *Atlas
	net   *network.Network
	// raster says which area is under each part of the frame, and how much is drawn there.
	raster *raster
	// labels go on top, so that no leader crosses one.
	labels chart.Drawing
	// These are set once a sector has been singled out, and a rival border drawn.
	hasWorst, hasRival bool
}

// Draw draws one of the atlas's networks, at a width in pixels.
func (a *Atlas) Draw(net *network.Network, width float64, overlay Overlay) *Map {
	s := &sheet{Map: &Map{Drawing: &chart.Drawing{Width: width}, Frame: a.frame(width)}, atlas: a, net: net}
	s.raster = s.newRaster()
	s.Box("geo-ground", 0, 0, width, s.Frame.Height)
	s.drawAreas()
	sectors := s.visibleSectors()
	s.Coarse = s.isCoarse(sectors)
	if s.Coarse {
		s.drawSquares(sectors)
		s.drawWrongCallers(overlay.Wrong)
	} else {
		s.drawWedges(sectors)
		s.drawWrongCallers(overlay.Wrong)
		s.drawMarks(sectors)
		s.singleOut(sectors, overlay.Worst)
	}
	s.drawRivals(overlay.Rivals.Areas)
	s.drawFlags(overlay.Flags)
	named := s.drawNames()
	s.Shapes = append(s.Shapes, s.labels.Shapes...)
	s.drawLegend(sectors, named, overlay)
	return s.Map
}

// frame fits the view into a width, with a height that suits its shape and a page.
func (a *Atlas) frame(width float64) Frame {
	const margin, tallest, leastSpan = 10, 620, 100
	across := max(leastSpan, a.view.Right()-a.view.Left())
	down := max(leastSpan, a.view.Top()-a.view.Bottom())
	f := Frame{Width: width}
	f.Height = float64(int(min(max(width*down/across, width/2), 1.2*width, tallest)))
	f.Scale = min((f.Width-2*margin)/across, (f.Height-2*margin)/down)
	f.Left = a.view.Center().X() - f.Width/2/f.Scale
	f.Top = a.view.Center().Y() + f.Height/2/f.Scale
	return f
}

// pixel takes a point of the plane to the drawing.
func (f Frame) pixel(p orb.Point) chart.Point {
	return chart.Point{X: (p.X() - f.Left) * f.Scale, Y: (f.Top - p.Y()) * f.Scale}
}

// plane is the inverse of pixel.
func (f Frame) plane(p chart.Point) orb.Point {
	return orb.Point{f.Left + p.X/f.Scale, f.Top - p.Y/f.Scale}
}

// bound is the frame in the plane.
func (f Frame) bound() orb.Bound {
	return orb.Bound{Min: f.plane(chart.Point{Y: f.Height}), Max: f.plane(chart.Point{X: f.Width})}
}

func (s *sheet) drawWrongCallers(places []orb.Point) {
	var dots path
	for _, place := range places {
		if p := s.atlas.Project(place); s.Frame.bound().Contains(p) {
			dots.dot(s.Frame.pixel(p))
			s.raster.crowd(s.Frame.pixel(p), callerWeight)
		}
	}
	dots.draw(s.Drawing, "geo-halo", "")
	dots.draw(s.Drawing, WrongDot, "")
}
