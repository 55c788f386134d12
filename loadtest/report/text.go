package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// WriteText gives the verdict first, and then what it rests on. Idle and standby groups share one line.
func (r *Result) WriteText(w io.Writer) error { return r.writeText(w, r.trunkGroupsText()) }

// Unfolded is a result whose text has a row for every trunk group. Its JSON is the result's own.
type Unfolded struct{ *Result }

// WriteText is the result's, with idle and standby groups in the table.
func (r Unfolded) WriteText(w io.Writer) error {
	return r.writeText(w, groupsText("Trunk group", "Trunks", r.TrunkGroups))
}

func (r *Result) writeText(w io.Writer, trunkGroups string) error {
	sections := []string{
		r.Heading(), r.Verdict() + "\n", r.callsText(), trunkGroups, groupsText("ESRK pool", "Keys", r.ESRKPools),
		r.psapsText(), r.routingText(), r.jurisdictionText(),
		r.timesText(), r.causesText(), r.faultsText(), r.outagesText(), r.machineryText(),
		r.expectationsText(),
	}
	if r.Ladder != nil {
		sections = append(sections, r.Ladder.String())
	}
	var text []string
	for _, section := range sections {
		if section != "" {
			text = append(text, section)
		}
	}
	_, err := io.WriteString(w, strings.Join(text, "\n"))
	return err
}

// Heading says what was run, and why it was as long as it was.
func (r *Result) Heading() string {
	how := "simulated"
	if r.VoiceOnly {
		how = "simulated for voice only"
	}
	if r.Machinery != nil {
		start := "from an idle network"
		if r.Length.InProgress > 0 {
			start = fmt.Sprintf("with %s in progress at the start", textfmt.Plural(r.Length.InProgress, "other call"))
		}
		how = fmt.Sprintf("run live at %g× speed %s", r.Machinery.Speed, start)
	}
	text := fmt.Sprintf("%s: %s over %s, %s, seed %d\n",
		textfmt.Plain(r.Scenario), textfmt.Plural(r.Calls.Offered, "call"), clock.FromSeconds(r.Length.SpanS).Rough(),
		how, r.Seed)
	if r.Length.From != "" {
		text += "It started at " + r.Length.From + ", with no calls in progress.\n"
	}
	switch {
	case r.Length.Interrupted && r.Length.Unfinished > 0:
		text += fmt.Sprintf("Stopped early: these are the results so far, without %s still waiting.\n",
			textfmt.Plural(r.Length.Unfinished, "call"))
	case r.Length.Interrupted:
		text += "Stopped early: these are the results so far.\n"
	case r.Length.Unfinished > 0:
		text += fmt.Sprintf("The counts leave out %s still waiting at the end.\n",
			textfmt.Plural(r.Length.Unfinished, "call"))
	case r.Length.Settled:
		text += "It ran until the verdicts were settled.\n"
	case r.Length.Basis == traffic.UntilSettled:
		text += fmt.Sprintf("It stopped at the cap of %s calls; --calls runs longer.\n", textfmt.Count(r.Length.Cap))
	case r.Length.Basis == traffic.PastEvents:
		text += "It ran until a while after the scenario's last event; --duration sets another length.\n"
	case r.Length.Basis == traffic.Resampled:
		text += "Days were drawn from a log, and the intervals allow for how few days it has.\n"
	}
	return text
}

// Verdict is the result in a sentence or two.
func (r *Result) Verdict() string {
	if m := r.Machinery; m != nil && !m.Valid {
		return "INVALID RUN. The twin's own machinery, not the network, distorted these figures:\n- " +
			strings.Join(m.Problems, "\n- ")
	}
	text := "End to end, " + r.Sentence(r.Target)
	judged := r.JudgedFigure()
	informs := func(i tally.Interval) bool { return !(&Judged{Gap: judged.Gap, Blocking: i}).saysNothing() }
	if !judged.IsWholeRun() && informs(r.Blocking) {
		text += fmt.Sprintf("\nOver the whole run, %s in 1,000 (%s).", PerThousand(r.Blocking.Estimate),
			Bounds(r.Blocking))
	}
	if busy := r.BusyHour; busy != nil && busy.Start != judged.Hour && judged.Gap != tally.MissedHours &&
		informs(busy.Blocking) {
		text += fmt.Sprintf("\nIn the busy hour from %s, %s in 1,000 (%s).", busy.Start,
			PerThousand(busy.Blocking.Estimate), Bounds(busy.Blocking))
	}
	if note := r.GroupsNote(); note != "" {
		text += "\n" + note
	}
	return text
}

// counted lists the metrics that are not zero, each with its share.
func counted(c *tally.Counts, keys ...metric.Key) string {
	var parts []string
	for _, key := range keys {
		m := key.Metric()
		count, among := c.Measure(m)
		if count == 0 {
			continue
		}
		share := textfmt.Percent(c.Share(key))
		if among != c.Offered {
			share += " of " + m.Of.Label
		}
		parts = append(parts, fmt.Sprintf("%s %s (%s)", textfmt.Count(count), m.Label, share))
	}
	return strings.Join(parts, ", ")
}

func (r *Result) callsText() string {
	outcomes := []metric.Key{metric.Answered, metric.Blocking, metric.Abandoned, metric.Dropped, metric.CutOff}
	routing := []metric.Key{
		metric.RoutedByLocation, metric.FellBack, metric.Overflowed, metric.DefaultRouted, metric.AlternateRouted,
		metric.Misroutes, metric.WrongJurisdiction, metric.Transferred,
	}
	displays := []metric.Key{
		metric.Phase1, metric.Phase2, metric.NoRecord, metric.LateDisplays, metric.NoDisplay, metric.WrongDisplays,
	}
	shown := counted(&r.Calls, displays...)
	if r.NoALI && r.Calls.Delivered > 0 {
		shown = "not modelled: the network has no ALI hosts"
	}
	rows := [][]string{
		{"Calls", counted(&r.Calls, outcomes...)},
		{"Redials", counted(&r.Redials, outcomes...)},
		{"Routing", counted(&r.Calls, routing...)},
		{"Displays", shown},
		{"Callbacks", counted(&r.Calls, metric.Callbacks, metric.CallbacksFailed)},
	}
	return textfmt.Table("ll", slices.DeleteFunc(rows, func(row []string) bool { return row[1] == "" }))
}

func (r *Result) psapsText() string {
	inTime := metric.Within15s.Metric().Title()
	// An older stored result has only the share of the calls that were answered, which is another figure.
	older := r.Judged == nil
	if older {
		inTime += ", of those answered"
	}
	rows := [][]string{{"PSAP", "Positions", "Answered", "Transfers in", "Abandoned", "Mean wait", inTime}}
	for _, p := range r.PSAPs {
		row := []string{
			p.ID, p.Staffing(), textfmt.Count(p.Answered), textfmt.Count(p.TransfersIn),
			textfmt.Count(p.Abandoned), "-", "-",
		}
		if p.Answered > 0 {
			row[5] = textfmt.Seconds(p.MeanWaitS)
		}
		if p.InTime15S != nil {
			row[6] = textfmt.Percent(*p.InTime15S)
		} else if older && p.Answered > 0 {
			row[6] = textfmt.Percent(p.Within15S)
		}
		rows = append(rows, row)
	}
	text := textfmt.Table("lrrrrrr", rows)
	for _, note := range r.ShiftNotes() {
		text += note + "\n"
	}
	return text
}

// Staffing is the positions, as a range if the shifts differ.
func (p *PSAP) Staffing() string {
	fewest := p.Positions
	for _, shift := range p.shifts() {
		fewest = min(fewest, shift.Positions)
	}
	if fewest == p.Positions {
		return textfmt.Count(p.Positions)
	}
	return textfmt.Count(fewest) + " to " + textfmt.Count(p.Positions)
}

// ShiftNotes names each PSAP's slowest shift, where the figure for the whole day hides it.
func (r *Result) ShiftNotes() (notes []string) {
	const notable = 0.01
	for _, p := range r.PSAPs {
		var slowest *Shift
		for i, shift := range p.shifts() {
			if shift.InTime15S != nil && (slowest == nil || *shift.InTime15S < *slowest.InTime15S) {
				slowest = &p.Shifts[i]
			}
		}
		if slowest != nil && *slowest.InTime15S < *p.InTime15S-notable {
			notes = append(notes, fmt.Sprintf("At %s, the shift from %s has %s and answers %s within 15 s.", p.ID,
				slowest.From, textfmt.Plural(slowest.Positions, "position"), textfmt.Percent(*slowest.InTime15S)))
		}
	}
	return notes
}

func (r *Result) timesText() string {
	rows := [][]string{{"Delay", "Median", "90%", "99%", "Longest"}}
	add := func(name string, s Spread) {
		if s.Max > 0 {
			rows = append(rows, []string{
				name, textfmt.Seconds(s.P50), textfmt.Seconds(s.P90), textfmt.Seconds(s.P99), textfmt.Seconds(s.Max),
			})
		}
	}
	add(metric.RingDelay.Metric().Label, r.Times.DialToRing)
	add(metric.AnswerTime.Metric().Label, r.Times.RingToAnswer)
	add(metric.DisplayDelay.Metric().Label, r.Times.DialToDisplay)
	add(metric.Phase2Delay.Metric().Label, r.Times.DialToPhase2)
	if len(rows) == 1 {
		return ""
	}
	return textfmt.Table("lrrrr", rows)
}

func (r *Result) causesText() string {
	if len(r.Causes) == 0 {
		return ""
	}
	rows := [][]string{{"Trouble", "Cause", "Calls"}}
	for _, c := range r.Causes {
		rows = append(rows, []string{strings.ReplaceAll(c.Trouble, "_", " "), c.Cause, textfmt.Count(c.Calls)})
	}
	return textfmt.Table("llr", rows)
}
