package tally

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// HoursToRun lists the clock hours that must themselves be shown to meet a grade of service, with the hour before each,
// whose calls are still in progress when it starts. Any other hour is vouched for by one of these, once it has measured
// below the target. It returns nil if the whole day must be run.
func HoursToRun(net *network.Network, plan *traffic.Plan) (hours []int) {
	// The warm-up for trunks is twenty holding times, so this limit puts five of them in the hour before.
	const longestWarmUp = 4 * clock.Hour
	queueWarmUp, _ := traffic.QueueWarmUp(net, &plan.Shape)
	isPoisson := !plan.Shape.FromLog() && plan.Shape.FiniteCalls == 0 && plan.Shape.LargestBurst == 0
	if !isPoisson || net.LastChange() > 0 || plan.WarmUp > longestWarmUp || queueWarmUp > clock.Hour {
		return nil
	}
	d := dayOf(net, &plan.Shape)
	for hour := range 24 {
		if d.mustBeShown(hour) || d.mustBeShown((hour+1)%24) {
			hours = append(hours, hour)
		}
	}
	if len(hours) == 24 {
		return nil
	}
	return hours
}

// mustBeShown reports whether an hour has calls, and no clearly busier hour can vouch for it.
func (d *day) mustBeShown(hour int) bool {
	for other, calls := range d.load.Calls {
		if d.noWorse[hour][other] && d.load.Calls[hour] < clearlyLighter*calls {
			return false
		}
	}
	return d.load.Calls[hour] > 0
}
