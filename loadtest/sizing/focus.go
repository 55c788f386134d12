package sizing

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
)

// hourSet has a bit for each clock hour.
type hourSet uint32

const wholeDay hourSet = 1<<24 - 1

func onlyHour(hour int) hourSet { return 1 << hour }

func (h hourSet) has(hour int) bool { return h&onlyHour(hour) != 0 }

func hourBefore(hour int) int { return (hour + 23) % 24 }

// focus is the part of the traffic that a run needs: the hours in which each flow has its calls. Poisson arrivals
// stay Poisson when some are left out, so the routes that see only these flows behave as they do in the whole network.
type focus map[*flow]hourSet

func (f focus) add(flows []*flow, hours hourSet) {
	for _, one := range flows {
		f[one] |= hours
	}
}

// callsPerDay goes through the flows in a fixed order, so that the sum never depends on the order of a map.
func (s *sizer) callsPerDay(f focus) (calls float64) {
	for _, one := range s.flows {
		hours := f[one]
		for hour := 0; hours != 0 && hour < 24; hour++ {
			if hours.has(hour) {
				calls += one.load.Calls[hour]
			}
		}
	}
	return calls
}

// withLeadIn adds the hour before each, whose calls are still in progress when it starts. A network that is slow
// to forget its past needs the whole day.
func (s *sizer) withLeadIn(hours hourSet, slow bool) hourSet {
	if !s.byHour || slow {
		return wholeDay
	}
	return (hours | hours>>1 | hours<<23) & wholeDay
}

// narrowed is the network with only the traffic in focus.
func (s *sizer) narrowed(net *network.Network, f focus) *network.Network {
	narrow := *net
	narrow.Sources = nil
	for i := range net.Sources {
		source := &net.Sources[i]
		var sets []hourSet
		for _, id := range source.Sectors {
			if hours := f[s.flowOf[s.flowKeyOf(id)]]; hours != 0 && !slices.Contains(sets, hours) {
				sets = append(sets, hours)
			}
		}
		for _, hours := range sets {
			narrow.Sources = append(narrow.Sources, s.thinned(source, f, hours))
		}
	}
	return &narrow
}

// thinned is the part of a source whose sectors are in focus for exactly these hours.
func (s *sizer) thinned(source *network.Source, f focus, hours hourSet) network.Source {
	part := *source
	part.Sectors = nil
	part.Weights = nil
	var kept, total float64
	for _, id := range source.Sectors {
		total += s.sectorWeight(id)
		if f[s.flowOf[s.flowKeyOf(id)]] == hours {
			kept += s.sectorWeight(id)
			part.Sectors = append(part.Sectors, id)
			part.Weights = append(part.Weights, kept)
		}
	}
	for hour := range part.CallsPerHour {
		part.CallsPerHour[hour] *= kept / total
		if !hours.has(hour) {
			part.CallsPerHour[hour] = 0
		}
	}
	return part
}
