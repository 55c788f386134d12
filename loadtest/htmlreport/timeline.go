package htmlreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// These limits keep a drill with very many faults from filling the report.
const (
	maxLanes     = 12
	maxFaultRows = 100
)

// layer is one part of a stacked bar. The layers of a stack count no call twice.
type layer struct {
	style chart.Style
	name  string
	count func(*tally.Counts) uint64
}

var outcomeLayers = []layer{
	{"solid bad", "lost: blocked, dropped or cut off", (*tally.Counts).Lost},
	{"hatched", "abandoned", func(c *tally.Counts) uint64 { return c.Abandoned }},
	{"pale", "answered", func(c *tally.Counts) uint64 { return c.Answered - c.CutOff }},
}

// mishaps get a plot each, since one call may have several.
var mishaps = []layer{
	{"solid", "Calls default routed", func(c *tally.Counts) uint64 { return c.DefaultRouted }},
	{"solid", "Calls with a late display or none", func(c *tally.Counts) uint64 { return c.LateDisplay + c.NoDisplay }},
	{"solid", "Calls with an error in place of a position", func(c *tally.Counts) uint64 { return c.LocationErrors }},
}

// span is a labelled stretch of a timeline, in seconds.
type span struct {
	label    string
	from, to float64
}

// timeline is a stack of plots that share one time axis.
type timeline struct {
	*chart.Drawing
	axis   chart.Axis
	steps  []report.Step
	shaded []span
	// instants are drawn as vertical lines through every plot.
	instants []float64
}

func timelineSection(r *report.Result) section {
	s := section{
		ID:     "timeline",
		Title:  "Calls over time",
		Tables: []table{faultsTable(r)},
		Notes:  failoverNotes(r),
	}
	if len(r.Faults) > 0 {
		s.Title = "The drill's timeline"
		s.Tables = append(s.Tables, outagesTable(r.Outages))
	}
	if len(r.Timeline) < 2 && len(r.Faults) == 0 {
		return s
	}
	// The window of a live run starts later than model time does.
	sinceStart := func(seconds float64) float64 { return max(0, seconds-r.Length.FromS) }
	t := timeline{Drawing: &chart.Drawing{Width: fullWidth}}
	end := r.Length.SpanS
	for _, step := range r.Timeline {
		step.FromS = sinceStart(step.FromS)
		step.ToS = sinceStart(step.ToS)
		t.steps = append(t.steps, step)
		end = max(end, step.ToS)
	}
	for _, fault := range r.Faults {
		end = max(end, sinceStart(fault.FromS))
	}
	t.axis = chart.Elapsed("Time from the start", end)
	for _, fault := range r.Faults {
		t.shaded = append(t.shaded, span{fault.Fault, sinceStart(fault.FromS), end})
		if fault.ToS != nil {
			t.shaded[len(t.shaded)-1].to = sinceStart(*fault.ToS)
		}
	}
	for _, notice := range r.Notices {
		if notice.Finding == event.TookOver.String() {
			t.instants = append(t.instants, sinceStart(notice.AtS))
		}
	}
	s.Key, s.Figures = t.draw()
	if overlaps(t.shaded) != nil {
		s.Notes = append(s.Notes, "The shading is darker where faults overlap. "+
			"Each of them then counts the same calls, whichever did the harm.")
	}
	if len(t.instants) > 0 {
		s.Key = append(s.Key, lineKey("event", "an ALI host takes over"))
	}
	return s
}

func (t *timeline) draw() (keys []key, figures []figure) {
	lanes := t.shaded[:min(len(t.shaded), maxLanes)]
	t.Height = float64(len(lanes)) * chipPitch
	if len(t.steps) == 0 {
		t.drawLanes(t.plot(70, chart.Axis{High: 1}), lanes)
		return nil, []figure{
			{"When each was in force.", "A run whose length is set by --duration also charts its calls.", t.Drawing},
		}
	}
	per := ", per " + stepInWords(t.steps[0].ToS-t.steps[0].FromS)
	t.drawLanes(t.stack(plotHeight, "Calls dialled"+per, outcomeLayers), lanes)
	for _, l := range slices.Backward(outcomeLayers) {
		keys = append(keys, boxKey(l.style, l.name))
	}
	if len(lanes) > 0 {
		keys = append(keys, boxKey("shade", "fault in force"))
		for _, mishap := range mishaps {
			if slices.ContainsFunc(t.steps, func(s report.Step) bool { return mishap.count(&s.Calls) > 0 }) {
				t.stack(140, mishap.name+per, []layer{mishap})
			}
		}
	}
	caption := "by when they were dialled."
	if len(lanes) > 0 {
		caption += " Harm to calls in progress therefore stands just before the fault that did it."
	}
	return keys, []figure{{"What became of the calls,", caption, t.Drawing}}
}

func (t *timeline) plot(height float64, y chart.Axis) *chart.Plot {
	plot := t.AddPlot(height, t.axis, y)
	for _, s := range append(union(t.shaded), overlaps(t.shaded)...) {
		plot.Bar("shade", chart.Point{X: s.from}, chart.Point{X: s.to, Y: y.High})
	}
	return plot
}

func (t *timeline) stack(height float64, label string, layers []layer) *chart.Plot {
	var most uint64
	for i := range t.steps {
		var sum uint64
		for _, l := range layers {
			sum += l.count(&t.steps[i].Calls)
		}
		most = max(most, sum)
	}
	y := chart.Whole(label, 0, float64(most))
	if height < plotHeight {
		y.Ticks = []chart.Tick{y.Ticks[0], y.Ticks[len(y.Ticks)-1]}
	}
	plot := t.plot(height, y)
	for _, step := range t.steps {
		gap := (step.ToS - step.FromS) / 12
		below := make([]uint64, len(layers)+1)
		for i, l := range layers {
			below[i+1] = below[i] + l.count(&step.Calls)
		}
		// Layers are drawn from the top down, so that a few lost calls are not painted over by the many answered.
		for i, l := range slices.Backward(layers) {
			if count := l.count(&step.Calls); count > 0 {
				plot.Bar(l.style, chart.Point{X: step.FromS + gap, Y: float64(below[i])}, chart.Point{
					X: step.ToS - gap,
					Y: float64(below[i+1]),
				})
				plot.Hint(fmt.Sprintf("From %s, %s: %s", report.Moment(step.FromS), l.name, textfmt.Count(count)))
			}
		}
	}
	for _, at := range t.instants[:min(len(t.instants), maxFaultRows)] {
		plot.Upright("event", at)
	}
	return plot
}

// drawLanes names each span in a lane of its own above the plots, on whichever side of it has more room.
func (t *timeline) drawLanes(plot *chart.Plot, lanes []span) {
	for i, s := range lanes {
		from := plot.At(s.from, 0).X
		to := plot.At(s.to, 0).X
		y := (float64(i) + 0.5) * chipPitch
		t.Box("fault", from, y-7, max(to-from, 2), 14)
		before := from - 10
		after := fullWidth - to - 10
		switch {
		case to-from > min(chart.TextWidth(s.label)+10, max(before, after)):
			t.Label("reversed", from+5, y, to-from-10, s.label)
		case after > min(chart.TextWidth(s.label), before):
			t.Label("", to+6, y, after, s.label)
		default:
			t.Label("end", from-5, y, before, s.label)
		}
	}
}

func stepInWords(seconds float64) string {
	count := int(seconds)
	unit := "second"
	for i, larger := range []int{60, 3600, 86400} {
		if int(seconds)%larger == 0 {
			count = int(seconds) / larger
			unit = []string{"minute", "hour", "day"}[i]
		}
	}
	return strings.TrimPrefix(textfmt.Plural(count, unit), "1 ")
}
