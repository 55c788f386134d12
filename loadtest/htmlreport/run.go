package htmlreport

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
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
	if c.Abandoned > 0 {
		facts = append(facts, fact{textfmt.Count(c.Abandoned), "abandoned"})
	}
	if ended := c.Dropped + c.CutOff; ended > 0 {
		facts = append(facts, fact{textfmt.Count(ended), "dropped or cut off"})
	}
	if slowest := r.SlowestFailoverS(); slowest != nil {
		facts = append(facts, fact{textfmt.Seconds(*slowest), "for ALI to fail over"})
	}
	if wait := r.Times.RingToAnswer; wait.Max > 0 {
		facts = append(facts, fact{textfmt.Seconds(wait.P90), "covers 90% of waits for an answer"})
	}
	if c.Delivered > 0 {
		facts = append(facts, fact{shareOf(c.Phase1, c.Offered), "showed the cell site"})
	}
	return facts
}

func expectationsSection(r *report.Result) section {
	t := newTable("lll", "Expectation", "Finding", "Result")
	invalid := r.Machinery != nil && !r.Machinery.Valid
	for _, e := range r.Expectations {
		judgement := toneOf(e.Passed)
		result := "missed"
		if e.Passed {
			result = "met"
		}
		if invalid {
			judgement = doubtful
			result = "not judged"
		}
		t.row(e.Condition, e.Finding(), result)
		t.judge(2, judgement)
	}
	return section{ID: "expectations", Title: "Expectations", Tables: []table{t}}
}

func outcomesSection(r *report.Result) section {
	outcomes := newTable("lrrr", "Calls", "First attempts", "Share", "Redials")
	c := &r.Calls
	again := &r.Redials
	for i, row := range []struct {
		name           string
		first, redials uint64
	}{
		{"Offered", c.Offered, again.Offered}, {"Answered", c.Answered, again.Answered},
		{"Blocked", c.Blocked, again.Blocked},
		{"Abandoned", c.Abandoned, again.Abandoned}, {"Dropped before an answer", c.Dropped, again.Dropped},
		{"Cut off after an answer", c.CutOff, again.CutOff},
		{"Overflowed to a later route", c.Overflowed, again.Overflowed},
		{"Default routed", c.DefaultRouted, again.DefaultRouted},
		{"Sent to an alternate", c.AlternateRouted, again.AlternateRouted},
		{"Misrouted", c.Misrouted, again.Misrouted}, {"Transferred", c.Transferred, again.Transferred},
		{"Phase I display", c.Phase1, again.Phase1}, {"Phase II display", c.Phase2, again.Phase2},
		{"No record found", c.NoRecord, again.NoRecord},
		{"Late display", c.LateDisplay, again.LateDisplay}, {"No display", c.NoDisplay, again.NoDisplay},
	} {
		if i < 3 || row.first+row.redials > 0 {
			outcomes.row(row.name, textfmt.Count(row.first), shareOf(row.first, c.Offered), textfmt.Count(row.redials))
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
