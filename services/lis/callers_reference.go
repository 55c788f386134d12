package lis

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// followReferences asks each of an outside caller's own servers for a position for dispatch. The first position wins.
func (s *Server) followReferences(q *inquiry) {
	q.following = len(q.caller.references)
	q.timer = s.world.After(s.world.Outlast(network.LocationTimer), s.timer(positionOverdue, q))
	for _, reference := range q.caller.references {
		request := s.world.Pass(event.Dereference, &q.request, s.self)
		request.Step = q.step
		request.SetLocation(event.Location{
			Purpose:    event.ForDispatch,
			References: []event.Reference{reference},
			Wait:       network.LocationTimer,
		})
	}
}

func (s *Server) referenceAnswered(m *event.Message) {
	q := s.inquiries[m.Step]
	if q == nil || q.request.Call != m.Call || q.following == 0 {
		return
	}
	q.following--
	switch {
	case m.Shown == event.PhaseII:
		q.caller.position = m.Position
		s.answer(q, event.PhaseII).Position = m.Position
	case q.following == 0:
		q.failure = m.Cause
		s.fail(q)
	}
}
