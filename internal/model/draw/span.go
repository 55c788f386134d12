package draw

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
)

type shape uint8

const (
	constant shape = iota
	exponential
	lognormal
	quantiles
)

// Span is the distribution of a span of time. The zero value is always zero.
type Span struct {
	shape     shape
	mean      clock.Time
	mu, sigma float64
	points    []clock.Time
}

// Constant is always t.
func Constant(t clock.Time) Span { return Span{mean: t} }

// Exponential has the given mean.
func Exponential(mean clock.Time) Span { return Span{shape: exponential, mean: mean} }

// Lognormal has the given mean and standard deviation, both of the span itself and not of its logarithm.
func Lognormal(mean, sd clock.Time) Span {
	if mean == 0 || sd == 0 {
		return Constant(mean)
	}
	ratio := float64(sd) / float64(mean)
	variance := math.Log1p(ratio * ratio)
	return Span{shape: lognormal, mean: mean, mu: math.Log(float64(mean)) - variance/2, sigma: math.Sqrt(variance)}
}

// Quantiles interpolates between two or more evenly spaced quantiles, from the least value to the greatest.
func Quantiles(points []clock.Time) Span {
	var sum float64
	for i := 1; i < len(points); i++ {
		sum += float64(points[i-1]+points[i]) / 2
	}
	return Span{shape: quantiles, mean: clock.Time(sum / float64(len(points)-1)), points: points}
}

// Mean is the expected value.
func (s *Span) Mean() clock.Time { return s.mean }

// Scaled has the same shape, with every value multiplied by a factor.
func (s *Span) Scaled(factor float64) Span {
	if factor == 0 {
		return Span{}
	}
	scaled := Span{shape: s.shape, mean: clock.Time(float64(s.mean) * factor), sigma: s.sigma}
	scaled.mu = s.mu + math.Log(factor)
	for _, point := range s.points {
		scaled.points = append(scaled.points, clock.Time(float64(point)*factor))
	}
	return scaled
}

// Draw is the span's value for one purpose under a key.
func (s *Span) Draw(key Key, purpose Purpose) clock.Time {
	if s.shape == constant {
		return s.mean
	}
	return s.random(key, purpose)
}

func (s *Span) random(root Key, purpose Purpose) clock.Time {
	key := root.For(purpose)
	var value float64
	switch s.shape {
	case exponential:
		value = float64(s.mean) * key.Exponential()
	case lognormal:
		value = math.Exp(s.mu + s.sigma*key.Normal())
	case constant:
		return s.mean
	case quantiles:
		place := key.Uniform() * float64(len(s.points)-1)
		i := min(int(place), len(s.points)-2)
		value = float64(s.points[i]) + (place-float64(i))*float64(s.points[i+1]-s.points[i])
	}
	if value > float64(clock.Longest) {
		return clock.Longest
	}
	return clock.Time(value)
}
