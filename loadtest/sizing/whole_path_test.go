package sizing

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Prices that jump, as at a new DS1, defeat a choice made one trunk at a time.
func TestCheapestEqualsATrialOfEveryChoice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		choices := make([][]step, 4)
		limit := 0.0
		for i := range choices {
			next := step{loss: 0.1 + random.Float64()}
			limit += next.loss * random.Float64()
			for range 4 {
				choices[i] = append(choices[i], next)
				next.cost += []float64{0.001, 45, 45, 445}[random.IntN(4)]
				next.loss *= 0.3 + 0.4*random.Float64()
			}
		}
		// cheapest takes losses that differ very little to be equal.
		least := math.Inf(1)
		for pick := range 4 * 4 * 4 * 4 {
			var cost, loss float64
			for i := range choices {
				cost += choices[i][pick>>(2*i)&3].cost
				loss += choices[i][pick>>(2*i)&3].loss
			}
			if loss < 0.999*limit {
				least = min(least, cost)
			}
		}
		chosen := cheapest(choices, limit)
		var cost, loss float64
		for _, one := range chosen {
			cost += one.cost
			loss += one.loss
		}
		if chosen == nil && !math.IsInf(least, 1) || loss >= limit || cost > least+1e-9 {
			t.Fatalf("%v costs %v and loses %v of %v; the least cost is %v", chosen, cost, loss, limit, least)
		}
	}
}
