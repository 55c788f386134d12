package tally

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Series is a ratio, such as calls blocked to calls offered, measured in batches of neighbouring calls.
// The spread between batches shows how far the calls within them move together.
type Series struct {
	// X and N are the totals.
	X, N float64
	// XX, XN and NN sum the batches' products.
	XX, XN, NN float64
	// Batches counts those that had any N, and Hit those that had any X.
	Batches, Hit float64
}

// batch is a Series' open batch.
type batch struct{ x, n uint64 }

// Add takes one batch, unless it is empty.
func (s *Series) Add(x, n float64) {
	if n > 0 {
		s.merge(&Series{x, n, x * x, x * n, n * n, 1, float64(one(x > 0))})
	}
}

func (s *Series) close(b *batch) {
	if b.n > 0 {
		s.Add(float64(b.x), float64(b.n))
		*b = batch{}
	}
}

func (s *Series) merge(o *Series) {
	*s = Series{s.X + o.X, s.N + o.N, s.XX + o.XX, s.XN + o.XN, s.NN + o.NN, s.Batches + o.Batches, s.Hit + o.Hit}
}

// Ratio is zero if nothing was measured.
func (s *Series) Ratio() float64 {
	if s.N == 0 {
		return 0
	}
	return s.X / s.N
}

// variance is that of the ratio, from the batches' residuals.
func (s *Series) variance() float64 {
	if s.Batches < 2 {
		return 0
	}
	r := s.Ratio()
	return max(0, s.XX-2*r*s.XN+r*r*s.NN) / (s.N * s.N) * s.Batches / (s.Batches - 1)
}

// Interval is an estimate and the bounds of its confidence interval.
type Interval struct {
	Estimate float64 `json:"estimate"`
	Low      float64 `json:"low"`
	High     float64 `json:"high"`
}

// Doubt holds an interval's confidence, and the uncertainty that the batches' spread does not show.
type Doubt struct {
	// Confidence is such as 0.95.
	Confidence float64
	// RunLength is how many calls are expected to be blocked together. It stands in for the batches' own
	// evidence while there is little of that.
	RunLength float64
	// Reuse is how many times a run has drawn each of a log's days. A day drawn again adds no evidence.
	Reuse float64
}

// priorBatches is the weight of Doubt.RunLength, in batches that had a blocked call.
const priorBatches = 3

// Share bounds a ratio of counts. Blocked calls come in runs, so the calls are worth fewer independent trials:
// this is the exact binomial interval on that effective number (Korn and Graubard, Survey Methodology 24, 1998).
// With no call blocked, its upper bound is still above zero.
func (s *Series) Share(doubt Doubt) Interval {
	if s.N == 0 {
		return Interval{High: 1}
	}
	p := s.Ratio()
	effect := doubt.RunLength
	if p > 0 && p < 1 && s.Batches >= 2 {
		observed := s.variance() / (p * (1 - p) / s.N)
		effect = max(1, observed, (s.Hit*observed+priorBatches*doubt.RunLength)/(s.Hit+priorBatches))
	}
	widening := StudentT(doubt.Confidence, max(2, s.Batches-1)) / (math.Sqrt2 * math.Erfinv(doubt.Confidence))
	n := s.N / (effect * widening * widening * (1 + doubt.Reuse))
	x := p * n
	tail := (1 - doubt.Confidence) / 2
	interval := Interval{Estimate: p, High: 1}
	if p > 0 {
		// A bound that is nearly zero would print as a long row of zeros.
		interval.Low = min(p, betaQuantile(x, n-x+1, tail))
		if interval.Low < p*1e-6 {
			interval.Low = 0
		}
	}
	if p < 1 {
		interval.High = max(p, betaQuantile(x+1, n-x, 1-tail))
	}
	return interval
}

// Mean bounds a ratio of a sum to a count, such as the mean wait.
func (s *Series) Mean(doubt Doubt) Interval {
	mean := s.Ratio()
	half := StudentT(doubt.Confidence, max(1, s.Batches-1)) * math.Sqrt(s.variance()*(1+doubt.Reuse))
	return Interval{mean, max(0, mean-half), mean + half}
}

// StudentT is the half-width, in standard errors, of a two-sided interval.
func StudentT(confidence, degrees float64) float64 {
	x := mathext.InvRegIncBeta(degrees/2, 0.5, 1-confidence)
	return math.Sqrt(degrees * (1 - x) / x)
}

// betaQuantile turns to the normal limit where the continued fraction behind the exact one runs out of terms.
func betaQuantile(a, b, p float64) float64 {
	if min(a, b) < 1e4 {
		return mathext.InvRegIncBeta(a, b, p)
	}
	mean := a / (a + b)
	return mean + math.Sqrt2*math.Erfinv(2*p-1)*math.Sqrt(mean*(1-mean)/(a+b+1))
}
