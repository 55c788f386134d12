package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// WriteText gives the verdict first, and then what it rests on.
func (r *Result) WriteText(w io.Writer) error {
	sections := []string{
		r.Heading(), r.Verdict() + "\n", r.callsText(), groupsText("Trunk group", "Trunks", r.TrunkGroups),
		groupsText("ESRK pool", "Keys", r.ESRKPools), r.psapsText(), r.timesText(), r.causesText(), r.faultsText(),
		r.machineryText(), r.expectationsText(),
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
	if r.Machinery != nil {
		how = fmt.Sprintf("run live at %g× speed from an idle network", r.Machinery.Speed)
	}
	text := fmt.Sprintf("%s: %s over %s, %s, seed %d\n",
		textfmt.Plain(r.Scenario), textfmt.Plural(r.Calls.Offered, "call"), clock.FromSeconds(r.Length.SpanS).Rough(),
		how, r.Seed)
	switch {
	case r.Length.Interrupted && r.Length.Unfinished > 0:
		text += fmt.Sprintf("Stopped early: these are the results so far, without %s still waiting.\n",
			textfmt.Plural(r.Length.Unfinished, "call"))
	case r.Length.Interrupted:
		text += "Stopped early: these are the results so far.\n"
	case r.Length.Settled:
		text += "It ran until every verdict that can be settled was.\n"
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
		return "INVALID RUN. The twin's own machinery, not the network, bent these figures:\n- " +
			strings.Join(m.Problems, "\n- ")
	}
	state := map[tally.Verdict]string{
		tally.Meets:     "is met",
		tally.Fails:     "is NOT met",
		tally.Undecided: "is undecided",
	}[r.GradeOfService]
	text := fmt.Sprintf("End to end, %s %s: %s calls in 1,000 blocked (95%% interval %s to %s).",
		textfmt.Grade(r.Target), state,
		textfmt.Figure(1000*r.Blocking.Estimate), textfmt.Figure(1000*r.Blocking.Low),
		textfmt.Figure(1000*r.Blocking.High))
	if busy := r.BusyHour; busy != nil {
		text += fmt.Sprintf("\nIn the busy hour from %s, %s in 1,000 (%s to %s).", busy.Start,
			textfmt.Figure(1000*busy.Blocking.Estimate), textfmt.Figure(1000*busy.Blocking.Low),
			textfmt.Figure(1000*busy.Blocking.High))
	}
	var failing []string
	for _, group := range r.TrunkGroups {
		if group.GradeOfService == tally.Fails && !group.Backup {
			failing = append(failing, group.ID)
		}
	}
	if count := len(failing); count > 5 {
		failing = append(failing[:5], fmt.Sprintf("and %d more", count-5))
	}
	if len(failing) > 0 {
		text += fmt.Sprintf("\nGroups that fail %s: %s.", textfmt.Grade(r.Target), strings.Join(failing, ", "))
	}
	return text
}

// counted lists the counts that are not zero, each with its share.
func counted(among uint64, pairs ...labelled) string {
	var parts []string
	for _, pair := range pairs {
		if pair.count > 0 {
			parts = append(parts, fmt.Sprintf("%s %s (%s)", textfmt.Count(pair.count), pair.label,
				textfmt.Percent(float64(pair.count)/float64(among))))
		}
	}
	return strings.Join(parts, ", ")
}

type labelled struct {
	count uint64
	label string
}

func (r *Result) callsText() string {
	outcomes := func(c *tally.Counts) string {
		return counted(c.Offered, labelled{c.Answered, "answered"}, labelled{c.Blocked, "blocked"},
			labelled{c.Abandoned, "abandoned"},
			labelled{c.Dropped, "dropped"}, labelled{c.CutOff, "cut off after answer"})
	}
	c := &r.Calls
	var rows [][]string
	for _, row := range [][]string{
		{"Calls", outcomes(c)},
		{"Redials", outcomes(&r.Redials)},
		{"Routing",
			counted(c.Offered, labelled{c.Overflowed, "overflowed"}, labelled{c.DefaultRouted, "default routed"},
				labelled{c.AlternateRouted, "to an alternate"}, labelled{c.Misrouted, "misrouted"}, labelled{
					c.Transferred, "transferred",
				})},
		{"Displays", counted(c.Delivered, labelled{c.Phase1, "Phase I"}, labelled{c.Phase2, "Phase II"},
			labelled{c.NoRecord, "no record"}, labelled{c.LateDisplay, "late"}, labelled{c.NoDisplay, "none"})},
	} {
		if row[1] != "" {
			rows = append(rows, row)
		}
	}
	return textfmt.Table("ll", rows)
}

func groupsText(kind, size string, groups []Group) string {
	if len(groups) == 0 {
		return ""
	}
	rows := [][]string{{kind, size, "Erlangs", "Offered", "Blocked", "Per 1,000", "95% interval", "Grade"}}
	for _, g := range groups {
		row := []string{
			g.ID, textfmt.Count(g.Trunks), fmt.Sprintf("%.2f", g.Erlangs), textfmt.Count(g.Offered),
			textfmt.Count(g.Blocked),
			textfmt.Figure(1000 * g.Blocking.Estimate),
			textfmt.Figure(1000*g.Blocking.Low) + " to " + textfmt.Figure(1000*g.Blocking.High),
			string(g.GradeOfService),
		}
		switch busy := g.BusyHour; {
		case g.Offered == 0:
			row[5] = "-"
			row[6] = "-"
			row[7] = "undecided: no calls"
		case g.Backup:
			row[7] += ", but a backup"
		case busy != nil && busy.Blocked > 0:
			row[7] += fmt.Sprintf("; %s per 1,000 at %s", textfmt.Figure(1000*busy.Blocking.Estimate), busy.Start)
		}
		rows = append(rows, row)
	}
	return textfmt.Table("lrrrrrrl", rows)
}

func (r *Result) psapsText() string {
	rows := [][]string{{"PSAP", "Positions", "Answered", "Transfers in", "Abandoned", "Mean wait", "Within 15 s"}}
	for _, p := range r.PSAPs {
		row := []string{
			p.ID, textfmt.Count(p.Positions), textfmt.Count(p.Answered), textfmt.Count(p.TransfersIn),
			textfmt.Count(p.Abandoned), "-", "-",
		}
		if p.Answered > 0 {
			row[5] = textfmt.Seconds(p.MeanWaitS)
			row[6] = textfmt.Percent(p.Within15S)
		}
		rows = append(rows, row)
	}
	return textfmt.Table("lrrrrrr", rows)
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
	add("dial to ring", r.Times.DialToRing)
	add("ring to answer", r.Times.RingToAnswer)
	add("dial to display", r.Times.DialToDisplay)
	add("dial to Phase II", r.Times.DialToPhase2)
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
