package draw

import "math"

const logTableBits = 7

// logTable cuts the span from one to two into equal parts, and has the reciprocal and logarithm of each middle.
var logTable = func() (table [1 << logTableBits]struct{ reciprocal, log float64 }) {
	for i := range table {
		table[i].reciprocal = 1 / (1 + (float64(i)+0.5)/float64(len(table)))
		table[i].log = -math.Log(table[i].reciprocal)
	}
	return table
}()

// minusLog is -math.Log for x between 0 and 1, to within 1e-14. It has no division, which makes it quicker,
// and a call draws several.
func minusLog(x float64) float64 {
	const fractionBits, bias = 52, 1023
	bits := math.Float64bits(x)
	exponent := float64(int(bits>>fractionBits) - bias)
	near := &logTable[bits>>(fractionBits-logTableBits)%uint64(len(logTable))]
	r := math.Float64frombits(bits&(1<<fractionBits-1)|bias<<fractionBits)*near.reciprocal - 1
	r2 := r * r
	series := r + r2*(r*(1.0/3)-0.5) + r2*r2*(r*0.2-0.25-r2*(1.0/6))
	return math.Abs(exponent*math.Ln2 + near.log + series)
}
