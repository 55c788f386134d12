package sizing

import (
	"cmp"
	"maps"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// wholeNetwork stands for all switches where one is wanted.
const wholeNetwork network.NodeID = 0

// flow is the calls from one switch for which one PSAP is the first to answer.
type flow struct {
	origin, psap network.NodeID
	load         traffic.Load
	fine         fineLoad
	// irregular is set if some of the calls come from a log or in bursts, which no formula describes.
	irregular bool
	// reaches lists every PSAP at which the calls may ring, by overflow, transfer or default routing too.
	reaches []network.NodeID
}

// flowKey is a flow's switch and PSAP.
type flowKey [2]network.NodeID

func (s *sizer) flowKeyOf(id network.SectorID) flowKey {
	sector := &s.net.Sectors[id]
	return flowKey{sector.Switch, s.net.Zones[sector.Zone].PSAP}
}

// sectorWeight is never zero, because a burst may name a sector that has no weight.
func (s *sizer) sectorWeight(id network.SectorID) float64 { return cmp.Or(s.net.Sectors[id].Weight, 1) }

// findFlows divides the traffic into flows, and totals it for each switch, each PSAP and the whole network.
func (s *sizer) findFlows() {
	s.loads = make([]traffic.Load, len(s.net.Nodes))
	s.flowOf = map[flowKey]*flow{}
	for i := range s.net.Sources {
		source := &s.net.Sources[i]
		var load traffic.Load
		load.Add(source)
		if load.CallsPerDay() == 0 {
			continue
		}
		var flows []*flow
		weights := map[*flow]float64{}
		total := 0.0
		for _, id := range source.Sectors {
			f := s.flowFor(s.flowKeyOf(id))
			if weights[f] == 0 {
				flows = append(flows, f)
			}
			weights[f] += s.sectorWeight(id)
			total += s.sectorWeight(id)
		}
		fine := fineLoadOf(source, &load)
		for _, f := range flows {
			f.fine.add(&fine, weights[f]/total)
			f.irregular = f.irregular || !isPoisson(source)
			addLoad(&f.load, &load, weights[f]/total)
			addLoad(&s.loads[f.psap], &load, weights[f]/total)
			addLoad(&s.loads[f.origin], &load, weights[f]/total)
		}
		addLoad(&s.loads[wholeNetwork], &load, 1)
	}
}

func isPoisson(source *network.Source) bool {
	return source.Log == nil && source.Days == nil && source.Burst == nil && slices.Max(source.CallsPerHour[:]) > 0
}

func (s *sizer) flowFor(key flowKey) *flow {
	if s.flowOf[key] == nil {
		s.flowOf[key] = &flow{origin: key[0], psap: key[1]}
		s.flows = append(s.flows, s.flowOf[key])
	}
	return s.flowOf[key]
}

func addLoad(into, more *traffic.Load, factor float64) {
	for hour := range into.Calls {
		into.Calls[hour] += factor * more.Calls[hour]
		into.Erlangs[hour] += factor * more.Erlangs[hour]
	}
}

// traceFlows finds the PSAPs that each flow reaches. strays says whether some calls miss their sector's PSAP.
func (s *sizer) traceFlows(strays bool) {
	s.flowsInto = make([][]*flow, len(s.net.Nodes))
	neighbours := s.areasUnderFlows()
	for _, f := range s.flows {
		reach := func(id network.NodeID) {
			if id != 0 && !slices.Contains(f.reaches, id) {
				f.reaches = append(f.reaches, id)
				s.flowsInto[id] = append(s.flowsInto[id], f)
			}
		}
		reach(f.psap)
		for _, id := range neighbours[f] {
			reach(id)
		}
		if strays {
			for _, id := range s.strayDestinations(f.origin) {
				reach(id)
			}
		}
		for i := 0; i < len(f.reaches); i++ {
			psap := s.net.Nodes[f.reaches[i]].PSAP
			reach(psap.Alternate)
			for _, transfer := range psap.Transfers {
				reach(transfer.Fixed)
				for _, zone := range s.net.Zones {
					// A call that is routed by location takes a zone of the PSAP that it goes to.
					isOwn := zone.PSAP == f.psap || s.net.RoutesByLocation() && zone.PSAP == f.reaches[i]
					if transfer.Fixed == 0 && isOwn {
						reach(zone.Agencies[transfer.Agency])
					}
				}
			}
		}
	}
}

// areasUnderFlows lists the PSAPs to which each flow's callers are transferred for being in their areas, or are routed
// by location.
func (s *sizer) areasUnderFlows() map[*flow][]network.NodeID {
	const points = 1024
	psaps := map[*flow][]network.NodeID{}
	for i := range s.net.Sectors {
		id := network.SectorID(i)
		f := s.flowOf[s.flowKeyOf(id)]
		if s.net.Boundaries != nil && s.net.Sectors[i].Site.Placed {
			psaps[f] = append(psaps[f], slices.Sorted(maps.Keys(s.net.GroundShares(id, points)))...)
		}
		if s.net.RoutesByLocation() {
			psaps[f] = append(psaps[f], s.net.MappedPSAPs(id, points)...)
		}
	}
	return psaps
}

// strayDestinations lists the PSAPs at which a switch's default-routed or misrouted calls may end.
func (s *sizer) strayDestinations(origin network.NodeID) (psaps []network.NodeID) {
	for _, group := range s.net.Groups[1:] {
		if group.From == origin || s.net.Nodes[group.From].Role == network.RoleTandem {
			psaps = append(psaps, s.net.Zones[group.DefaultZone].PSAP)
		}
	}
	for _, f := range s.flows {
		if f.origin == origin {
			psaps = append(psaps, f.psap)
		}
	}
	return psaps
}

// flowsOn lists the flows that may take a route.
func (s *sizer) flowsOn(r *route) []*flow {
	switch {
	case r.origin != wholeNetwork:
		return slices.DeleteFunc(slices.Clone(s.flows), func(f *flow) bool { return f.origin != r.origin })
	case r.owner != wholeNetwork:
		return s.flowsInto[r.owner]
	default:
		return s.flows
	}
}

func anyIrregular(flows []*flow) bool {
	return slices.ContainsFunc(flows, func(f *flow) bool { return f.irregular })
}
