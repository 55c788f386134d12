package areamap

import (
	"image"
	"iter"
	"math"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// cellSize is in pixels.
const cellSize = 5

// These are the costs of hiding things behind a name.
const (
	callerWeight = 12
	markWeight   = 60
	squareWeight = 0.5
	wedgeWeight  = 0.5
)

// raster is the frame in small cells, on which the places of names are chosen.
type raster struct {
	image.Rectangle
	cells []cell
}

type cell struct {
	area areas.ID
	// depth is the number of cells to the area's border or the frame's edge.
	depth int
	// clutter is the cost of hiding the cell, and inWedge says that a sector covers it.
	clutter float64
	inWedge bool
	// taken is set under a label or its leader.
	taken bool
}

func (s *sheet) newRaster() *raster {
	r := &raster{Rectangle: image.Rect(0, 0, int(s.Frame.Width/cellSize), int(s.Frame.Height/cellSize))}
	r.cells = make([]cell, r.Dx()*r.Dy())
	for p, c := range r.within(r.Rectangle) {
		c.area = s.areaAt(s.net.Boundaries.Map, centreOf(p))
	}
	r.measureDepths()
	return r
}

func (s *sheet) areaAt(m *areas.Map, p chart.Point) areas.ID {
	return m.At(s.atlas.unproject(s.Frame.plane(p)), nil)
}

func centreOf(p image.Point) chart.Point {
	return chart.Point{X: (float64(p.X) + 0.5) * cellSize, Y: (float64(p.Y) + 0.5) * cellSize}
}

func cellOf(p chart.Point) image.Point {
	return image.Pt(int(math.Floor(p.X/cellSize)), int(math.Floor(p.Y/cellSize)))
}

func (r *raster) at(p image.Point) *cell { return &r.cells[p.Y*r.Dx()+p.X] }

// within gives the cells of a box that are in the frame, row by row.
func (r *raster) within(box image.Rectangle) iter.Seq2[image.Point, *cell] {
	box = box.Intersect(r.Rectangle)
	return func(yield func(image.Point, *cell) bool) {
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for x := box.Min.X; x < box.Max.X; x++ {
				if !yield(image.Pt(x, y), r.at(image.Pt(x, y))) {
					return
				}
			}
		}
	}
}

// between returns the cells of the frame that a line passes through.
func (r *raster) between(from, to image.Point) []*cell {
	way := to.Sub(from)
	steps := max(way.X, -way.X, way.Y, -way.Y, 1)
	var cells []*cell
	for i := range steps + 1 {
		if p := from.Add(way.Mul(i).Div(steps)); p.In(r.Rectangle) {
			cells = append(cells, r.at(p))
		}
	}
	return cells
}

// measureDepths is the usual distance transform: one pass from the top left, and one from the bottom right.
func (r *raster) measureDepths() {
	beyond := func(p, step image.Point) int {
		next := p.Add(step)
		if !next.In(r.Rectangle) || r.at(next).area != r.at(p).area {
			return 1
		}
		return r.at(next).depth + 1
	}
	for p, c := range r.within(r.Rectangle) {
		c.depth = min(beyond(p, image.Pt(-1, 0)), beyond(p, image.Pt(0, -1)))
	}
	for mirrored := range r.within(r.Rectangle) {
		p := r.Max.Sub(mirrored).Sub(image.Pt(1, 1))
		r.at(p).depth = min(r.at(p).depth, beyond(p, image.Pt(1, 0)), beyond(p, image.Pt(0, 1)))
	}
}

// crowd notes that something is drawn at a point.
func (r *raster) crowd(at chart.Point, weight float64) {
	p := cellOf(at)
	for _, c := range r.within(image.Rectangle{p, p}.Inset(-1)) {
		c.clutter += weight / 4
	}
}

// shade notes the cells around a sector, once however many sectors cover them.
func (r *raster) shade(s sector, f Frame) {
	bound := s.bound()
	box := image.Rectangle{cellOf(f.pixel(bound.LeftTop())), cellOf(f.pixel(bound.RightBottom()))}
	for _, c := range r.within(box) {
		if !c.inWedge {
			c.inWedge = true
			c.clutter += wedgeWeight
		}
	}
}
