package logstats

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// WriteText lays the report out for a person.
func (r *Report) WriteText(w io.Writer) error {
	var out reportText
	r.writeReading(&out)
	if r.SummaryOf != "" {
		r.writeTrunkGroups(&out)
	} else {
		r.writeFigures(&out)
		r.writeVerdict(&out)
		r.writeProfile(&out)
		r.writeGroups(&out)
	}
	_, err := w.Write(out.Bytes())
	return err
}

type reportText struct{ bytes.Buffer }

func (t *reportText) line(name, format string, args ...any) {
	fmt.Fprintf(t, "%-12s%s\n", name, fmt.Sprintf(format, args...))
}

// writeReading says how the file was read.
func (r *Report) writeReading(out *reportText) {
	line := out.line
	span := fmt.Sprintf(" (days covered: %s)", decimal(r.Days, 1))
	if r.FirstDay != "" {
		span = fmt.Sprintf(", %s to %s%s", r.FirstDay, r.LastDay, span)
	}
	if r.SummaryOf != "" {
		line("Groups", "%d%s", len(r.Groups), span)
	} else {
		line("Calls", "%s%s", decimal(r.Calls, 2), span)
	}
	layout := string(r.Layout)
	if r.IntervalMinutes > 0 {
		layout += fmt.Sprintf(", %s minutes each", decimal(r.IntervalMinutes, 1))
	}
	if r.Columns.Vendor != "" {
		layout += ", in the layout of " + r.Columns.Vendor
	}
	line("Table", "%s", layout)
	line("Columns", "%s", r.Columns)
	for _, evidence := range r.Columns.Evidence {
		line("", "%s", evidence)
	}
	if unused := r.Columns.Unused; len(unused) > 0 {
		line("Not used", "%s", strings.Trim(fmt.Sprintf("%q", unused), "[]"))
	}
	writeRows(out, "Skipped", r.Skipped)
	if r.LeftOut.Rows > 0 {
		writeRows(out, "Left out", r.LeftOut)
	}
}

func writeRows(out *reportText, heading string, rows calllog.Skipped) {
	out.line(heading, "%d rows", rows.Rows)
	for _, reason := range rows.Reasons {
		out.line("", "%s: %d", reason.Reason, reason.Rows)
		for _, row := range reason.Examples {
			out.line("", "  %s: %s", row.Place(), row.Text)
		}
	}
}

func (r *Report) writeFigures(out *reportText) {
	line := out.line
	out.WriteByte('\n')
	line("Busy hour", "%s, on an average day", r.BusyHour)
	if r.Busiest.Start != r.BusyHour.Start {
		line("", "%s, in the busiest 60 minutes, which Erlang B is given", r.Busiest)
	}
	line("Peak hour", "%s", r.PeakHour)
	if u := r.Usage; u != nil && u.Overflow > 0 {
		line("Overflow", "%s of %s attempts; the erlangs are those offered, of which the busy hour carried %.3f",
			decimal(u.Overflow, 1), decimal(r.Calls, 1), u.CarriedErlangs)
	}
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
		if t.Crowding == nil && r.Days >= 2 {
			line("", "%.1f with each hour of each day as it was, in place of the average day", t.DayByDayBlocked)
		}
		if c := t.Crowding; c != nil {
			line("", "%d calls began with %d or more in progress, against %.1f for Poisson traffic; the most at "+
				"once was %d",
				c.Calls, t.Trunks, c.IfPoisson, c.MostInProgress)
		}
	}
}

func (r *Report) writeVerdict(out io.Writer) {
	const replay = "'e911twin size' takes this file, and sizes trunks for the days as they were."
	switch {
	case r.Bursts.Burstier && r.Kind == "calls":
		fmt.Fprintf(out, "\nThis traffic is burstier than Poisson: an Erlang B table understates its blocking.\n%s\n",
			replay)
	case r.Bursts.Burstier:
		fmt.Fprintf(out, "\nThese counts are burstier than Poisson: an Erlang B table for the average day understates "+
			"blocking.\n%s\n", replay)
	}
	if r.Kind == "counts" {
		fmt.Fprintf(out, "\n%s\n", calllog.CountsCaveat)
	}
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

func (s Summary) tableTrunks() string {
	trunks := "-"
	if s.Table != nil {
		trunks = fmt.Sprint(s.Table.Trunks)
	}
	if s.Bursts.Burstier {
		trunks += " (burstier than Poisson)"
	}
	return trunks
}

func (r *Report) writeGroups(out io.Writer) {
	if len(r.Groups) < 2 {
		return
	}
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(columns,
		"\n%s\tcalls\tmean talk s\tbusy hour\terlangs\tpeak hour\terlangs\tpeakedness\tErlang B trunks\n",
		r.Columns.Label)
	for _, g := range r.Groups {
		fmt.Fprintf(columns, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", g.Label, decimal(g.Calls, 2),
			optional(g.MeanTalk, 1),
			g.BusyHour.Start, optional(g.BusyHour.Erlangs, 3), strings.TrimSpace(g.PeakHour.Date+" "+g.PeakHour.Start),
			optional(g.PeakHour.Erlangs, 3), optional(g.Bursts.Peakedness, 2), g.tableTrunks())
	}
	columns.Flush()
	fmt.Fprintln(out, "\n--where gives the full report for one of them.")
}
