package htmlreport

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// WriteRun reports a run of either engine. The examples, from Replay or a Sampler, may be nil.
func WriteRun(w io.Writer, net *network.Network, r *report.Result, examples []Example, from provenance.Origin) error {
	p := &page{
		Kind:    "Run report",
		Subject: r.Scenario,
		Origin:  from,
		Seed:    r.Seed,
		Facts:   runFacts(r),
		Basis:   runBasis(r),
	}
	p.judgeRun(r)
	if r.Routing != nil && len(r.Routing.Mismappings) > 0 {
		p.Findings = append(p.Findings, r.Routing.Mismappings[0].Sentence())
	}
	if r.Ladder != nil {
		examples = slices.DeleteFunc(slices.Clone(examples), func(e Example) bool {
			return e.Ladder.Call == r.Ladder.Call
		})
		examples = slices.Insert(examples, 0, Example{"The call asked for", r.Ladder})
	}
	drawn := runNetwork(net, r)
	if len(r.Faults) > 0 {
		p.Kind = "Drill report"
		p.add(expectationsSection(r), timelineSection(r), drawn, trunksSection(r), daySection(net, r.Hours))
	} else {
		if len(drawn.Figures) > 2 {
			p.add(worstSection(r.TrunkGroups))
		}
		p.add(drawn, expectationsSection(r), trunksSection(r), daySection(net, r.Hours), timelineSection(r))
	}
	p.add(routingSection(r), jurisdictionSection(net, r))
	p.add(timesSection(r), outcomesSection(r), groupsSection(r), laddersSection(examples),
		machinerySection(r.Machinery))
	return p.write(w)
}

func runBasis(r *report.Result) string {
	// The heading starts with the scenario's name, which the page has already.
	return strings.Replace(strings.TrimPrefix(r.Heading(), textfmt.Plain(r.Scenario)+": "), "\n", ". ", 1) +
		gloss(r.Target)
}

func runFacts(r *report.Result) []fact {
	c := &r.Calls
	facts := []fact{
		{textfmt.Count(c.Offered), "calls offered"},
		{shareOf(c.Answered, c.Offered), "answered"},
		{textfmt.Count(c.Blocked), "blocked"},
	}
	if !r.JudgedFigure().IsWholeRun() && !hasTimedFaults(r) {
		facts = append(facts, judgedFact(&r.Grade, ""))
	}
	if c.Abandoned > 0 {
		facts = append(facts, fact{textfmt.Count(c.Abandoned), "abandoned"})
	}
	if ended := c.Dropped + c.CutOff; ended > 0 {
		facts = append(facts, fact{textfmt.Count(ended), "dropped or cut off"})
	}
	if r.Jurisdiction != nil && r.Jurisdiction.Judged > 0 {
		facts = append(facts, wrongPSAPFact(r, ""))
	}
	if slowest := r.SlowestFailoverS(); slowest != nil {
		facts = append(facts, fact{textfmt.Seconds(*slowest), "for ALI to fail over"})
	}
	if wait := r.Times.RingToAnswer; wait.Max > 0 {
		facts = append(facts, fact{textfmt.Seconds(wait.P90), "covers 90% of waits for an answer"})
	}
	if c.Delivered > 0 && r.HasDisplays() {
		facts = append(facts, fact{textfmt.Percent(c.Share(metric.Phase1)), "of calls that rang showed the cell site"})
	}
	return facts
}

// judgedFact gives the blocking that a verdict rests on.
func judgedFact(grade *report.Grade, by string) fact {
	judged := grade.JudgedFigure()
	return fact{perThousand(judged.Blocking.Estimate), "blocked in 1,000" + by + judged.When()}
}

func expectationCell(e *report.Expectation) cell {
	switch {
	case e.Failed() && e.Doubtful:
		return cell{Text: "missed, in doubt", Tone: bad}
	case e.Failed():
		return cell{Text: "missed", Tone: bad}
	case e.Doubtful:
		return cell{Text: tally.Undecided.Label(), Tone: doubtful}
	default:
		return cell{Text: "met", Tone: good}
	}
}

func expectationsSection(r *report.Result) section {
	t := newTable("lll", "Expectation", "Finding", "Result")
	invalid := r.Machinery != nil && !r.Machinery.Valid
	for _, e := range r.Expectations {
		result := expectationCell(&e)
		if invalid {
			result = cell{Text: "not judged", Tone: doubtful}
		}
		t.row(e.Condition, e.Finding())
		t.extend(result)
	}
	return section{ID: "expectations", Title: "Expectations", Tables: []table{t}}
}

func outcomesSection(r *report.Result) section {
	outcomes := newTable("lrrlr", "Calls", "First attempts", "Share", "Of", "Redials")
	outcomes.row("Offered", textfmt.Count(r.Calls.Offered), shareOf(r.Calls.Offered, r.Calls.Offered),
		metric.Offered.Label, textfmt.Count(r.Redials.Offered))
	for _, m := range metric.OfKind(metric.Share) {
		first, among := r.Calls.Measure(m)
		redials, _ := r.Redials.Measure(m)
		if r.VoiceOnly && m.NeedsALI {
			continue
		}
		if first+redials > 0 || m.Key == metric.Answered || m.Key == metric.Blocking {
			outcomes.row(m.Title(), textfmt.Count(first), shareOf(first, among), m.Of.Label, textfmt.Count(redials))
		}
	}
	causes := newTable("llr", "Trouble", "Cause", "Calls")
	for _, cause := range r.Causes {
		causes.row(spelled(cause.Trouble), spelled(cause.Cause), textfmt.Count(cause.Calls))
	}
	return section{ID: "outcomes", Title: "What became of the calls", Tables: []table{outcomes, causes}}
}

func machinerySection(m *report.Machinery) section {
	s := section{ID: "machinery", Title: "The twin's own machinery"}
	if m != nil {
		s.Notes = append([]string{
			fmt.Sprintf("Of %s, %d were lost. Requests were %s late on average, and the latest event %s.",
				textfmt.Plural(m.Dialled, "workflow"), m.Lost, textfmt.Seconds(m.MeanLagS),
				textfmt.Seconds(m.WorstLagS)),
		},
			m.Notes...)
	}
	return s
}
