package report

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Expectation is one of the scenario's conditions, judged by what the run measured.
type Expectation struct {
	Condition string `json:"condition"`
	// Passed is set if the value measured satisfies the condition. For the grade of service, it must be shown to.
	Passed bool `json:"passed"`
	// Verdict is undecided where the run was too short to be sure. Older stored results lack it: see Outcome.
	Verdict tally.Verdict `json:"verdict,omitempty"`
	// Value is a share, a count of calls or seconds. It is null if no call gave one, which fails the condition.
	Value *float64 `json:"value"`
	Unit  Unit     `json:"unit"`
	// Lacking names what there was none of, if the run had calls and yet nothing to measure.
	Lacking string `json:"lacking,omitempty"`
	// Calls and Among are the two sides of a share that had to be zero, and was not.
	Calls uint64 `json:"calls,omitempty"`
	Among uint64 `json:"among,omitempty"`
	// Doubtful is set if a share's interval reaches across the bound, or the run missed hours that matter.
	Doubtful bool `json:"doubtful"`
	// Missed says what the run lacked, unless that is only a narrower interval.
	Missed string `json:"missed,omitempty"`
	// Judged is given for the grade of service, whose Value is the blocking that it has.
	Judged *Judged `json:"judged,omitempty"`
	// Group is the trunk group that Judged describes, where each group is held to the grade of service.
	Group string `json:"group,omitempty"`
	// A drill's time has no value if what it times Never came, or is Inapplicable since no fault called for it.
	Never        bool `json:"never,omitempty"`
	Inapplicable bool `json:"inapplicable,omitempty"`
	// Untimed is set if the ALI hosts had more notices than a run keeps, so that a drill's time has no value.
	Untimed bool `json:"untimed,omitempty"`
	// NeedsALI is set if the run was voice-only, and so could not judge the condition.
	NeedsALI bool `json:"needs_ali,omitempty"`
}

// Unit is what an expectation's value is in.
type Unit string

// The units.
const (
	ShareOfCalls Unit = "share"
	Calls        Unit = "calls"
	Seconds      Unit = "seconds"
)

// Passed says whether every expectation held.
func (r *Result) Passed() bool {
	return !slices.ContainsFunc(r.Expectations, func(e Expectation) bool { return !e.Passed })
}

// Accepted reports whether the run should end with exit status 0. It differs from Passed in one way: someone who
// asks for a run of a few calls is taking a look, and a grade of service that it cannot show is then no failure.
func (r *Result) Accepted() bool {
	return !slices.ContainsFunc(r.Expectations, func(e Expectation) bool { return r.rejects(&e) })
}

func (r *Result) rejects(e *Expectation) bool {
	return e.Failed() || !e.Passed && !e.NeedsALI && !r.Length.Requested
}

func (e *Expectation) isGradeNotShown() bool { return e.Judged != nil && e.Verdict == tally.Undecided }

// Outcome is what the run shows of the condition, whatever the value happened to be.
func (e *Expectation) Outcome() tally.Verdict {
	switch {
	case e.Doubtful:
		return tally.Undecided
	case e.Passed:
		return tally.Meets
	default:
		return tally.Fails
	}
}

// Failed reports whether the condition was broken, and did not merely lack the calls to be shown.
func (e *Expectation) Failed() bool { return !e.Passed && !e.isGradeNotShown() && !e.NeedsALI }

func (b builder) expectations(r *Result) []Expectation {
	judged := []Expectation{}
	for i := range b.net.Expectations {
		e := &b.net.Expectations[i]
		var result Expectation
		switch e.Metric.Kind() {
		case metric.Grade:
			result = b.expectGrade(e, len(r.Faults) > 0)
		case metric.Share:
			result = b.expectShare(e)
		case metric.Delay:
			result = b.expectDelay(e)
		case metric.DrillTime:
			result = r.measureDrill(e)
			result.Passed = result.Value != nil && e.Holds(*result.Value)
		}
		if b.net.VoiceOnly && e.Metric.Metric().NeedsALI {
			result = Expectation{Unit: result.Unit, Doubtful: true, NeedsALI: true}
		}
		// A call can be degraded by its routing too, so that much is still measured.
		if r.NoALI && e.Metric.Metric().NeedsALI && e.Metric != metric.Degraded && !result.NeedsALI {
			result = Expectation{Unit: result.Unit, Lacking: "ALI hosts"}
		}
		result.Condition = e.Text
		result.Verdict = result.Outcome()
		judged = append(judged, result)
	}
	return judged
}

func (b builder) expectGrade(e *network.Expectation, faulted bool) Expectation {
	if e.Metric == metric.GroupGradeOfService {
		return b.expectGroupGrades(e, faulted)
	}
	grade := b.grade(tally.EndToEnd, e.Bound)
	result := Expectation{
		Unit: ShareOfCalls, Judged: grade.Judged,
		Passed: grade.GradeOfService == tally.Meets, Doubtful: grade.GradeOfService == tally.Undecided,
	}
	if grade.Judged.Offered > 0 {
		result.Value = new(grade.Judged.Blocking.Estimate)
	}
	return result
}

func (b builder) expectShare(e *network.Expectation) Expectation {
	totals := b.tally.In(e.Window)
	calls, among := totals.Counts.Measure(e.Metric.Metric())
	result := Expectation{Unit: ShareOfCalls}
	if e.Count {
		result.Unit = Calls
	}
	switch measure := e.Metric.Metric(); {
	case measure.LacksCandidates((*metric.Counts)(&totals.Counts)):
		result.Lacking = measure.Candidates.Label
	case e.Count && totals.Counts.Offered > 0:
		result.Value = new(float64(calls))
	case !e.Count && among > 0:
		result.Value = new(float64(calls) / float64(among))
		if e.Bound == 0 && calls > 0 {
			result.Calls = calls
			result.Among = among
		}
	}
	if !e.Count && e.Bound > 0 && e.Bound < 1 && (result.Value != nil || e.Metric == metric.Blocking) {
		// Only blocked calls have their spread between batches measured. Others are taken to come in runs of the
		// usual length.
		series := totals.Blocking
		if e.Metric != metric.Blocking && (e.Metric != metric.Lost || calls != totals.Counts.Blocked) {
			series = tally.Series{X: float64(calls), N: float64(among), Batches: series.Batches}
		}
		result.Doubtful = series.Share(b.judge.Doubt).Against(e.Bound) == tally.Undecided
	}
	return b.compare(e, result)
}

func (b builder) expectDelay(e *network.Expectation) Expectation {
	result := Expectation{Unit: Seconds}
	switch delays := b.tally.In(e.Window).Delay(e.Metric); {
	case delays.Count == 0:
	case e.Quantile == 0:
		result.Value = new(delays.MeanSeconds())
	default:
		result.Value = new(delays.Quantile(e.Quantile).Seconds())
	}
	return b.compare(e, result)
}

// compare holds a value to its bound. A scenario with a timeline, like a window, says for itself which time matters.
// Any other condition is about the whole day, and a run that missed part of that leaves it in doubt.
func (b builder) compare(e *network.Expectation, result Expectation) Expectation {
	result.Passed = result.Value != nil && e.Holds(*result.Value)
	if result.Passed && e.Window == network.WholeRun && b.net.LastChange() == 0 && b.tally.Events == nil {
		result.Missed = b.judge.Missed()
		result.Doubtful = result.Doubtful || result.Missed != ""
	}
	return result
}
