package services

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Stage queues the messages that start or end a fault, or that publish records. An element with trunks goes down as
// its neighbours would see it: every group that touches it raises an alarm. Nobody is told of anything else but the
// element or link that it befalls.
func Stage(world *event.World, change network.Change) {
	kind := event.Fail
	extra := &event.Extra{Fault: change.Impairment, Revision: change.Revision}
	if change.Ends {
		kind = event.Restore
	}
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
	switch change.Effect {
	case network.NoEffect:
		kind = event.Publish
		tell(world.Net.DataSystem, 0)
	case network.Cut:
		tellEnds(change.Group)
	case network.Maintenance:
		tell(world.Net.Groups[change.Group].From, change.Group)
	case network.Link:
		tell(change.Node, 0)
		tell(change.Peer, 0)
	case network.Down:
		tell(change.Node, 0)
		for _, group := range world.Net.Nodes[change.Node].Ports {
			tellEnds(group)
		}
	default:
		tell(change.Node, 0)
	}
}

// Restart puts an element whose process has started again into the state of one that is down, from which the
// end of its fault brings it back.
func Restart(world *event.World, element Element, id network.NodeID) {
	scratch := event.NewWorld(world.Net, world.Settings, world.Now)
	Stage(scratch, network.Change{Impairment: network.Impairment{Effect: network.Down, Node: id}})
	for m := scratch.NextMessage(); m != nil; m = scratch.NextMessage() {
		if m.To == id {
			element.Handle(m)
		}
	}
}
