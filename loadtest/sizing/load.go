package sizing

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// wholeNetwork stands for all switches where one is wanted.
const wholeNetwork network.NodeID = 0

// findLoads works out the traffic that is due from the sectors of each switch, of each PSAP, and of them all.
func (s *sizer) findLoads() {
	s.loads = make([]traffic.Load, len(s.net.Nodes))
	for i := range s.net.Sources {
		source := &s.net.Sources[i]
		var load traffic.Load
		load.Add(source)
		weights := map[network.NodeID]float64{}
		total := 0.0
		for _, id := range source.Sectors {
			sector := &s.net.Sectors[id]
			// A burst may name a sector that has no weight.
			weight := cmp.Or(sector.Weight, 1)
			weights[s.net.Zones[sector.Zone].PSAP] += weight
			weights[sector.Switch] += weight
			total += weight
		}
		weights[wholeNetwork] = total
		for id, weight := range weights {
			for hour := range load.Calls {
				s.loads[id].Calls[hour] += load.Calls[hour] * (weight / total)
				s.loads[id].Erlangs[hour] += load.Erlangs[hour] * (weight / total)
			}
		}
	}
}

// usage is what some calls took in one hour of a run.
type usage struct{ calls, seconds, ofWhichTalk float64 }

func usageOf(c *tally.Curve) usage { return usage{c.Offered.N, c.HeldSeconds, c.TalkSeconds} }

func (u usage) talkAlone() usage { return usage{u.calls, u.ofWhichTalk, u.ofWhichTalk} }

// erlangs turns usage into traffic. It goes by the known load of a switch or PSAP over what the run happened to draw
// for it, which takes the luck of the draw out of it. Calls beyond that one's own go by the whole network's.
func (s *sizer) erlangs(r *run, own network.NodeID, hour int, u usage) float64 {
	scaled := func(known *traffic.Load, drawn *tally.Volume) float64 {
		erlangs := known.Calls[hour] / clock.Hour.Seconds() * (u.seconds - u.ofWhichTalk) / max(drawn.Calls[hour], 1)
		if talk := drawn.TalkSeconds[hour]; talk > 0 {
			erlangs += known.Erlangs[hour] * (u.ofWhichTalk / talk)
		}
		return max(0, erlangs)
	}
	if own == wholeNetwork {
		return scaled(&s.loads[wholeNetwork], &r.drawn)
	}
	drawn := &r.tally.Demand.Nodes[own].Own
	share := min(1, drawn.Calls[hour]/max(u.calls, 1))
	return share*scaled(&s.loads[own], drawn) + (1-share)*scaled(&s.loads[wholeNetwork], &r.drawn)
}

// positionUsage is the time for which a PSAP's calls took a position.
func (s *sizer) positionUsage(r *run, id network.NodeID, hour int) usage {
	answered := &r.tally.Demand.Nodes[id].Answered
	psap := s.net.Nodes[id].PSAP
	calls := answered.Calls[hour]
	talk := answered.TalkSeconds[hour]
	return usage{calls, talk + calls*(psap.AnswerTime.Mean()+psap.WrapUp.Mean()).Seconds(), talk}
}
