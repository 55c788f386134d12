package calllog

import (
	"math"
	"slices"
)

// series has a number for each row of the sample, and NaN where the row has none.
type series []float64

// plus adds row by row. A missing number counts as zero unless both are missing.
func (s series) plus(other series) series {
	sum := slices.Clone(s)
	for i, x := range other {
		switch {
		case math.IsNaN(sum[i]):
			sum[i] = x
		case !math.IsNaN(x):
			sum[i] += x
		}
	}
	return sum
}

func (s series) times(factor float64) series {
	scaled := slices.Clone(s)
	for i := range scaled {
		scaled[i] *= factor
	}
	return scaled
}

func (s series) minus(other series) series { return s.plus(other.times(-1)) }

func (s series) known() []float64 { return slices.DeleteFunc(slices.Clone(s), math.IsNaN) }

func (s series) total() (sum float64) {
	for _, x := range s.known() {
		sum += x
	}
	return sum
}

func (s series) mean() float64 { return s.total() / float64(len(s.known())) }

// median is NaN for a series with no numbers.
func (s series) median() float64 {
	known := s.known()
	if len(known) == 0 {
		return math.NaN()
	}
	slices.Sort(known)
	return known[len(known)/2]
}

// share is the part of the rows with both numbers in which the test holds. It is zero if there are none.
func (s series) share(other series, test func(a, b float64) bool) float64 {
	var rows, passed float64
	for i, a := range s {
		if math.IsNaN(a) || math.IsNaN(other[i]) {
			continue
		}
		rows++
		if test(a, other[i]) {
			passed++
		}
	}
	return passed / max(1, rows)
}

// nearlyAll is the share of rows that must agree with a reading. Real exports have a few faulty rows.
const nearlyAll = 0.9

func (s series) agrees(other series, tolerance float64) bool {
	return s.share(other, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) >= nearlyAll
}

func (s series) staysWithin(other series, tolerance float64) bool {
	return s.share(other, func(a, b float64) bool { return a <= b+tolerance }) >= nearlyAll
}

// sometimesExceeds shows that s cannot be a part of other.
func (s series) sometimesExceeds(other series, tolerance float64) bool {
	const moreThanFaults = 0.01
	return s.share(other, func(a, b float64) bool { return a > b+tolerance }) > moreThanFaults
}

// growthWith is the slope of log s against log count, with its standard error. A total grows with the count,
// with a slope of 1, and a mean has a slope of 0. The error is infinite if the counts do not vary.
func (s series) growthWith(counts series) (slope, standardError float64) {
	var n, sumX, sumY, sumXX, sumXY, sumYY float64
	for i, value := range s {
		if value > 0 && counts[i] > 0 {
			x := math.Log(counts[i])
			y := math.Log(value)
			n++
			sumX += x
			sumY += y
			sumXX += x * x
			sumXY += x * y
			sumYY += y * y
		}
	}
	const fewestRows = 6
	spread := sumXX - sumX*sumX/n
	if n < fewestRows || spread < 1e-6 {
		return 0, math.Inf(1)
	}
	slope = (sumXY - sumX*sumY/n) / spread
	residual := max(0, sumYY-sumY*sumY/n-slope*slope*spread)
	return slope, math.Sqrt(residual / (n - 2) / spread)
}
