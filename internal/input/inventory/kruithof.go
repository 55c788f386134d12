package inventory

import "math"

// kruithof scales a matrix's rows and columns in turn until they have the given totals, which must have the same sum.
// This is Kruithof's method of double factors. A cell that starts at zero stays there, so the totals may be out of
// reach; the rows then have theirs. between, if not nil, may adjust the matrix before each round.
func kruithof(matrix [][]float64, rows, columns []float64, between func()) {
	const (
		mostRounds = 500
		tolerance  = 1e-6
	)
	for range mostRounds {
		if between != nil {
			between()
		}
		sums := columnSums(matrix)
		for _, row := range matrix {
			for j := range row {
				row[j] *= ratio(columns[j], sums[j])
			}
		}
		worst := 0.0
		for i, row := range matrix {
			factor := ratio(rows[i], sum(row))
			worst = max(worst, math.Abs(factor-1))
			for j := range row {
				row[j] *= factor
			}
		}
		if worst < tolerance {
			return
		}
	}
}

// ratio is the factor that brings a sum to its target. It is 1 for a sum of zero, which no factor would change.
func ratio(target, sum float64) float64 {
	if sum == 0 {
		return 1
	}
	return target / sum
}

func sum(values []float64) float64 {
	total := 0.0
	for _, value := range values {
		total += value
	}
	return total
}

func columnSums(matrix [][]float64) []float64 {
	sums := make([]float64, len(matrix[0]))
	for _, row := range matrix {
		for j, value := range row {
			sums[j] += value
		}
	}
	return sums
}
