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

// Notes go under a table of the Metrics.
func (r *Result) Notes() []string {
	if !slices.ContainsFunc(r.Metrics, func(m Measure) bool { return m.FollowsRing }) {
		return nil
	}
	later := r.measure(meanToRing).Verdict.choose("A", "B")
	return []string{"* This need not be a gain for " + later + ": its calls ring later, which by itself gives a " +
		"position longer to come."}
}
