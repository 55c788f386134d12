package compare

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// UsualDepth is enough to see a redundant pair fail together.
const UsualDepth = 2

// WeighFailures gives each design that has failure rates its Availability, with up to depth parts down together. The
// options' length is not used, since it is meant for one run and not for hundreds.
func (r *Result) WeighFailures(ctx context.Context, a, b *network.Network, depth int, options study.Options) error {
	options.Length = traffic.Length{}
	designs := []*Design{&r.A, &r.B}
	for i, net := range []*network.Network{a, b} {
		availability, err := drill.Weigh(ctx, net, drill.Options{Options: options, Depth: depth})
		if err != nil {
			return fmt.Errorf("the failures of %s: %w", designs[i].File, err)
		}
		designs[i].Availability = availability
	}
	if r.HasAvailability() {
		inA := r.A.Availability
		inB := r.B.Availability
		r.Availability = &Change{
			Yearly: drill.Yearly{
				LostCalls:      inB.LostCalls - inA.LostCalls,
				DegradedCalls:  inB.DegradedCalls - inA.DegradedCalls,
				NoRouteMinutes: inB.NoRouteMinutes - inA.NoRouteMinutes,
			},
			LostToFailures:     lostToFailures(&inB.Outlook) - lostToFailures(&inA.Outlook),
			LostToFailuresLow:  lostToFailures(&inB.Outlook) - (inA.AtMost.LostCalls - inA.NothingDown.LostCalls),
			LostToFailuresHigh: inB.AtMost.LostCalls - inB.NothingDown.LostCalls - lostToFailures(&inA.Outlook),
		}
	}
	return nil
}

// Change is B − A in a year's harm.
type Change struct {
	drill.Yearly
	// LostToFailures leaves out the calls lost with nothing down. Its bounds allow for what the depth left out.
	LostToFailures     float64 `json:"lost_to_failures"`
	LostToFailuresLow  float64 `json:"lost_to_failures_low"`
	LostToFailuresHigh float64 `json:"lost_to_failures_high"`
}

func lostToFailures(o *drill.Outlook) float64 { return o.LostCalls - o.NothingDown.LostCalls }

// HasAvailability reports whether both designs have failure rates, and were weighed.
func (r *Result) HasAvailability() bool { return r.A.Availability != nil && r.B.Availability != nil }

// AvailabilitySummary says what B buys. It is empty if neither design has failure rates.
func (r *Result) AvailabilitySummary() string {
	if r.A.Availability == nil && r.B.Availability == nil {
		return ""
	}
	if !r.HasAvailability() {
		return "Only one design has failure_rates, so their availability is not compared."
	}
	c := r.Availability
	const format = "At these failure rates, failures cost B about %s %s lost calls a year than A " +
		"(%s to %s, allowing for the depth)."
	switch {
	case c.LostToFailuresHigh < 0:
		return fmt.Sprintf(format, drill.Amount(-c.LostToFailures), "fewer", drill.Amount(-c.LostToFailuresHigh),
			drill.Amount(-c.LostToFailuresLow))
	case c.LostToFailuresLow > 0:
		return fmt.Sprintf(format, drill.Amount(c.LostToFailures), "more", drill.Amount(c.LostToFailuresLow),
			drill.Amount(c.LostToFailuresHigh))
	default:
		return fmt.Sprintf("No difference in the calls lost to failures is shown: B − A lies between %s and %s a year.",
			signedAmount(c.LostToFailuresLow), signedAmount(c.LostToFailuresHigh))
	}
}

func signedAmount(x float64) string {
	text := drill.Amount(x)
	if x > 0 && !strings.HasPrefix(text, "about") {
		return "+" + text
	}
	return text
}

// AvailabilityTable sets the two designs' years side by side. It needs HasAvailability.
func (r *Result) AvailabilityTable() drill.Table {
	a := r.A.Availability
	b := r.B.Availability
	t := drill.Table{Align: "lrrr", Rows: [][]string{
		{"In a year", "A", "B", "B − A"},
		{"Availability", drill.Nines(a.Availability), drill.Nines(b.Availability), ""},
	}}
	add := func(name string, inA, inB float64) {
		t.Rows = append(t.Rows, []string{name, drill.Amount(inA), drill.Amount(inB), signedAmount(inB - inA)})
	}
	add("Minutes with no route", a.NoRouteMinutes, b.NoRouteMinutes)
	add("Calls degraded", a.DegradedCalls, b.DegradedCalls)
	add("Calls lost", a.LostCalls, b.LostCalls)
	add("Calls lost to failures", lostToFailures(&a.Outlook), lostToFailures(&b.Outlook))
	for _, inA := range a.PSAPs {
		i := slices.IndexFunc(b.PSAPs, func(p drill.PSAPOutlook) bool { return p.ID == inA.ID })
		if i >= 0 && len(a.PSAPs) > 1 {
			add("Of those, "+inA.ID+"'s", lostToFailures(&inA.Outlook), lostToFailures(&b.PSAPs[i].Outlook))
		}
	}
	return t
}

// AvailabilityNotes name each design's worst part, and its parts that have no rate. It needs HasAvailability.
func (r *Result) AvailabilityNotes() (notes []string) {
	const mostNamed = 6
	for i, a := range []*drill.Availability{r.A.Availability, r.B.Availability} {
		in := "In " + "AB"[i:i+1] + ", "
		if len(a.Parts) > 0 && a.Parts[0].LostShare > 0 {
			notes = append(notes, fmt.Sprintf("%s%s accounts for %s of the calls lost to failures.", in, a.Parts[0].ID,
				textfmt.Percent(a.Parts[0].LostShare)))
		}
		if len(a.Unrated) > 0 {
			notes = append(notes, in+"these have no rate and are taken never to fail: "+
				report.Listed(a.Unrated, mostNamed)+".")
		}
		for _, caveat := range a.Caveats {
			notes = append(notes, in+strings.ToLower(caveat[:1])+caveat[1:])
		}
	}
	return notes
}

func (r *Result) availabilityText() string {
	if !r.HasAvailability() {
		return ""
	}
	t := r.AvailabilityTable()
	text := "\n" + textfmt.Table(t.Align, t.Rows)
	for _, note := range r.AvailabilityNotes() {
		text += note + "\n"
	}
	return text
}
