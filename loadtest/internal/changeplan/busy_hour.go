package changeplan

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// busyHours has a one for the hour with the most traffic, and for any that is as busy. The others have zero.
func busyHours(net *network.Network) (busy hourly) {
	const asBusy = 0.999
	var load traffic.Load
	for i := range net.Sources {
		load.Add(&net.Sources[i])
	}
	for hour, erlangs := range load.Erlangs {
		if erlangs >= asBusy*load.Erlangs[load.BusyHour()] {
			busy[hour] = 1
		}
	}
	return busy
}

// inBusyHours is a side's network with nothing down, and with the callers that there are after the change. They dial
// only in the busy hour of each day, so that they meet that hour's shifts.
func (c *Change) inBusyHours(s *side) *network.Network {
	net := *s.net
	net.Duration = 0
	net.Scripts = nil
	net.Faults = nil
	net.Expectations = nil
	net.ClockChanges = nil
	net.Changes = slices.DeleteFunc(slices.Clone(net.Changes), func(change network.Change) bool {
		return change.Revision == nil
	})
	net.Callers = c.to.net.Callers
	before, after := c.loads()
	busy := busyHours(after.net)
	net.Sources = slices.Concat(
		s.sourcesFrom(after, busy, func(network.SectorID) bool { return true }),
		s.sourcesFrom(before, busy, func(id network.SectorID) bool { return after.ownSector[id] == nil }))
	if net.Boundaries == nil && c.to.net.Boundaries != nil {
		borrowed := *c.to.net.Boundaries
		borrowed.PSAPs = nil
		for _, name := range borrowed.Map.Names {
			psap, _ := net.NodeNamed(name)
			borrowed.PSAPs = append(borrowed.PSAPs, psap)
		}
		net.Boundaries = &borrowed
	}
	return &net
}

// sourcesFrom turns another side's traffic into Poisson calls from the wanted sectors, as far as this side has them.
func (s *side) sourcesFrom(other *side, busy hourly, isWanted func(network.SectorID) bool) (sources []network.Source) {
	ownID := map[network.SectorID]network.SectorID{}
	for own, joint := range s.sectors {
		ownID[joint] = network.SectorID(own)
	}
	for i := range other.net.Sources {
		given := &other.net.Sources[i]
		source := network.Source{Talk: given.Talk, Growth: 1}
		var all, kept float64
		for _, id := range given.Sectors {
			weight := other.net.Sectors[id].Weight
			all += weight
			if own, has := ownID[other.sectors[id]]; has && weight > 0 && isWanted(other.sectors[id]) {
				kept += weight
				source.Sectors = append(source.Sectors, own)
				source.Weights = append(source.Weights, kept)
			}
		}
		var load traffic.Load
		load.Add(given)
		var calls, erlangs float64
		for hour, isBusy := range busy {
			source.CallsPerHour[hour] = isBusy * load.Calls[hour]
			calls += isBusy * load.Calls[hour]
			erlangs += isBusy * load.Erlangs[hour]
		}
		if kept == 0 || calls == 0 {
			continue
		}
		source.CallsPerHour = hourly(source.CallsPerHour).times(kept / all)
		if len(given.Log)+len(given.Days) > 0 && !given.DrawsTalk {
			source.Talk = draw.Exponential(clock.FromSeconds(erlangs / calls * clock.Hour.Seconds()))
		}
		sources = append(sources, source)
	}
	return sources
}
