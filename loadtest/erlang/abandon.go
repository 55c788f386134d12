package erlang

import (
	"math"
	"time"

	"gonum.org/v1/gonum/integrate/quad"
)

// withAbandonment is Erlang A, the M/M/n+M queue. In units of the talk time, the wait v of a caller
// who would never hang up has a density proportional to exp(A(1 - e^-θv)/θ - nv), where θ is the
// rate of hanging up. Integrating that costs the same at any size; summing the states does not.
func (q Queue) withAbandonment(within time.Duration) Service {
	a := q.Traffic
	n := float64(q.Positions)
	talk := q.Talk.Seconds()
	theta := talk / q.Patience.Seconds()
	mode := max(0, math.Log(a/n)/theta)
	// The exponent is measured from the mode, so that it stays small in overload.
	exponent := func(v float64) float64 { return -min(a, n)*math.Expm1(-theta*(v-mode))/theta - n*(v-mode) }
	const negligible = -60
	low := largest(mode, mode, func(v float64) bool { return exponent(v) < negligible })
	high := mode + largest(1/n, math.MaxFloat64, func(d float64) bool { return exponent(mode+d) > negligible })
	weigh := func(until float64, weight func(float64) float64) float64 {
		return integrate(low, min(high, until), func(v float64) float64 { return math.Exp(exponent(v)) * weight(v) })
	}
	stays := func(v float64) float64 { return math.Exp(-theta * v) }
	answered := weigh(high, stays)
	abandoned := weigh(high, func(v float64) float64 { return -math.Expm1(-theta * v) })

	// This is the weight of the states with an idle position, on the same scale as the integrals.
	l := lossOf(a, n)
	if l.blocking == 0 {
		return Service{Level: 1, Occupancy: a / n}
	}
	immediate := l.passing / l.blocking * math.Exp(exponent(0)) / n
	all := immediate + answered + abandoned
	return Service{
		Overloaded:        a >= n,
		WaitProbability:   (answered + abandoned) / all,
		Level:             min(1, (immediate+weigh(within.Seconds()/talk, stays))/all),
		Abandoned:         abandoned / all,
		MeanWaitSeconds:   abandoned / all * q.Patience.Seconds(),
		MeanAnswerSeconds: talk * weigh(high, func(v float64) float64 { return v * stays(v) }) / (immediate + answered),
		Occupancy:         min(1, a*(immediate+answered)/all/n),
	}
}

// integrate uses Gauss-Legendre panels that shrink toward low, where impatience acts quickest.
func integrate(low, high float64, f func(float64) float64) (sum float64) {
	const points, panels, halvings = 16, 32, 50
	if high <= low {
		return 0
	}
	var at, weights [points]float64
	quad.Legendre{}.FixedLocations(at[:], weights[:], 0, 1)
	add := func(from, width float64) {
		for i, x := range at {
			sum += width * weights[i] * f(from+width*x)
		}
	}
	width := (high - low) / panels
	for i := 1.0; i < panels; i++ {
		add(low+i*width, width)
	}
	for range halvings {
		width /= 2
		add(low+width, width)
	}
	add(low, width)
	return sum
}
