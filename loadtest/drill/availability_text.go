package drill

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// This file has the sentences and the cells that the text and the HTML reports share.

func caveats(net *network.Network, nothingDown *Case) []string {
	found := []string{}
	if !slices.ContainsFunc(net.Sources, func(s network.Source) bool { return s.Window == nil }) {
		found = append(found, "The scenario has no traffic that goes on, so there are no calls a year to lose.")
	}
	if net.LastChange() > 0 {
		found = append(found, "The scenario's timed faults are in every run, and count as if they came again and "+
			"again all year; take them out for a true figure.")
	}
	switch judged := nothingDown.Judged; {
	case judged.Gap == tally.MissedHours:
		found = append(found, "The calls a year are rough: "+judged.Reason+".")
	case float64(nothingDown.Calls.Offered) < callsToShow(net.GradeOfService):
		found = append(found, fmt.Sprintf("The calls a year are rough: a case had only %s.",
			textfmt.Plural(nothingDown.Calls.Offered, "call")))
	}
	return found
}

// Amount writes calls or minutes a year.
func Amount(x float64) string {
	switch {
	case x != 0 && math.Abs(x) < 0.001:
		return "about 0"
	case x < 0:
		return "-" + Amount(-x)
	case x >= 999.5:
		return textfmt.Count(uint64(math.Round(x)))
	default:
		return textfmt.Figure(x)
	}
}

// Nines writes an availability with enough digits to show how far it is from 100%, and never rounds it up.
func Nines(availability float64) string {
	const mostDecimals = 8
	if availability >= 1 {
		return "100%"
	}
	decimals := min(mostDecimals, max(1, int(math.Ceil(-math.Log10(1-availability)))))
	scale := math.Pow10(decimals)
	return fmt.Sprintf("%.*f%%", decimals, math.Floor(100*availability*scale)/scale)
}

// Summary gives the year's figures, the bound on what was left out, and the part to fix first.
func (a *Availability) Summary() []string {
	lines := []string{
		fmt.Sprintf("At the scenario's failure rates, of %s calls a year %s are lost and %s degraded.",
			Amount(a.CallsPerYear), Amount(a.LostCalls), Amount(a.DegradedCalls)),
		fmt.Sprintf("Availability is %s: some callers have no route for %s minutes a year.",
			Nines(a.Availability), Amount(a.NoRouteMinutes)),
	}
	if a.LeftOut > 0 {
		lines = append(lines, a.bound())
	}
	if len(a.Parts) > 0 && a.Parts[0].LostShare > 0 {
		lines = append(lines, fmt.Sprintf("Fix %s first: it accounts for %s of the calls lost to failures.",
			a.Parts[0].ID, textfmt.Percent(a.Parts[0].LostShare)))
	}
	return lines
}

func (a *Availability) bound() string {
	text := fmt.Sprintf("That leaves out the %s minutes a year with more than %s down. "+
		"With the worst of those, %s calls are lost and availability is %s.", Amount(a.LeftOut*minutesPerYear),
		textfmt.Plural(a.Depth, "part"), Amount(a.AtMost.LostCalls), Nines(a.AvailabilityAtLeast))
	const notable = 0.1
	if a.Depth < MostDepth && a.LeftOut*a.CallsPerYear > notable*(a.LostCalls-a.NothingDown.LostCalls) {
		text += fmt.Sprintf(" --depth %d narrows that, and may change the ranking.", a.Depth+1)
	}
	return text
}

// Notes say what the figures rest on and what they leave out.
func (a *Availability) Notes() []string {
	const mostNamed = 6
	notes := []string{fmt.Sprintf("If nothing failed, %s would be lost and %s degraded, going by a run of %s.",
		Amount(a.NothingDown.LostCalls), Amount(a.NothingDown.DegradedCalls),
		textfmt.Plural(a.NothingDownCalls, "call"))}
	if len(a.Unrated) > 0 {
		notes = append(notes, "With no rate, and so taken never to fail: "+report.Listed(a.Unrated, mostNamed)+".")
	}
	if len(a.LeftUp) > 0 {
		notes = append(notes, "Left up by --except, and so not counted: "+report.Listed(a.LeftUp, mostNamed)+".")
	}
	notes = append(notes, "Calls that are cut off at the moment of a failure are not counted.")
	return append(notes, a.Caveats...)
}

// Table is a head and its rows, with an l or an r for each column.
type Table struct {
	Align string
	Rows  [][]string
}

// CallersTable has a row for each PSAP's callers, and one for all.
func (a *Availability) CallersTable() Table {
	t := Table{"lrrrrrrr", [][]string{{
		"Callers of", "Calls a year", "Lost", "At most", "Degraded", "Minutes with no route", "Availability",
		"At least",
	}}}
	for _, p := range append(slices.Clone(a.PSAPs), PSAPOutlook{"All PSAPs", a.Outlook}) {
		t.Rows = append(t.Rows, []string{
			p.ID, Amount(p.CallsPerYear), Amount(p.LostCalls), Amount(p.AtMost.LostCalls), Amount(p.DegradedCalls),
			Amount(p.NoRouteMinutes), Nines(p.Availability), Nines(p.AvailabilityAtLeast),
		})
	}
	return t
}

// Harmful lists the parts whose failures add anything.
func (a *Availability) Harmful() []PartShare {
	return slices.DeleteFunc(slices.Clone(a.Parts), func(p PartShare) bool { return p.Yearly == Yearly{} })
}

// PartsTable ranks the harmful parts. Past the first few, it keeps those with a large share of the degraded calls.
func (a *Availability) PartsTable(mostRows int) (t Table, note string) {
	const largeShare = 0.05
	t = Table{"lrrrrrr", [][]string{
		{"Part", "Failures a year", "Repair", "Lost a year", "Share", "Degraded a year", "Share"},
	}}
	for i, p := range a.Harmful() {
		if i < mostRows || p.DegradedShare >= largeShare {
			t.Rows = append(t.Rows, []string{
				p.ID, fmt.Sprintf("%g", p.PerYear), clock.FromSeconds(p.RepairS).Rough(), Amount(p.LostCalls),
				textfmt.Percent(p.LostShare), Amount(p.DegradedCalls), textfmt.Percent(p.DegradedShare),
			})
		}
	}
	if more := len(a.Parts) - len(t.Rows) + 1; more > 0 {
		note = fmt.Sprintf("--json also lists %s with less harm or none.", textfmt.Plural(more, "part"))
	}
	return t, note
}

func (a *Availability) text() string {
	const mostRows = 10
	callers := a.CallersTable()
	text := strings.Join(a.Summary(), "\n") + "\n\n" + textfmt.Table(callers.Align, callers.Rows)
	text += strings.Join(a.Notes(), "\n") + "\n"
	if parts, note := a.PartsTable(mostRows); len(parts.Rows) > 1 {
		text += "\n" + strings.TrimSpace(textfmt.Table(parts.Align, parts.Rows)+note) + "\n"
	}
	return text
}
