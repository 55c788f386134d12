package console

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/live"
)

type health string

const (
	healthy  health = "up"
	impaired health = "impaired"
	hung     health = "hung"
	down     health = "down"
	// unknown is an element that cannot be asked, because NATS is away.
	unknown health = "unknown"
)

type elementState struct {
	ID     string `json:"id"`
	Health health `json:"health"`
	// Active is set for the ALI host that is answering bids. Behind counts the replicas that lack some of the data
	// system's records.
	Active bool          `json:"active,omitempty"`
	Behind int           `json:"behind,omitempty"`
	Floor  *psapStaffing `json:"floor,omitempty"`
}

// psapStaffing is a PSAP's positions and queue.
type psapStaffing struct {
	Positions int `json:"positions"`
	Busy      int `json:"busy_positions"`
	Queued    int `json:"queued"`
}

type groupState struct {
	ID           string `json:"id"`
	Busy         int    `json:"busy"`
	OutOfService int    `json:"out_of_service"`
	// Maintenance is set while the group takes no new calls, as during a cutover.
	Maintenance bool `json:"maintenance,omitempty"`
}

func (c *Console) observeServices(services []live.State, faults []staged, now clock.Time, into *state) {
	healths := c.healthOfElements(services, faults, now)
	for _, id := range c.net.Elements() {
		into.Elements = append(into.Elements, c.elementState(id, services[id], healths[id], now))
	}
	into.NowS = now.Seconds()
	into.TrunkGroups = c.groupStates(services, healths)
}

// healthOfElements returns each element's health. It also consults the faults in force, because an element that shares
// its process only simulates a fault.
func (c *Console) healthOfElements(services []live.State, faults []staged, now clock.Time) []health {
	effects := make([][]network.Effect, len(c.net.Nodes))
	mark := func(id network.NodeID, effect network.Effect) { effects[id] = append(effects[id], effect) }
	for _, f := range faults {
		for _, impairment := range f.Impairments {
			if f.At <= now && now < f.Until {
				mark(impairment.Node, impairment.Effect)
				mark(impairment.Peer, impairment.Effect)
			}
		}
	}
	healths := make([]health, len(services))
	for id, service := range services {
		switch {
		case service.Away || service.Census.Down || slices.ContainsFunc(effects[id], network.Effect.Crashes):
			healths[id] = down
		case service.Silent || service.Census.Hung:
			healths[id] = hung
		case len(effects[id]) > 0:
			healths[id] = impaired
		default:
			healths[id] = healthy
		}
	}
	return healths
}

func (c *Console) elementState(id network.NodeID, service live.State, h health, now clock.Time) elementState {
	e := elementState{ID: c.idOf(id), Health: h}
	census := service.Census
	if psap := c.net.Nodes[id].PSAP; psap != nil {
		e.Floor = &psapStaffing{}
		e.Floor.Positions, _ = c.net.Staffing(psap, now)
		if h != down {
			e.Floor.Busy = census.BusyPositions
			e.Floor.Queued = census.Queued
		}
	}
	if h != down && h != hung {
		e.Active = census.Active
		e.Behind = census.Behind
	}
	return e
}

// groupStates returns each group's trunk counts, as seen from the end that seizes them.
func (c *Console) groupStates(services []live.State, healths []health) []groupState {
	groups := make([]groupState, len(c.net.Groups))
	for id, service := range services {
		for pool, held := range service.Census.Keys {
			groups[pool].Busy = held
		}
		for _, count := range service.Census.Groups {
			if c.net.Groups[count.Group].From == network.NodeID(id) {
				groups[count.Group] = groupState{
					Busy:         count.Busy + count.Clearing,
					OutOfService: count.OutOfService,
					Maintenance:  count.Withheld,
				}
			}
		}
	}
	for id, group := range c.net.Groups {
		groups[id].ID = group.ID
		if healths[group.From] == down {
			groups[id].Busy = 0
			groups[id].OutOfService = int(group.Trunks)
		}
	}
	return groups[1:]
}
