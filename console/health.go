package console

import (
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
)

type elementState struct {
	ID     string `json:"id"`
	Health health `json:"health"`
	// Active is an ALI host's, and Behind counts the replicas that lack some of the data system's records.
	Active bool   `json:"active,omitempty"`
	Behind int    `json:"behind,omitempty"`
	Floor  *floor `json:"floor,omitempty"`
}

// floor is a PSAP's positions and queue.
type floor struct {
	Positions int `json:"positions"`
	Busy      int `json:"busy_positions"`
	Queued    int `json:"queued"`
}

type groupState struct {
	ID           string `json:"id"`
	Busy         int    `json:"busy"`
	OutOfService int    `json:"out_of_service"`
	// Maintenance keeps it out of the hunt, as a cutover does.
	Maintenance bool `json:"maintenance,omitempty"`
}

func (c *Console) observeServices(services []live.State, faults []staged, now clock.Time, into *state) {
	healths := c.healths(services, faults, now)
	for _, id := range c.net.Elements() {
		into.Elements = append(into.Elements, c.elementState(id, services[id], healths[id], now))
	}
	into.NowS = now.Seconds()
	into.TrunkGroups = c.groupStates(services, healths)
}

// healths goes by the faults in force too, since an element that shares its process only acts a fault out.
func (c *Console) healths(services []live.State, faults []staged, now clock.Time) []health {
	hit := make([]map[network.Effect]bool, len(c.net.Nodes))
	mark := func(id network.NodeID, effect network.Effect) {
		if hit[id] == nil {
			hit[id] = map[network.Effect]bool{}
		}
		hit[id][effect] = true
	}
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
		case service.Away || service.Census.Down || hit[id][network.Down]:
			healths[id] = down
		case service.Silent || service.Census.Hung:
			healths[id] = hung
		case len(hit[id]) > 0:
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
		e.Floor = &floor{}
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

// groupStates counts each group at the end that hunts it.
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
