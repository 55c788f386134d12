// Package services makes the network's elements, which are free of I/O so that both engines can host them.
package services

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services/ali"
	"github.com/e911twin/e911twin/services/distributor"
	"github.com/e911twin/e911twin/services/ecrf"
	"github.com/e911twin/e911twin/services/impair"
	"github.com/e911twin/e911twin/services/lis"
	"github.com/e911twin/e911twin/services/mpc"
	"github.com/e911twin/e911twin/services/msc"
	"github.com/e911twin/e911twin/services/psap"
	"github.com/e911twin/e911twin/services/tandem"
)

// Element is a switch, tandem, PSAP, ALI host, MPC, ECRF, location server or the data system. It answers by leaving
// messages and timers on its world's agenda, and keeps no pointer to a message.
type Element interface {
	Handle(*event.Message)
	Wake(event.Timer)
	Census() event.Census
}

// New makes one element, idle and in service. If the scenario's faults delay or lose its messages, it is wrapped so
// that they can.
func New(world *event.World, id network.NodeID) Element {
	if world.Net.Impairs(id) {
		return NewImpairable(world, id)
	}
	return newBare(world, id)
}

// NewImpairable is New for a network in which faults may be injected later. It always wraps the element.
func NewImpairable(world *event.World, id network.NodeID) Element {
	return impair.Wrap(world, id, func(own *event.World) impair.Element { return newBare(own, id) })
}

func newBare(world *event.World, id network.NodeID) Element {
	switch world.Net.Nodes[id].Role {
	case network.RoleSwitch:
		return msc.New(world, id)
	case network.RoleTandem:
		return tandem.New(world, id)
	case network.RolePSAP:
		return psap.New(world, id)
	case network.RoleALI:
		return ali.New(world, id)
	case network.RoleMPC:
		return mpc.New(world, id)
	case network.RoleData:
		return distributor.New(world, id)
	case network.RoleECRF:
		return ecrf.New(world, id)
	case network.RoleLocationServer:
		return lis.New(world, id)
	}
	panic("no element has the role of " + world.Net.Nodes[id].ID)
}
