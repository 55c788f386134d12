package htmlreport

import (
	"fmt"
	"io"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// WriteSizing reports a sizing of the given network.
func WriteSizing(w io.Writer, net *network.Network, r *sizing.Result, from provenance.Origin) error {
	p := &page{Kind: "Sizing report", Subject: r.Scenario, Origin: from, Seed: r.Seed}
	p.Basis = fmt.Sprintf("Sized from the formulas and %s simulated with seed %d. %s",
		textfmt.Plural(r.SimulatedCalls, "call"), r.Seed, gloss(r.Target))
	p.judgeSizing(r)
	p.add(orderSection(r), sizedNetwork(net, r), curvesSection(r), daySection(net, nil), positionsSection(r),
		casesSection(r), sizesSection(r))
	p.add(importSections(r.Import)...)
	return p.write(w)
}

func short(g sizing.Group) bool { return g.Trunks > g.Today }

func (p *page) judgeSizing(r *sizing.Result) {
	var today, needed, trunks, groups, keys, seats int
	for _, g := range r.TrunkGroups {
		today += g.Today
		needed += g.Trunks
		if short(g) {
			trunks = trunks + g.Trunks - g.Today
			groups++
		}
	}
	for _, pool := range r.ESRKPools {
		keys += max(0, pool.Trunks-pool.Today)
	}
	var understaffed []string
	for _, shift := range r.PSAPs {
		if shift.Positions > shift.Today && !shift.TodayUnknown {
			understaffed = append(understaffed, shift.Name())
			seats = seats + shift.Positions - shift.Today
		}
	}
	p.Verdict = fmt.Sprintf("No trunks need ordering to hold %s.", textfmt.Grade(r.Target))
	if trunks > 0 {
		p.Verdict = fmt.Sprintf("Order %s for %s to hold %s.", textfmt.Plural(trunks, "trunk"),
			textfmt.Plural(groups, "group"), textfmt.Grade(r.Target))
	}
	if len(r.Cases) > 1 {
		p.Findings = append(p.Findings, "The sizes are for normal running and for the loss of any one tandem.")
	}
	p.Findings = append(p.Findings, r.EndToEnd())
	if spare := today + trunks - needed; spare > 0 {
		p.Findings = append(p.Findings,
			fmt.Sprintf("The groups that need no order have %s to spare.", textfmt.Plural(spare, "trunk")))
	}
	if !r.Confirmed {
		p.Verdict = "Do not order from this: some groups still failed in the last simulation of the sized network."
		p.Findings = nil
	}
	p.Facts = []fact{
		{textfmt.Count(today), "trunks today"},
		{textfmt.Count(needed), "trunks needed"},
		{textfmt.Count(trunks), "trunks to order"},
	}
	if keys > 0 {
		p.Findings = append(p.Findings, fmt.Sprintf("The ESRK pools need %s more.", textfmt.Plural(keys, "key")))
		p.Facts = append(p.Facts, fact{textfmt.Count(keys), "ESRKs to add"})
	}
	if seats > 0 {
		p.Findings = append(p.Findings, "There are too few positions at "+listed(understaffed, 4)+".")
		p.Facts = append(p.Facts, fact{textfmt.Count(seats), "positions to add, over all shifts"})
	}
	if slices.ContainsFunc(r.Floods, func(f sizing.Flood) bool { return f.Sized }) {
		p.Findings = append(p.Findings, "As sized, one carrier alone could flood an answering point.")
	}
	for _, warning := range r.Warnings {
		p.Findings = append(p.Findings, "Warning: "+warning)
	}
	switch {
	case !r.Confirmed:
		p.Tone = bad
	case trunks+keys+seats == 0 && len(r.Warnings) == 0 && r.WorstCase().GradeOfService != tally.Fails:
		p.Tone = good
	}
}

func orderSection(r *sizing.Result) section {
	t := newTable("lrrrrl", "Group", "Today", "Needed", "To order", "Erlang B table", "Why the table differs")
	for _, g := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		if short(g) {
			t.row(g.ID, textfmt.Count(g.Today), textfmt.Count(g.Trunks), textfmt.Count(g.Trunks-g.Today),
				tableAnswer(g), g.Why())
		}
	}
	return section{ID: "order", Title: "What to order", Tables: []table{t}}
}

func tableAnswer(g sizing.Group) string {
	if g.Grading == nil {
		return none
	}
	return textfmt.Count(g.Table)
}

func sizeTone(g sizing.Group) tone {
	if g.Grading == nil && !short(g) {
		return idle
	}
	return toneOf(!short(g))
}

func sizedNetwork(net *network.Network, r *sizing.Result) section {
	marks := badges{}
	for _, g := range r.TrunkGroups {
		marks[g.ID] = badge{
			tone: sizeTone(g),
			text: fmt.Sprintf("%d → %d", g.Today, g.Trunks),
			hint: fmt.Sprintf("%s: %s today, %d needed", g.ID, textfmt.Plural(g.Today, "trunk"), g.Trunks),
		}
	}
	grade := textfmt.Grade(r.Target)
	return section{
		ID: "network", Title: "The network", Figures: networkFigures(net, marks),
		Intro: "Each line is a trunk group. Its label gives its trunks today, then the trunks that it needs.",
		Key: []key{
			trunkKey(good, "enough today for "+grade), trunkKey(bad, "too few today"),
			trunkKey(idle, "no calls, or a backup"),
		},
	}
}

func positionsSection(r *sizing.Result) section {
	t := newTable("lrrrrrl", "Answering point", "Today", "Needed", "Erlang C", "Erlangs",
		fmt.Sprintf("Within %g s, as needed", r.AnswerWithinS), "Today's are")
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
		enough := shift.Positions <= shift.Today
		t.row(shift.Name(), textfmt.Count(shift.Today), textfmt.Count(shift.Positions), textfmt.Count(shift.ErlangC),
			erlangs(shift.Erlangs),
			textfmt.Percent(shift.InTime.Estimate), sufficiency[toneOf(enough)])
		t.judge(6, toneOf(enough))
	}
	return section{
		ID: "positions", Title: "Positions", Tables: []table{t},
		Intro: fmt.Sprintf("The fewest call takers who answer %.6g%% of the busy hour's calls within %g s.",
			100*r.AnswerShare, r.AnswerWithinS),
	}
}

var sufficiency = map[tone]string{good: "enough", bad: "too few", idle: "not sized"}

func casesSection(r *sizing.Result) section {
	const mostFloods = 10
	cases := newTable("lrrrrr", "End to end", "Calls", "Blocked", "In 1,000", "95% interval", "In the busy hour")
	for _, c := range r.Cases {
		busy := none
		if c.BusyHour != nil {
			busy = perThousand(c.BusyHour.Estimate)
		}
		cases.row(c.Title(), textfmt.Count(c.Offered), textfmt.Count(c.Blocked), perThousand(c.Blocking.Estimate),
			bounds(c.Blocking), busy)
	}
	s := section{ID: "cases", Title: "The network as sized"}
	floods := newTable("lllrr", "Answering point", "Carrier", "When", "Carrier's trunks", "Trunks into the PSAP")
	floods.Caption = "Where one carrier alone could flood an answering point"
	for _, sized := range []bool{false, true} {
		all := slices.DeleteFunc(slices.Clone(r.Floods), func(f sizing.Flood) bool { return f.Sized != sized })
		when := "today"
		if sized {
			when = "as sized"
		}
		for _, f := range all[:min(len(all), mostFloods)] {
			floods.row(f.PSAP, f.Carrier, when, textfmt.Count(f.CarrierTrunks), textfmt.Count(f.PSAPTrunks))
		}
		if len(all) > mostFloods {
			s.Notes = append(s.Notes,
				fmt.Sprintf("There are %d more %s, which --json lists.", len(all)-mostFloods, when))
		}
	}
	s.Tables = []table{cases, floods}
	return s
}
