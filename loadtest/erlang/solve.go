package erlang

import (
	"errors"
	"fmt"
	"math"
	"sort"
)

// ErrNoSolution is wrapped by a solver's error when no value within Max meets the target.
var ErrNoSolution = errors.New("no solution")

// slack is a tolerance, so that rounding does not fail a value that meets its target exactly.
const slack = 1 + 1e-12

func checkGrade(blocking float64) error {
	if blocking > 0 && blocking < 1 {
		return nil
	}
	return fmt.Errorf("a blocking target must be above 0 and below 1, not %v", blocking)
}

func outsideDomain(traffic float64, servers int) error {
	return fmt.Errorf("%v erlangs on %d servers is outside the formula's domain", traffic, servers)
}

// Trunks is the fewest trunks that carry the traffic with no more than the given blocking.
func Trunks(model Model, traffic, blocking float64) (int, error) {
	if err := checkGrade(blocking); err != nil {
		return 0, err
	}
	if math.IsNaN(model(traffic, 1)) {
		return 0, outsideDomain(traffic, 1)
	}
	trunks := fewest(Max, func(n int) bool { return model(traffic, n) <= blocking*slack })
	if trunks > Max {
		return 0, fmt.Errorf("%w: more than %d trunks would be needed", ErrNoSolution, Max)
	}
	return trunks, nil
}

// Traffic is the most traffic that the trunks carry with no more than the given blocking.
func Traffic(model Model, trunks int, blocking float64) (float64, error) {
	if err := checkGrade(blocking); err != nil {
		return 0, err
	}
	if math.IsNaN(model(0, trunks)) {
		return 0, outsideDomain(0, trunks)
	}
	traffic := largest(float64(max(trunks, 1)), Max, func(a float64) bool { return model(a, trunks) <= blocking })
	// Peaked traffic comes in clumps however little there is; only underflow would let it through.
	if trunks > 0 && traffic < 1e-100 {
		return 0, fmt.Errorf("%w: %d trunks miss the target at any traffic", ErrNoSolution, trunks)
	}
	if traffic == Max {
		return 0, fmt.Errorf("%w: the trunks carry more than %d erlangs", ErrNoSolution, Max)
	}
	return traffic, nil
}

// Sources returns the largest number of Engset sources that can share the traffic with no more than the given blocking.
// There is no maximum if Erlang B, the limit of many sources, meets the target.
func Sources(traffic float64, trunks int, blocking float64) (int, error) {
	const most = 1 << 30
	if err := checkGrade(blocking); err != nil {
		return 0, err
	}
	if !valid(traffic, trunks) {
		return 0, outsideDomain(traffic, trunks)
	}
	least := int(math.Ceil(traffic))
	extra := fewest(most, func(n int) bool { return Engset(least+n)(traffic, trunks) > blocking*slack })
	switch {
	case extra > most:
		return 0, fmt.Errorf("%w: any number of sources meets the target", ErrNoSolution)
	case extra == 0:
		return 0, fmt.Errorf("%w: no number of sources meets the target", ErrNoSolution)
	}
	return least + extra - 1, nil
}

// fewest returns the smallest n from 0 that is enough, or limit+1. It searches by doubling first, so that small answers
// are cheap.
func fewest(limit int, enough func(int) bool) int {
	low := 0
	high := 0
	for !enough(high) {
		if high == limit {
			return limit + 1
		}
		low = high + 1
		high = min(2*high+1, limit)
	}
	return low + sort.Search(high-low, func(i int) bool { return enough(low + i) })
}

// largest returns the greatest x from 0 to limit that fits. Every smaller value must fit too.
func largest(guess, limit float64, fits func(float64) bool) float64 {
	low := guess
	high := guess
	for factor := 2.0; low > 0 && !fits(low); factor *= factor {
		low, high = low/factor, low
	}
	if low == 0 {
		return 0
	}
	for factor := 2.0; low == high || fits(high); factor *= factor {
		if high >= limit {
			return limit
		}
		low = high
		high = min(high*factor, limit)
	}
	for range 100 {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if middle <= low || middle >= high {
			break
		}
		if fits(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
