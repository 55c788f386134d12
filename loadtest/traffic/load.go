package traffic

import (
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Load is the traffic of an average day, by clock hour.
type Load struct {
	Calls [24]float64
	// Erlangs is talk time alone, each call counted in the hour in which it starts.
	Erlangs [24]float64
}

// BusyHour is the clock hour with the most traffic.
func (l *Load) BusyHour() int { return slices.Index(l.Erlangs[:], slices.Max(l.Erlangs[:])) }

// CallsPerDay is the day's total.
func (l *Load) CallsPerDay() (sum float64) {
	for _, calls := range l.Calls {
		sum += calls
	}
	return sum
}

// Add adds one source's traffic. A single incident or a surge is not part of an average day.
func (l *Load) Add(source *network.Source) {
	if source.Window != nil {
		return
	}
	source.EachLogged(func(call network.LoggedCall, hour int, weight float64) {
		l.Calls[hour] += weight
		l.Erlangs[hour] += weight * call.Talk.Hours()
	})
	for hour, rate := range source.CallsPerHour {
		if source.Burst != nil {
			rate *= float64(source.Burst.Callers)
		}
		l.Calls[hour] += rate
		l.Erlangs[hour] += rate * source.Talk.Mean().Hours()
	}
}

// LoadOn sums the sources of one switch.
func LoadOn(net *network.Network, id network.NodeID) (load Load) {
	for i := range net.Sources {
		share := net.ShareOn(&net.Sources[i], id)
		if share == 0 {
			continue
		}
		var whole Load
		whole.Add(&net.Sources[i])
		for hour := range whole.Calls {
			load.Calls[hour] += share * whole.Calls[hour]
			load.Erlangs[hour] += share * whole.Erlangs[hour]
		}
	}
	return load
}

// Shape is what a run's planning and statistics need to know of the traffic.
type Shape struct {
	// Endless is the load of the sources that never run out.
	Endless Load
	// FiniteCalls counts the calls of logs, scripts and single incidents, and LastCall is when the last dials.
	FiniteCalls uint64
	LastCall    clock.Time
	// Replays is set if a log is replayed as it stands.
	Replays bool
	// SampledDays is the fewest days from which a source draws, or zero.
	SampledDays int
	// Hourly is set if the load varies with the time of day.
	Hourly bool
	// LargestBurst is the most callers to one recurring incident.
	LargestBurst int
	// Memory is the longest, over all sources, of the mean call length plus the spread of the source's incidents.
	Memory clock.Time
}

// ShapeOf summarises all of a network's sources and scripted calls.
func ShapeOf(net *network.Network) (shape Shape) {
	for i := range net.Sources {
		source := &net.Sources[i]
		var load Load
		load.Add(source)
		memory := source.Talk.Mean()
		switch {
		case len(source.Log) > 0:
			shape.Replays = true
			last := source.Log[len(source.Log)-1].At
			if source.Counts != nil {
				last += source.Counts.Interval - 1
			}
			shape.finite(len(source.Log), last)
		case source.Burst != nil && source.Burst.At != clock.Never:
			shape.finite(source.Burst.Callers, source.Burst.At+source.Burst.Over)
		case source.Window != nil:
			shape.finite(int(math.Ceil(dailyArrivals(source)/24*(source.Window.To-source.Window.From).Hours())),
				source.Window.To)
		case source.Days != nil:
			busy := load.BusyHour()
			memory = clock.FromSeconds(3600 * load.Erlangs[busy] / max(load.Calls[busy], 1e-9))
			if shape.SampledDays == 0 || len(source.Days) < shape.SampledDays {
				shape.SampledDays = len(source.Days)
			}
			shape.Endless.Add(source)
		case source.Burst != nil:
			memory += source.Burst.Over / warmUpHolds
			shape.LargestBurst = max(shape.LargestBurst, source.Burst.Callers)
			fallthrough
		default:
			shape.Endless.Add(source)
		}
		shape.Memory = max(shape.Memory, memory)
		shape.Hourly = shape.Hourly || slices.Min(load.Calls[:]) != slices.Max(load.Calls[:])
	}
	for i := range net.Scripts {
		shape.finite(1, net.Scripts[i].At)
	}
	return shape
}

// FromLog reports whether any of the calls come from a log, replayed or resampled.
func (s *Shape) FromLog() bool { return s.Replays || s.SampledDays > 0 }

func (s *Shape) finite(calls int, last clock.Time) {
	s.FiniteCalls += uint64(calls)
	s.LastCall = max(s.LastCall, last)
}
