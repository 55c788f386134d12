package htmlreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
)

func faultsTable(r *report.Result) table {
	faults := r.Faults
	head := []string{"Fault", "From", "To", "Calls", "Lost", "Late display", "No display"}
	if slices.ContainsFunc(faults, func(f report.Fault) bool { return f.NeedsFailover || f.DetectS != nil }) {
		head = append(head, "Detected in", "Failed over in", "Recovered in")
	}
	t := newTable("lrrrrrrrrrrr", slices.Concat(head, r.FaultRoutingHead())...)
	t.Caption = "Each fault, with the calls dialled while it lasted, and the harm to those and to calls in progress"
	for _, f := range faults[:min(len(faults), maxFaultRows)] {
		t.row(slices.Concat(f.Row(none)[:len(head)], r.FaultRoutingCells(&f, none))...)
		if f.NeedsFailover && f.FailoverS == nil {
			severity := caution
			if f.ResumedS == nil {
				severity = bad
			}
			t.judge(8, severity)
		}
	}
	return t
}

func failoverNotes(r *report.Result) (notes []string) {
	if len(r.Faults) > maxLanes {
		notes = append(notes, fmt.Sprintf(
			"Of %s, the chart shades all and names the first %d, and the table lists up to %d; --json has them all.",
			textfmt.Plural(len(r.Faults), "fault"), maxLanes, maxFaultRows))
	}
	var spells []string
	for _, spell := range r.TwoActive {
		spells = append(spells, fmt.Sprintf("from %s to %s", report.Moment(spell.FromS), report.Moment(spell.ToS)))
	}
	if spells != nil {
		notes = append(notes, "Two ALI hosts were active at once "+listed(spells, maxLanes)+".")
	}
	return notes
}

// union merges overlapping spans, so that their shading does not darken until it hides the calls.
func union(spans []span) (joined []span) {
	for _, s := range slices.SortedFunc(slices.Values(spans), func(a, b span) int {
		return cmp.Compare(a.from, b.from)
	}) {
		if last := len(joined) - 1; last >= 0 && s.from <= joined[last].to {
			joined[last].to = max(joined[last].to, s.to)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// overlaps returns the times at which two or more of the first few spans are in force.
func overlaps(spans []span) (shared []span) {
	for i, a := range spans[:min(len(spans), maxFaultRows)] {
		for _, b := range spans[:i] {
			from := max(a.from, b.from)
			to := min(a.to, b.to)
			if from < to {
				shared = append(shared, span{from: from, to: to})
			}
		}
	}
	return union(shared)
}

// drillFindings say what was lost in a run with faults, and then what other harm was done.
func drillFindings(r *report.Result) []string {
	c := &r.Calls
	under := textfmt.Plural(len(r.Faults), "fault")
	lost := "none"
	if len(r.Faults) == 1 {
		under = r.Faults[0].Fault
	}
	if c.Lost() > 0 {
		lost = textfmt.Count(c.Lost())
	}
	findings := []string{
		fmt.Sprintf("With %s, the network lost %s of %s.", under, lost, textfmt.Plural(c.Offered, "call")),
	}
	var harms []string
	for i, calls := range []uint64{
		c.NoDisplay, c.LateDisplay, c.NoRecord, c.LocationErrors, c.Misrouted, c.TransferFailed, c.FellBack,
		c.WrongJurisdiction,
	} {
		if calls > 0 {
			harms = append(harms, textfmt.Plural(calls, "call")+" "+[]string{
				"had no display", "had a late display", "showed no record", "showed an error in place of a position",
				"rang at the wrong answering point", "could not be transferred", "fell back from routing by location",
				"reached a PSAP whose area the caller was not in",
			}[i])
		}
	}
	if harms != nil {
		findings = append(findings, "Of those that got through, "+strings.Join(harms, "; ")+".")
	}
	if again := &r.Redials; again.Offered > 0 {
		findings = append(findings, fmt.Sprintf("These are first attempts. Of %s besides, %s got an answer.",
			textfmt.Plural(again.Offered, "redial"), textfmt.Count(again.Answered)))
	}
	return findings
}

func outagesTable(outages []report.Outage) table {
	t := newTable("lrr", report.OutageColumns...)
	t.Caption = "The PSAPs that no call could reach, or that could reach no active ALI host, and for how long"
	for _, outage := range outages {
		t.row(outage.Row()...)
	}
	return t
}
