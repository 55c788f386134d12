package scenario

import (
	"fmt"
	"strings"
)

// Suggest returns a "did you mean" ending for a message about an unknown word, or "" if no known word is near.
func Suggest(word string, known []string) string {
	best, distance := Nearest(word, known)
	if best == "" || distance > max(2, len(word)/2) {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// Nearest is the known word fewest edits away, whatever its case.
func Nearest(word string, known []string) (best string, distance int) {
	const longestCompared = 64
	letters := []rune(strings.ToLower(word))
	letters = letters[:min(len(letters), longestCompared)]
	for _, candidate := range known {
		if d := editDistance(letters, []rune(strings.ToLower(candidate))); best == "" || d < distance {
			best = candidate
			distance = d
		}
	}
	return best, distance
}

func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
