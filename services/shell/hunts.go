package shell

import (
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// openHunt follows one call through a switch's routes. The lifecycle asks for each route in turn, but the metrics
// count one hunt, at the group where it started.
type openHunt struct {
	first network.GroupID
	// next is the route that the lifecycle will ask for, or zero if the hunt is over.
	next     network.GroupID
	impaired bool
	cause    event.Cause
}

func (s *Service) countHunt(request *event.Message) {
	hunt := &s.remember(request.Call).hunt
	if request.Group != hunt.next {
		*hunt = openHunt{first: request.Group, impaired: hunt.impaired}
		change(s.meter.Groups, request.Group, func(g *telemetry.GroupFigures) { g.Hunts++ })
	}
}

func (s *Service) countRefusal(busy *event.Message) {
	hunt := &s.remember(busy.Call).hunt
	hunt.cause = hunt.cause.Worse(busy.Cause)
	hunt.impaired = hunt.impaired || busy.Cause.CallsForBackup()
	if s.net.Nodes[s.id].Role == network.RoleSwitch {
		hunt.next = s.net.NextRoute(busy.Group, hunt.impaired)
	}
	switch {
	case hunt.next != 0 || hunt.first == 0:
	case hunt.cause == event.TrunksBusy:
		change(s.meter.Groups, hunt.first, func(g *telemetry.GroupFigures) { g.Busy++ })
	case hunt.cause == event.OutOfService:
		change(s.meter.Groups, hunt.first, func(g *telemetry.GroupFigures) { g.OutOfService++ })
	}
}
