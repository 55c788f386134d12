package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Trade says what routing by location gains in calls to the right PSAP, and what it costs in time to ring. It is empty
// unless a design routes by location.
func (r *Result) Trade() string {
	toRing := r.measure(meanToRing)
	if toRing == nil {
		return ""
	}
	return wrongCallsSentence(r.measure(string(metric.WrongJurisdiction))) + "\n" + ringSentence(toRing)
}

func (r *Result) measure(name string) *Measure {
	i := slices.IndexFunc(r.Metrics, func(m Measure) bool { return m.Name == name })
	if i < 0 {
		return nil
	}
	return &r.Metrics[i]
}

func wrongCallsSentence(m *Measure) string {
	if m == nil {
		return "Calls to the wrong PSAP are not compared, because that needs callers within boundaries in both designs."
	}
	figures := fmt.Sprintf("%s in B against %s in A", textfmt.Figure(1000*m.B.Estimate),
		textfmt.Figure(1000*m.A.Estimate))
	if m.Verdict == Undecided {
		return "No difference is shown in the judged calls in 1,000 that reach the wrong PSAP: " + figures + "."
	}
	return fmt.Sprintf("B sends %s %s judged calls in 1,000 to the wrong PSAP: %s.",
		textfmt.Figure(1000*math.Abs(m.Difference.Estimate)), m.Verdict.choose("fewer", "more"), figures)
}

func ringSentence(m *Measure) string {
	figures := fmt.Sprintf("%s after dialling in B against %s in A", textfmt.Seconds(m.B.Estimate),
		textfmt.Seconds(m.A.Estimate))
	if m.Verdict == Undecided {
		return "No difference is shown in how soon calls ring: on average " + figures + "."
	}
	return fmt.Sprintf("B's calls ring %s %s on average: %s.", textfmt.Seconds(math.Abs(m.Difference.Estimate)),
		m.Verdict.choose("sooner", "later"), figures)
}

// choose picks the word for a verdict that is decided.
func (v Verdict) choose(lower, higher string) string {
	if v == Lower {
		return lower
	}
	return higher
}
