// Package lis is a location server. A tandem registers a call with it, and whoever holds the call's reference can then
// ask for the cell site, or for a position that the server gets from the carrier's MPCs.
package lis

import (
	"maps"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/replica"
)

// caller is what one reference stands for.
type caller struct {
	pANI, callback nanp.Number
	handset        event.Handset
	// identified is set once an MPC has turned an ESRK into the ESRD and callback number above.
	identified bool
	// position came with a call from outside, or from its own references since. No MPC is then asked.
	position   event.Position
	references []event.Reference
	// deadline is the end of the tandem's wait.
	deadline clock.Time
	expires  clock.Time
}

// Server shares nothing with the other of its pair. A tandem registers each call with both.
type Server struct {
	world   *event.World
	self    network.NodeID
	records replica.Replica
	outages event.Outages
	callers map[event.CallID]*caller
	// oldestFirst lists the callers in the order in which their references expire.
	oldestFirst []event.CallID
	// inquiries is keyed by the server's own steps, which count the requests that it has taken.
	inquiries map[event.Step]*inquiry
	step      event.Step
}

// New starts with no reference.
func New(world *event.World, self network.NodeID) *Server {
	return &Server{
		world:     world,
		self:      self,
		records:   replica.New(world),
		callers:   map[event.CallID]*caller{},
		inquiries: map[event.Step]*inquiry{},
	}
}

// Handle takes one message.
func (s *Server) Handle(m *event.Message) {
	switch m.Kind {
	case event.Register:
		s.register(m)
	case event.Dereference:
		s.dereference(m)
	case event.Located:
		s.located(m)
	case event.Dereferenced:
		s.referenceAnswered(m)
	case event.Update:
		s.records.Handle(m)
	case event.Fail, event.Restore:
		s.records.Handle(m)
		s.outages.CountIf(m, network.Effect.Crashes)
		if s.outages > 0 {
			s.crash()
		}
	default:
	}
}

// Census counts the requests in hand. References outlast their calls, and are not counted.
func (s *Server) Census() event.Census {
	return event.Census{Pending: len(s.inquiries), Down: s.outages > 0}
}

// crash forgets every reference, and breaks the connections of those who wait.
func (s *Server) crash() {
	clear(s.callers)
	s.oldestFirst = nil
	for _, step := range slices.Sorted(maps.Keys(s.inquiries)) {
		q := s.inquiries[step]
		s.close(q)
		s.refuse(&q.request, event.LocationServerFailed)
	}
}

// register does not prolong a reference that the server already has.
func (s *Server) register(m *event.Message) {
	deadline := m.Location().Deadline
	switch {
	case s.outages > 0 && deadline != 0:
		s.world.Reply(event.Registered, m).Cause = event.LocationServerFailed
		return
	case s.outages > 0:
		return
	}
	s.forgetExpired()
	c := s.callers[m.Call]
	if c == nil {
		c = &caller{pANI: m.PANI, callback: m.Callback, handset: m.Bid.Handset, position: m.Position}
		c.references = m.Location().CallerReferences
		c.expires = s.world.Now + s.world.Net.Nodes[s.self].ReferenceLife
		s.callers[m.Call] = c
		s.oldestFirst = append(s.oldestFirst, m.Call)
	}
	if deadline != 0 {
		c.deadline = deadline
		s.world.Reply(event.Registered, m)
	}
}

func (s *Server) forgetExpired() {
	for len(s.oldestFirst) > 0 && s.callers[s.oldestFirst[0]].expires <= s.world.Now {
		delete(s.callers, s.oldestFirst[0])
		s.oldestFirst = s.oldestFirst[1:]
	}
}

func (s *Server) refuse(request *event.Message, cause event.Cause) {
	s.world.Reply(event.Dereferenced, request).Cause = cause
}
