package services

import (
	"github.com/e911twin/e911twin/internal/event"
	"github.com/e911twin/e911twin/internal/network"
)

// Stage queues the messages that start or end a fault. An element with trunks fails as its neighbours would
// see it: every group that touches it goes out of service.
func Stage(world *event.World, change network.Change) {
	kind := event.Fail
	if change.Ends {
		kind = event.Restore
	}
	node := &world.Net.Nodes[change.Node]
	groups := node.Ports
	switch {
	case change.Group != 0:
		groups = []network.GroupID{change.Group}
	case node.Role == network.RoleALI, node.Role == network.RoleMPC:
		world.Send(kind, network.Lifecycle, change.Node, 0)
	}
	for _, id := range groups {
		// The far end goes first, so that it is back in service before it is sent a call.
		world.Send(kind, network.Lifecycle, world.Net.Groups[id].To, 0).Group = id
		world.Send(kind, network.Lifecycle, world.Net.Groups[id].From, 0).Group = id
	}
}
