package compare

import (
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/metric"
)

// markSideEffects finds the gains that a later ring can bring by itself. A position is sought from dialling, so a call
// that rings later is likelier to have one before it ends, and before its bid times out.
func (r *Result) markSideEffects() {
	toRing := r.measure(meanToRing)
	if toRing == nil || toRing.Verdict == Undecided {
		return
	}
	phase2 := r.measure(string(metric.Phase2))
	phase2.FollowsRing = phase2.Verdict == toRing.Verdict

	// Of all that degrades a call, only an error in place of a position depends on the ring.
	errorShare := func(d *Design) float64 {
		return float64(d.Run.Calls.LocationErrors) / float64(max(1, d.Offered))
	}
	degraded := r.measure(string(metric.Degraded))
	isMostlyErrors := math.Abs(errorShare(&r.B)-errorShare(&r.A)) > math.Abs(degraded.Difference.Estimate)/2
	degraded.FollowsRing = degraded.Verdict != Undecided && degraded.Verdict != toRing.Verdict && isMostlyErrors
}

// VerdictLabel is the verdict's label, with a mark if the result's Notes qualify it.
func (m *Measure) VerdictLabel() string {
	if m.FollowsRing {
		return m.Verdict.Label() + "*"
	}
	return m.Verdict.Label()
}

// lacksALIFor reports whether a measure depends on displays, which only one of the designs models.
func (r *Result) lacksALIFor(m *Measure) bool {
	return r.hasALIOnOneSide() && !m.IsSeconds() && metric.Key(m.Name).Metric().NeedsALI
}

func (r *Result) hasALIOnOneSide() bool {
	return r.A.Run != nil && r.B.Run != nil && r.A.Run.NoALI != r.B.Run.NoALI
}

// withdrawDisplays leaves no verdict on a measure that one design has no figure for.
func (r *Result) withdrawDisplays() {
	for i := range r.Metrics {
		if m := &r.Metrics[i]; r.lacksALIFor(m) {
			m.Verdict = Undecided
			m.FollowsRing = false
		}
	}
}

// Notes go under a table of the Metrics.
func (r *Result) Notes() (notes []string) {
	if slices.ContainsFunc(r.Metrics, func(m Measure) bool { return m.FollowsRing }) {
		later := r.measure(meanToRing).Verdict.choose("A", "B")
		notes = append(notes, "* This need not be a gain for "+later+": its calls ring later, which by itself gives a "+
			"position longer to come.")
	}
	if r.hasALIOnOneSide() {
		notes = append(notes, "Displays and degraded calls are not compared, because one design has no ALI hosts.")
	}
	return notes
}
