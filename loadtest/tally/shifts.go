package tally

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// shortShifts pools the clock hours of each shift that has fewer positions than the busy hour. Calls queue for
// longer there and hold their trunks meanwhile, so the busy hour says nothing of such a shift.
func (j *Judge) shortShifts(hours []period, busyHour int, target float64) (shifts []period) {
	if hours == nil {
		return nil
	}
	for _, id := range j.net.NodesOf(network.RolePSAP) {
		node := &j.net.Nodes[id]
		var positions [24]int
		for hour := range positions {
			positions[hour], _ = node.PSAP.PositionsIn(hour)
		}
		for first, staffed := range positions {
			if staffed >= positions[busyHour] || staffed == positions[(first+23)%24] {
				continue
			}
			pooled := &Series{}
			for hour := first; positions[hour] == staffed; hour = (hour + 1) % 24 {
				pooled.merge(hours[hour].series)
			}
			blocking := pooled.Share(j.Doubt)
			name := fmt.Sprintf("the shift from %s at %s", HourStart(first), node.ID)
			shifts = append(shifts, period{AllHours, name, pooled, blocking, blocking.Against(target)})
		}
	}
	return shifts
}

// Shift counts the first attempts that rang at a PSAP during one of its shifts.
type Shift struct{ Answerable, WithinFirstTarget uint64 }

// shiftAt is the index of the shift that is on at a model time.
func (t *Tally) shiftAt(psap *network.PSAP, at clock.Time) int {
	timeOfDay := t.net.TimeOfDay(at)
	on := len(psap.Shifts) - 1
	for i, shift := range psap.Shifts {
		if shift.From <= timeOfDay {
			on = i
		}
	}
	return on
}
