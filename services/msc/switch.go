// Package msc is the originating switch: a mobile switching centre or an end office.
package msc

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services/alifeed"
	"github.com/e911twin/e911twin/services/trunk"
)

// pool hands out the ESRK that has been free longest, so that a late bid is least likely to find another caller.
type pool struct {
	free    []int32
	holders map[int32]event.CallID
}

// Switch owns the trunks to the tandems, and its pools of ESRKs.
type Switch struct {
	board   trunk.Board
	world   *event.World
	carrier *network.Carrier
	pools   map[network.GroupID]*pool
	// updates is the carrier's real-time Phase I update.
	updates alifeed.Feed
}

// New starts with every trunk idle.
func New(world *event.World, self network.NodeID) *Switch {
	s := &Switch{
		world:   world,
		carrier: &world.Net.Carriers[world.Net.Nodes[self].Carrier],
		pools:   map[network.GroupID]*pool{},
		updates: alifeed.New(world, self),
	}
	var freed func(network.Circuit)
	if slices.ContainsFunc(world.Net.Nodes[self].Ports, s.needsUpdate) {
		freed = s.updates.Unbind
	}
	s.board = trunk.NewBoard(world, self, freed)
	for id := range world.Net.Groups {
		if group := &world.Net.Groups[id]; group.Pool != nil && group.From == self {
			p := &pool{holders: map[int32]event.CallID{}}
			for member := range group.Trunks {
				p.free = append(p.free, member)
			}
			s.pools[network.GroupID(id)] = p
		}
	}
	return s
}

// Handle takes one message.
func (s *Switch) Handle(m *event.Message) {
	switch m.Kind {
	case event.Seize:
		s.seize(m)
	case event.AssignKey:
		s.assignKey(m)
	case event.ReturnKey:
		s.returnKey(m)
	default:
		s.board.Handle(m)
	}
}

// Wake takes one timer.
func (s *Switch) Wake(timer event.Timer) { s.board.Wake(timer) }

// Census counts trunks and keys.
func (s *Switch) Census() event.Census {
	census := s.board.Census()
	for id, p := range s.pools {
		if len(p.holders) == 0 {
			continue
		}
		if census.Keys == nil {
			census.Keys = map[network.GroupID]int{}
		}
		census.Keys[id] = len(p.holders)
		census.Pending += len(p.holders)
	}
	return census
}

// seize tries one route. Whether to overflow to the next is the lifecycle's decision.
func (s *Switch) seize(m *event.Message) {
	circuit := s.board.Seize(m)
	if !m.Wireline && s.needsUpdate(circuit.Group) {
		s.updates.Bind(circuit, m.PANI, m, 0)
	}
}

// needsUpdate reports whether the callback numbers of a route's calls reach the ALI hosts by real-time update.
func (s *Switch) needsUpdate(route network.GroupID) bool {
	return s.world.Net.Groups[route].SendsPANIAlone && s.carrier.RealTimeUpdate
}

func (s *Switch) assignKey(m *event.Message) {
	p := s.pools[m.Group]
	if len(p.free) == 0 {
		s.world.Refuse(m, event.TrunksBusy)
		return
	}
	member := p.free[0]
	p.free = p.free[1:]
	p.holders[member] = m.Call
	s.tellMPCs(event.Bind, m, member)
	if len(s.carrier.MPCs) == 0 && s.carrier.RealTimeUpdate {
		// With no MPC for the ALI hosts to ask, the carrier tells them whose key it is.
		key := s.world.Net.Groups[m.Group].Pool.Key(member)
		s.updates.Bind(network.Circuit{Group: m.Group, Member: member}, key, m, 0)
	}
	assigned := s.world.Reply(event.KeyAssigned, m)
	assigned.Circuit = network.Circuit{Group: m.Group, Member: member}
	assigned.PANI = s.world.Net.Groups[m.Group].Pool.Key(member)
}

// returnKey finds the key by its call, because a lifecycle that gave up waiting was never told which key it had.
func (s *Switch) returnKey(m *event.Message) {
	p := s.pools[m.Group]
	for member, holder := range p.holders {
		if holder == m.Call {
			delete(p.holders, member)
			p.free = append(p.free, member)
			s.tellMPCs(event.Unbind, m, member)
			s.updates.Unbind(network.Circuit{Group: m.Group, Member: member})
			return
		}
	}
}

func (s *Switch) tellMPCs(kind event.Kind, m *event.Message, member int32) {
	for _, mpc := range s.carrier.MPCs {
		told := s.world.Pass(kind, m, mpc)
		told.PANI = s.world.Net.Groups[m.Group].Pool.Key(member)
		told.Callback = m.Callback
		told.Bid = m.Bid
	}
}
