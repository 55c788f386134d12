package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// Outcome is the result of one stage. It is in workflow histories, so its JSON is a stored format.
type Outcome struct {
	Attempts int        `json:"attempts"`
	TookS    float64    `json:"took_s"`
	Gates    []Gate     `json:"gates"`
	Findings []Finding  `json:"findings"`
	Sheet    []TestCall `json:"sheet"`
	Calls    *Calls     `json:"calls"`
	BackOut  *BackOut   `json:"back_out"`
	// Recalled is set if a person's back-out ended it.
	Recalled bool `json:"recalled"`
	// Invalid says how the twin itself failed, if it did.
	Invalid string `json:"invalid"`

	WrongCallers []Place `json:"wrong_callers,omitempty"`
}

// Outline is the result of a cutover that has not begun.
func (p *Plan) Outline(engine string, seed uint64) *Result {
	r := &Result{
		Plan: p.Name, Scenario: p.Net.Name, Engine: engine, Seed: seed, Verdict: InProgress,
		Findings: []Finding{}, Sheet: []TestCall{}, Factors: []Factor{},
		Exposures: append([]Exposure{}, p.Exposures...),
	}
	if p.Change != nil {
		r.Scenario = p.Change.From
		r.To = p.Change.To
		r.Handovers = p.Change.Handovers
		r.Shares = p.Change.Forecast.Shares
		r.FallBacks = p.Change.Forecast.FallBacks
		r.Reservations = p.Change.Forecast.Reservations
	}
	for _, step := range p.steps() {
		step.Actions = p.actionsOf(step)
		r.Stages = append(r.Stages, step.Stage)
	}
	return r
}

// Current is the first stage that has not ended, or nil once there is a verdict.
func (r *Result) Current() *Stage {
	for i := range r.Stages {
		if status := r.Stages[i].Status; status == Pending || status == AwaitingApproval || status == Running {
			return &r.Stages[i]
		}
	}
	return nil
}

// Complete ends the current stage. recall is why a person backed out, if one has.
//
// Every test is made even after a gate has failed, so that one rehearsal names all the mistakes; but then nothing is
// moved.
func (r *Result) Complete(o *Outcome, recall string) {
	stage := r.Current()
	stage.Attempts = o.Attempts
	if o.Invalid != "" {
		stage.Status = Stopped
		r.conclude(Invalid, fmt.Sprintf("the twin's machinery failed in stage %d: %s", stage.Number, o.Invalid))
		return
	}
	r.addOutcome(stage, o)
	switch next := r.Current(); {
	case stage.Status == Stopped:
		r.conclude(NoGo, recall)
	case stage.Status == Failed && stage.Window != nil:
		gate := stage.Gates[slices.IndexFunc(stage.Gates, Gate.failed)]
		r.conclude(NoGo,
			fmt.Sprintf("stage %d (%s) failed its gate %q: %s", stage.Number, stage.Name, gate.Name, gate.Measured))
	case next == nil:
		r.conclude(Go, "every gate passed")
	case next.Kind == Baseline && slices.ContainsFunc(r.Stages, func(s Stage) bool { return s.Status == Failed }):
		consequence := "no carrier was moved"
		if r.To != "" {
			consequence = "no traffic was moved"
		}
		reason := fmt.Sprintf("the tests found %s, so %s", textfmt.Plural(len(r.Findings), "mistake"), consequence)
		r.conclude(NoGo, reason+cannotBeReached(r.unreachablePSAPs()))
	}
}

func (r *Result) unreachablePSAPs() (ids []string) {
	for _, finding := range r.Findings {
		if finding.Mistake == PSAPUnreachable {
			ids = append(ids, finding.Subject)
		}
	}
	return ids
}

func (g Gate) failed() bool { return !g.Passed }

func (r *Result) addOutcome(stage *Stage, o *Outcome) {
	stage.TookS = o.TookS
	stage.Calls = o.Calls
	stage.WrongCallers = o.WrongCallers
	stage.Gates = append(stage.Gates, o.Gates...)
	switch {
	case o.Recalled:
		stage.Status = Stopped
	case slices.ContainsFunc(o.Gates, Gate.failed):
		stage.Status = Failed
	default:
		stage.Status = Passed
	}
	r.Findings = append(r.Findings, o.Findings...)
	r.Sheet = append(r.Sheet, o.Sheet...)
	if o.Calls != nil {
		r.Calls.add(o.Calls)
	}
	r.BackOut = o.BackOut
	if o.BackOut != nil {
		r.Calls.add(&o.BackOut.Calls)
	}
	r.Factors = r.factors()
}

func (r *Result) conclude(verdict Verdict, reason string) {
	r.Verdict = verdict
	r.Reason = reason
	if r.BackOut != nil {
		r.BackOut.Reason = reason
		if len(r.BackOut.Tests) > 0 && !r.BackOut.Proved {
			r.Reason += "; and the back-out did not restore service"
		}
	}
	for stage := r.Current(); stage != nil; stage = r.Current() {
		stage.Status = Skipped
	}
}
