package changeplan

import (
	"maps"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// Exposures lists the weaknesses that a plan's network has between its moves, and neither before nor after them.
// It also lists the new single points of failure, and what stays too small if that would do for routing by sector.
// The change is nil for a plan that lists carriers, which has one load throughout.
func Exposures(plan *cutover.Plan, c *Change) (exposures []cutover.Exposure) {
	before := demandOf(plan.Net)
	between := before
	after := before
	var byLocation *locator
	if c != nil {
		byLocation = c.locator
		before = c.demandBefore()
		between = c.demandBetween()
		after = c.demandAfter()
	}
	states := plan.States()
	last := len(states) - 1
	atEnds := survey(states[0].Net, before, byLocation)
	atLast := survey(states[last].Net, after, byLocation)
	lasting := atLast.without(atEnds).without(survey(states[last].Net, after, nil))
	maps.DeleteFunc(lasting, func(key weaknessKey, _ weakness) bool {
		return key.kind != undersized && key.kind != undersizedInFailure
	})
	maps.Copy(atEnds, atLast.without(lasting))
	// open has the index of each exposure that the previous state had.
	open := map[weaknessKey]int{}
	for i := 1; i <= last; i++ {
		load := between
		if i >= len(plan.Carriers) {
			load = after
		}
		found := survey(states[i].Net, load, byLocation).without(atEnds)
		maps.DeleteFunc(open, func(key weaknessKey, _ int) bool { return found[key] == weakness{} })
		for _, key := range found.keys() {
			kind, isShown := kindShown(key, found)
			if !isShown || key.kind == stranded && c == nil {
				delete(open, key)
				continue
			}
			if _, isOpen := open[key]; !isOpen {
				open[key] = len(exposures)
				exposures = append(exposures, cutover.Exposure{
					Weakness: kind, Subject: found[key].subject, Detail: found[key].detail, FromStage: states[i].Stage,
				})
			}
			exposure := &exposures[open[key]]
			if i == last {
				exposure.Detail = found[key].detail
				exposure.UntilStage = 0
				exposure.LastsS = 0
				exposure.Approvals = 0
				continue
			}
			exposure.UntilStage = states[i+1].Stage
			exposure.LastsS += states[i+1].FromS - states[i].FromS
			if states[i+1].AwaitedApproval {
				exposure.Approvals++
			}
		}
	}
	return append(exposures, newSinglePoints(states, func(state int) []reliance {
		load := after
		if state == 0 {
			load = before
		}
		return newSurveyor(states[state].Net, load, byLocation).reliances()
	})...)
}

// kindShown leaves out the second mention of a route that is too small anyway.
func kindShown(key weaknessKey, found weaknesses) (_ cutover.Weakness, isShown bool) {
	switch key.kind {
	case undersized:
		return cutover.Undersized, true
	case undersizedInFailure:
		_, isRepeat := found[weaknessKey{undersized, key.of}]
		return cutover.Undersized, !isRepeat
	case singlePoint:
		return cutover.SinglePoint, true
	case stranded:
		return cutover.Stranded, true
	}
	return "", false
}
