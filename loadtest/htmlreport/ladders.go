package htmlreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/loadtest/report"
)

// These are the dimensions of a ladder, in pixels.
const (
	firstLane   = 100
	lanesWidth  = 310
	widestLane  = 78
	lineHeight  = 14
	ladderHead  = 38
	tallestPage = 860
)

func laddersSection(examples []Example) section {
	s := section{
		ID: "ladders", Title: "Single calls, step by step",
		Intro: "The first call of each kind. An arrow is a message, and a dot is something that happened at " +
			"one element. On SS7 trunks, IAM sets a call up, ACM reports ringing, ANM the answer, and REL and RLC " +
			"release it.",
	}
	for _, e := range examples {
		drawing, drawn := drawLadder(e.Ladder)
		caption := fmt.Sprintf("Call %d, dialled at %s.", e.Ladder.Call, report.Moment(e.Ladder.DialledS))
		if drawn < len(e.Ladder.Steps) {
			caption += fmt.Sprintf(" These are the first %d of its %d steps; --ladder %d draws them all.", drawn,
				len(e.Ladder.Steps), e.Ladder.Call)
		}
		s.Figures = append(s.Figures, figure{e.Kind + ".", caption, drawing})
	}
	return s
}

// drawLadder draws as many steps as fit a page.
func drawLadder(l *ladder.Ladder) (d *chart.Drawing, drawn int) {
	pitch := min(widestLane, lanesWidth/float64(max(len(l.Lanes)-1, 1)))
	across := func(lane string) float64 { return firstLane + pitch*float64(slices.Index(l.Lanes, lane)) }
	wordsAt := firstLane + pitch*float64(len(l.Lanes)-1) + 18
	steps := &chart.Drawing{Height: ladderHead}
	for ; drawn < len(l.Steps) && steps.Height < tallestPage; drawn++ {
		step := l.Steps[drawn]
		y := steps.Height + lineHeight/2
		if drawn == 0 || step.AtS != l.Steps[drawn-1].AtS {
			steps.Text("tick end", 52, y, fmt.Sprintf("%.3f", step.AtS))
		}
		from := across(step.From)
		to := across(cmp.Or(step.To, step.From))
		if from == to {
			steps.Dot("solid", chart.Point{X: from, Y: y})
		} else {
			back := math.Copysign(7, from-to)
			steps.Line("", chart.Point{X: from, Y: y}, chart.Point{X: to + back, Y: y})
			steps.Path("solid", "M%g %gl%g-3.5v7z", to, y, back)
		}
		for _, line := range chart.Wrap(step.Text, fullWidth-wordsAt) {
			steps.Text("", wordsAt, steps.Height+lineHeight/2, line)
			steps.Height += lineHeight
		}
		steps.Height++
		steps.Line("grid", chart.Point{Y: steps.Height - 0.5}, chart.Point{X: fullWidth, Y: steps.Height - 0.5})
	}
	d = &chart.Drawing{Width: fullWidth, Height: steps.Height + 2}
	d.Text("axis end", 52, ladderHead-12, "Seconds")
	for i, lane := range l.Lanes {
		// Names alternate between two rows, which lets lanes stand closer than their names are long.
		y := ladderHead - 12 - lineHeight*float64(1-i%2)
		d.Line("frame", chart.Point{X: across(lane), Y: y + 7}, chart.Point{X: across(lane), Y: steps.Height})
		d.Label("strong middle", across(lane), y, 2*pitch-12, lane)
	}
	d.Shapes = append(d.Shapes, steps.Shapes...)
	return d, drawn
}
