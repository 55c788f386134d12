package network

// Routes maps each group to the first of the groups that share its load: those between the same two elements. A pool of
// ESRKs maps to itself. A backup maps to zero, as does a line-side group beside dedicated trunks.
func (n *Network) Routes() []GroupID {
	routes := make([]GroupID, len(n.Groups))
	first := map[[2]NodeID]GroupID{}
	for _, lineSide := range []bool{false, true} {
		for id := GroupID(1); int(id) < len(n.Groups); id++ {
			group := &n.Groups[id]
			ends := [2]NodeID{group.From, group.To}
			switch earlier := first[ends]; {
			case group.Pool != nil:
				routes[id] = id
			case group.Backup || lineSide != group.Signalling.IsLineSide() || !n.hunted(id):
			case earlier == 0:
				routes[id] = id
				first[ends] = id
			case n.Groups[earlier].Signalling.IsLineSide() || !lineSide:
				routes[id] = earlier
			}
		}
	}
	return routes
}

// hunted returns false for a switch's group that is not among its routes.
func (n *Network) hunted(id GroupID) bool {
	from := &n.Nodes[n.Groups[id].From]
	next := from.FirstRoute
	for next != 0 && next != id {
		next = n.Groups[next].Next
	}
	return next == id || from.Role != RoleSwitch
}

// NextRoute is the route to which a switch's call overflows from the given one, or zero. A backup is used only if
// an earlier route is impaired, and not when those are merely busy.
func (n *Network) NextRoute(after GroupID, impaired bool) GroupID {
	next := n.Groups[after].Next
	if n.Groups[next].Backup && !impaired {
		return 0
	}
	return next
}
