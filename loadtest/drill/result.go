// Package drill finds out what a network cannot do without, by taking its parts down one at a time and together.
package drill

import (
	"slices"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Sweep is the outcome of every case. Its JSON is a released format.
type Sweep struct {
	Scenario string `json:"scenario"`
	Seed     uint64 `json:"seed"`
	Depth    int    `json:"depth"`
	// Target is the scenario's grade of service.
	Target float64 `json:"target"`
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
	// Availability is given if the scenario has failure rates.
	Availability *Availability `json:"availability,omitempty"`
}

// Part is an element, a trunk group or a facility.
type Part struct {
	ID string `json:"id"`
	// Kind is msc, tandem, psap, ali, mpc, ecrf, lis, trunk_group or facility.
	Kind string `json:"kind"`
}

// Case is a run with some parts down from start to end.
type Case struct {
	Down []string `json:"down"`
	// Passed is set only if the case was shown to meet every condition.
	Passed bool `json:"passed"`
	// Doubtful is set if the run was too short to be sure, so that a longer one might pass or fail.
	Doubtful bool `json:"doubtful"`
	// Verdict is undecided for a Doubtful case.
	Verdict tally.Verdict `json:"verdict"`
	// Minimal is set if it fails, and does not with any of its parts back up.
	Minimal bool `json:"minimal"`
	Harm    Harm `json:"harm"`
	// Routing is nil unless the network routes by location.
	Routing *Routing `json:"location_routing,omitempty"`

	Calls    tally.Counts   `json:"calls"`
	Blocking tally.Interval `json:"blocking"`
	// GradeOfService and Judged are the end-to-end verdict and its figure, whether or not a condition asks for it.
	GradeOfService tally.Verdict  `json:"grade_of_service"`
	Judged         *report.Judged `json:"judged"`
	// FailingGroups were in service and fail the grade of service, whether or not a condition asks for it.
	FailingGroups []string `json:"failing_groups,omitempty"`
	// NoRoute fails the case, whatever the conditions are.
	NoRoute []NoRoute `json:"no_route,omitempty"`
	// Causes has the commonest first.
	Causes []report.Cause `json:"causes"`
	// Expectations go with the sweep's Conditions. One that is Inapplicable does not fail the case.
	Expectations []report.Expectation `json:"expectations"`
	// VoiceCalls is the length of a further run without ALI, if there was one. The verdicts about voice, Judged,
	// FailingGroups and Harm.Lost then come from that run.
	VoiceCalls uint64 `json:"voice_calls,omitempty"`

	// longest is the planned length of its longest run of whole days, or the real length if that run settled early.
	longest float64
	// unrouted is the share of the day in which any caller has no route.
	unrouted float64
	// callers is indexed by the id of each PSAP.
	callers []tally.Callers
	// full lists the groups that were in service and refused calls, if no fault is timed.
	full []string
	// shares are the causes behind Harm.
	shares []causeShare
}

// Harm is shares of the first attempts.
type Harm struct {
	// Lost calls were blocked, dropped or cut off.
	Lost float64 `json:"lost"`
	// Degraded calls reached a PSAP, but by default, wrongly or by a fall-back that a failure caused, or lacked a
	// display or a transfer.
	Degraded  float64 `json:"degraded"`
	Abandoned float64 `json:"abandoned"`
}

// Failed reports whether the case broke a condition or left callers with no route. One that neither Passed nor
// Failed was not shown.
func (c *Case) Failed() bool { return len(c.NoRoute) > 0 || slices.ContainsFunc(c.Expectations, fails) }

// Passed says whether the network was shown to meet its expectations in every case.
func (s *Sweep) Passed() bool { return s.Baseline.Passed && s.Failures() == 0 && s.NotShown() == 0 }

// Failures counts the cases that failed.
func (s *Sweep) Failures() int { return len(s.where((*Case).Failed)) }

// NotShown counts the cases that neither passed nor failed.
func (s *Sweep) NotShown() int { return len(s.where((*Case).notShown)) }

func (c *Case) notShown() bool { return !c.Passed && !c.Failed() }
