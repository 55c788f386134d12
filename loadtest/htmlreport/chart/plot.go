package chart

import (
	"math"
	"slices"
)

// Plot is a drawing with two axes. Its own methods take values, and those of its Drawing take pixels.
type Plot struct {
	*Drawing
	X, Y Axis
	// These bound the area inside the axes.
	Left, Right, Top, Bottom float64
}

// The room around the axes.
const (
	leftMargin   = 58
	rightMargin  = 18
	topMargin    = 28
	bottomMargin = 40
	// RowHeight is that of a row in a plot made by Rows.
	RowHeight = 24
)

// NewPlot draws the axes, with the vertical one's label above it so that it reads level.
func NewPlot(width, height float64, x, y Axis) *Plot {
	return (&Drawing{Width: width}).AddPlot(height, x, y)
}

// AddPlot lengthens a drawing by a plot.
func (d *Drawing) AddPlot(height float64, x, y Axis) *Plot {
	p := &Plot{d, x, y, leftMargin, d.Width - rightMargin, d.Height + topMargin, d.Height + height - bottomMargin}
	d.Height += height
	d.Text("axis", 0, p.Top-18, y.Label)
	for _, tick := range y.Ticks {
		at := p.At(0, tick.Value).Y
		d.Line("grid", Point{p.Left, at}, Point{p.Right, at})
		d.Text("tick end", p.Left-6, at, tick.Text)
	}
	p.drawX()
	return p
}

// Rows is a plot with a named row for each whole Y from zero, from the top down.
func Rows(width float64, x Axis, names []string) *Plot {
	left := float64(leftMargin)
	for _, name := range names {
		left = max(left, min(TextWidth(name)+12, width/3))
	}
	rows := float64(len(names))
	d := &Drawing{Width: width, Height: rows*RowHeight + bottomMargin}

	p := &Plot{d, x, Axis{Low: -0.5, High: rows - 0.5}, left, width - rightMargin, 0, rows * RowHeight}
	for _, tick := range x.Ticks {
		p.Upright("grid", tick.Value)
	}
	p.drawX()
	// With these swapped, Y runs downward.
	p.Top, p.Bottom = p.Bottom, p.Top
	for i, name := range names {
		d.Label("end", left-10, p.At(0, float64(i)).Y, left-11, name)
	}
	return p
}

func (p *Plot) drawX() {
	p.Line("frame", Point{p.Left, p.Bottom}, Point{p.Right, p.Bottom})
	for _, tick := range p.X.Ticks {
		at := p.At(tick.Value, 0).X
		p.Line("frame", Point{at, p.Bottom}, Point{at, p.Bottom + 4})
		p.Text("tick middle", at, p.Bottom+13, tick.Text)
	}
	p.Text("axis middle", (p.Left+p.Right)/2, p.Bottom+30, p.X.Label)
}

// At is the pixel of two values, which are held within the axes.
func (p *Plot) At(x, y float64) Point {
	return Point{p.Left + p.X.along(x)*(p.Right-p.Left), p.Bottom + p.Y.along(y)*(p.Top-p.Bottom)}
}

// Curve joins values on a logarithmic axis, and is cut off where it leaves that. No line leads to a zero.
func (p *Plot) Curve(style Style, values []Point) {
	var stretch []Point
	for i := 1; i < len(values); i++ {
		from := values[i-1]
		to := values[i]
		low := min(from.Y, to.Y)
		high := max(from.Y, to.Y)
		if low <= 0 || high < p.Y.Low || low > p.Y.High {
			p.Line(style, stretch...)
			stretch = nil
			continue
		}
		for _, end := range []Point{from, to} {
			if y := min(max(end.Y, p.Y.Low), p.Y.High); y != end.Y {
				end = Point{from.X + (to.X-from.X)*math.Log(y/from.Y)/math.Log(to.Y/from.Y), y}
			}
			stretch = slices.Compact(append(stretch, p.At(end.X, end.Y)))
		}
	}
	p.Line(style, stretch...)
}

// Bar fills the rectangle between two corners, and is never too thin to see.
func (p *Plot) Bar(style Style, from, to Point) {
	const thinnest = 1.5
	a := p.At(from.X, from.Y)
	b := p.At(to.X, to.Y)
	height := max(math.Abs(a.Y-b.Y), thinnest)
	p.Box(style, min(a.X, b.X), max(a.Y, b.Y)-height, max(math.Abs(a.X-b.X), thinnest), height)
}

// Whisker draws an interval, upright or level, with a cap at each end that lies within the axes.
func (p *Plot) Whisker(style Style, from, to Point) {
	a := p.At(from.X, from.Y)
	b := p.At(to.X, to.Y)
	p.Line(style, a, b)
	across := Point{3, 0}
	if from.Y == to.Y {
		across = Point{0, 4}
	}
	for i, end := range []Point{a, b} {
		if i == 1 || from.Y >= p.Y.Low {
			p.Line(style, Point{end.X - across.X, end.Y - across.Y}, Point{end.X + across.X, end.Y + across.Y})
		}
	}
}

// Level rules a line across the plot, with its label at the right.
func (p *Plot) Level(style Style, y float64, label string) {
	at := p.At(0, y).Y
	p.Line(style, Point{p.Left, at}, Point{p.Right, at})
	p.Text("halo end", p.Right, at-8, label)
}

// Upright rules a line up the plot.
func (p *Plot) Upright(style Style, x float64) {
	at := p.At(x, 0).X
	p.Line(style, Point{at, p.Top}, Point{at, p.Bottom})
}
