// Package erlang has the formulas of teletraffic: Erlang B, extended B, Engset, Poisson, overflow
// and the equivalent random method for trunks, and Erlang C and A for call-taking positions.
//
// Traffic is offered traffic in erlangs, and probabilities are fractions. As in package math, a
// formula gives NaN outside its domain; the solvers give errors. Zero traffic is never blocked.
package erlang

import (
	"math"
	"time"

	"gonum.org/v1/gonum/mathext"
)

// Max bounds traffic, trunks and positions. A formula takes time in proportion to the trunks.
const Max = 1_000_000

// CCSPerErlang converts erlangs to hundreds of call seconds an hour.
const CCSPerErlang = 36

// Load returns the erlangs of a call rate and a mean talk time.
func Load(callsPerHour float64, talk time.Duration) float64 {
	return callsPerHour * talk.Seconds() / 3600
}

// Model gives the share of call attempts that a group of trunks blocks. B and Poisson are models,
// and ExtendedB, Engset and Peaked make them.
type Model func(traffic float64, trunks int) float64

func valid(traffic float64, servers int) bool {
	return traffic >= 0 && traffic <= Max && servers >= 0 && servers <= Max
}

// bounded handles the edge cases on which all models agree.
func bounded(traffic float64, trunks int, formula func() float64) float64 {
	switch {
	case !valid(traffic, trunks):
		return math.NaN()
	case traffic == 0:
		return 0
	case trunks == 0:
		return 1
	}
	return formula()
}

// B is Erlang's loss formula: Poisson arrivals, and blocked calls go away.
func B(traffic float64, trunks int) float64 {
	return bounded(traffic, trunks, func() float64 { return lossOf(traffic, float64(trunks)).blocking })
}

// loss is the state of a group under Erlang B. The last two fields follow from the first, but only
// by subtractions that lose every digit in overload.
type loss struct{ blocking, passing, idle float64 }

// lossOf adds trunks one at a time, which is stable and cannot overflow. Trunks may be fractional.
func lossOf(traffic, trunks float64) loss {
	count, fraction := math.Modf(trunks)
	l := loss{blocking: 1}
	if fraction > 0 {
		l.blocking = fractionalB(traffic, fraction)
		l.passing = 1 - l.blocking
		l.idle = fraction - traffic*l.passing
	}
	for i := 1.0; i <= count; i++ {
		n := fraction + i
		overflow := traffic * l.blocking
		if overflow < 1e-300 {
			return loss{0, 1, trunks - traffic}
		}
		l.blocking = overflow / (n + overflow)
		l.passing = n / (n + overflow)
		l.idle = l.passing * (1 + l.idle)
	}
	return l
}

// fractionalB is A^x e^-A / Γ(x+1, A) for 0 < x < 1, by its asymptotic series where e^-A gets small.
func fractionalB(traffic, x float64) float64 {
	if traffic < 50 {
		return math.Pow(traffic, x) * math.Exp(-traffic) / (math.Gamma(x+1) * mathext.GammaIncRegComp(x+1, traffic))
	}
	sum := 1.0
	term := 1.0
	for k := range 40 {
		term *= (x - float64(k)) / traffic
		sum += term
	}
	return 1 / sum
}

// Poisson is Molina's formula: blocked calls are held for their whole length.
func Poisson(traffic float64, trunks int) float64 {
	return bounded(traffic, trunks, func() float64 { return mathext.GammaIncReg(float64(trunks), traffic) })
}

// ExtendedB is Erlang B where the share retry of blocked attempts is made again, as further Poisson
// traffic. The model takes the traffic of first attempts and gives the blocking of all attempts.
// If everyone retries and the traffic fills the trunks, attempts grow without end and blocking is 1.
func ExtendedB(retry float64) Model {
	return func(traffic float64, trunks int) float64 {
		if !(retry >= 0 && retry <= 1) {
			return math.NaN()
		}
		return bounded(traffic, trunks, func() float64 {
			n := float64(trunks)
			if retry == 1 && traffic >= n {
				return 1
			}
			offered := largest(traffic, math.MaxFloat64, func(offered float64) bool {
				return offered*(1-retry+retry*lossOf(offered, n).passing) <= traffic
			})
			return lossOf(offered, n).blocking
		})
	}
}

// Engset is the call congestion of a finite number of sources. Its traffic is all attempts times
// the mean talk time, as a meter would measure it, and cannot exceed one erlang a source.
func Engset(sources int) Model {
	return func(traffic float64, trunks int) float64 {
		s := float64(sources)
		if traffic > s {
			return math.NaN()
		}
		return bounded(traffic, trunks, func() float64 {
			if trunks >= sources {
				return 0
			}
			// An arriving call sees the group as the other sources load it.
			congestion := func(perIdleSource float64) float64 {
				blocking := 1.0
				for n := 1.0; n <= float64(trunks) && blocking > 0; n++ {
					overflow := (s - n) * perIdleSource * blocking
					blocking = overflow / (n + overflow)
					if blocking < 1e-300 {
						blocking = 0
					}
				}
				return blocking
			}
			return congestion(largest(traffic/s, math.MaxFloat64, func(perIdleSource float64) bool {
				return perIdleSource*(s-traffic*(1-congestion(perIdleSource))) <= traffic
			}))
		})
	}
}
