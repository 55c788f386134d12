package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// These are the dimensions of the matrix of pairs. It has as many parts as fit a page with legible marks.
const (
	maxParts   = 50
	namesWidth = 140
	widestCell = 24
)

func pairsMatrixSection(s *drill.Sweep) section {
	out := section{
		ID: "matrix", Title: "Every pair",
		Intro: "A square is its row's part and its column's part down together. " +
			"A column is numbered for its row, and the square on the diagonal is that part alone.",
	}
	if s.Depth < 2 || len(s.Parts) < 2 {
		return out
	}
	parts := matrixParts(s)
	if len(parts) < len(s.Parts) {
		out.Notes = []string{
			fmt.Sprintf("The matrix has the %d of %s that are in the most minimal cases; --json has every case.",
				len(parts), textfmt.Plural(len(s.Parts), "part")),
		}
	}
	side := min(widestCell, (fullWidth-namesWidth-4)/float64(len(parts)))
	d := &chart.Drawing{Width: fullWidth, Height: side*float64(len(parts)) + 2*lineHeight}
	place := map[string]float64{}
	for i, id := range parts {
		place[id] = side * (float64(i) + 0.5)
		d.Label("end", namesWidth-20, lineHeight+place[id], namesWidth-20, id)
		d.Text("tick small end", namesWidth-4, lineHeight+place[id], fmt.Sprint(i+1))
		d.Text("tick small middle", namesWidth+place[id], lineHeight/2+place[id]-side/2, fmt.Sprint(i+1))
		d.Text("tick small middle", namesWidth+place[id], d.Height-lineHeight/2, fmt.Sprint(i+1))
	}
	for _, c := range casesWhere(s, func(c *drill.Case) bool { return len(c.Down) <= 2 }) {
		a := place[c.Down[0]]
		b := place[c.Down[len(c.Down)-1]]
		if a > 0 && b > 0 {
			square(d, chart.Point{X: namesWidth + min(a, b), Y: lineHeight + max(a, b)}, side, c)
		}
	}
	for _, legend := range []struct {
		text string
		drill.Case
	}{
		{"passes", drill.Case{Passed: true}}, {"fails; passes with fewer parts down", drill.Case{Minimal: true}},
		{"also fails with fewer parts down", drill.Case{}}, {"not shown", drill.Case{Doubtful: true}},
	} {
		k := newKey(legend.text)
		square(k.Drawing, chart.Point{X: 20, Y: 7}, 15, &legend.Case)
		out.Key = append(out.Key, k)
	}
	out.Figures = []figure{{Title: "Parts down, against parts down", Drawing: d}}
	return out
}

// matrixParts returns the parts that the matrix shows, in the scenario's order.
func matrixParts(s *drill.Sweep) []string {
	blamed := map[string]int{}
	for _, c := range casesWhere(s, func(c *drill.Case) bool { return c.Minimal }) {
		for _, id := range c.Down {
			blamed[id]++
		}
	}
	var ids []string
	for _, part := range s.Parts {
		ids = append(ids, part.ID)
	}
	kept := slices.SortedStableFunc(slices.Values(ids), func(a, b string) int {
		return cmp.Compare(blamed[b], blamed[a])
	})
	kept = kept[:min(len(kept), maxParts)]
	return slices.DeleteFunc(ids, func(id string) bool { return !slices.Contains(kept, id) })
}

func square(d *chart.Drawing, at chart.Point, side float64, c *drill.Case) {
	fill := chart.Style("blamed")
	lettering := bad.style("toned")
	mark := "–"
	switch {
	case c.Doubtful:
		fill = doubtful.style("tint")
		lettering = doubtful.style("toned strong")
		mark = doubtful.Mark()
	case c.Passed:
		fill = good.style("tint")
		lettering = good.style("toned")
		mark = "·"
	case c.Minimal:
		fill = bad.style("solid")
		lettering = "reversed"
		mark = bad.Mark()
	}
	d.Box(fill, at.X-side/2+0.5, at.Y-side/2+0.5, side-1, side-1)
	if len(c.Down) > 0 {
		d.Hint(fmt.Sprintf("%s: %s lost", c.Name(), textfmt.Percent(c.Harm.Lost)))
	}
	d.Text(lettering+" inert middle", at.X, at.Y, mark)
}
