// Package drill finds out what a network cannot do without, by taking its parts down one at a time and together.
package drill

import (
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Sweep is the outcome of every case. Its JSON is a released format.
type Sweep struct {
	Scenario string `json:"scenario"`
	Seed     uint64 `json:"seed"`
	Depth    int    `json:"depth"`
	// Conditions are the scenario's expectations. If none of those judges a call, the grade of service is added,
	// and Assumed is set.
	Conditions []string `json:"conditions"`
	Assumed    bool     `json:"assumed"`
	// Parts are what was taken down, in the scenario's order. They are the rows and columns of a matrix of pairs.
	Parts []Part `json:"parts"`
	// Baseline has nothing taken down. If it fails, no case is Minimal.
	Baseline Case `json:"baseline"`
	// Cases are ranked, the most harmful first.
	Cases []Case `json:"cases"`
	// SinglePoints and MinimalPairs name the Minimal cases of one part and of two, in the same order.
	SinglePoints []string    `json:"single_points_of_failure"`
	MinimalPairs [][2]string `json:"minimal_pairs"`
}

// Part is an element, a trunk group or a facility.
type Part struct {
	ID string `json:"id"`
	// Kind is msc, tandem, psap, ali, mpc, trunk_group or facility.
	Kind string `json:"kind"`
}

// Case is a run with some parts down from start to end.
type Case struct {
	Down   []string `json:"down"`
	Passed bool     `json:"passed"`
	// Doubtful is set if another seed might reverse Passed.
	Doubtful bool `json:"doubtful"`
	// Minimal is set if it fails, and passes with any less down.
	Minimal bool `json:"minimal"`
	Harm    Harm `json:"harm"`

	Calls    tally.Counts   `json:"calls"`
	Blocking tally.Interval `json:"blocking"`
	// Causes has the commonest first.
	Causes []report.Cause `json:"causes"`
	// Expectations go with the sweep's Conditions. One that is Inapplicable does not fail the case.
	Expectations []report.Expectation `json:"expectations"`
}

// Harm is shares of the first attempts.
type Harm struct {
	// Lost calls were blocked, dropped or cut off.
	Lost float64 `json:"lost"`
	// Degraded calls reached a PSAP, but by default or wrongly, or lacked a display or a transfer.
	Degraded  float64 `json:"degraded"`
	Abandoned float64 `json:"abandoned"`
}

// Passed says whether the network met its expectations in every case.
func (s *Sweep) Passed() bool { return s.Baseline.Passed && s.Failures() == 0 }

// Failures counts the cases that failed.
func (s *Sweep) Failures() (failures int) {
	for i := range s.Cases {
		if !s.Cases[i].Passed {
			failures++
		}
	}
	return failures
}
