package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/words"
	"github.com/e911twin/e911twin/loadtest/report"
)

func faultsTable(faults []report.Fault) table {
	t := newTable("lrrrrrrrrr", "Fault", "From", "To", "Calls", "Lost", "Late display", "No display", "Detected in", "Failed over in", "Recovered in")
	t.Caption = "Each fault, with the calls dialled while it lasted, the harm to those and to calls in progress, and the ALI hosts' response"
	for _, f := range faults[:min(len(faults), mostFaultRows)] {
		if t.row(f.Row(none)...); f.NeedsFailover && f.FailoverS == nil {
			t.judge(8, map[bool]tone{true: bad, false: caution}[f.ResumedS == nil])
		}
	}
	return t
}

func failoverNotes(r *report.Result) (notes []string) {
	if len(r.Faults) > mostLanes {
		notes = append(notes, fmt.Sprintf("Of %s, the chart shades all and names the first %d, and the table lists up to %d; --json has them all.",
			words.Plural(len(r.Faults), "fault"), mostLanes, mostFaultRows))
	}
	var spells []string
	for _, spell := range r.TwoActive {
		spells = append(spells, fmt.Sprintf("from %s to %s", report.Moment(spell.FromS), report.Moment(spell.ToS)))
	}
	if spells != nil {
		notes = append(notes, "Two ALI hosts were active at once "+listed(spells, mostLanes)+".")
	}
	return notes
}

// union keeps faults that overlap from darkening the shading until it hides the calls.
func union(spans []span) (joined []span) {
	for _, s := range slices.SortedFunc(slices.Values(spans), func(a, b span) int { return cmp.Compare(a.from, b.from) }) {
		if last := len(joined) - 1; last >= 0 && s.from <= joined[last].to {
			joined[last].to = max(joined[last].to, s.to)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// drillFinding sums up what a run's faults cost.
func drillFinding(r *report.Result) string {
	c, under := &r.Calls, words.Plural(len(r.Faults), "fault")
	if len(r.Faults) == 1 {
		under = r.Faults[0].Fault
	}
	text := fmt.Sprintf("With %s, the run lost %s of %s.", under, words.Count(c.Lost()), words.Plural(c.Offered, "call"))
	if c.LateDisplay+c.NoDisplay > 0 {
		text += fmt.Sprintf(" The display was late for %s, and never came for %s.", words.Count(c.LateDisplay), words.Count(c.NoDisplay))
	}
	return text
}
