package erlang

import (
	"fmt"
	"math"
)

// Stream is traffic described by the mean and variance of its calls in progress on unlimited
// trunks. Poisson traffic has the two equal.
type Stream struct{ Mean, Variance float64 }

// Overflow is what a group loses of Poisson traffic with exponential talk times, by Riordan's formula.
func Overflow(traffic float64, trunks int) Stream {
	if !valid(traffic, trunks) {
		return Stream{math.NaN(), math.NaN()}
	}
	l := lossOf(traffic, float64(trunks))
	mean := traffic * l.blocking
	return Stream{mean, mean * max(1, 1-mean+traffic/(1+l.idle))}
}

// Add merges two independent streams.
func (s Stream) Add(other Stream) Stream {
	return Stream{s.Mean + other.Mean, s.Variance + other.Variance}
}

// Peakedness returns the variance divided by the mean, or 1 for an empty stream.
func (s Stream) Peakedness() float64 {
	if s.Mean == 0 {
		return 1
	}
	return s.Variance / s.Mean
}

// Equivalent is Wilkinson's equivalent random group: the Poisson traffic and the trunks, which may
// be fractional, whose overflow has this mean and variance. It is solved, not approximated.
func (s Stream) Equivalent() (traffic, trunks float64, err error) {
	mean := s.Mean
	z := s.Peakedness()
	if !valid(mean, 0) || !(z >= 1) {
		return 0, 0, fmt.Errorf(
			"the equivalent random method needs a mean from 0 to %d and a peakedness of 1 or more, not %v and %v", Max,
			mean, z)
	}
	if z == 1 {
		return mean, 0, nil
	}
	// Riordan's formula, solved for the traffic.
	trafficOn := func(trunks float64) float64 { return (trunks + mean + 1) * (mean + (z - 1)) / (mean + z) }
	trunks = largest(1, Max, func(n float64) bool { return trafficOn(n)*lossOf(trafficOn(n), n).blocking >= mean })
	if trunks == Max {
		return 0, 0, fmt.Errorf("%w: the equivalent group has more than %d trunks", ErrNoSolution, Max)
	}
	return trafficOn(trunks), trunks, nil
}

// Peaked is the equivalent random method as a model, for traffic whose peakedness is 1 or more.
func Peaked(peakedness float64) Model {
	return func(mean float64, trunks int) float64 {
		if !(peakedness >= 1) {
			return math.NaN()
		}
		return bounded(mean, trunks, func() float64 {
			traffic, first, err := Stream{mean, mean * peakedness}.Equivalent()
			if err != nil {
				return math.NaN()
			}
			return lossOf(traffic, first+float64(trunks)).blocking / lossOf(traffic, first).blocking
		})
	}
}
