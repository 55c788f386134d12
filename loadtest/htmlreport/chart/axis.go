package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// Axis is a range of values. Its Label names the quantity and the unit.
type Axis struct {
	Label     string
	Low, High float64
	Ticks     []Tick
	log       bool
}

// Tick is a value that is written on an axis.
type Tick struct {
	Value float64
	Text  string
}

// mostSteps is between an axis's ticks.
const mostSteps = 6

// Linear reaches from a round number at or below low to one at or above high.
func Linear(label string, low, high float64) Axis { return stepped(label, low, high, 0) }

// Whole is Linear for counts, and has no tick between whole numbers.
func Whole(label string, low, high float64) Axis { return stepped(label, low, high, 1) }

func stepped(label string, low, high, leastStep float64) Axis {
	if high <= low {
		high = low + 1
	}
	rough := max(leastStep, (high-low)/mostSteps)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	multiples := []float64{1, 2, 5, 10}
	step := power * multiples[slices.IndexFunc(multiples, func(m float64) bool { return m*power >= rough*(1-1e-9) })]
	first := math.Floor(low/step + 1e-9)
	last := math.Ceil(high/step - 1e-9)
	a := Axis{Label: label, Low: first * step, High: last * step}
	for i := range int(last-first) + 1 {
		value := (first + float64(i)) * step
		a.Ticks = append(a.Ticks, Tick{value, number(value)})
	}
	return a
}

// Log reaches between the powers of ten around two positive values.
func Log(label string, low, high float64) Axis {
	first := math.Floor(math.Log10(low) + 1e-9)
	last := max(first+1, math.Ceil(math.Log10(high)-1e-9))
	a := Axis{Label: label, Low: math.Pow(10, first), High: math.Pow(10, last), log: true}
	for power := first; power <= last; power++ {
		a.Ticks = append(a.Ticks, Tick{math.Pow(10, power), number(math.Pow(10, power))})
	}
	return a
}

// Elapsed reaches from zero to a number of seconds, and has its ticks in the unit that suits that.
func Elapsed(label string, seconds float64) Axis {
	unit := 1.0
	name := "seconds"
	for i, larger := range []float64{60, 3600, 86400} {
		if seconds > 3*larger {
			unit = larger
			name = []string{"minutes", "hours", "days"}[i]
		}
	}
	a := Axis{Label: label + " (" + name + ")", High: max(seconds, 1)}
	for _, tick := range Linear("", 0, a.High/unit).Ticks {
		if tick.Value*unit <= a.High*(1+1e-9) {
			a.Ticks = append(a.Ticks, Tick{tick.Value * unit, tick.Text})
		}
	}
	return a
}

// Padded leaves room at both ends, for markers that would stand on the frame.
func (a Axis) Padded() Axis {
	room := (a.High - a.Low) / 25
	a.Low -= room
	a.High += room
	return a
}

// along is from zero to one. Values beyond the ends are held to them.
func (a Axis) along(value float64) float64 {
	value = min(max(value, a.Low), a.High)
	if a.log {
		return math.Log(value/a.Low) / math.Log(a.High/a.Low)
	}
	return (value - a.Low) / (a.High - a.Low)
}

func number(x float64) string {
	if math.Abs(x) >= 1000 && x == math.Round(x) {
		return textfmt.Count(int64(x))
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(x, 'f', 9, 64), "0"), ".")
}
