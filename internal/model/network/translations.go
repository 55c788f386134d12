package network

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// Translations say how far a cutover has got, in a network that holds both the old equipment and the new. A call
// keeps those under which it was dialled, so a move never disturbs a call in progress. They must not be changed once
// they are in use.
type Translations struct {
	// Steps are applied in order.
	Steps []Retranslation

	// view is the result of applying the steps to base, which is kept because many calls share it.
	base, view *Network
}

// Retranslation is one change to the routing, or to what is intended.
type Retranslation struct {
	// Opened groups may carry calls from now on, and Closed ones may not.
	Opened []GroupID `json:",omitzero"`
	Closed []GroupID `json:",omitzero"`
	// Removed elements are no longer part of the network.
	Removed []NodeID `json:",omitzero"`
	// Reconfigured elements take their settings from Network.Later.
	Reconfigured []NodeID       `json:",omitzero"`
	Hunts        []SwitchHunt   `json:",omitzero"`
	Pairings     []Pairing      `json:",omitzero"`
	Zones        []ZoneChange   `json:",omitzero"`
	Homes        []SectorHome   `json:",omitzero"`
	Intents      []SectorIntent `json:",omitzero"`
	// Redrawn gives the network the boundaries of Network.Later.
	Redrawn bool `json:",omitzero"`
	// ECRFs and LocationServers, unless they are empty, are those that the tandems use from now on, in order.
	ECRFs           []NodeID     `json:",omitzero"`
	LocationServers []NodeID     `json:",omitzero"`
	RoutingFixes    []CarrierFix `json:",omitzero"`
}

// CarrierFix says whether a carrier gives positions for routing.
type CarrierFix struct {
	Carrier   CarrierID
	Available bool
}

// SwitchHunt gives a switch its routes, in order.
type SwitchHunt struct {
	Switch NodeID
	Routes []GroupID
}

// Pairing gives a tandem its mate, or none.
type Pairing struct{ Tandem, Mate NodeID }

// ZoneChange gives a zone its PSAP, home tandem and agencies.
type ZoneChange struct {
	ID   ZoneID
	Zone Zone
}

// SectorHome gives a sector its switch and its pool. A sector with no switch is out of service.
type SectorHome struct {
	Sector SectorID
	Switch NodeID
	Pool   GroupID
}

// SectorIntent says where a sector's calls should go, and what they should show.
type SectorIntent struct {
	Sector SectorID
	Zone   ZoneID
	Phase2 bool
	// One of these is its entry in the scenario. Only the judge of a test call reads it.
	Site *scenario.Sector `json:"-"`
	Line *scenario.Line   `json:"-"`
}

// Then returns these translations followed by more. The receiver may be nil.
func (t *Translations) Then(steps ...Retranslation) *Translations {
	if t == nil {
		return &Translations{Steps: steps}
	}
	return &Translations{Steps: slices.Concat(t.Steps, steps)}
}

// ForSector leaves out what concerns only other sectors, which keeps a live call's input small.
func (t *Translations) ForSector(sector SectorID) *Translations {
	if t == nil {
		return nil
	}
	steps := slices.Clone(t.Steps)
	for i := range steps {
		step := &steps[i]
		step.Homes = slices.DeleteFunc(slices.Clone(step.Homes), func(h SectorHome) bool { return h.Sector != sector })
		step.Intents = slices.DeleteFunc(slices.Clone(step.Intents), func(intent SectorIntent) bool {
			return intent.Sector != sector
		})
	}
	return &Translations{Steps: steps}
}

// Translated is the network as a call sees it under the translations, which may be nil. Every id keeps its meaning.
// Elements must be built on the network itself, since they own the trunks of closed groups too.
func (n *Network) Translated(t *Translations) *Network {
	if t == nil {
		return n
	}
	if t.base == n {
		return t.view
	}
	v := newView(n)
	for i := range t.Steps {
		v.applyToRouting(&t.Steps[i])
		v.applyToSectors(&t.Steps[i])
		v.applyToLocation(&t.Steps[i])
	}
	v.relink()
	t.base = n
	t.view = v.Network
	return t.view
}

// view is a copy of a network to which translations are being applied.
type view struct {
	*Network
	closed []bool
	hunts  map[NodeID][]GroupID
}

func newView(base *Network) view {
	v := view{Network: new(*base), closed: make([]bool, len(base.Groups)), hunts: map[NodeID][]GroupID{}}
	v.Nodes = slices.Clone(base.Nodes)
	v.Groups = slices.Clone(base.Groups)
	v.Zones = slices.Clone(base.Zones)
	v.Carriers = slices.Clone(base.Carriers)
	v.Sectors = slices.Clone(base.Sectors)
	v.Scenario = new(*base.Scenario)
	v.Scenario.Sectors = slices.Clone(base.Scenario.Sectors)
	v.Scenario.Lines = slices.Clone(base.Scenario.Lines)
	for _, id := range base.NodesOf(RoleSwitch) {
		v.hunts[id] = base.Hunt(base.Nodes[id].FirstRoute)
	}
	return v
}

func (v view) applyToRouting(step *Retranslation) {
	for _, id := range step.Opened {
		v.closed[id] = false
	}
	for _, id := range step.Closed {
		v.closed[id] = true
	}
	for _, id := range step.Reconfigured {
		mate := v.Nodes[id].Mate
		v.Nodes[id] = v.Later.Nodes[id]
		v.Nodes[id].Mate = mate
	}
	for _, id := range step.Removed {
		v.Nodes[id].Role = 0
	}
	for _, hunt := range step.Hunts {
		v.hunts[hunt.Switch] = hunt.Routes
	}
	for _, pairing := range step.Pairings {
		v.Nodes[pairing.Tandem].Mate = pairing.Mate
	}
	for _, change := range step.Zones {
		v.Zones[change.ID] = change.Zone
	}
}

func (v view) applyToSectors(step *Retranslation) {
	for _, home := range step.Homes {
		v.Sectors[home.Sector].Switch = home.Switch
		v.Sectors[home.Sector].Pool = home.Pool
	}
	for _, intent := range step.Intents {
		v.Sectors[intent.Sector].Zone = intent.Zone
		v.Sectors[intent.Sector].Phase2 = intent.Phase2
		if intent.Site != nil {
			v.Scenario.Sectors[intent.Sector] = *intent.Site
		}
		if intent.Line != nil {
			v.Scenario.Lines[int(intent.Sector)-len(v.Scenario.Sectors)] = *intent.Line
		}
	}
}

func (v view) applyToLocation(step *Retranslation) {
	if step.Redrawn {
		v.Boundaries = v.Later.Boundaries
	}
	if len(step.ECRFs) > 0 {
		v.ECRFs = step.ECRFs
	}
	if len(step.LocationServers) > 0 {
		v.LocationServers = step.LocationServers
	}
	for _, fix := range step.RoutingFixes {
		v.Carriers[fix.Carrier].RoutingFix.Available = fix.Available
	}
}

// relink makes each element's lists and hunts again, from the open groups and the sectors in service.
func (v view) relink() {
	isClosed := func(id GroupID) bool { return v.closed[id] }
	for id := range v.Nodes {
		node := &v.Nodes[id]
		node.Sectors = nil
		node.FirstRoute = 0
		node.Ports = slices.DeleteFunc(slices.Clone(node.Ports), isClosed)
		node.toward = make([]GroupID, len(node.toward))
	}
	for id, sector := range v.Sectors {
		if sector.Switch != 0 {
			v.Nodes[sector.Switch].Sectors = append(v.Nodes[sector.Switch].Sectors, SectorID(id))
		}
	}
	for id := GroupID(len(v.Groups) - 1); id > 0; id-- {
		group := &v.Groups[id]
		group.Next = 0
		if from := &v.Nodes[group.From]; from.Role == RoleTandem && !isClosed(id) {
			group.Next = from.toward[group.To]
			from.toward[group.To] = id
		}
	}
	for id, routes := range v.hunts {
		for _, route := range slices.Backward(routes) {
			if !isClosed(route) {
				v.Groups[route].Next = v.Nodes[id].FirstRoute
				v.Nodes[id].FirstRoute = route
			}
		}
	}
}

// buildLater builds the network again with the settings that a cutover gives its elements.
func (b *builder) buildLater() {
	if b.file.Later == nil {
		return
	}
	file := *b.file
	file.Later = nil
	file.ECRFs = b.file.AllECRFs()
	file.LocationServers = b.file.AllLocationServers()
	file.Tandems = b.file.Later.Tandems
	file.PSAPs = b.file.Later.PSAPs
	if areas := b.file.Later.Areas; areas != nil {
		file.Boundaries = areas.Boundaries
		file.ECRFs = areas.ECRFs
	}
	b.Later, _, _ = build(&file, b.problems, b.logs, b.Network)
}
