package textfmt

import "strings"

// And lists words as "a, b and c".
func And(words []string) string { return list(words, " and ") }

// Or lists words as "a, b or c".
func Or(words []string) string { return list(words, " or ") }

func list(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + conjunction + words[last]
}
