package areamap

import (
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// These are the styles of callers. Each is for a path of no length, which is seen as a dot.
const (
	// WrongDot is a caller whose call reached the wrong PSAP.
	WrongDot chart.Style = "geo-wrong"
	// CallDot is a call in progress, and AstrayDot one that reached the wrong PSAP. A CoreDot makes either a ring.
	CallDot   chart.Style = "geo-call"
	AstrayDot chart.Style = "geo-call geo-astray"
	CoreDot   chart.Style = "geo-core"
)

// These are the dimensions of the legend, in pixels.
const (
	rowHeight  = 17
	sampleRoom = 22
	entryGap   = 14
)

// Entry is a line of the legend, whose sample is a dot in each of its styles.
type Entry struct {
	Text string
	Dots []chart.Style
}

// legend lays entries out in rows, like words.
type legend struct {
	*chart.Drawing
	next chart.Point
}

// add writes an entry's text, and returns the middle of the room for its sample.
func (l *legend) add(text string) chart.Point {
	lines := chart.Wrap(text, l.Width-sampleRoom)
	if l.next.X > 0 && l.next.X+sampleRoom+chart.TextWidth(text) > l.Width {
		l.next = chart.Point{Y: l.next.Y + rowHeight}
	}
	sample := chart.Point{X: l.next.X + sampleRoom/2 - 2, Y: l.next.Y}
	for i, line := range lines {
		l.Text("geo-key", l.next.X+sampleRoom, sample.Y+float64(i)*(rowHeight-3), line)
	}
	l.next.X += sampleRoom + chart.TextWidth(text) + entryGap
	l.next.Y += float64(len(lines)-1) * (rowHeight - 3)
	l.Height = l.next.Y + rowHeight/2 + 2
	return sample
}

func (l *legend) wedge(style chart.Style, at chart.Point) {
	l.Path(style, "M%g %gl-8-8.5a11.7 11.7 0 0 1 16 0z", at.X, at.Y+6)
}

func (s *sheet) drawLegend(sectors []sector, names naming, overlay Overlay) {
	l := &legend{Drawing: &chart.Drawing{Width: s.Width}, next: chart.Point{Y: s.Frame.Height + 14}}
	s.drawScale(l)
	for _, entry := range overlay.Key {
		var dot path
		dot.dot(l.add(entry.Text))
		for _, style := range entry.Dots {
			dot.draw(l.Drawing, style, "")
		}
	}
	s.explainSectors(l, sectors, names)
	if s.hasRival {
		at := l.add(overlay.Rivals.Key)
		l.Path("geo-rival", "M%g %gh17", at.X-8, at.Y)
	}
	if names.unnamed > 0 {
		at := l.add(textfmt.Plural(names.unnamed, "area") + " with no room for a name")
		l.Box("geo-area geo-plain", at.X-7, at.Y-5, 14, 10)
	}
	s.Height = l.Height
	// This hides the parts of areas and sectors that reach below the frame.
	s.Box("geo-paper", -1, s.Frame.Height, s.Width+2, s.Height-s.Frame.Height+1)
	s.Box("geo-frame", 0.5, 0.5, s.Width-1, s.Frame.Height-1)
	s.Shapes = append(s.Shapes, l.Shapes...)
}

// drawScale starts the legend with an arrow to the north and a bar, which is true at the middle of the frame.
func (s *sheet) drawScale(l *legend) {
	const longest = 100
	metres := roundDown(longest / s.pixelsIn(1))
	length := s.pixelsIn(metres)
	y := l.next.Y
	l.Path("geo-scale", "M1 %gv5h%gv-5", y-2, length)
	text := distance(metres) + "   ↑ N"
	l.Text("geo-key geo-spaced", length+7, y, text)
	l.next.X = length + 7 + chart.TextWidth(text) + entryGap
	l.Height = y + rowHeight/2 + 2
}

// pixelsIn returns the length of a distance on the ground, at the middle of the frame.
func (s *sheet) pixelsIn(metres float64) float64 {
	return s.Frame.Scale * lengthAt(s.atlas.unproject(s.Frame.bound().Center()).Lat(), metres)
}

// roundDown returns the largest of 1, 2 or 5 times a power of ten that is no more than x.
func roundDown(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= x {
			return digit * power
		}
	}
	return power
}

func distance(metres float64) string {
	if metres >= 1000 {
		return fmt.Sprintf("%.4g km", math.Round(metres/100)/10)
	}
	return fmt.Sprintf("%.0f m", metres)
}

// explainSectors also gives the marks of a few PSAPs that have sectors in view but no name on the map.
func (s *sheet) explainSectors(l *legend, sectors []sector, names naming) {
	const mostListed = 4
	if len(sectors) == 0 {
		return
	}
	var sample path
	if s.Coarse {
		at := l.add(fmt.Sprintf("The sectors in a square of %s, marked like the PSAP that most belong to",
			distance(markPitch/s.pixelsIn(1))))
		pen(0).mark(&sample, at, 0.8)
	} else {
		at := l.add("A sector, marked like the PSAP of its ESN")
		l.wedge("geo-sector geo-plain", at)
		pen(0).mark(&sample, chart.Point{X: at.X, Y: at.Y - 1.5}, 0.65)
	}
	sample.draw(l.Drawing, "geo-square geo-plain", "")
	if s.hasWorst {
		l.wedge("geo-worst geo-plain", l.add("Most wrong calls"))
	}
	var missing []string
	for _, each := range sectors {
		if !names.named[each.psap] && !slices.Contains(missing, each.psap) {
			missing = append(missing, each.psap)
		}
	}
	if len(missing) > mostListed {
		return
	}
	for _, psap := range missing {
		var mark path
		p := s.atlas.pens[psap]
		p.mark(&mark, l.add(chart.Fit(psap, widestName)), 1)
		mark.draw(l.Drawing, p.style("geo-mark"), "")
	}
}
