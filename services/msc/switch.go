// Package msc is the originating switch: a mobile switching centre or an end office.
package msc

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services/trunk"
)

// pool hands out the ESRK that has been free longest, so that a late bid is least likely to find another caller.
type pool struct {
	free    []int32
	holders map[int32]event.CallID
}

// Switch owns the trunks to the tandems, and its pools of ESRKs.
type Switch struct {
	board trunk.Board
	world *event.World
	self  network.NodeID
	pools map[network.GroupID]*pool
}

// New starts with every trunk idle.
func New(world *event.World, self network.NodeID) *Switch {
	s := &Switch{world: world, self: self, pools: map[network.GroupID]*pool{}}
	s.board = trunk.NewBoard(world, self, nil)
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
		// Whether to overflow to the next route is the lifecycle's decision.
		s.board.Seize(m)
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
			return
		}
	}
}

func (s *Switch) tellMPCs(kind event.Kind, m *event.Message, member int32) {
	for _, mpc := range s.world.Net.Carriers[s.world.Net.Nodes[s.self].Carrier].MPCs {
		told := s.world.Pass(kind, m, mpc)
		told.PANI = s.world.Net.Groups[m.Group].Pool.Key(member)
		told.Callback = m.Callback
		told.Bid = m.Bid
	}
}
