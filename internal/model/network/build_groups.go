package network

import (
	"maps"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/mf"
)

func (b *builder) groups() {
	trunks := 0
	var lineSide []Record
	for i, from := range b.file.TrunkGroups {
		group := Group{
			ID:          string(from.ID),
			From:        b.node(from.From, from.Place, "from", RoleSwitch, RoleTandem),
			To:          b.node(from.To, from.Place, "to", RoleTandem, RolePSAP),
			Trunks:      int32(from.Trunks),
			DefaultZone: b.zone(from.DefaultESN, from.Place, "default_esn"),
			Backup:      from.Backup,
		}
		if from.DefaultESN == 0 {
			group.DefaultZone = b.impliedDefaultZone(group.From)
		}
		group.Translation = b.translation(from, &group)
		group.ByValue = b.carriesByValue(from, &group)
		group.ESCO = mf.ESCO(b.escoNPA(&group), or(from.ESCO, (i+1)%1000))
		switch {
		case group.From != 0 && group.From == group.To:
			b.problems.Errorf(from.Key("to"), "to: a group cannot end where it starts")
		case group.Backup && b.Nodes[group.From].Role == RoleTandem:
			b.problems.Errorf(from.Key("backup"), "backup: only a switch's group can be a backup")
		case b.Nodes[group.From].Role == RoleSwitch && b.Nodes[group.To].Role == RolePSAP:
			b.problems.Errorf(from.Key("to"), "to: a switch's trunks go to a tandem, and %s is a PSAP", from.To)
		}
		trunks += from.Trunks
		if trunks > MostTrunks && trunks-from.Trunks <= MostTrunks {
			b.problems.Errorf(from.Key("trunks"), "trunks: this takes the network past its limit of %d trunks",
				MostTrunks)
		}
		if b.declare(from.ID, from.Key("id")) {
			b.connect(group)
		}
		if group.Signalling.IsLineSide() {
			lineSide = append(lineSide, Record{
				Number:  group.ESCO,
				Zone:    group.DefaultZone,
				Carrier: b.Nodes[group.From].Carrier,
				Class:   scenario.LineSide,

				DataProvider: b.Nodes[group.From].Carrier,
			})
		}
	}
	b.LineSide = NewDirectory(lineSide)
	for _, from := range b.file.Switches {
		b.routes(from)
	}
}

// escoNPA is the area code of the default zone, or else of the first sector that the group serves.
func (b *builder) escoNPA(group *Group) int {
	if npa := b.Zones[group.DefaultZone].NPA; npa != 0 {
		return npa
	}
	if sectors := b.Nodes[group.From].Sectors; len(sectors) > 0 {
		return b.Sectors[sectors[0]].ESRD.NPA()
	}
	if len(b.Sectors) > 0 {
		return b.Sectors[0].ESRD.NPA()
	}
	return 0
}

func (b *builder) connect(group Group) {
	id := GroupID(len(b.Groups))
	from := &b.Nodes[group.From]
	to := &b.Nodes[group.To]
	group.FromPort = int32(len(from.Ports))
	group.ToPort = int32(len(to.Ports))
	group.FromEnd = from.Ends
	group.ToEnd = to.Ends
	from.Ends += group.Trunks
	to.Ends += group.Trunks
	from.Ports = append(from.Ports, id)
	to.Ports = append(to.Ports, id)
	b.groupByID[group.ID] = id
	b.Groups = append(b.Groups, group)
	if from.Role == RoleTandem {
		link := &from.toward[group.To]
		for *link != 0 {
			link = &b.Groups[*link].Next
		}
		*link = id
	}
}

func (b *builder) routes(from scenario.Switch) {
	id, node := b.own(from.ID, from.Place)
	at := from.Key("routes")
	if len(from.Routes) == 0 {
		b.problems.Errorf(at, "routes: a switch needs at least one trunk group")
	}
	link := &node.FirstRoute
	for i, name := range from.Routes {
		route, ok := b.groupByID[string(name)]
		switch origin := b.Groups[route].From; {
		case !ok:
			b.unknown(at, "routes", name, "trunk group", slices.Sorted(maps.Keys(b.groupByID)))
		case slices.Contains(from.Routes[:i], name):
			b.problems.Errorf(at, "routes: %s is listed twice", name)
		case id == 0 || origin == 0:
		case origin != id:
			b.problems.Errorf(at, "routes: %s starts at %s, not at %s", name, b.Nodes[origin].ID, from.ID)
		case i == 0 && b.Groups[route].Backup,
			i > 0 && !b.Groups[route].Backup && b.Groups[b.groupByID[string(from.Routes[i-1])]].Backup:
			b.problems.Errorf(at, "routes: backup groups come last, after at least one that is not a backup")
		default:
			*link = route
			link = &b.Groups[route].Next
		}
	}
}

// Hunt lists the groups that a hunt from first tries, in order.
func (n *Network) Hunt(first GroupID) []GroupID {
	var groups []GroupID
	for id := first; id != 0; id = n.Groups[id].Next {
		groups = append(groups, id)
	}
	return groups
}
