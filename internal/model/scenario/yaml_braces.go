package scenario

import (
	"slices"

	"go.yaml.in/yaml/v4"
)

// crowdedBraces returns the line of a mapping in braces that has too many keys, or zero. The parser may hold every
// token of such a mapping before it gives a result, at about 2 KiB a key, so this looks for one without parsing it
// whole. It counts commas with no regard to quotes or comments, and then has the parser confirm the count on the text
// up to that point.
func crowdedBraces(text string) (line int) {
	var closers []byte
	var commas []int
	for i := 0; i < len(text) && len(closers) <= deepestNesting; i++ {
		last := len(closers) - 1
		switch c := text[i]; {
		case c == '{':
			closers = append(closers, '}')
			commas = append(commas, 0)
		case c == '[':
			closers = append(closers, ']')
			commas = append(commas, 0)
		case last < 0:
		case c == closers[last]:
			closers = closers[:last]
			commas = commas[:last]
		case c == ',' && closers[last] == '}':
			commas[last]++
			if commas[last] > mostKeys {
				slices.Reverse(closers)
				documents, _ := parseStrictly(text[:i] + string(closers)) // An error means that the count was wrong.
				return firstCrowded(documents)
			}
		}
	}
	return 0
}

// firstCrowded returns the line of the first mapping with too many keys, among the nodes or under them, or zero.
func firstCrowded(nodes []*yaml.Node) (line int) {
	for _, n := range nodes {
		if hasTooManyKeys(n) {
			return n.Line
		}
		line = firstCrowded(n.Content)
		if line != 0 {
			return line
		}
	}
	return 0
}

func hasTooManyKeys(n *yaml.Node) bool {
	return n.Kind == yaml.MappingNode && len(n.Content) > 2*mostKeys
}
