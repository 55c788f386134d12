package network

import (
	"slices"
	"strconv"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// checkRules warns of settings that break the carriers' rules, or that are valid but probably mistakes. It runs only if
// there are no errors, so the scenario's lists and the network's have the same indexes.
func (b *builder) checkRules() {
	b.checkALIHosts()
	for _, tandem := range b.file.Tandems {
		b.checkTandem(tandem)
	}
	for _, from := range b.file.Switches {
		b.checkSwitch(from)
	}
	for i, from := range b.file.TrunkGroups {
		b.checkGroup(from, GroupID(i+1))
	}
	for i, from := range b.file.ESNs {
		b.checkZone(from, &b.Zones[i+1])
	}
	for _, from := range b.file.PSAPs {
		b.checkPSAP(from)
	}
	b.checkSectors()
	b.checkSites()
	b.checkImpliedSectors()
	b.checkPointCodes()
	b.checkListeners()
	b.checkLocationRouting()
	b.checkTerritories(b.file.Boundaries)
}

func (b *builder) checkALIHosts() {
	// A scenario with no sectors, lines or hosts is about trunks alone, and has nothing to display.
	trunksAlone := b.hasNoSites() && len(b.ALIHosts) == 0
	bids, dereferences := b.anyDisplaySources()
	if len(b.file.Tandems) == 0 || len(b.ALIHosts) >= 2 || trunksAlone || dereferences && !bids {
		return
	}
	has := "one ALI host"
	if len(b.ALIHosts) == 0 && dereferences {
		has = "no ALI host, so only the PSAPs that ask the location servers get displays"
	} else if len(b.ALIHosts) == 0 {
		has = "no ALI host, so no call gets a display"
	}
	b.problems.Warnf(b.file.Key("ali_hosts"), "the network has %s; the carriers run a redundant pair", has)
}

// anyDisplaySources is DisplaySources for all the PSAPs together.
func (b *builder) anyDisplaySources() (anyBids, anyDereferences bool) {
	for _, psap := range b.NodesOf(RolePSAP) {
		bids, dereferences := b.DisplaySources(psap)
		anyBids = anyBids || bids
		anyDereferences = anyDereferences || dereferences
	}
	return anyBids, anyDereferences
}

// tandemRule cites the profile's clause on trunks from a switch.
func (b *builder) tandemRule() string {
	if b.Profile == scenario.BellSouth {
		return "BellSouth Wireless E911 Guide, section 3.2"
	}
	return "BID-0028, section 3.1"
}

func (b *builder) checkTandem(from scenario.Tandem) {
	id := b.nodeByID[string(from.ID)]
	mate := b.Nodes[id].Mate
	switch {
	case mate == 0 && b.Profile == scenario.Bell:
		b.problems.Warnf(from.Place, "tandem %s has no mate; tandems come in pairs (BID-0028, section 3.0)", from.ID)
	case mate > id && b.Nodes[id].Toward(mate) == 0 && b.Nodes[mate].Toward(id) == 0:
		b.problems.Warnf(from.Place, "no trunk group joins %s and %s, so overflow cannot be carried back to the "+
			"primary (BID-0028, section 3.1)", from.ID, b.Nodes[mate].ID)
	}
}

func (b *builder) checkSwitch(from scenario.Switch) {
	node := &b.Nodes[b.nodeByID[string(from.ID)]]
	routes := b.Hunt(node.FirstRoute)
	primary := b.Groups[node.FirstRoute].To
	mate := b.Nodes[primary].Mate
	if mate != 0 && !slices.ContainsFunc(routes, func(g GroupID) bool { return b.Groups[g].To == mate }) {
		b.problems.Warnf(from.Key("routes"),
			"switch %s has no route to %s, so it is cut off if %s fails (BID-0028, section 3.0)", from.ID,
			b.Nodes[mate].ID, b.Nodes[primary].ID)
	}
	for _, port := range node.Ports {
		if !slices.Contains(routes, port) {
			b.problems.Warnf(b.file.TrunkGroups[port-1].Place,
				"%s is not among the routes of %s, so it carries nothing", b.Groups[port].ID, from.ID)
		}
	}
}

func (b *builder) checkGroup(from scenario.TrunkGroup, id GroupID) {
	group := &b.Groups[id]
	if group.Trunks < 2 {
		b.problems.Warnf(from.Key("trunks"), "%s has fewer than the minimum of 2 trunks (%s)", from.ID, b.tandemRule())
	}
	b.checkTranslation(from, group)
	if b.Nodes[group.From].Role != RoleSwitch {
		return
	}
	if group.DefaultZone == 0 {
		b.problems.Warnf(from.Place, "%s has no default_esn, so a call with a missing or unknown ESRD is blocked",
			from.ID)
	} else if psap := b.Zones[group.DefaultZone].PSAP; !b.Reaches(group.To, psap) {
		b.problems.Warnf(from.Key("default_esn"), "no trunks lead from %s to %s, the default PSAP of %s", from.To,
			b.Nodes[psap].ID, from.ID)
	}
}

// Reaches reports whether a tandem can deliver to a PSAP, on its own trunks or its mate's.
func (n *Network) Reaches(tandem, psap NodeID) bool {
	node := &n.Nodes[tandem]
	return node.Toward(psap) != 0 ||
		node.Mate != 0 && node.Toward(node.Mate) != 0 && n.Nodes[node.Mate].Toward(psap) != 0
}

func (b *builder) checkZone(from scenario.ESN, zone *Zone) {
	if zone.Home == 0 || len(b.file.TrunkGroups) == 0 {
		return
	}
	home := &b.Nodes[zone.Home]
	for _, psap := range append([]NodeID{zone.PSAP, b.Nodes[zone.PSAP].PSAP.Alternate}, zone.Agencies[:]...) {
		if psap != 0 && !b.Reaches(zone.Home, psap) {
			b.problems.Warnf(from.Place, "no trunks lead from %s, the home tandem of ESN %d, to %s", home.ID, zone.ESN,
				b.Nodes[psap].ID)
		}
	}
	if home.Mate != 0 && home.Toward(zone.PSAP) != 0 && b.Nodes[home.Mate].Toward(zone.PSAP) == 0 {
		b.problems.Warnf(from.Place, "%s has no trunks to %s, so ESN %d cannot reach it if %s fails",
			b.Nodes[home.Mate].ID, from.PSAP, zone.ESN, home.ID)
	}
}

func (b *builder) checkPSAP(from scenario.PSAP) {
	psap := b.Nodes[b.nodeByID[string(from.ID)]].PSAP
	if psap.Alternate == 0 && slices.ContainsFunc(psap.Shifts, func(s Shift) bool { return s.Positions == 0 }) {
		b.problems.Warnf(from.Place, "%s has no alternate, so its calls are blocked while it has no positions", from.ID)
	}
	if cad := psap.CAD; cad != nil && len(strconv.Itoa(psap.MostPositions())) > cad.Spill.PositionWidth {
		b.problems.Warnf(from.CAD.Place, "%s has %d positions, too many for a position_width of %d; a live run is "+
			"invalid once it uses one that does not fit",
			from.ID, psap.MostPositions(), cad.Spill.PositionWidth)
	}
}

// checkSectors warns once for each kind of mistake and each carrier, since there may be thousands of sectors.
func (b *builder) checkSectors() {
	type fault struct {
		format  string
		carrier CarrierID
	}
	seen := map[fault]bool{}
	rebids := slices.ContainsFunc(b.Nodes, func(n Node) bool { return n.PSAP != nil && n.PSAP.Rebid.Share > 0 }) ||
		slices.ContainsFunc(b.Scripts, func(s Script) bool { return s.Rebid != nil })
	_, byHELD := b.anyDisplaySources()
	for i, from := range b.file.Sectors {
		carrier := b.Nodes[b.Sectors[i].Switch].Carrier
		warn := func(broken bool, format string) {
			if broken && !seen[fault{format, carrier}] {
				seen[fault{format, carrier}] = true
				b.problems.Warnf(from.Place, format, from.ESRD, b.Carriers[carrier].ID)
			}
		}
		mpcs := len(b.Carriers[carrier].MPCs)
		phase2 := from.Class == scenario.WL2
		warn(phase2 && mpcs == 0, "%v is class WL2, but %s has no mpcs, so its calls show a location error")
		warn(phase2 && mpcs == 1,
			"%v is class WL2, and %s has one MPC; carriers run two redundant nodes (BID-0028, section 7.1)")
		warn(phase2 && b.Profile == scenario.BellSouth && !rebids && !byHELD, "%v of %s is class WL2, but under the "+
			"bellsouth profile Phase II comes only on a rebid, and no PSAP has one")
	}
}
