package drill

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Limits on a sweep.
const (
	MostDepth = 3
	MostCases = 100_000
)

// partsOf leaves out the ids and kinds in except.
func partsOf(net *network.Network, except []string) ([]Part, error) {
	var parts []Part
	for _, part := range net.Parts() {
		parts = append(parts, Part(part))
	}
	known := slices.Clone(network.PartKinds)
	for _, part := range parts {
		known = append(known, part.ID)
	}
	for _, name := range except {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("%q, which is to be left out, is neither a part's id nor a kind of part%s", name,
				scenario.Suggest(name, known))
		}
	}
	parts = slices.DeleteFunc(parts, func(p Part) bool {
		return slices.Contains(except, p.ID) || slices.Contains(except, p.Kind)
	})
	if len(parts) == 0 {
		return nil, fmt.Errorf("with %s left out, nothing remains to take down; leave out fewer parts",
			textfmt.Plural(len(except), "name"))
	}
	return parts, nil
}

// combinations lists every set of up to depth parts, the smaller sets first.
func combinations(parts []Part, depth int) ([][]string, error) {
	if depth < 1 || depth > MostDepth {
		return nil, fmt.Errorf("the depth must be from 1 to %d", MostDepth)
	}
	cases := 0.0
	ofSize := 1.0
	for size := 1; size <= depth; size++ {
		ofSize *= float64(len(parts)-size+1) / float64(size)
		cases += ofSize
	}
	if cases > MostCases {
		return nil, fmt.Errorf(
			"%s at depth %d make %.0f cases, and the limit is %s; lower the depth, or leave parts out with --except",
			textfmt.Plural(len(parts), "part"), depth, cases, textfmt.Count(MostCases))
	}
	var sets [][]string
	var extend func(set []string, rest []Part, size int)
	extend = func(set []string, rest []Part, size int) {
		if len(set) == size {
			sets = append(sets, slices.Clone(set))
			return
		}
		for i, part := range rest {
			extend(append(set, part.ID), rest[i+1:], size)
		}
	}
	for size := 1; size <= depth; size++ {
		extend(nil, parts, size)
	}
	return sets, nil
}
