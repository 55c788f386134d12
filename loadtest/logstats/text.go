package logstats

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
)

// WriteText lays the report out for a person.
func (r *Report) WriteText(w io.Writer) error {
	var out bytes.Buffer
	line := func(name, format string, args ...any) {
		fmt.Fprintf(&out, "%-12s%s\n", name, fmt.Sprintf(format, args...))
	}
	span := ""
	if r.FirstDay != "" {
		span = fmt.Sprintf(", %s to %s", r.FirstDay, r.LastDay)
	}
	line("Calls", "%s%s (days covered: %s)", decimal(r.Calls, 2), span, decimal(r.Days, 1))
	line("Columns", "%s", r.describeColumns())
	if unused := r.Columns.Unused; len(unused) > 0 {
		line("Not used", "%s", strings.Trim(fmt.Sprintf("%q", unused), "[]"))
	}
	line("Skipped", "%d rows", r.Skipped.Rows)
	for _, reason := range r.Skipped.Reasons {
		line("", "%s: %d", reason.Reason, reason.Rows)
		for _, row := range reason.Examples {
			line("", "  line %d: %s", row.Line, row.Text)
		}
	}
	out.WriteByte('\n')
	line("Busy hour", "%s, on an average day", r.BusyHour)
	line("Peak hour", "%s", r.PeakHour)
	if t := r.Talk; t != nil {
		line("Talk time",
			"mean %.1f s, deviation %.1f s; median %.0f s, 90%% within %.0f s, 99%% within %.0f s, longest %.0f s",
			t.Mean, t.SD, t.Median, t.P90, t.P99, t.Max)
		line("", "%d calls of zero length; at most %.1f%% off an exponential, %.1f%% off a lognormal",
			t.ZeroLength, 100*t.ExponentialDistance, 100*t.LognormalDistance)
	} else if r.MeanTalk != nil {
		line("Talk time", "mean %.1f s", *r.MeanTalk)
	}
	if b := r.Bursts; b.Peakedness != nil {
		line("Peakedness", "%.2f over the day, %s in the busy hour (Poisson traffic has 1)", *b.Peakedness,
			optional(b.BusyHourPeakedness, 2))
	}
	if d := r.Bursts.Dispersion; d != nil {
		line("Dispersion", "%.2f in an hour's count from day to day (Poisson traffic has 1)", *d)
	}
	if t := r.Table; t != nil {
		line("Erlang B", "%d trunks for blocking of %s, which it expects to block %.1f of these calls", t.Trunks,
			decimal(t.Blocking, 12), t.ExpectedBlocked)
		if c := t.Crowding; c != nil {
			line("", "%d calls began with %d or more in progress, against %.1f for Poisson traffic; the most at "+
				"once was %d",
				c.Calls, t.Trunks, c.IfPoisson, c.MostInProgress)
		}
	}
	r.writeVerdict(&out)
	r.writeProfile(&out)
	if len(r.Groups) > 1 {
		r.writeGroups(&out)
	}
	_, err := w.Write(out.Bytes())
	return err
}

func (r *Report) writeVerdict(out io.Writer) {
	switch {
	case r.Bursts.Burstier && r.Kind == "calls":
		fmt.Fprintln(out, "\nThis traffic is burstier than Poisson: an Erlang B table understates its blocking.\n"+
			"Replay the log in a scenario (log: in its traffic block) to size trunks for it.")
	case r.Bursts.Burstier:
		fmt.Fprintln(out,
			"\nThese counts are burstier than Poisson: an Erlang B table for the average day understates blocking.")
	case r.Kind == "counts":
		fmt.Fprintln(out, "\nCounts cannot show bursts within an hour; a log of single calls can.")
	}
}

func (r *Report) describeColumns() string {
	c := r.Columns
	var parts []string
	for _, role := range [][3]string{
		{"start", c.Start}, {"date", c.Date}, {"end", c.End}, {"end date", c.EndDate},
		{"count", c.Count}, {"duration", c.Duration, " as " + c.DurationAs}, {"label", c.Label},
	} {
		if role[1] != "" {
			parts = append(parts, fmt.Sprintf("%s %q%s", role[0], role[1], role[2]))
		}
	}
	if c.DateOrder != "" {
		parts = append(parts, "dates "+c.DateOrder)
	}
	return strings.Join(parts, "; ")
}

func (h Hour) String() string {
	text := strings.TrimSpace(h.Date+" "+h.Start) + ": "
	if h.Erlangs != nil {
		text += fmt.Sprintf("%.3f erlangs, ", *h.Erlangs)
	}
	return text + decimal(h.Calls, 1) + " calls"
}

func optional(x *float64, places int) string {
	if x == nil {
		return "-"
	}
	return fmt.Sprintf("%.*f", places, *x)
}

func (r *Report) writeProfile(out io.Writer) {
	const width = 40
	fmt.Fprintf(out, "\n%-5s %9s %9s\n", "hour", "calls", "erlangs")
	for _, h := range r.Profile {
		share := h.Calls / r.BusyHour.Calls
		if h.Erlangs != nil && *r.BusyHour.Erlangs > 0 {
			share = *h.Erlangs / *r.BusyHour.Erlangs
		}
		row := fmt.Sprintf("%s %9.1f %9s  %s", h.Start, h.Calls, optional(h.Erlangs, 3),
			strings.Repeat("#", int(math.Round(width*share))))
		fmt.Fprintln(out, strings.TrimSpace(row))
	}
}

func (r *Report) writeGroups(out io.Writer) {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(columns,
		"\n%s\tcalls\tmean talk s\tbusy hour\terlangs\tpeak hour\terlangs\tpeakedness\tErlang B trunks\n",
		r.Columns.Label)
	for _, g := range r.Groups {
		trunks := "-"
		if g.Table != nil {
			trunks = fmt.Sprint(g.Table.Trunks)
		}
		if g.Bursts.Burstier {
			trunks += " (burstier than Poisson)"
		}
		fmt.Fprintf(columns, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", g.Label, decimal(g.Calls, 2),
			optional(g.MeanTalk, 1),
			g.BusyHour.Start, optional(g.BusyHour.Erlangs, 3), strings.TrimSpace(g.PeakHour.Date+" "+g.PeakHour.Start),
			optional(g.PeakHour.Erlangs, 3), optional(g.Bursts.Peakedness, 2), trunks)
	}
	columns.Flush()
	fmt.Fprintln(out, "\n--where gives the full report for one of them.")
}
