package traffic

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// queue estimates, from the scenario alone, the calls that wait for one PSAP's positions. It only sets how long a
// run warms up and how wide its intervals are, and is never reported.
type queue struct {
	psap  network.NodeID
	hours [24]queueHour
	// patienceHours is the callers' mean patience, or zero if they wait for ever.
	patienceHours float64
}

// queueHour is a queue in one clock hour.
type queueHour struct {
	// arrivals is the calls an hour, and services is how many the positions could finish in an hour.
	arrivals, services float64
	// room is how many waiting calls the trunks can hold, beyond the calls at the positions.
	room float64
}

func queuesOf(net *network.Network) (queues []queue) {
	loads := psapLoads(net)
	trunksInto := make([]float64, len(net.Nodes))
	switchTrunks := 0.0
	for i := range net.Groups {
		group := &net.Groups[i]
		if group.Pool != nil {
			continue
		}
		trunksInto[group.To] += float64(group.Trunks)
		if net.Nodes[group.From].Role == network.RoleSwitch {
			switchTrunks += float64(group.Trunks)
		}
	}
	for _, id := range net.NodesOf(network.RolePSAP) {
		psap := net.Nodes[id].PSAP
		q := queue{psap: id}
		if patience := net.Callers.Patience; patience != nil {
			q.patienceHours = max(patience.Mean(), 1).Hours()
		}
		for hour, calls := range loads[id].Calls {
			work := loads[id].Erlangs[hour] + calls*(psap.AnswerTime.Mean()+psap.WrapUp.Mean()).Hours()
			positions, _ := psap.PositionsIn(hour)
			if work > 0 && positions > 0 {
				q.hours[hour] = queueHour{
					arrivals: calls,
					services: float64(positions) * calls / work,
					room:     min(trunksInto[id], switchTrunks) - float64(positions),
				}
			}
		}
		queues = append(queues, q)
	}
	return queues
}

// psapLoads shares each source's load among the PSAPs of its sectors, and then follows transfers one step.
func psapLoads(net *network.Network) []Load {
	loads := make([]Load, len(net.Nodes))
	down := make([]bool, len(net.Nodes))
	for _, change := range net.Changes {
		if change.At == network.Always && (change.Effect.Crashes() || change.Effect == network.Evacuated) {
			down[change.Node] = true
		}
	}
	for i := range net.Sources {
		var load Load
		load.Add(&net.Sources[i])
		for zone, share := range zoneShares(net, &net.Sources[i]) {
			for hour := 0; hour < 24 && share > 0; hour++ {
				id := net.Zones[zone].PSAP
				if _, most := net.Nodes[id].PSAP.PositionsIn(hour); most == 0 || down[id] {
					id = net.Nodes[id].PSAP.Alternate
				}
				if id != 0 && load.Calls[hour] > 0 {
					talk := clock.FromSeconds(3600 * load.Erlangs[hour] / load.Calls[hour])
					deliver(loads, net, id, &net.Zones[zone], hour, share*load.Calls[hour], talk)
				}
			}
		}
	}
	return loads
}

// deliver adds an hour's calls to the PSAP that answers them, and to those that it transfers them to.
func deliver(
	loads []Load, net *network.Network, id network.NodeID, zone *network.Zone, hour int, calls float64, talk clock.Time,
) {
	add := func(to network.NodeID, calls float64, held clock.Time) {
		loads[to].Calls[hour] += calls
		loads[to].Erlangs[hour] += calls * held.Hours()
	}
	kept := calls
	for _, transfer := range net.Nodes[id].PSAP.Transfers {
		to := transfer.Fixed
		if to == 0 {
			to = zone.Agencies[transfer.Agency]
		}
		if to == 0 || to == id {
			continue
		}
		before := talk
		if transfer.After != nil {
			before = transfer.After.Mean()
		}
		after := talk
		if transfer.Talk != nil {
			after = transfer.Talk.Mean()
		}
		kept -= calls * transfer.Share
		add(id, calls*transfer.Share, before+transfer.Conference.Mean())
		add(to, calls*transfer.Share, after)
	}
	add(id, max(0, kept), talk)
}

// zoneShares is the share of a source's calls that come from each zone.
func zoneShares(net *network.Network, source *network.Source) []float64 {
	shares := make([]float64, len(net.Zones))
	count := len(source.Sectors)
	for _, id := range source.Sectors {
		share := 1 / float64(count)
		if source.Weights != nil {
			share = net.Sectors[id].Weight / source.Weights[count-1]
		}
		shares[net.Sectors[id].Zone] += share
	}
	return shares
}
