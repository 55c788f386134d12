package network

import (
	"cmp"
	"maps"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/mlp"
)

// DataSystemID is the data system's id in faults and results.
const DataSystemID = "datasystem"

func (b *builder) declareElements() {
	for _, s := range b.file.Switches {
		b.addNode(s.ID, s.Key("id"), RoleSwitch)
	}
	for _, tandem := range b.file.Tandems {
		b.addNode(tandem.ID, tandem.Key("id"), RoleTandem)
	}
	for _, psap := range b.file.PSAPs {
		b.addNode(psap.ID, psap.Key("id"), RolePSAP)
	}
	for _, host := range b.file.ALIHosts {
		if id := b.addNode(host.ID, host.Key("id"), RoleALI); id != 0 {
			b.Nodes[id].Listen = string(host.Listen)
			b.Nodes[id].Address = string(host.Address)
		}
	}
	b.ALIHosts = b.NodesOf(RoleALI)
	for _, carrier := range b.file.Carriers {
		if b.declare(carrier.ID, carrier.Key("id")) {
			b.addCarrier(carrier)
		}
	}
	for _, carrier := range b.file.ImpliedCarriers() {
		b.addCarrier(carrier)
	}
	b.declareLocationElements()
	if taken, is := b.declared[DataSystemID]; is {
		b.problems.Errorf(taken, "the id %q is the data system's own", DataSystemID)
	} else {
		b.DataSystem = b.addNode(DataSystemID, b.file.Place, RoleData)
	}
}

func (b *builder) addNode(id scenario.ID, at scenario.Place, role Role) NodeID {
	if !b.declare(id, at) {
		return 0
	}
	node := NodeID(len(b.Nodes))
	b.nodeByID[string(id)] = node
	b.Nodes = append(b.Nodes, Node{
		ID:        string(id),
		Role:      role,
		PointCode: isup.PointCode{Network: 245, Cluster: uint8(16 + node/250), Member: uint8(1 + (node-1)%250)},
	})
	return node
}

// own returns the node that an entry declared. An entry whose id was refused gets a node that nothing refers to, so
// that its other keys are still checked.
func (b *builder) own(id scenario.ID, entry scenario.Place) (NodeID, *Node) {
	if b.declared[id] != entry.Key("id") {
		return 0, &Node{}
	}
	node := b.nodeByID[string(id)]
	return node, &b.Nodes[node]
}

func (b *builder) addCarrier(from scenario.Carrier) {
	id := CarrierID(len(b.Carriers))
	carrier := Carrier{
		ID:          string(from.ID),
		Name:        cmp.Or(from.Name, string(from.ID)),
		LSPID:       from.LSPID,
		FixTime:     draw.Lognormal(b.realistic(12*clock.Second), 6*clock.Second),
		FixFailure:  float64(from.FixFailure),
		Positioning: from.Positioning,
		Client:      mlp.Client{ID: cmp.Or(from.MLP.ClientID, "e911twin"), Password: from.MLP.Password},
		MSIDType:    from.MLP.MSIDType,

		RealTimeUpdate: or(from.RealTimeUpdate, true),
		RoutingFix:     b.routingFix(from),
	}
	carrier.CompanyID = from.LSPID
	if b.Profile == scenario.BellSouth {
		carrier.CompanyID = cmp.Or(from.NENAID, from.LSPID)
	}
	if from.FixTime != nil {
		carrier.FixTime = from.FixTime.Distribution()
	}
	if len(from.MPCs) > MostMPCs {
		b.problems.Errorf(from.Key("mpcs"), "mpcs: a carrier may have %d nodes", MostMPCs)
	}
	urls := from.MLP.URLs
	if len(urls) > 1 && len(urls) != len(from.MPCs) || len(urls) > len(from.MPCs) {
		b.problems.Errorf(from.MLP.Key("urls"),
			"urls: the carrier has %d mpcs; give it some, and one URL for all or one for each", len(from.MPCs))
	}
	for i, name := range from.MPCs {
		if mpc := b.addNode(name, from.Key("mpcs"), RoleMPC); mpc != 0 {
			b.Nodes[mpc].Carrier = id
			if len(urls) > 0 {
				b.Nodes[mpc].URL = string(urls[i%len(urls)])
			}
			carrier.MPCs = append(carrier.MPCs, mpc)
		}
	}
	for _, block := range from.ESRDBlocks {
		if block.To.Number != 0 && block.From.Number > block.To.Number {
			b.problems.Errorf(block.Key("to"), "to: %v comes before %v", block.To, block.From)
		}
	}
	b.carrierByID[carrier.ID] = id
	b.Carriers = append(b.Carriers, carrier)
}

func (b *builder) tandems() {
	for _, tandem := range b.file.Tandems {
		id, node := b.own(tandem.ID, tandem.Place)
		node.PointCode = or(tandem.PointCode, node.PointCode)
		// ATID-0004, section 3.2.2, names this timer and gives no length, so the default is assumed.
		node.PSAPDisconnect = b.atLeast(clock.Second, tandem.PSAPDisconnect, 10*clock.Minute, tandem.Place,
			"psap_disconnect")
		node.ByLocation = b.locationRouting(tandem)
		node.toward = make([]GroupID, len(b.Nodes))
		mate := b.node(tandem.Mate, tandem.Place, "mate", RoleTandem)
		switch {
		case mate == 0 || id == 0:
		case mate == id:
			b.problems.Errorf(tandem.Key("mate"), "mate: a tandem cannot be its own mate")
		case node.Mate != 0 && node.Mate != mate:
			b.problems.Errorf(tandem.Key("mate"), "mate: %s is already paired with %s", tandem.ID,
				b.Nodes[node.Mate].ID)
		case b.Nodes[mate].Mate != 0 && b.Nodes[mate].Mate != id:
			b.problems.Errorf(tandem.Key("mate"), "mate: %s is already paired with %s", tandem.Mate,
				b.Nodes[b.Nodes[mate].Mate].ID)
		default:
			node.Mate = mate
			b.Nodes[mate].Mate = id
		}
	}
}

func (b *builder) switches() {
	carriers := slices.Sorted(maps.Keys(b.carrierByID))
	for _, from := range b.file.Switches {
		_, node := b.own(from.ID, from.Place)
		node.PointCode = or(from.PointCode, node.PointCode)
		var ok bool
		node.Carrier, ok = b.carrierByID[string(from.Owner())]
		if !ok {
			b.unknown(from.Key("carrier"), "carrier", from.Carrier, "carrier", carriers)
		}
	}
}

func (b *builder) psaps() {
	for _, from := range b.file.PSAPs {
		id, node := b.own(from.ID, from.Place)
		psap := &PSAP{
			Name:       cmp.Or(from.Name, string(from.ID)),
			Alternate:  b.node(from.Alternate, from.Place, "alternate", RolePSAP),
			AnswerTime: from.AnswerTime.Distribution(),
			WrapUp:     from.WrapUp.Distribution(),
			Shifts:     b.shifts(from),
			Display:    or(from.Display, b.Profile.Display()),
		}
		psap.PositionsUnknown = from.Positions == nil && len(from.Shifts) == 0
		if cad := from.CAD; cad != nil {
			psap.CAD = &CAD{
				string(cad.Listen), or(cad.Display, psap.Display),
				alilink.Spill{PositionWidth: cmp.Or(cad.PositionWidth, 2)},
			}
		}
		if id != 0 && psap.Alternate == id {
			b.problems.Errorf(from.Key("alternate"), "alternate: a PSAP cannot be its own alternate")
		}
		if from.Rebid != nil {
			psap.Rebid = *b.rebid(from.Rebid)
		}
		if control := from.CallControl; control != nil {
			psap.CallControl = &CallControl{
				control.Hold.Distribution(), control.Talk.Distribution(), float64(control.Ringback),
			}
		}
		b.checkHold(from)
		if callback := from.Callback; callback != nil {
			psap.Callback = &Callback{
				Share:  float64(or(callback.Share, 1)),
				Talk:   callback.Talk.Distribution(),
				Failed: callback.Failed.Distribution(),
			}
		}
		total := 0.0
		for i := range from.Transfers {
			transfer := b.transfer(&from.Transfers[i])
			if id != 0 && transfer.Fixed == id {
				b.problems.Errorf(from.Transfers[i].Key("fixed"), "fixed: a PSAP cannot transfer to itself")
			}
			total += transfer.Share
			psap.Transfers = append(psap.Transfers, *transfer)
		}
		if total > 1+1e-9 {
			b.problems.Errorf(from.Key("transfers"),
				"transfers: the shares add up to %.4g%%, which is more than all calls", total*100)
		}
		node.PSAP = psap
	}
}

func (b *builder) shifts(from scenario.PSAP) []Shift {
	switch {
	case from.Positions != nil && len(from.Shifts) > 0:
		b.problems.Errorf(from.Key("shifts"), "give positions or shifts, not both")
	case from.Positions != nil:
		return []Shift{{Positions: *from.Positions}}
	case len(from.Shifts) == 0:
		return b.positionForEveryTrunk(from.ID)
	}
	var shifts []Shift
	for _, shift := range from.Shifts {
		start := clock.Time(shift.From)
		if slices.ContainsFunc(shifts, func(s Shift) bool { return s.From == start }) {
			b.problems.Errorf(shift.Key("from"), "from: another shift starts at the same time")
		}
		shifts = append(shifts, Shift{start, shift.Positions})
	}
	slices.SortFunc(shifts, func(x, y Shift) int { return cmp.Compare(x.From, y.From) })
	return shifts
}

func (b *builder) rebid(from *scenario.Rebid) *Rebid {
	if from == nil {
		return nil
	}
	return &Rebid{
		Share: float64(or(from.Share, 1)),
		After: clock.Time(from.After),
		Every: b.atLeast(clock.Second, from.Every, 0, from.Place, "every"),
	}
}

func (b *builder) transfer(from *scenario.Transfer) *Transfer {
	if from == nil {
		return nil
	}
	return &Transfer{
		Share:      float64(or(from.Share, 1)),
		Fixed:      b.node(from.Fixed, from.Place, "fixed", RolePSAP),
		Agency:     or(from.Selective, 0),
		After:      optionalSpan(from.After),
		Talk:       optionalSpan(from.Talk),
		Conference: from.Conference.Distribution(),
	}
}

func optionalSpan(from *scenario.Time) *draw.Span {
	if from == nil {
		return nil
	}
	return new(from.Distribution())
}

// checkHold warns if a tandem will usually release a held line before the PSAP has finished with it.
func (b *builder) checkHold(from scenario.PSAP) {
	if from.CallControl == nil || len(b.file.Lines) == 0 {
		return
	}
	hold := from.CallControl.Hold.Distribution()
	for _, id := range b.NodesOf(RoleTandem) {
		if tandem := &b.Nodes[id]; hold.Mean() >= tandem.PSAPDisconnect {
			b.problems.Warnf(from.Key("call_control"), "%s holds a line for %v, but %s releases it after its "+
				"psap_disconnect of %v, before any ringback", from.ID, hold.Mean(), tandem.ID, tandem.PSAPDisconnect)
			return
		}
	}
}
