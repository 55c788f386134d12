package report

import (
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Expectation is one of the scenario's conditions, judged by what the run measured.
type Expectation struct {
	Condition string `json:"condition"`
	Passed    bool   `json:"passed"`
	// Value is a share, a count of calls or seconds. It is null if no call gave one, which fails the condition.
	Value *float64 `json:"value"`
	Unit  Unit     `json:"unit"`
	// Doubtful is set if a share's interval reaches across the bound, so that another seed might judge otherwise.
	Doubtful bool `json:"doubtful"`
	// A drill's time has no value if what it times Never came, or is Inapplicable since no fault called for it.
	Never        bool `json:"never,omitempty"`
	Inapplicable bool `json:"inapplicable,omitempty"`
	// Untimed is set if the ALI hosts had more notices than a run keeps, so that a drill's time has no value.
	Untimed bool `json:"untimed,omitempty"`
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
	for _, e := range r.Expectations {
		if !e.Passed {
			return false
		}
	}
	return true
}

func (b builder) expectations(r *Result) []Expectation {
	judged := []Expectation{}
	for i := range b.net.Expectations {
		e := &b.net.Expectations[i]
		totals := b.tally.In(e.Window)
		var result Expectation
		if e.Metric.IsDrill() {
			result = r.measureDrill(e)
		} else {
			result = measure(e, totals)
		}
		result.Condition = e.Text
		result.Passed = result.Value != nil && e.Holds(*result.Value)
		if result.Unit == ShareOfCalls && e.Bound > 0 && e.Bound < 1 &&
			(result.Value != nil || e.Metric == network.Blocking) {
			result.Doubtful = b.interval(e.Metric, totals).Against(e.Bound) == tally.Undecided
		}
		judged = append(judged, result)
	}
	return judged
}

// interval has the spread between batches to go by only for blocked calls. Others are taken to come in runs of
// the usual length.
func (b builder) interval(metric network.Metric, totals *tally.Totals) tally.Interval {
	series := totals.Blocking
	if calls, among := count(metric, &totals.Counts); metric != network.Blocking &&
		(metric != network.Lost || calls != totals.Counts.Blocked) {
		series = tally.Series{X: float64(calls), N: float64(among), Batches: series.Batches}
	}
	return series.Share(b.judge.Doubt)
}

func measure(e *network.Expectation, totals *tally.Totals) Expectation {
	if e.Metric.IsTime() {
		h := map[network.Metric]*tally.Histogram{
			network.AnswerTime:   &totals.Wait,
			network.DisplayDelay: &totals.ToDisplay,
			network.Phase2Delay:  &totals.ToPhase2,
		}[e.Metric]
		switch {
		case h.Count == 0:
			return Expectation{Unit: Seconds}
		case e.Quantile == 0:
			return Expectation{Unit: Seconds, Value: new(h.MeanSeconds())}
		default:
			return Expectation{Unit: Seconds, Value: new(h.Quantile(e.Quantile).Seconds())}
		}
	}
	calls, among := count(e.Metric, &totals.Counts)
	result := Expectation{Unit: ShareOfCalls}
	switch {
	case e.Count && totals.Counts.Offered > 0:
		result.Unit = Calls
		result.Value = new(float64(calls))
	case e.Count:
		result.Unit = Calls
	case among > 0:
		result.Value = new(float64(calls) / float64(among))
	}
	return result
}

func count(metric network.Metric, c *tally.Counts) (calls, among uint64) {
	switch metric {
	case network.Phase1:
		return c.Phase1, c.Delivered
	case network.LateDisplays:
		return c.LateDisplay, c.Delivered
	case network.NoDisplay:
		return c.NoDisplay, c.Delivered
	case network.Phase2:
		return c.Phase2, c.Phase2Capable
	}
	return map[network.Metric]uint64{
		network.Blocking: c.Blocked, network.Lost: c.Lost(), network.Abandoned: c.Abandoned,
		network.Dropped: c.Dropped, network.CutOff: c.CutOff, network.Overflowed: c.Overflowed,
		network.DefaultRouted: c.DefaultRouted, network.Misroutes: c.Misrouted, network.NoRecord: c.NoRecord,
		network.Degraded: c.Degraded,
	}[metric], c.Offered
}
