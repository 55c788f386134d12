package services

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Stage queues the messages that start or end a fault, or that publish records. The effect's Target says which
// elements are told. All others have only their time-outs and heartbeats to find a fault by.
func Stage(world *event.World, change network.Change) {
	kind := event.Fail
	if change.Ends {
		kind = event.Restore
	}
	extra := &event.Extra{Fault: change.Impairment, Revision: change.Revision}
	tell := func(to network.NodeID, group network.GroupID) {
		m := world.Send(kind, network.Lifecycle, to, 0)
		m.Group = group
		m.Extra = extra
	}
	// The far end goes first, so that it is back in service before it is sent a call.
	tellEnds := func(group network.GroupID) {
		tell(world.Net.Groups[group].To, group)
		tell(world.Net.Groups[group].From, group)
	}
	switch change.Effect.Target() {
	case network.TargetDataSystem:
		world.Send(event.Publish, network.Lifecycle, world.Net.DataSystem, 0).Extra = extra
	case network.TargetElement:
		tell(change.Node, 0)
	case network.TargetElementAndTrunks:
		tell(change.Node, 0)
		for _, group := range world.Net.Nodes[change.Node].Ports {
			tellEnds(group)
		}
	case network.TargetGroup:
		tellEnds(change.Group)
	case network.TargetNearEnd:
		tell(world.Net.Groups[change.Group].From, change.Group)
	case network.TargetLink:
		tell(change.Node, 0)
		tell(change.Peer, 0)
	}
}

// Restart marks an element as down after its process has started again. The end of its fault then brings it back into
// service.
func Restart(world *event.World, element Element, id network.NodeID) {
	scratch := event.NewWorld(world.Net, world.Settings, world.Now)
	Stage(scratch, network.Change{Impairment: network.Impairment{Effect: network.Down, Node: id}})
	for m := scratch.NextMessage(); m != nil; m = scratch.NextMessage() {
		if m.To == id {
			element.Handle(m)
		}
	}
}
