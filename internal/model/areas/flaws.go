package areas

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Flaw is the widest gap or overlap that was found between two areas. Both are the same area for an unfilled hole.
type Flaw struct {
	Overlap bool
	Areas   [2]ID
	At      orb.Point
	WidthM  float64
}

const (
	// scanLines is the number of lines along each axis on which flaws are sought.
	scanLines = 1000
	// leastWidthM passes over the slivers that rounded coordinates leave.
	leastWidthM = 1
	// widestSeamM is the widest space between two areas that is a gap even though it opens to the outside.
	widestSeamM = 2000
)

// Winner is the one of two areas that At prefers where they overlap.
func (m *Map) Winner(pair [2]ID) ID {
	first := slices.IndexFunc(m.parts, func(p part) bool { return p.area == pair[0] || p.area == pair[1] })
	return m.parts[first].area
}

// stretch is a part of a scan line that is in two areas, or in none.
type stretch struct {
	from, to float64
	overlap  bool
	areas    [2]ID
	// open is set on a space that leads to the outside of the map, as a bay does.
	open bool
}

// Flaws returns the gaps and overlaps, widest first. A gap is ground in no area that areas enclose, or a narrow seam
// between two. A flaw that is small enough to lie between the scan lines in both directions is missed.
func (m *Map) Flaws() []Flaw {
	type key struct {
		overlap bool
		areas   [2]ID
	}
	widest := map[key]Flaw{}
	indexes := [2]*index{m.rows, newIndex(m.parts, Swapped)}
	for axis, lines := range indexes {
		for i, stretches := range m.scan(lines) {
			for _, s := range stretches {
				flaw := m.measure(s, lines.scanLine(i), axis, indexes[1-axis])
				k := key{flaw.Overlap, flaw.Areas}
				if flaw.WidthM >= leastWidthM && flaw.WidthM > widest[k].WidthM {
					widest[k] = flaw
				}
			}
		}
	}
	return slices.SortedFunc(maps.Values(widest), func(a, b Flaw) int {
		return cmp.Or(cmp.Compare(b.WidthM, a.WidthM), slices.Compare(a.Areas[:], b.Areas[:]),
			slices.Compare(a.At[:], b.At[:]))
	})
}

func (x *index) scanLine(i int) float64 {
	return x.bottom + (x.top-x.bottom)*(float64(i)+0.5)/scanLines
}

// scan returns each scan line's stretches, and marks the open ones by spreading inward from the outside.
func (m *Map) scan(lines *index) [][]stretch {
	type space struct {
		line    int
		stretch *stretch
	}
	everywhere := &stretch{from: math.Inf(-1), to: math.Inf(1)}
	pending := []space{{-1, everywhere}, {scanLines, everywhere}}
	found := make([][]stretch, scanLines)
	for i := range found {
		found[i] = m.stretches(lines, lines.scanLine(i))
		for k := range found[i] {
			if found[i][k].open {
				pending = append(pending, space{i, &found[i][k]})
			}
		}
	}
	for next := 0; next < len(pending); next++ {
		open := pending[next]
		for i := max(0, open.line-1); i <= min(scanLines-1, open.line+1); i++ {
			for k := range found[i] {
				s := &found[i][k]
				if !s.open && !s.overlap && s.from < open.stretch.to && open.stretch.from < s.to {
					s.open = true
					pending = append(pending, space{i, s})
				}
			}
		}
	}
	return found
}

// measure gives a stretch the lesser of its length and its extent across the line, or no width if it is not a flaw.
func (m *Map) measure(s stretch, y float64, axis int, across *index) Flaw {
	if math.IsInf(s.to-s.from, 0) {
		return Flaw{}
	}
	middle := (s.from + s.to) / 2
	flaw := Flaw{Overlap: s.overlap, Areas: s.areas, At: orb.Point{middle, y}}
	if axis == 1 {
		flaw.At = Swapped(flaw.At)
	}
	scale := metresPerDegreeAt(flaw.At)
	length := (s.to - s.from) * scale[axis]
	isSeam := s.areas[0] != s.areas[1] && length <= widestSeamM
	if length < leastWidthM || s.open && !isSeam {
		return flaw
	}
	flaw.WidthM = length
	for _, other := range m.stretches(across, middle) {
		if other.overlap == s.overlap && other.from <= y && y <= other.to {
			flaw.WidthM = min(length, (other.to-other.from)*scale[1-axis])
		}
	}
	return flaw
}

// stretches includes the two endless ones before the first area and after the last.
func (m *Map) stretches(lines *index, y float64) (found []stretch) {
	type crossing struct {
		x    float64
		part int32
	}
	var crossings []crossing
	for _, e := range lines.band(y) {
		if e.crosses(y) {
			crossings = append(crossings, crossing{e.xAt(y), e.part})
		}
	}
	slices.SortStableFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.x, b.x) })
	if len(crossings) == 0 {
		return []stretch{{from: math.Inf(-1), to: math.Inf(1), open: true}}
	}
	found = []stretch{
		{from: math.Inf(-1), to: crossings[0].x, open: true},
		{from: crossings[len(crossings)-1].x, to: math.Inf(1), open: true},
	}
	pair := func(a, b int32) [2]ID {
		return [2]ID{min(m.parts[a].area, m.parts[b].area), max(m.parts[a].area, m.parts[b].area)}
	}
	var inside []int32
	for i := 0; i+1 < len(crossings); i++ {
		here := crossings[i]
		next := crossings[i+1]
		at := slices.Index(inside, here.part)
		if at < 0 {
			inside = append(inside, here.part)
		} else {
			inside = slices.Delete(inside, at, at+1)
		}
		other := slices.IndexFunc(inside, func(p int32) bool { return m.parts[p].area != m.parts[inside[0]].area })
		switch {
		case len(inside) == 0:
			found = append(found, stretch{from: here.x, to: next.x, areas: pair(here.part, next.part)})
		case other >= 0:
			both := pair(inside[0], inside[other])
			found = append(found, stretch{from: here.x, to: next.x, overlap: true, areas: both})
		}
	}
	return found
}
