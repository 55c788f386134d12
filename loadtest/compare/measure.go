package compare

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Measure is one figure in both designs, each with its 95% interval.
type Measure struct {
	// Name is mean_wait_s or mean_dial_to_ring_s, or else the key of a share.
	Name string         `json:"name"`
	A    tally.Interval `json:"a"`
	B    tally.Interval `json:"b"`
	// Difference is B − A.
	Difference tally.Interval `json:"difference"`
	Verdict    Verdict        `json:"verdict"`
	// FollowsRing is set if the design that rings later does better, and that delay alone can have this effect.
	FollowsRing bool `json:"follows_ring,omitempty"`
}

// Verdict says where the whole interval of a difference lies.
type Verdict string

// The verdicts, of B against A.
const (
	Lower     Verdict = "lower"
	Higher    Verdict = "higher"
	Undecided Verdict = "undecided"
)

const (
	meanWait   = "mean_wait_s"
	meanToRing = "mean_dial_to_ring_s"
)

type side struct {
	tally *tally.Tally
	doubt tally.Doubt
}

// IsSeconds reports whether the measure is a time, and not a share.
func (m *Measure) IsSeconds() bool { return m.Name == meanWait || m.Name == meanToRing }

// Label names an entry of a result's Metrics for people.
func (m *Measure) Label() string {
	switch m.Name {
	case meanWait:
		return "mean wait (seconds)"
	case meanToRing:
		return "mean dial to ring (seconds)"
	}
	row := metric.Key(m.Name).Metric()
	if row.Of != metric.Offered {
		return row.Label + ", of " + row.Of.Label
	}
	return row.Label
}

// Label is the verdict in the words that people read.
func (v Verdict) Label() string {
	if v == Undecided {
		return "not shown to differ"
	}
	return string(v)
}

// ratio is one batch's part of a measure.
type ratio struct{ x, n float64 }

// pairing cuts two runs' timelines into the same batches.
type pairing struct {
	sides      [2]side
	batchSteps int
}

func (p pairing) metrics() []Measure {
	measures := []Measure{p.share(metric.Blocking.Metric())}
	// A design with no boundaries, or no caller within them, would seem to have no wrong calls.
	bothHaveAreas := p.sides[0].tally.Counts.Judged > 0 && p.sides[1].tally.Counts.Judged > 0
	byLocation := p.sides[0].tally.Routing != nil || p.sides[1].tally.Routing != nil
	for _, m := range metric.OfKind(metric.Share) {
		lacksAreas := m.Key == metric.WrongJurisdiction && !bothHaveAreas
		lacksRouting := m.Key.NeedsLocationRouting() && !byLocation
		if m.Key != metric.Blocking && !lacksAreas && !lacksRouting {
			measures = append(measures, p.share(m))
		}
	}
	if byLocation {
		measures = append(measures, p.toRing())
	}
	return append(measures, p.wait())
}

// olderMeasures keeps the names and meanings that the JSON's "measures" were released with.
func (p pairing) olderMeasures() (measures []Measure) {
	for _, key := range []metric.Key{
		metric.Blocking, metric.Unanswered, metric.Abandoned, metric.Dropped, metric.CutOff, metric.Overflowed,
		metric.DefaultRouted, metric.AlternateRouted, metric.Phase1, metric.Phase2,
	} {
		older := *key.Metric()
		older.Of = metric.Offered
		if key == metric.Unanswered {
			older.Key = metric.Lost
		}
		measures = append(measures, p.share(&older))
	}
	return append(measures, p.wait())
}

func (p pairing) share(m *metric.Metric) Measure {
	return paired(string(m.Key), p.sides, (*tally.Series).Share, p.cut(func(t *tally.Tally, step int) ratio {
		count, among := t.Timeline[step].Measure(m)
		return ratio{float64(count), float64(among)}
	}))
}

func (p pairing) wait() Measure {
	return paired(meanWait, p.sides, (*tally.Series).Mean, p.cut(func(t *tally.Tally, step int) ratio {
		return ratio{t.Waited[step], float64(t.Timeline[step].Answered)}
	}))
}

func (p pairing) toRing() Measure {
	return paired(meanToRing, p.sides, (*tally.Series).Mean, p.cut(func(t *tally.Tally, step int) ratio {
		return ratio{t.UntilRing[step], float64(t.Timeline[step].Delivered)}
	}))
}

func (p pairing) cut(of func(t *tally.Tally, step int) ratio) (batches [2][]ratio) {
	steps := max(len(p.sides[0].tally.Timeline), len(p.sides[1].tally.Timeline))
	for i, side := range p.sides {
		batches[i] = make([]ratio, (steps+p.batchSteps-1)/p.batchSteps)
		for step := range side.tally.Timeline {
			batch := &batches[i][step/p.batchSteps]
			part := of(side.tally, step)
			batch.x += part.x
			batch.n += part.n
		}
	}
	return batches
}

// paired takes the wider of two intervals. Student's, on the batches' differences, is right when events are
// many. Newcombe's (Statistics in Medicine 17, 1998) joins each side's own bounds, and so holds when they are few or
// none.
func paired(
	name string, sides [2]side, bound func(*tally.Series, tally.Doubt) tally.Interval, batches [2][]ratio,
) Measure {
	var series [2]tally.Series
	for i := range series {
		for _, batch := range batches[i] {
			series[i].Add(batch.x, batch.n)
		}
	}
	a := bound(&series[0], sides[0].doubt)
	b := bound(&series[1], sides[1].doubt)
	var aa, ab, bb float64
	for k := range batches[0] {
		inA := (batches[0][k].x - a.Estimate*batches[0][k].n) / max(series[0].N, 1)
		inB := (batches[1][k].x - b.Estimate*batches[1][k].n) / max(series[1].N, 1)
		aa += inA * inA
		ab += inA * inB
		bb += inB * inB
	}
	correlation := 0.0
	student := 0.0
	if count := min(series[0].Batches, series[1].Batches); count >= 2 {
		reuse := 1 + max(sides[0].doubt.Reuse, sides[1].doubt.Reuse)
		student = tally.StudentT(sides[0].doubt.Confidence, count-1) *
			math.Sqrt(max(0, aa-2*ab+bb)*count/(count-1)*reuse)
		// Two or three batches with an event in both would pass for a perfect match, so few count for less.
		const doubtedBatches = 0.5
		hit := min(series[0].Hit, series[1].Hit)
		if aa > 0 && bb > 0 {
			correlation = ab / math.Sqrt(aa*bb) * hit * hit / (hit*hit + doubtedBatches)
		}
	}
	reach := func(x, y float64) float64 { return max(student, math.Sqrt(max(0, x*x+y*y-2*correlation*x*y))) }
	estimate := b.Estimate - a.Estimate
	m := Measure{Name: name, A: a, B: b, Verdict: Undecided, Difference: tally.Interval{
		Estimate: estimate,
		Low:      estimate - reach(b.Estimate-b.Low, a.High-a.Estimate),
		High:     estimate + reach(b.High-b.Estimate, a.Estimate-a.Low),
	}}
	switch {
	case min(series[0].N, series[1].N) == 0, m.IsSeconds() && min(series[0].Batches, series[1].Batches) < 2:
	case m.Difference.High < 0:
		m.Verdict = Lower
	case m.Difference.Low > 0:
		m.Verdict = Higher
	}
	return m
}
