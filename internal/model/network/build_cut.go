package network

import (
	"maps"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

func (b *builder) cut(from scenario.Fault, when Fault) []Impairment {
	group, is := b.GroupNamed(string(from.Cut))
	if !is || b.Groups[group].Pool != nil {
		b.unknown(from.Key("cut"), "cut", from.Cut, "trunk group", slices.Sorted(maps.Keys(b.groupByID)))
		return nil
	}
	size := b.Groups[group].Trunks
	cut := Impairment{Effect: Cut, Group: group, Trunks: int32(or(from.Trunks, int(size)))}
	if cut.Trunks > size {
		b.problems.Errorf(from.Key("trunks"), "trunks: %s has only %d", from.Cut, size)
	}
	taken := make([]bool, size)
	for _, earlier := range b.Faults {
		for _, other := range earlier.Impairments {
			if other.Group == group && other.Trunks < size && earlier.At < when.Until && when.At < earlier.Until {
				for member := range other.Trunks {
					taken[other.First+member] = true
				}
			}
		}
	}
	return spreadCut(cut, taken)
}

// spreadCut gives a cut the first trunks that no other cut has taken. Cuts overlap only if there are too few trunks.
func spreadCut(cut Impairment, taken []bool) (runs []Impairment) {
	wanted := cut.Trunks
	if int(wanted) >= len(taken) {
		return []Impairment{cut}
	}
	for _, shared := range []bool{false, true} {
		for member := int32(0); int(member) < len(taken) && wanted > 0; member++ {
			if taken[member] != shared {
				continue
			}
			if last := len(runs) - 1; last < 0 || runs[last].First+runs[last].Trunks != member {
				runs = append(runs, Impairment{Effect: Cut, Group: cut.Group, First: member})
			}
			runs[len(runs)-1].Trunks++
			wanted--
		}
	}
	return runs
}
