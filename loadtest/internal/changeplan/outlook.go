package changeplan

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/mpc"
)

// obstacle is why a call is not routed by location, though its tandem and its sector are meant for it.
type obstacle uint8

// The obstacles, in the order in which a call meets them.
const (
	noMPC obstacle = iota
	noNumber
	lateFix
	failedFix
	coarseFix
	noArea
	obstacleCount
)

// meeting is a carrier, and a tandem that routes its calls by location.
type meeting struct{ carrier, tandem string }

// fallBacks is the calls of a meeting, and those that each obstacle stops.
type fallBacks struct {
	meeting
	calls   float64
	stopped [obstacleCount]float64
	wait    clock.Time
}

func (f *fallBacks) share() (share float64) {
	for _, calls := range f.stopped {
		share += calls / f.calls
	}
	// Rounding must not turn all of the calls into nearly all, or more than all.
	if share > 1-1e-9 {
		return 1
	}
	return share
}

// outlook is where one side's network routes its calls, with nothing down and nothing busy.
type outlook struct {
	net *network.Network
	// mapped has the areas that the tandems route by. If its Boundaries are nil, only an outside ECRF knows them.
	mapped network.Network
	inTime map[fixWait]float64

	calls     float64
	callsTo   map[string]float64
	fallBacks []*fallBacks
	// located has the sectors whose calls can be routed by location on their first route.
	located map[nanp.Number]bool
	// uncovered lists the sectors that are routed by location and are hardly in any area.
	uncovered []nanp.Number
	// entered lists the tandems to which switches send calls that can have positions. Those in bySector route some of
	// them by sector, and pass them to no tandem that does otherwise.
	entered, bySector []network.NodeID
	// heldBack lists the carriers that give no positions for routing. positionless counts the other wireless sectors
	// that come to a tandem that routes by location, and can have none.
	heldBack     []string
	positionless int
}

type fixWait struct {
	carrier *network.Carrier
	longest clock.Time
}

func newOutlook(s *side, load demand) *outlook {
	o := &outlook{
		net: s.net, mapped: *s.net, inTime: map[fixWait]float64{}, callsTo: map[string]float64{},
		located: map[nanp.Number]bool{},
	}
	if s.net.RoutesByLocation() {
		o.mapped.Boundaries = cmp.Or(s.net.Boundaries, s.net.Nodes[s.net.ECRFs[0]].Boundaries)
	}
	for id := range network.SectorID(len(s.net.Sectors)) {
		o.add(id, load[s.sectors[id]].inDay())
	}
	return o
}

func (o *outlook) shareOf(psap string) float64 { return o.callsTo[psap] / o.calls }

// add follows a sector's calls over each of its routes. Those on the first count towards the PSAPs' shares.
func (o *outlook) add(id network.SectorID, calls float64) {
	net := o.net
	sector := &net.Sectors[id]
	psap := net.Zones[sector.Zone].PSAP
	routes := where(net.Hunt(net.Nodes[sector.Switch].FirstRoute), func(route network.GroupID) bool {
		return net.Groups[route].Trunks > 0
	})
	left := calls
	ground := o.groundOf(id)
	for place, route := range routes {
		group := &net.Groups[route]
		tandem := net.LocatingTandem(id, route)
		if net.HasRoutingFix(id) && !group.Signalling.IsLineSide() {
			o.entered = union(o.entered, []network.NodeID{group.To})
		}
		switch carrier := net.CarrierOf(id); {
		case group.Signalling.IsLineSide():
			if place == 0 {
				psap = cmp.Or(net.Zones[group.DefaultZone].PSAP, psap)
			}
		case sector.Wireline:
		case tandem == 0:
			if net.HasRoutingFix(id) {
				o.bySector = union(o.bySector, []network.NodeID{group.To})
			}
		case !carrier.RoutingFix.Available:
			o.heldBack = union(o.heldBack, []string{carrier.ID})
		case !sector.Phase2 || !sector.Site.Placed:
			if place == 0 {
				o.positionless++
			}
		default:
			usable := calls * o.meet(id, route, calls, ground)
			if place == 0 {
				o.located[sector.ESRD] = true
				left -= o.deliver(usable, tandem, sector.Zone, ground)
			}
		}
	}
	o.calls += calls
	o.callsTo[net.Nodes[psap].ID] += max(0, left)
}

// groundOf is nil if a sector's calls are mapped to no known areas.
func (o *outlook) groundOf(id network.SectorID) []network.GroundShare {
	const points = 256
	if o.mapped.Boundaries == nil || !o.net.RoutesByLocation() || !o.net.HasRoutingFix(id) {
		return nil
	}
	return o.mapped.MapGround(id, points)
}

// deliver gives the calls that have a usable position to their areas' PSAPs, and returns how many it gave.
func (o *outlook) deliver(
	calls float64, tandem network.NodeID, zone network.ZoneID, ground []network.GroundShare,
) (given float64) {
	for _, part := range ground {
		if part.PSAP != 0 && o.net.WayTo(tandem, part.PSAP, o.net.ZoneAt(part.PSAP, zone)) != 0 {
			o.callsTo[o.net.Nodes[part.PSAP].ID] += calls * part.Share
			given += calls * part.Share
		}
	}
	return given
}

// meet counts what stops a sector's calls over a route, and returns the share that have a usable position.
func (o *outlook) meet(
	id network.SectorID, route network.GroupID, calls float64, ground []network.GroundShare,
) (usable float64) {
	// A sector at the edge of a region reaches beyond it. One with less than this inside is not at its edge.
	const leastCovered = 0.1
	net := o.net
	sector := &net.Sectors[id]
	carrier := net.CarrierOf(id)
	group := &net.Groups[route]
	tandem := &net.Nodes[net.LocatingTandem(id, route)]
	var stops [obstacleCount]float64
	if len(carrier.MPCs) == 0 {
		stops[noMPC] = 1
	}
	if sector.Pool == 0 && (!group.Signalling.HasRoomForCallback() || group.SendsPANIAlone) && !group.ByValue {
		stops[noNumber] = 1
	}
	stops[lateFix] = 1 - o.readyWithin(carrier, o.deadline(id, route))
	stops[failedFix] = carrier.FixFailure
	stops[coarseFix] = mpc.ShareCoarserThan(carrier, *cmp.Or(tandem.ByLocation.MaxUncertaintyM, &sector.Site.RadiusM))
	outside := slices.IndexFunc(ground, func(part network.GroundShare) bool { return part.PSAP == 0 })
	if outside >= 0 {
		stops[noArea] = ground[outside].Share
	}
	if 1-stops[noArea] < leastCovered {
		o.uncovered = union(o.uncovered, []nanp.Number{sector.ESRD})
	}
	met := o.fallBacksOf(meeting{carrier.ID, tandem.ID})
	if met == nil {
		met = &fallBacks{meeting: meeting{carrier.ID, tandem.ID}, wait: tandem.ByLocation.Wait}
		o.fallBacks = append(o.fallBacks, met)
	}
	met.calls += calls
	usable = 1
	for one := range noArea {
		met.stopped[one] += calls * usable * stops[one]
		usable *= 1 - stops[one]
	}
	met.stopped[noArea] += calls * usable * stops[noArea]
	return usable
}

// fallBacksOf is nil if the two do not meet.
func (o *outlook) fallBacksOf(m meeting) *fallBacks {
	index := slices.IndexFunc(o.fallBacks, func(f *fallBacks) bool { return f.meeting == m })
	if index < 0 {
		return nil
	}
	return o.fallBacks[index]
}

// deadline is the time from dialling by which a position must be ready. A tandem starts to wait when it has the call,
// and a switch that sends positions by value starts at once.
func (o *outlook) deadline(id network.SectorID, route network.GroupID) clock.Time {
	group := &o.net.Groups[route]
	tandem := o.net.LocatingTandem(id, route)
	deadline := o.net.Nodes[tandem].ByLocation.Wait
	if group.ByValue && group.To == tandem {
		return deadline
	}
	esrd := o.net.Sectors[id].ESRD
	callback := nanp.New(esrd.NPA(), 555, 100)
	if group.To != tandem {
		deadline += o.net.Groups[o.net.Nodes[group.To].Toward(tandem)].SetupTime(esrd, callback)
	}
	return deadline + group.SetupTime(esrd, callback)
}

func (o *outlook) readyWithin(carrier *network.Carrier, longest clock.Time) float64 {
	key := fixWait{carrier, longest}
	if _, isKnown := o.inTime[key]; !isKnown {
		o.inTime[key], _ = carrier.RoutingFix.Within(longest)
	}
	return o.inTime[key]
}
