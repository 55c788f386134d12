package sizing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// This file has the sentences of the manager's page, which the text and the HTML report share.

// Standing is how a group's present trunks compare with its need.
type Standing int

// The standings, from the most urgent.
const (
	// TooFewToday is shown to miss the target with today's traffic.
	TooFewToday Standing = iota
	// InDoubtToday has trunks that are neither shown to meet the target today nor to miss it.
	InDoubtToday
	// ShortLater is enough today, and runs out within the years sized for.
	ShortLater
	// Enough needs no order.
	Enough
	// Idle has no calls, or is a backup.
	Idle
)

// StandingOf judges a trunk group or a pool of ESRKs of this result.
func (r *Result) StandingOf(g *Group) Standing {
	switch {
	case g.Today < g.fewestToday:
		return TooFewToday
	case g.Today < g.NeededToday || slices.Contains(r.NotShown, g.ID):
		return InDoubtToday
	case g.Today < g.Trunks:
		return ShortLater
	case g.Grading == nil:
		return Idle
	default:
		return Enough
	}
}

// Summary is what to order and why, a sentence to a line.
func (r *Result) Summary() string {
	lines := []string{textfmt.Plain(r.Scenario) + ": " + r.Scope(), r.Headline()}
	lines = append(lines, r.Findings()...)
	return strings.Join(append(lines, r.Sum()), "\n")
}

// Scope says what the sizes are for.
func (r *Result) Scope() string {
	text := textfmt.Grade(r.Target) + " on each group"
	if r.HeldEndToEnd {
		text += " and end to end"
	}
	text += ", in normal running"
	if len(r.Cases) > 1 {
		text += " and with any one tandem lost"
	}
	if years := len(r.Years) - 1; years > 0 {
		text += fmt.Sprintf(", through %s of %g%% growth", textfmt.Plural(years, "year"), round(100*r.Growth))
	}
	return text + "."
}

// Headline is the order in one sentence. It says that none is needed only if that is shown.
func (r *Result) Headline() string {
	var groups int
	for _, g := range r.TrunkGroups {
		groups += min(1, g.Order.Trunks)
	}
	switch {
	case r.Failing:
		return "Do not order from this: the network still failed in the last simulation of these sizes."
	case groups == 0 && r.Confirmed && r.Order.Positions > 0:
		return fmt.Sprintf("Add %s. With that staffing, no trunks need ordering.",
			textfmt.Plural(r.Order.Positions, "position"))
	case groups == 0 && r.Confirmed:
		return "No trunks need ordering."
	case groups == 0:
		return "Whether trunks need ordering is not shown."
	}
	text := fmt.Sprintf("Order %s for %s", textfmt.Plural(r.Order.Trunks, "trunk"), textfmt.Plural(groups, "group"))
	switch now := r.Years[0].Order.Trunks; {
	case len(r.Years) == 1:
	case now == 0:
		text += ", none of them now"
	case now == r.Order.Trunks:
		text += ", all of them now"
	default:
		text += fmt.Sprintf(": %s now and %s later", textfmt.Count(now), textfmt.Count(r.Order.Trunks-now))
	}
	return text + "."
}

// Sum adds the totals up.
func (r *Result) Sum() string {
	t := r.Totals
	text := fmt.Sprintf("%s today + %s to order = %s", textfmt.Plural(t.Today, "trunk"), textfmt.Count(r.Order.Trunks),
		textfmt.Count(t.After))
	if t.Spare == 0 || !r.Confirmed {
		return text + "."
	}
	return text + fmt.Sprintf(", which is %s needed + %s spare in groups that have more than they need.",
		textfmt.Count(t.Needed), textfmt.Count(t.Spare))
}

// Findings say which groups fail today and which later, what else to add, the cost, and what is in doubt.
func (r *Result) Findings() (findings []string) {
	named := map[Standing][]string{}
	firstMonth := lastMonth
	for _, g := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		standing := r.StandingOf(&g)
		named[standing] = append(named[standing], g.ID)
		if standing == ShortLater {
			firstMonth = min(firstMonth, *g.RunsOutMonth)
		}
	}
	add := func(format string, names []string, more ...any) {
		if len(names) > 0 {
			findings = append(findings, fmt.Sprintf(format, append([]any{listed(names)}, more...)...))
		}
	}
	if r.Traffic.LogAlone {
		findings = append(findings, r.logFinding())
	}
	if !r.Traffic.TrunksUnknown {
		add("Too few today: %s.", named[TooFewToday])
		add("Not shown to be enough today: %s.", named[InDoubtToday])
	}
	add("Enough today, but short after growth: %s. The first runs out in month %d.", named[ShortLater], firstMonth)
	if r.Order.ESRKs > 0 {
		findings = append(findings, fmt.Sprintf("Add %s to the ESRK pools.", textfmt.Plural(r.Order.ESRKs, "key")))
	}
	var changed, lacking []string
	for _, p := range r.PSAPs {
		switch {
		case p.TodayUnknown:
		case p.Staffed != p.Today:
			changed = append(changed, fmt.Sprintf("%s %d (%d today)", p.Name(), p.Staffed, p.Today))
		case p.Positions > p.Today:
			lacking = append(lacking, fmt.Sprintf("%s needs %d (%d today)", p.Name(), p.Positions, p.Today))
		}
	}
	add("The trunks are sized for new numbers of positions: %s.", changed)
	add("The trunks are sized for today's positions, which miss the answer target: %s.", lacking)
	if r.Prices.Given() && !r.Failing {
		findings = append(findings, "At the prices given, the whole order costs "+Money(r.Order.Cost)+".")
	}
	return append(findings, r.Doubts()...)
}

// Doubts are sentences on what the evidence leaves open.
func (r *Result) Doubts() (doubts []string) {
	grade := textfmt.Grade(r.Target)
	if len(r.NotShown) > 0 {
		doubts = append(doubts, fmt.Sprintf(
			"There are too few calls to show %s on %s: take the sizes as a minimum. No trunks are cut there.",
			grade, listed(r.NotShown)))
	}
	if c := r.WorstCase(); c.beyondTrunks(r.Target) {
		doubts = append(doubts, fmt.Sprintf("%s, %s of calls are blocked, which more trunks would not mend.",
			c.Title(), textfmt.Percent(c.Blocking.Estimate)))
	}
	if r.HeldEndToEnd && r.WorstCase().GradeOfService == tally.Undecided {
		doubts = append(doubts, "The runs do not show the whole path to be within "+grade+".")
	}
	var tied []string
	for _, g := range slices.Concat(r.TrunkGroups, r.ESRKPools) {
		if g.FewestPossible < g.Trunks && !slices.Contains(r.NotShown, g.ID) {
			tied = append(tied, fmt.Sprintf("%s (%s)", g.ID, g.NeededText()))
		}
	}
	if tied != nil {
		doubts = append(doubts, "The evidence cannot separate the sizes of "+listed(tied)+"; the larger is taken.")
	}
	return doubts
}

// listed names the first few.
func listed(names []string) string {
	const mostNamed = 4
	if len(names) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostNamed], ", "), len(names)-mostNamed)
	}
	return strings.Join(names, ", ")
}

// Money writes an amount with its thousands grouped, and with cents only if it has any.
func Money(amount float64) string {
	cents := int64(100*amount + 0.5)
	if cents%100 == 0 {
		return textfmt.Count(cents / 100)
	}
	return fmt.Sprintf("%s.%02d", textfmt.Count(cents/100), cents%100)
}

// NeededText is the size, or both sizes where the evidence cannot separate them.
func (g *Group) NeededText() string {
	switch g.Trunks - g.FewestPossible {
	case 0:
		return textfmt.Count(g.Trunks)
	case 1:
		return textfmt.Count(g.FewestPossible) + " or " + textfmt.Count(g.Trunks)
	default:
		return textfmt.Count(g.FewestPossible) + " to " + textfmt.Count(g.Trunks)
	}
}

// RunsOutText is when today's trunks stop being enough, or empty if that is not known.
func (g *Group) RunsOutText() string {
	switch {
	case g.RunsOutMonth == nil:
		return ""
	case g.Today == 0:
		return "new group"
	case *g.RunsOutMonth > 0:
		return fmt.Sprintf("month %d", *g.RunsOutMonth)
	case g.Today < g.fewestToday:
		return "today"
	default:
		return "perhaps today"
	}
}
