package network

import "slices"

// HomeGroup is the only group from a home tandem to a PSAP that has no alternate, where the tandem's mate has trunks to
// that PSAP too. Those trunks look like a full spare for the group, and are not one while the home tandem is up.
type HomeGroup struct {
	Group GroupID
	// Stranded are the switches that send the PSAP's calls to the mate first. The mate hands them to the home tandem,
	// which never sends a call back, so without the group they have no route.
	Stranded []NodeID
	// Detour is the first group from the home tandem to the mate, which the other switches' calls would have to cross.
	// It is zero if there is none.
	Detour GroupID
	// IsDirect is set if some switch sends the PSAP's calls straight to the home tandem.
	IsDirect bool
}

// HomeGroups finds those groups, in the order of the sectors that use them.
func (n *Network) HomeGroups() (found []HomeGroup) {
	for i := range n.Sectors {
		sector := &n.Sectors[i]
		zone := &n.Zones[sector.Zone]
		home := &n.Nodes[zone.Home]
		if zone.Home == 0 || zone.PSAP == 0 || home.Mate == 0 || n.Nodes[zone.PSAP].PSAP.Alternate != 0 {
			continue
		}
		mate := &n.Nodes[home.Mate]
		only := home.Toward(zone.PSAP)
		if only == 0 || n.Groups[only].Next != 0 || mate.Toward(zone.PSAP) == 0 {
			continue
		}
		at := slices.IndexFunc(found, func(g HomeGroup) bool { return g.Group == only })
		if at < 0 {
			at = len(found)
			found = append(found, HomeGroup{Group: only, Detour: home.Toward(home.Mate)})
		}
		group := &found[at]
		switch first := n.Groups[n.Nodes[sector.Switch].FirstRoute].To; {
		case first == zone.Home:
			group.IsDirect = true
		case first == home.Mate && mate.Toward(zone.Home) != 0 && !slices.Contains(group.Stranded, sector.Switch):
			group.Stranded = append(group.Stranded, sector.Switch)
		}
	}
	return found
}
