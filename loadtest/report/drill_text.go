package report

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Moment is a time on the timeline, to a tenth of a second.
func Moment(seconds float64) string {
	const tenth = 100 * clock.Millisecond
	return ((clock.FromSeconds(seconds) + tenth/2) / tenth * tenth).String()
}

// Row is a fault's line in a table: its name; from and to; calls dialled, lost, with a late display and with none;
// and the times to detect, to fail over and to recover.
func (f *Fault) Row(none string) []string {
	span := func(seconds *float64) string {
		if seconds == nil {
			return none
		}
		return textfmt.Seconds(*seconds)
	}
	row := []string{
		f.Fault, Moment(f.FromS), "end", none, none, none, none, span(f.DetectS), span(f.FailoverS), span(f.RecoverS),
	}
	if f.ToS != nil {
		row[2] = Moment(*f.ToS)
	}
	if c := f.Calls; c != nil {
		row[3] = textfmt.Count(c.Offered)
		row[4] = textfmt.Count(c.Lost() + f.Severed)
	}
	if c := f.Calls; c != nil && !f.noDisplays {
		row[5] = textfmt.Count(c.LateDisplay + f.LateDisplay)
		row[6] = textfmt.Count(c.NoDisplay + f.NoDisplay)
	}
	if f.NeedsFailover && f.FailoverS == nil {
		failover := "no, resumed"
		if f.ResumedS == nil {
			failover = "never"
		}
		row[8] = failover
	}
	return row
}

// FaultRoutingHead has the further columns of a table of faults, in a scenario that routes by location or has
// boundaries.
func (r *Result) FaultRoutingHead() (head []string) {
	if r.Routing != nil {
		head = append(head, "Fell back")
	}
	if r.Jurisdiction != nil {
		head = append(head, "Wrong PSAP")
	}
	return head
}

// FaultRoutingCells has a fault's cells under FaultRoutingHead.
func (r *Result) FaultRoutingCells(f *Fault, none string) (cells []string) {
	fellBack := none
	wrong := none
	if f.Calls != nil {
		fellBack = textfmt.Count(f.Calls.FellBack)
	}
	if f.Calls != nil && f.Calls.Judged > 0 {
		wrong = textfmt.Count(f.Calls.WrongJurisdiction)
	}
	if r.Routing != nil {
		cells = append(cells, fellBack)
	}
	if r.Jurisdiction != nil {
		cells = append(cells, wrong)
	}
	return cells
}

func (r *Result) faultsText() string {
	const mostRows = 30
	if len(r.Faults) == 0 {
		return r.sipNoticesText()
	}
	rows := [][]string{
		{"Fault", "From", "To", "Calls", "Lost", "Late ALI", "No ALI", "Detected", "Failed over", "Recovered"},
	}
	rows[0] = append(rows[0], r.FaultRoutingHead()...)
	for _, f := range r.Faults[:min(len(r.Faults), mostRows)] {
		rows = append(rows, append(f.Row("-"), r.FaultRoutingCells(&f, "-")...))
	}
	text := textfmt.Table("lrrrrrrrrrrr", rows)
	if len(r.Faults) > mostRows {
		text += fmt.Sprintf("and %d more, which --json lists\n", len(r.Faults)-mostRows)
	}
	text += faultsLegend(r.Faults)
	if r.untimed && len(r.Notices) > 0 {
		text += fmt.Sprintf("The ALI hosts' notices fill their limit at %s, and nothing later is timed.\n",
			Moment(r.Notices[len(r.Notices)-1].AtS))
	}
	for _, spell := range r.TwoActive[:min(len(r.TwoActive), mostRows)] {
		text += fmt.Sprintf("Two ALI hosts were active from %s to %s.\n", Moment(spell.FromS), Moment(spell.ToS))
	}
	return text + r.sipNoticesText()
}

// faultsLegend explains what the table's headings do not, where the table has such figures.
func faultsLegend(faults []Fault) (text string) {
	if slices.ContainsFunc(faults, func(f Fault) bool { return f.DetectS != nil || f.FailoverS != nil }) {
		text += "Detected and Failed over are the times from a fault's start until it was noticed and a standby " +
			"took over.\nRecovered is the time from its end until the part was heard from again.\n"
	}
	isUncounted := func(f Fault) bool { return f.Calls == nil && (f.ToS == nil || *f.ToS > f.FromS) }
	if slices.ContainsFunc(faults, isUncounted) {
		text += "A fault that is not in the scenario has no counts of its own; its calls are in the totals.\n"
	}
	for i, f := range faults {
		overlaps := func(other Fault) bool {
			return (f.ToS == nil || other.FromS < *f.ToS) && (other.ToS == nil || f.FromS < *other.ToS)
		}
		if slices.ContainsFunc(faults[:i], overlaps) {
			return text + "A call counts under every fault that was in force, whichever of them harmed it.\n"
		}
	}
	return text
}

func (r *Result) machineryText() string {
	m := r.Machinery
	if m == nil {
		return ""
	}
	text := fmt.Sprintf("Machinery: %s, %d lost; requests were %s late on average, and the latest event %s.\n",
		textfmt.Plural(m.Dialled, "workflow"), m.Lost, textfmt.Seconds(m.MeanLagS), textfmt.Seconds(m.WorstLagS))
	if m.StoredAs != "" {
		text += "It is stored as " + m.StoredAs + ".\n"
	}
	for _, note := range m.Notes {
		text += note + "\n"
	}
	return text
}
