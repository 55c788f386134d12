package htmlreport

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
)

// WriteDrillSweep reports a sweep over failures.
func WriteDrillSweep(w io.Writer, net *network.Network, s *drill.Sweep, from provenance.Origin) error {
	p := &page{
		Kind:    "Failure sweep",
		Subject: s.Scenario,
		Origin:  from,
		Seed:    s.Seed,
		Tone:    toneOf(s.Passed()),
		Verdict: s.Verdict(),
	}
	if !s.Passed() && s.Failures() == 0 && !s.Baseline.Failed() {
		p.Tone = doubtful
	}
	if note := s.GradeNote(); note != "" {
		p.Findings = append(p.Findings, strings.Split(note, "\n")...)
	}
	p.Findings = append(p.Findings, s.LocationNotes()...)
	p.Basis = strings.Replace(strings.TrimPrefix(strings.TrimSpace(s.Heading()), textfmt.Plain(s.Scenario)+": "), "\n",
		". ", 1) + "."
	if len(s.SinglePoints) > 0 {
		p.Findings = append(p.Findings,
			"The network cannot survive the loss of any one of: "+listed(s.SinglePoints, 12)+".")
	}
	if unsure := casesWhere(s, func(c *drill.Case) bool { return c.Doubtful }); unsure != nil {
		p.Findings = append(p.Findings,
			fmt.Sprintf("The runs were too short to decide %s, marked ?.", textfmt.Plural(len(unsure), "case")))
	}
	p.Facts = []fact{
		{textfmt.Count(len(s.Cases)), "cases simulated"},
		{textfmt.Count(s.Failures()), "failed"},
	}
	if open := s.NotShown(); open > 0 {
		p.Facts = append(p.Facts, fact{textfmt.Count(open), "not shown"})
	}
	// A count of zero would wrongly clear the cases that are undecided.
	if len(s.SinglePoints) > 0 || s.NotShown() == 0 {
		p.Facts = append(p.Facts, fact{textfmt.Count(len(s.SinglePoints)), "single points of failure"})
	}
	if s.Depth >= 2 && (len(s.MinimalPairs) > 0 || s.NotShown() == 0) {
		p.Facts = append(p.Facts, fact{textfmt.Count(len(s.MinimalPairs)), "minimal pairs"})
	}
	if a := s.Availability; a != nil {
		p.Findings = append(p.Findings, a.Summary()...)
		p.Facts = append(p.Facts, fact{drill.Amount(a.LostCalls), "calls lost a year"})
		p.add(rankingSection(a), availabilitySection(a))
	}
	p.add(minimalSection(s), pairsMatrixSection(s), exposedNetwork(net, s), singlesSection(s))
	return p.write(w)
}

func casesWhere(s *drill.Sweep, is func(*drill.Case) bool) (cases []*drill.Case) {
	for i := range s.Cases {
		if is(&s.Cases[i]) {
			cases = append(cases, &s.Cases[i])
		}
	}
	return cases
}

func caseTone(c *drill.Case) tone {
	if c.Doubtful {
		return doubtful
	}
	return toneOf(c.Passed)
}

func minimalSection(s *drill.Sweep) section {
	const maxBars, maxRows = 12, 60
	out := section{
		ID:    "minimal",
		Title: "What the network cannot do without",
		Intro: "Each of these fails, and does not with any of its parts back up. " +
			"A lost call is blocked, dropped or cut off. A degraded one rings, but by default or at the wrong PSAP, " +
			"falls back to its sector because of a failure, or lacks a display or a transfer.",
	}
	var names []string
	var charted []*drill.Case
	var reach float64
	for size, title := range []string{"Single point of failure", "Minimal pair", "Minimal triple"} {
		cases := casesWhere(s, func(c *drill.Case) bool { return c.Minimal && len(c.Down) == size+1 })
		t := newTable("lrrll", title, "Lost", "Degraded", "Main cause", "Finding")
		for _, c := range cases[:min(len(cases), maxRows)] {
			t.row(c.Name(), textfmt.Percent(c.Harm.Lost), textfmt.Percent(c.Harm.Degraded), spelled(c.MainCause()),
				c.Finding())
			if len(charted) < maxBars {
				names = append(names, c.Name())
				charted = append(charted, c)
				reach = max(reach, c.Harm.Lost+c.Harm.Degraded)
			}
		}
		if len(cases) > maxRows {
			t.Caption = leftOut(len(cases), maxRows, "--json")[0]
		}
		out.Tables = append(out.Tables, t)
	}
	if reach == 0 {
		return out
	}
	plot := chart.Rows(fullWidth, chart.Linear("Share of all calls (%)", 0, 100*reach), names)
	for i, c := range charted {
		row := float64(i)
		lost := 100 * c.Harm.Lost
		if c.Harm.Degraded > 0 {
			plot.Bar("hatched", chart.Point{X: lost, Y: row - 0.3}, chart.Point{
				X: lost + 100*c.Harm.Degraded,
				Y: row + 0.3,
			})
		}
		if lost > 0 {
			plot.Bar("solid bad", chart.Point{Y: row - 0.3}, chart.Point{X: lost, Y: row + 0.3})
		}
	}
	out.Key = []key{boxKey("solid bad", "lost"), boxKey("hatched", "degraded")}
	out.Figures = []figure{
		{"Harm while each is down,", "over all hours. The findings below give what was judged.", plot.Drawing},
	}
	return out
}

func singles(s *drill.Sweep) []*drill.Case {
	return casesWhere(s, func(c *drill.Case) bool { return len(c.Down) == 1 })
}

func exposedNetwork(net *network.Network, s *drill.Sweep) section {
	marks := badges{}
	for _, group := range net.Groups[1:] {
		marks[group.ID] = badge{tone: idle, text: "left up", hint: group.ID}
	}
	label := "the share of all calls that are lost"
	byGrade := slices.ContainsFunc(s.Baseline.Expectations, func(e report.Expectation) bool { return e.Judged != nil })
	if byGrade {
		label = "the calls in 1,000 that are blocked end to end, in the hour that was judged,"
	}
	for _, c := range singles(s) {
		lost := textfmt.Percent(c.Harm.Lost)
		marks[c.Down[0]] = badge{
			tone: caseTone(c),
			text: lost,
			hint: fmt.Sprintf("%s down: %s of calls lost", c.Down[0], lost),
		}
		if byGrade {
			marks[c.Down[0]] = badge{
				tone: caseTone(c), text: perThousand(c.Judged.Blocking.Estimate),
				hint: c.Down[0] + " down: " + c.Judged.Text(),
			}
		}
	}
	return section{
		ID:      "network",
		Title:   "The network",
		Figures: append(networkFigures(net, marks), locationFigures(net, marks)...),
		Intro: "Each line is a trunk group. Its label gives " + label + " while it alone is down. " +
			"An element has the same marks.",
		Key: []key{
			trunkKey(good, "passes without it"), trunkKey(bad, "fails without it"),
			trunkKey(doubtful, "not shown"),
		},
	}
}

// singlesSection is the matrix of parts against conditions.
func singlesSection(s *drill.Sweep) section {
	const maxColumns = 5
	out := section{
		ID:    "singles",
		Title: "Each part alone",
		Intro: "The most harmful come first, after the network with nothing down. " +
			"A figure under grade_of_service is the calls in 1,000 blocked in the hour that was judged.",
	}
	for first := 0; first < len(s.Conditions); first += maxColumns {
		last := min(first+maxColumns, len(s.Conditions))
		t := newTable("lrrr"+strings.Repeat("l", maxColumns),
			slices.Concat([]string{"Down", "Calls", "Lost", "Degraded"}, s.Conditions[first:last])...)
		for _, c := range append([]*drill.Case{&s.Baseline}, singles(s)...) {
			t.row(c.Name(), textfmt.Count(c.Calls.Offered), textfmt.Percent(c.Harm.Lost),
				textfmt.Percent(c.Harm.Degraded))
			for _, e := range c.Expectations[first:last] {
				result := expectationCell(&e)
				if e.Inapplicable {
					result = cell{Text: "does not apply", Tone: idle}
				} else if e.Judged != nil && e.Value != nil {
					result.Text += ": " + e.Judged.Cell()
				}
				t.extend(result)
			}
		}
		out.Tables = append(out.Tables, t)
	}
	return out
}
