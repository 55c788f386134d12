package htmlreport

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// WriteSizing reports a sizing of the given network.
func WriteSizing(w io.Writer, net *network.Network, r *sizing.Result, from provenance.Origin) error {
	p := &page{Kind: "Sizing report", Subject: r.Scenario, Origin: from, Seed: r.Seed}
	p.judgeSizing(r)
	p.add(orderSection(r), sizedNetwork(net, r), curvesSection(r), daySection(net, nil), positionsSection(r),
		casesSection(r), sizesSection(r))
	p.add(importSections(r.Import)...)
	return p.write(w)
}

func short(g sizing.Group) bool { return g.Trunks > g.Today }

// judgeSizing fills the head of the manager's page, which orderSection completes.
func (p *page) judgeSizing(r *sizing.Result) {
	p.Verdict = r.Headline()
	p.Findings = r.Findings()
	p.Basis = "Sized for " + r.Scope() + " " + gloss(r.Target)
	p.Facts = []fact{
		{textfmt.Count(r.Totals.Today), "trunks today"},
		{"+ " + textfmt.Count(r.Order.Trunks), "to order"},
		{"= " + textfmt.Count(r.Totals.After), "after the order"},
	}
	if r.Prices.Given() {
		p.Facts = append(p.Facts, fact{sizing.Money(r.Order.Cost), "cost"})
	}
	understaffed := slices.ContainsFunc(r.PSAPs, func(s sizing.Shift) bool {
		return s.Positions > s.Today && !s.TodayUnknown
	})
	switch {
	case r.Failing:
		p.Tone = bad
		p.Facts = nil
	case !r.Confirmed:
		p.Tone = doubtful
	case r.Order == sizing.Order{} && !understaffed && len(r.Warnings) == 0 &&
		r.WorstCase().GradeOfService != tally.Fails:
		p.Tone = good
	}
}

// orderSection is the rest of the manager's page. It is kept short enough for both to print on one sheet.
func orderSection(r *sizing.Result) section {
	s := section{ID: "order", Title: "What to order", Notes: orderNotes(r)}
	for _, from := range r.OrderTables(rowsThatFit(r, s.Notes)) {
		t := newTable(from.Align, from.Head...)
		for _, row := range from.Rows {
			t.row(row.Cells...)
			t.EndsInTotal = row.IsTotal
			if row.Standing != sizing.Enough {
				t.judge(sizing.RunsOutColumn, standingTone(row.Standing))
			}
		}
		s.Tables = append(s.Tables, t)
	}
	if len(s.Tables) == 0 {
		s.Title = "What this rests on"
	}
	return s
}

// rowsThatFit is how many groups and shifts the printed page has room for, beside its sentences and its other rows.
func rowsThatFit(r *sizing.Result, notes []string) int {
	// The page's heights are counted in rows of a table, and its widths in characters.
	const pageRows, findingWidth, noteWidth, minRows = 33, 100, 115, 4
	used := 0.0
	for _, finding := range r.Findings() {
		used += 0.3 + 0.9*float64(1+len(finding)/findingWidth)
	}
	for _, note := range notes {
		used += 0.25 + 0.8*float64(1+len(note)/noteWidth)
	}
	for rows := pageRows; ; rows-- {
		height := used
		for _, t := range r.OrderTables(rows) {
			height += 1.5 + float64(len(t.Rows))
		}
		if height <= pageRows || rows == minRows {
			return rows
		}
	}
}

func orderNotes(r *sizing.Result) []string {
	const maxWarnings = 2
	notes := []string{r.Sum(), strings.ReplaceAll(r.DataText(), "\n", " "), r.EndToEnd()}
	if i := slices.IndexFunc(r.Floods, func(f sizing.Flood) bool { return f.Sized }); i >= 0 {
		notes[2] += " " + r.WhenFlooded(r.Floods[i]) +
			", one carrier alone could take every trunk to an answering point."
	}
	notes[2] = strings.TrimSpace(notes[2] + " " + r.ExposureHeadline())
	if len(r.Traffic.Assumptions) > 0 {
		notes = append(notes, "Assumed: "+strings.Join(r.Traffic.Assumptions, " "))
	}
	// The data's own note has already said whether an import fits.
	warnings := slices.DeleteFunc(slices.Clone(r.Warnings), func(text string) bool {
		return strings.Contains(r.DataText(), text) || slices.Contains(r.DataWarnings, text)
	})
	for _, warning := range warnings[:min(len(warnings), maxWarnings)] {
		notes = append(notes, "Warning: "+warning)
	}
	if len(warnings) > maxWarnings {
		notes = append(notes, "More warnings are under “The network as sized”.")
	}
	// Whoever signs the order must see every doubt about its data, and see it first.
	var doubts []string
	for _, warning := range r.DataWarnings {
		doubts = append(doubts, "Warning: "+warning)
	}
	return append(doubts, notes...)
}

// lastYearNote starts the introduction of a section whose figures are the last year's.
func lastYearNote(r *sizing.Result) string {
	if len(r.Years) == 1 {
		return ""
	}
	return fmt.Sprintf("These figures are for the end of year %d. ", len(r.Years)-1)
}

func tableAnswer(g sizing.Group) string {
	if g.Grading == nil {
		return none
	}
	return textfmt.Count(g.Table)
}

func standingTone(standing sizing.Standing) tone {
	switch standing {
	case sizing.TooFewToday:
		return bad
	case sizing.InDoubtToday:
		return doubtful
	case sizing.ShortLater:
		return caution
	case sizing.Enough:
		return good
	case sizing.Idle:
	}
	return idle
}

func sizedNetwork(net *network.Network, r *sizing.Result) section {
	marks := badges{}
	shown := map[sizing.Standing]bool{}
	for _, g := range r.TrunkGroups {
		shown[r.StandingOf(&g)] = true
		marks[g.ID] = badge{
			tone: standingTone(r.StandingOf(&g)),
			text: fmt.Sprintf("%d → %d", g.Today, g.Trunks),
			hint: fmt.Sprintf("%s: %s today, %s needed", g.ID, textfmt.Plural(g.Today, "trunk"), g.NeededText()),
		}
	}
	s := section{
		ID: "network", Title: "The network", Figures: networkFigures(net, marks),
		Intro: lastYearNote(r) +
			"Each line is a trunk group. Its label gives its trunks today, then the trunks that it needs.",
	}
	meanings := []string{
		sizing.TooFewToday:  "too few today",
		sizing.InDoubtToday: "not shown to be enough today",
		sizing.ShortLater:   "enough today, short after growth",
		sizing.Enough:       "enough for " + textfmt.Grade(r.Target),
		sizing.Idle:         "no calls, or a backup",
	}
	for standing, meaning := range meanings {
		if shown[sizing.Standing(standing)] {
			s.Key = append(s.Key, trunkKey(standingTone(sizing.Standing(standing)), meaning))
		}
	}
	return s
}

func positionsSection(r *sizing.Result) section {
	t := newTable("lrrrrrl", "Answering point", "Today", "Needed", "Erlang C", "Erlangs",
		fmt.Sprintf("Within %g s, as needed", r.AnswerWithinS), "Today's are")
	neededToday := map[[2]string]int{}
	for _, shift := range r.Years[0].PSAPs {
		neededToday[[2]string{shift.ID, shift.From}] = shift.Positions
	}
	for _, shift := range failingFirst(r.PSAPs, func(s sizing.Shift) bool { return s.Positions > s.Today }) {
		if shift.TodayUnknown && shift.Sized {
			t.row(shift.Name(), none, textfmt.Count(shift.Positions), textfmt.Count(shift.ErlangC),
				erlangs(shift.Erlangs), textfmt.Percent(shift.InTime.Estimate), "not given")
			t.judge(6, idle)
			continue
		}
		if !shift.Sized {
			t.row(shift.Name(), textfmt.Count(shift.Today), none, none, erlangs(shift.Erlangs), none, "not sized")
			t.judge(6, idle)
			continue
		}
		judgement := toneOf(shift.Positions <= shift.Today)
		if judgement == bad && neededToday[[2]string{shift.ID, shift.From}] <= shift.Today {
			judgement = caution
		}
		t.row(shift.Name(), textfmt.Count(shift.Today), textfmt.Count(shift.Positions), textfmt.Count(shift.ErlangC),
			erlangs(shift.Erlangs), textfmt.Percent(shift.InTime.Estimate), sufficiency[judgement])
		t.judge(6, judgement)
	}
	return section{
		ID: "positions", Title: "Positions", Tables: []table{t},
		Intro: strings.TrimSpace(fmt.Sprintf(
			"%sThe fewest call takers who answer %.6g%% of the busy hour's calls within %g s. %s",
			lastYearNote(r), 100*r.AnswerShare, r.AnswerWithinS, r.PositionsNote())),
	}
}

var sufficiency = map[tone]string{good: "enough", bad: "too few", caution: "short after growth"}

func casesSection(r *sizing.Result) section {
	const maxFloods = 10
	cases := newTable("llrrrrl", "End to end", "Hour judged", "Calls", "Blocked", "In 1,000", "95% interval", "Grade")
	for _, c := range r.Cases {
		j := c.Judged
		cases.row(c.Title(), cmp.Or(j.Hour, "all"), textfmt.Count(j.Offered), textfmt.Count(j.Blocked),
			perThousand(j.Blocking.Estimate), bounds(j.Blocking), c.GradeLabel(r.Target))
	}
	s := section{ID: "cases", Title: "The network as sized"}
	s.Intro = fmt.Sprintf("%sSized from the formulas and %s simulated with seed %d.", lastYearNote(r),
		textfmt.Plural(r.SimulatedCalls, "call"), r.Seed)
	for _, warning := range r.Warnings {
		s.Notes = append(s.Notes, "Warning: "+warning)
	}
	s.Notes = append(s.Notes, r.ExposureNotes()...)
	floods := newTable("lllrr", "Answering point", "Carrier", "When", "Carrier's trunks", "Trunks into the PSAP")
	floods.Caption = "Where one carrier alone could flood an answering point"
	for _, sized := range []bool{false, true} {
		all := slices.DeleteFunc(slices.Clone(r.Floods), func(f sizing.Flood) bool { return f.Sized != sized })
		when := "today"
		if sized {
			when = "as sized"
		}
		for _, f := range all[:min(len(all), maxFloods)] {
			floods.row(f.PSAP, f.Carrier, strings.ToLower(r.WhenFlooded(f)), textfmt.Count(f.CarrierTrunks),
				textfmt.Count(f.PSAPTrunks))
		}
		if len(all) > maxFloods {
			s.Notes = append(s.Notes,
				fmt.Sprintf("There are %d more %s, which --json lists.", len(all)-maxFloods, when))
		}
	}
	s.Tables = []table{cases, floods}
	return s
}
