package logstats

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// Talk is the distribution of call lengths, in seconds, zero-length calls included.
type Talk struct {
	Mean       float64 `json:"mean_s"`
	SD         float64 `json:"sd_s"`
	Min        float64 `json:"min_s"`
	Median     float64 `json:"median_s"`
	P90        float64 `json:"p90_s"`
	P99        float64 `json:"p99_s"`
	Max        float64 `json:"max_s"`
	ZeroLength int     `json:"zero_length"`
	// The distances are Kolmogorov's: the greatest gap in cumulative share between the calls and a
	// distribution of the same mean and, for the lognormal, the same deviation.
	ExponentialDistance float64 `json:"exponential_distance"`
	LognormalDistance   float64 `json:"lognormal_distance"`

	quantiles []float64
}

func (a *analysis) talk(calls iter.Seq[calllog.Call]) *Talk {
	lengths := a.lengths
	t := &Talk{}
	for call := range calls {
		lengths = append(lengths, call.Duration.Seconds())
		if call.Duration == 0 {
			t.ZeroLength++
		}
	}
	slices.Sort(lengths)
	at := func(share float64) float64 { return stat.Quantile(share, stat.Empirical, lengths, nil) }
	t.Min = lengths[0]
	t.Median = at(0.5)
	t.P90 = at(0.9)
	t.P99 = at(0.99)
	t.Max = lengths[len(lengths)-1]
	t.Mean = stat.Mean(lengths, nil)
	t.quantiles = quantiles(lengths)
	if t.Mean > 0 {
		t.ExponentialDistance = distance(lengths, distuv.Exponential{Rate: 1 / t.Mean}.CDF)
	}
	if t.Max > t.Min {
		t.SD = stat.StdDev(lengths, nil)
		variance := math.Log1p(t.SD * t.SD / (t.Mean * t.Mean))
		t.LognormalDistance = distance(lengths,
			distuv.LogNormal{Mu: math.Log(t.Mean) - variance/2, Sigma: math.Sqrt(variance)}.CDF)
	}
	return t
}

func distance(sorted []float64, cdf func(float64) float64) (gap float64) {
	n := float64(len(sorted))
	share := 0.0
	for i, x := range sorted {
		if i == 0 || x != sorted[i-1] {
			share = cdf(x)
		}
		gap = max(gap, share-float64(i)/n, float64(i+1)/n-share)
	}
	return gap
}

// quantiles are evenly spaced, for linear interpolation. Each is the mean of the calls nearest to
// it, which keeps the overall mean exactly; plain quantiles would give the longest call the weight
// of hundreds.
func quantiles(sorted []float64) []float64 {
	const mostSteps = 200
	n := float64(len(sorted))
	steps := min(mostSteps, len(sorted))
	points := make([]float64, steps+1)
	for k := range points {
		from := max(0, (float64(k)-0.5)*n/float64(steps))
		to := min(n, (float64(k)+0.5)*n/float64(steps))
		for i := math.Floor(from); i < to; i++ {
			points[k] += sorted[int(i)] * (min(to, i+1) - max(from, i)) / (to - from)
		}
		if k > 0 {
			points[k] = max(points[k], points[k-1])
		}
	}
	return points
}
