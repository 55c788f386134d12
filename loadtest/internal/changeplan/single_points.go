package changeplan

import (
	"slices"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// newSinglePoints lists the single points of failure that a change leaves for good. A part is new as one if nothing
// depended on it before, or if it takes away redundancy. reliancesIn surveys one of the states.
func newSinglePoints(states []cutover.State, reliancesIn func(state int) []reliance) (found []cutover.Exposure) {
	last := len(states) - 1
	before := reliancesIn(0)
	wasSingle := partsReliedOn(before)
	surveyed := map[int][]reliance{}
	// firstStage is that of the change from which a sector depends on a part without a break.
	firstStage := func(sector int, d dependence) int {
		isSame := func(other dependence) bool { return other.service == d.service && other.part.key == d.part.key }
		state := last
		for ; state > 1; state-- {
			if surveyed[state-1] == nil {
				surveyed[state-1] = reliancesIn(state - 1)
			}
			if !slices.ContainsFunc(surveyed[state-1][sector].dependences, isSame) {
				break
			}
		}
		return states[state].Stage
	}
	indexOf := map[string]int{}
	for sector, after := range reliancesIn(last) {
		for _, d := range after.dependences {
			if d.isOfArea && wasSingle[d.part.key] {
				// These callers needed the part before too, for the transfer to their own PSAP.
				continue
			}
			earlier := before[sector].partLike(d)
			isWorse := earlier == "" && slices.Contains(before[sector].services, d.service)
			index, isListed := indexOf[d.part.key]
			saysMore := isWorse && (!isListed || !found[index].LosesRedundancy)
			if !saysMore && (isListed || wasSingle[d.part.key]) {
				continue
			}
			if !isListed {
				index = len(found)
				indexOf[d.part.key] = index
				found = append(found, cutover.Exposure{})
			}
			if earlier != "" {
				d.detail += "; before the change, " + earlier + " was such a point for those sectors"
			}
			found[index] = cutover.Exposure{
				Weakness: cutover.SinglePoint, Subject: d.part.id, Detail: d.detail, FromStage: firstStage(sector, d),
				LosesRedundancy: isWorse,
			}
		}
	}
	return found
}

// partsReliedOn has the key of each part on which some sector depends.
func partsReliedOn(sectors []reliance) map[string]bool {
	keys := map[string]bool{}
	for _, sector := range sectors {
		for _, d := range sector.dependences {
			keys[d.part.key] = true
		}
	}
	return keys
}

// partLike is the id of a part of the same kind on which the same service depends, or is empty.
func (r reliance) partLike(d dependence) string {
	for _, own := range r.dependences {
		if own.service == d.service && own.part.kind == d.part.kind {
			return own.part.id
		}
	}
	return ""
}
