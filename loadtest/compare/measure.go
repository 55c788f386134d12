package compare

import (
	"math"

	"github.com/e911twin/e911twin/loadtest/tally"
)

// Measure is one figure in both designs, each with its 95% interval.
type Measure struct {
	// Name is mean_wait_s, or else that of a share of the calls offered.
	Name string         `json:"name"`
	A    tally.Interval `json:"a"`
	B    tally.Interval `json:"b"`
	// Difference is B less A.
	Difference tally.Interval `json:"difference"`
	Verdict    Verdict        `json:"verdict"`
}

// Verdict says where the whole interval of a difference lies.
type Verdict string

// The verdicts, of B against A.
const (
	Lower     Verdict = "lower"
	Higher    Verdict = "higher"
	Undecided Verdict = "undecided"
)

const meanWait = "mean_wait_s"

type side struct {
	tally *tally.Tally
	doubt tally.Doubt
}

var shares = []struct {
	name  string
	count func(*tally.Counts) uint64
}{
	{"blocking", func(c *tally.Counts) uint64 { return c.Blocked }},
	{"lost", func(c *tally.Counts) uint64 { return c.Offered - c.Answered }},
	{"abandoned", func(c *tally.Counts) uint64 { return c.Abandoned }},
	{"dropped", func(c *tally.Counts) uint64 { return c.Dropped }},
	{"cut_off", func(c *tally.Counts) uint64 { return c.CutOff }},
	{"overflowed", func(c *tally.Counts) uint64 { return c.Overflowed }},
	{"default_routed", func(c *tally.Counts) uint64 { return c.DefaultRouted }},
	{"alternate_routed", func(c *tally.Counts) uint64 { return c.AlternateRouted }},
	{"phase1", func(c *tally.Counts) uint64 { return c.Phase1 }},
	{"phase2", func(c *tally.Counts) uint64 { return c.Phase2 }},
}

// ratio is one batch's part of a measure.
type ratio struct{ x, n float64 }

func measure(sides [2]side, batchSteps int) (measures []Measure) {
	cut := func(of func(t *tally.Tally, step int) ratio) (batches [2][]ratio) {
		steps := max(len(sides[0].tally.Timeline), len(sides[1].tally.Timeline))
		for i, side := range sides {
			batches[i] = make([]ratio, (steps+batchSteps-1)/batchSteps)
			for step := range side.tally.Timeline {
				batch := &batches[i][step/batchSteps]
				part := of(side.tally, step)
				batch.x += part.x
				batch.n += part.n
			}
		}
		return batches
	}
	for _, share := range shares {
		measures = append(measures,
			paired(share.name, sides, (*tally.Series).Share, cut(func(t *tally.Tally, step int) ratio {
				return ratio{float64(share.count(&t.Timeline[step])), float64(t.Timeline[step].Offered)}
			})))
	}
	return append(measures, paired(meanWait, sides, (*tally.Series).Mean, cut(func(t *tally.Tally, step int) ratio {
		return ratio{t.Waited[step], float64(t.Timeline[step].Answered)}
	})))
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
	m := Measure{name, a, b, tally.Interval{
		Estimate: estimate,
		Low:      estimate - reach(b.Estimate-b.Low, a.High-a.Estimate),
		High:     estimate + reach(b.High-b.Estimate, a.Estimate-a.Low),
	}, Undecided}
	switch {
	case min(series[0].N, series[1].N) == 0, name == meanWait && min(series[0].Batches, series[1].Batches) < 2:
	case m.Difference.High < 0:
		m.Verdict = Lower
	case m.Difference.Low > 0:
		m.Verdict = Higher
	}
	return m
}
