package areamap

import (
	"fmt"
	"math"
	"strconv"

	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// path builds an SVG path of many figures. Steps between vertices are relative, which halves the size of an outline.
type path struct {
	text []byte
	// last is in whole tenths of a pixel, so that rounding errors do not add up along an outline.
	last chart.Point
}

// vertex adds the vertex of a given index in its figure. The first starts the figure.
func (p *path) vertex(index int, at chart.Point) {
	tenths := chart.Point{X: math.Round(10 * at.X), Y: math.Round(10 * at.Y)}
	command := byte('l')
	if index == 0 {
		command = 'M'
		p.last = chart.Point{}
	}
	p.text = append(p.text, command)
	p.text = strconv.AppendFloat(p.text, (tenths.X-p.last.X)/10, 'f', -1, 64)
	p.text = append(p.text, ' ')
	p.text = strconv.AppendFloat(p.text, (tenths.Y-p.last.Y)/10, 'f', -1, 64)
	p.last = tenths
}

// arc goes clockwise, by no more than half a circle.
func (p *path) arc(radius float64, to chart.Point) {
	p.text = fmt.Appendf(p.text, "A%.1f %.1[1]f 0 0 1 %.1f %.1f", radius, to.X, to.Y)
}

func (p *path) close() { p.text = append(p.text, 'z') }

// dot adds a figure of no length, which a round line cap shows as a dot.
func (p *path) dot(at chart.Point) {
	p.vertex(0, at)
	p.text = append(p.text, "h0"...)
}

// draw adds the path to a drawing, unless it is empty.
func (p *path) draw(d *chart.Drawing, style chart.Style, hint string) {
	if len(p.text) > 0 {
		d.Shapes = append(d.Shapes, chart.Shape{Style: style, Path: string(p.text), Hint: hint})
	}
}
