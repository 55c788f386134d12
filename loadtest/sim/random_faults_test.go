package sim

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// inventSurges gives the faults that are traffic. The calm run has them too, so that both have the same callers.
func (g *inventor) inventSurges() (faults []scenario.Fault) {
	origin := oneOf(g, g.file.Switches...).ID
	if g.oneIn(8) {
		faults = append(faults, scenario.Fault{
			Surge:  origin,
			Factor: new(float64(g.between(2, 5))),
			At:     g.seconds(0, 120),
			For:    new(g.seconds(1, 60)),
		})
	}
	if g.oneIn(8) {
		faults = append(faults, scenario.Fault{
			RedialStorm: origin,
			Handsets:    new(g.between(1, 4)),
			Every:       new(g.seconds(2, 9)),
			Talk:        new(g.seconds(0, 9)),
			At:          g.seconds(0, 120),
			For:         new(g.seconds(1, 60)),
		})
	}
	return faults
}

// inventRevisions moves, adds and removes records while the calls go on.
func (g *inventor) inventRevisions(net *network.Network) (changes []network.Change) {
	for range oneOf(g, 0, 0, 1, 3) {
		sector := oneOf(g, net.Sectors...)
		revision := &network.Revision{}
		if g.oneIn(3) {
			revision.Removed = append(revision.Removed, sector.ESRD)
		} else {
			revision.Put = append(revision.Put, network.Record{
				Number:       sector.ESRD,
				Zone:         network.ZoneID(g.between(1, len(net.Zones)-1)),
				Carrier:      net.Nodes[sector.Switch].Carrier,
				DataProvider: net.Nodes[sector.Switch].Carrier,
				Class:        oneOf(g, scenario.CEL, scenario.WL2),
			})
		}
		changes = append(changes, network.Change{At: clock.Time(g.seconds(0, 180)), Revision: revision})
	}
	return changes
}

// ordeal is which faults a network gets.
type ordeal int

const (
	// anyFaults all end.
	anyFaults ordeal = iota
	// locationFaults befall only ALI hosts, MPCs and their links.
	locationFaults
	// lastingFaults need not end.
	lastingFaults
	// routingFaults befall only ECRFs, location servers, MPCs and their links.
	routingFaults
)

func (g *inventor) inventFaults(net *network.Network, kind ordeal) (faults []scenario.Fault) {
	roles := network.Roles
	switch kind {
	case locationFaults:
		roles = []network.Role{network.RoleALI, network.RoleMPC}
	case routingFaults:
		roles = []network.Role{network.RoleECRF, network.RoleLocationServer, network.RoleMPC}
	case anyFaults, lastingFaults:
		g.file.Facilities = []scenario.Facility{{ID: "duct", Carries: []scenario.ID{
			oneOf(g, g.file.TrunkGroups...).ID, oneOf(g, g.file.TrunkGroups...).ID, g.element(net, roles, roles...),
		}}}
	}
	for range g.between(1, 10) {
		fault := g.inventFault(net, roles)
		if key, _ := fault.Kind(); key == "" {
			continue
		}
		fault.At = g.seconds(0, 180)
		if g.oneIn(2) {
			fault.At += scenario.Span(g.IntN(int(clock.Second)))
		}
		if fault.Switchover == "" && (kind != lastingFaults || g.oneIn(2)) {
			fault.For = new(oneOf(g, g.seconds(1, 5), g.seconds(1, 40), g.seconds(20, 120)))
		} else if g.oneIn(4) {
			fault.At = 0
		}
		faults = append(faults, fault)
	}
	faults = append(faults, g.inventStaleBoundaries(net)...)
	if net.ManualSwitchover && net.Profile == scenario.Bell && len(net.ALIHosts) > 0 {
		// Without an operator, hosts that have all been down would stay standbys.
		faults = append(faults, scenario.Fault{
			Switchover: g.element(net, roles, network.RoleALI),
			At:         scenario.Span(firstProbe / 2),
		})
	}
	return faults
}

// element is one whose role is both allowed and wanted, or none.
func (g *inventor) element(net *network.Network, allowed []network.Role, wanted ...network.Role) scenario.ID {
	var ids []scenario.ID
	for i := range net.Nodes {
		if node := &net.Nodes[i]; slices.Contains(allowed, node.Role) && slices.Contains(wanted, node.Role) {
			ids = append(ids, scenario.ID(node.ID))
		}
	}
	if ids == nil {
		return ""
	}
	return oneOf(g, ids...)
}

// link is two elements that exchange messages, or nil.
func (g *inventor) link(net *network.Network, roles []network.Role) []scenario.ID {
	one := g.element(net, roles, roles...)
	from, _ := net.NodeNamed(string(one))
	peers := slices.DeleteFunc(net.Elements(), func(to network.NodeID) bool {
		return from == 0 || !net.Linked(from, to)
	})
	if len(peers) == 0 {
		return nil
	}
	return []scenario.ID{one, scenario.ID(net.Nodes[oneOf(g, peers...)].ID)}
}

func (g *inventor) inventFault(net *network.Network, roles []network.Role) (f scenario.Fault) {
	element := func(wanted ...network.Role) scenario.ID { return g.element(net, roles, wanted...) }
	delay := new(oneOf(g, scenario.Span(100*clock.Millisecond), g.seconds(1, 5), g.seconds(5, 45)))
	group := oneOf(g, g.file.TrunkGroups...)
	voice := slices.Contains(roles, network.RoleTandem)
	switch kind := g.IntN(18); {
	case kind < 2:
		f.Down = element(roles...)
	case kind < 4:
		f.Hung = element(roles...)
	case kind < 6:
		f.Slow = element(roles...)
		f.Delay = delay
	case kind < 9:
		f.Link = g.link(net, roles)
		f.Loss = new(oneOf(g, 0, g.share()))
		f.Duplicate = new(oneOf(g, 0, g.share()))
		f.Delay = oneOf(g, nil, delay)
	case kind == 9:
		f.Partition = g.link(net, roles)
	case kind == 10:
		f.POI = element(network.RoleALI)
	case kind == 11 && g.oneIn(2):
		f.Stale = element(network.RolesWith(network.Role.HoldsRecords)...)
	case kind == 11:
		f.Emptied = element(network.RolesWith(network.Role.HoldsRecords)...)
	case kind == 12 && g.oneIn(2):
		f.Errors = element(network.RoleMPC)
		f.Share = new(g.share())
	case kind == 12:
		f.Malformed = element(network.RoleMPC)
		f.Share = new(g.share())
	case kind == 17 && voice && g.oneIn(2):
		id, _ := net.GroupNamed(string(group.ID))
		if net.Groups[id].Signalling.IsISUP() {
			f.SS7 = oneOf(g, group.From, group.To)
		}
	case kind == 13:
		f.Evacuate = element(network.RolePSAP)
	case kind == 14 && net.Profile == scenario.Bell:
		f.Switchover = element(network.RoleALI)
	case kind == 15 && voice:
		f.Down = oneOf(g, group.ID, "duct")
	case kind == 16 && voice && group.Trunks > 0:
		f.Cut = group.ID
		f.Trunks = new(g.between(1, group.Trunks))
	default:
		f.Down = element(network.RoleALI)
	}
	return f
}
