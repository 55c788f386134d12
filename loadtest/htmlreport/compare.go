package htmlreport

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
)

// WriteComparison reports design b against design a.
func WriteComparison(w io.Writer, a, b *network.Network, r *compare.Result, from provenance.Origin) error {
	blocking := r.Metrics[0]
	p := &page{
		Kind:    "Comparison",
		Subject: r.B.File + " against " + r.A.File,
		Origin:  from,
		Seed:    r.Seed,
		Tone:    changeTone(blocking),
		Facts: []fact{
			{textfmt.Count(r.A.Trunks), "trunks in A"}, judgedFact(&r.A.Grade, " by A"),
			{textfmt.Count(r.B.Trunks), "trunks in B"}, judgedFact(&r.B.Grade, " by B"),
		},
	}
	switch trade := r.Trade(); {
	case trade == "":
		p.say(r.Summary())
	case blocking.Verdict == compare.Undecided && r.Missed == "" && min(r.A.Run.Calls.Judged, r.B.Run.Calls.Judged) > 0:
		// The trade is then the news, and it is for the reader to weigh.
		p.Tone = plain
		p.Facts = slices.Concat(tradeFacts(r.A.Run, "A"), tradeFacts(r.B.Run, "B"))
		p.say(trade + "\n" + r.Summary())
	default:
		p.say(r.Summary() + "\n" + trade)
	}
	if summary := r.AvailabilitySummary(); summary != "" {
		p.Findings = append(p.Findings, summary)
	}
	if r.Missed != "" {
		p.Tone = doubtful
	}
	callers := "the same " + textfmt.Plural(r.A.Offered, "call")
	if !r.SameCallers {
		callers = fmt.Sprintf("different traffic, %s and %s", textfmt.Count(r.A.Offered),
			textfmt.Plural(r.B.Offered, "call"))
	}
	p.Basis = fmt.Sprintf("Both were simulated for %s on %s, seed %d. %s", clock.FromSeconds(r.SpanS).Rough(), callers,
		r.Seed, gloss(a.GradeOfService))
	var drawn []section
	for i, design := range []compare.Design{r.A, r.B} {
		name := "AB"[i : i+1]
		run := design.Run
		finding := fmt.Sprintf("%s is %s. %s", name, design.File, run.Verdict()) + design.VoiceNote()
		p.Findings = append(p.Findings, finding)
		net := []*network.Network{a, b}[i]
		graph := gradedNetwork(net, gradeBadges(run.TrunkGroups))
		timeline := section{}
		if len(run.Faults) > 0 {
			graph = runNetwork(net, run)
			timeline = timelineSection(run)
		}
		routing := routingSection(run)
		routing.Title = "The routing"
		for _, s := range []section{routing, graph, timeline} {
			s.ID = s.ID + "-" + strings.ToLower(name)
			s.Title = s.Title + " of " + name
			drawn = append(drawn, s)
		}
	}
	maps := comparisonMapsSection([2]*network.Network{a, b}, [2]*report.Result{r.A.Run, r.B.Run})
	p.add(differencesSection(r), maps, availabilityChangeSection(r), pairsSection(r))
	p.add(drawn...)
	p.add(daySection(a, nil))
	return p.write(w)
}

func tradeFacts(r *report.Result, design string) []fact {
	return []fact{
		wrongPSAPFact(r, " in "+design),
		{textfmt.Seconds(r.Times.DialToRing.Mean), "from dialling to ringing in " + design + ", on average"},
	}
}

// changeTone returns the good tone where B is the better design.
func changeTone(m compare.Measure) tone {
	direction := metric.LowerIsBetter
	if !m.IsSeconds() {
		direction = metric.Key(m.Name).Metric().Direction
	}
	switch {
	case m.Verdict == compare.Undecided:
		return doubtful
	case direction == metric.Neutral || m.FollowsRing:
		return plain
	default:
		return toneOf((m.Verdict == compare.Higher) == (direction == metric.HigherIsBetter))
	}
}

func signed(x float64) string {
	if x > 0 {
		return "+" + textfmt.Figure(x)
	}
	return textfmt.Figure(x)
}

func differencesSection(r *compare.Result) section {
	t := newTable("lrrrrl", "Calls in 1,000", "A", "B", "B − A", "95% interval", "B is")
	var shares []compare.Measure
	var names []string
	var low, high float64
	for _, m := range r.Shown() {
		name := m.Label()
		unit := 1000.0
		change := signed
		// If only one design routes by location, these differ by definition, and would dwarf the rest of the chart.
		isGiven := metric.Key(m.Name).NeedsLocationRouting() && (r.A.Run.Routing == nil || r.B.Run.Routing == nil)
		if m.IsSeconds() {
			unit = 1
			change = func(s float64) string { return signed(math.Round(1000*s) / 1000) }
		} else if !isGiven {
			shares = append(shares, m)
			names = append(names, name)
			low = min(low, unit*m.Difference.Low)
			high = max(high, unit*m.Difference.High)
		}
		t.row(name, textfmt.Figure(unit*m.A.Estimate), textfmt.Figure(unit*m.B.Estimate),
			change(unit*m.Difference.Estimate),
			change(unit*m.Difference.Low)+" to "+change(unit*m.Difference.High), m.VerdictLabel())
		if !isGiven {
			t.judge(5, changeTone(m))
		}
	}
	plot := chart.Rows(fullWidth, chart.Linear("B − A (calls in 1,000)", low, high).Padded(), names)
	plot.Upright("event", 0)
	for i, m := range shares {
		row := float64(i)
		d := m.Difference
		plot.Whisker("", chart.Point{X: 1000 * d.Low, Y: row}, chart.Point{X: 1000 * d.High, Y: row})
		plot.Dot("solid", plot.At(1000*d.Estimate, row))
	}
	return section{
		ID: "differences", Title: "What changes", Tables: []table{t}, Notes: r.Notes(),
		Figures: []figure{
			{"Each difference, with its 95% interval.", "One whose interval crosses zero may be chance.", plot.Drawing},
		},
	}
}

func pairsSection(r *compare.Result) section {
	t := newTable("lrrlrrl", "Trunk group", "Trunks in A", "In 1,000", "Grade in A", "Trunks in B", "In 1,000",
		"Grade in B")
	cells := func(g *report.Group) ([]string, tone) {
		switch {
		case g == nil:
			return []string{none, none, "absent"}, idle
		case !g.HasFigure():
			return []string{textfmt.Count(g.Trunks), none, g.GradeLabel()}, idle
		default:
			return []string{textfmt.Count(g.Trunks), g.JudgedFigure().Cell(), g.GradeLabel()}, groupTone(g)
		}
	}
	for _, pair := range r.TrunkGroups {
		if pair.Differs() {
			a, toneA := cells(pair.A)
			b, toneB := cells(pair.B)
			t.row(slices.Concat([]string{pair.ID}, a, b)...)
			t.judge(3, toneA)
			t.judge(6, toneB)
		}
	}
	return section{
		ID:     "groups",
		Title:  "Groups that differ",
		Intro:  "These differ in size or in grade of service.",
		Tables: []table{t},
	}
}
