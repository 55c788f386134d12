// Package chart works out the geometry of a report's figures. It writes no markup: a template turns its shapes
// into SVG, and so escapes their text.
package chart

import (
	"fmt"
	"math"
	"strings"
)

// Style is one or more of the style sheet's classes.
type Style string

// Point is a place in a drawing, in pixels from its top left, or in a plot's own units.
type Point struct{ X, Y float64 }

// Shape is a path, or else text at a point.
type Shape struct {
	Style Style
	Path  string
	Text  string
	Point
	// Hint shows when the pointer rests on the shape.
	Hint string
}

// Drawing is shapes, from the back to the front.
type Drawing struct {
	Width, Height float64
	Shapes        []Shape
}

func tenths(x float64) float64 { return math.Round(10*x) / 10 }

// Path adds an outline in SVG's path syntax.
func (d *Drawing) Path(style Style, format string, coordinates ...float64) {
	rounded := make([]any, len(coordinates))
	for i, x := range coordinates {
		rounded[i] = tenths(x)
	}
	d.Shapes = append(d.Shapes, Shape{Style: style, Path: fmt.Sprintf(format, rounded...)})
}

// Line joins points.
func (d *Drawing) Line(style Style, points ...Point) {
	if len(points) < 2 {
		return
	}
	var coordinates []float64
	for _, p := range points {
		coordinates = append(coordinates, p.X, p.Y)
	}
	d.Path("line "+style, "M%g %g"+strings.Repeat("L%g %g", len(points)-1), coordinates...)
}

// Box adds a rectangle.
func (d *Drawing) Box(style Style, x, y, width, height float64) {
	d.Path(style, "M%g %gh%gv%gh%gz", x, y, width, height, -width)
}

// Dot adds a round marker.
func (d *Drawing) Dot(style Style, at Point) {
	d.Path(style, "M%g %ga3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", at.X-3.5, at.Y)
}

// Diamond adds a marker that is told from a Dot without colour.
func (d *Drawing) Diamond(style Style, at Point) {
	d.Path(style, "M%g %gl4.5 4.5l-4.5 4.5l-4.5-4.5z", at.X, at.Y-4.5)
}

// Text writes from a point, centred on its height. The styles middle and end move the anchor.
func (d *Drawing) Text(style Style, x, y float64, text string) {
	const toBaseline = 4
	d.Shapes = append(d.Shapes, Shape{Style: style, Text: text, Point: Point{tenths(x), tenths(y + toBaseline)}})
}

// Label is Text that is cut short to fit a width, with the whole of it as a hint.
func (d *Drawing) Label(style Style, x, y, width float64, text string) {
	short := Fit(text, width)
	d.Text(style, x, y, short)
	if short != text {
		d.Hint(text)
	}
}

// Hint explains the last shape.
func (d *Drawing) Hint(text string) { d.Shapes[len(d.Shapes)-1].Hint = text }

// TextWidth is a generous guess, since the reader's fonts are not known.
func TextWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,:;'|!ijlft-()", r):
			width += 3.6
		case strings.ContainsRune("mwMW@%", r) || r > 0x24f:
			width += 11
		case r >= 'A' && r <= 'Z':
			width += 8.2
		default:
			width += 6.4
		}
	}
	return width
}

// Fit cuts the middle out of a long name, since names that start alike differ at their ends.
func Fit(text string, width float64) string {
	const mostRunes = 200
	runes := []rune(text)
	for keep := min(len(runes)-1, mostRunes); keep > 0 && TextWidth(text) > width; keep-- {
		text = string(runes[:keep-keep/3]) + "…" + string(runes[len(runes)-keep/3:])
	}
	return text
}

// Wrap breaks text between words into lines that fit a width.
func Wrap(text string, width float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && TextWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, Fit(word, width))
		}
	}
	return lines
}
