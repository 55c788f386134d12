package cutover

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Calls counts first attempts. Offered = Answered + Blocked + Abandoned + Dropped.
type Calls struct {
	Offered   int `json:"offered"`
	Answered  int `json:"answered"`
	Blocked   int `json:"blocked"`
	Abandoned int `json:"abandoned"`
	Dropped   int `json:"dropped"`
	// CutOff are answered calls that the network ended.
	CutOff int `json:"cut_off"`
	// LostInChange counts the calls that were blocked, dropped or cut off from the first move on. It leaves out those
	// that found no trunk at a switch that was not moved.
	LostInChange int `json:"lost_in_change"`
	// Spanning counts the calls in progress on a switch when its routes were changed.
	Spanning int `json:"spanning_a_change"`
	// MovedOffered counts the calls dialled on a moved switch, and MovedBlocked those of them that were blocked.
	MovedOffered int `json:"moved_offered"`
	MovedBlocked int `json:"moved_blocked"`
	// LineSide and E911 are the calls of the plan's carriers that rang at a PSAP, by the trunks that they took. In a
	// plan with two scenarios, they are the calls before and after their sector's move.
	LineSide Delivered `json:"line_side"`
	E911     Delivered `json:"e911"`
	// OverNewTrunks and OverBoth count those of them that took only groups that the change builds, and those that
	// took old ones too, on the way to their first PSAP. Both are zero in a plan that lists carriers.
	OverNewTrunks int `json:"over_new_trunks,omitzero"`
	OverBoth      int `json:"over_old_and_new_trunks,omitzero"`
	// Routing is zero unless a plan with two scenarios has boundaries, or routes by location.
	Routing Routing `json:"routing,omitzero"`
}

// Routing is what routing by location gains and costs. It counts the calls that rang, of every sector. In a stage that
// makes a change, it leaves out those that were dialled before that.
type Routing struct {
	Rang int `json:"rang"`
	// Judged counts those whose callers were in some PSAP's area.
	Judged            int `json:"judged"`
	WrongJurisdiction int `json:"wrong_jurisdiction"`
	RoutedByLocation  int `json:"routed_by_location"`
	FellBack          int `json:"fell_back"`
	// SetupS is the sum of their times from dialling to ringing.
	SetupS float64 `json:"setup_sum_s"`
}

func (r *Routing) add(o *Routing) {
	r.Rang += o.Rang
	r.Judged += o.Judged
	r.WrongJurisdiction += o.WrongJurisdiction
	r.RoutedByLocation += o.RoutedByLocation
	r.FellBack += o.FellBack
	r.SetupS += o.SetupS
}

func (p *Plan) routingOf(r *lifecycle.Record) Routing {
	if !p.involvesLocation() || len(r.Stays) == 0 {
		return Routing{}
	}
	return Routing{
		Rang:              1,
		Judged:            oneIf(r.Jurisdiction.Area != 0),
		WrongJurisdiction: oneIf(r.Jurisdiction.Wrong),
		RoutedByLocation:  oneIf(r.RoutedByLocation()),
		FellBack:          oneIf(r.FallbackCause() != event.NoCause),
		SetupS:            (r.Stays[0].Rang - r.Dialled).Seconds(),
	}
}

// Delivered counts calls that rang at a PSAP.
type Delivered struct {
	Calls         int `json:"calls"`
	Misrouted     int `json:"misrouted"`
	DefaultRouted int `json:"default_routed"`
	// Overflowed counts the calls that took a moved switch's later route, or met busy trunks at a tandem.
	Overflowed          int `json:"overflowed"`
	OverflowedMisrouted int `json:"overflowed_misrouted"`
	// Located counts the calls that showed the caller's own cell site, and Unlocated those that did not. A call that
	// ended before a display was overdue is in neither.
	Located   int `json:"located"`
	Unlocated int `json:"unlocated"`
	// Callbacks counts the located calls that also showed a number, and Undialable those whose number was an
	// unsubscribed handset's.
	Callbacks  int `json:"callbacks"`
	Undialable int `json:"undialable"`
	// Transfers are selective ones, of which RightTransfers went to an agency of the sector's own zone.
	Transfers      int `json:"selective_transfers"`
	RightTransfers int `json:"right_transfers"`
	// Controls are uses of hold, ringback and the like.
	Controls        int `json:"call_controls"`
	GrantedControls int `json:"granted_call_controls"`
	// These are sums: dialling to ringing, ringing to a located call's display, and dialling to release.
	SetupS    float64 `json:"setup_sum_s"`
	DisplayS  float64 `json:"display_sum_s"`
	DurationS float64 `json:"duration_sum_s"`
}

func (c *Calls) add(o *Calls) {
	c.Offered += o.Offered
	c.Answered += o.Answered
	c.Blocked += o.Blocked
	c.Abandoned += o.Abandoned
	c.Dropped += o.Dropped
	c.CutOff += o.CutOff
	c.LostInChange += o.LostInChange
	c.Spanning += o.Spanning
	c.MovedOffered += o.MovedOffered
	c.MovedBlocked += o.MovedBlocked
	c.LineSide.add(&o.LineSide)
	c.E911.add(&o.E911)
	c.OverNewTrunks += o.OverNewTrunks
	c.OverBoth += o.OverBoth
	c.Routing.add(&o.Routing)
}

func (d *Delivered) add(o *Delivered) {
	d.Calls += o.Calls
	d.Misrouted += o.Misrouted
	d.DefaultRouted += o.DefaultRouted
	d.Overflowed += o.Overflowed
	d.OverflowedMisrouted += o.OverflowedMisrouted
	d.Located += o.Located
	d.Unlocated += o.Unlocated
	d.Callbacks += o.Callbacks
	d.Undialable += o.Undialable
	d.Transfers += o.Transfers
	d.RightTransfers += o.RightTransfers
	d.Controls += o.Controls
	d.GrantedControls += o.GrantedControls
	d.SetupS += o.SetupS
	d.DisplayS += o.DisplayS
	d.DurationS += o.DurationS
}

// oneIf turns a condition into a count.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func outcomeOf(r *lifecycle.Record) Calls {
	return Calls{
		Offered:   1,
		Answered:  oneIf(r.Outcome == lifecycle.Answered),
		Blocked:   oneIf(r.Outcome == lifecycle.Blocked),
		Abandoned: oneIf(r.Outcome == lifecycle.Abandoned),
		Dropped:   oneIf(r.Outcome == lifecycle.Dropped),
		CutOff:    oneIf(r.CutOff),
	}
}

// firstTrunk returns the trunk on which a call reached a tandem, or none.
func firstTrunk(net *network.Network, r *lifecycle.Record) network.Circuit {
	for _, leg := range r.Legs {
		group := &net.Groups[leg.Circuit.Group]
		if leg.Cause == event.NoCause && group.Pool == nil && group.From == net.Sectors[r.Sector].Switch {
			return leg.Circuit
		}
	}
	return network.Circuit{}
}

// routeOf returns the group of a call's first trunk, or none.
func routeOf(net *network.Network, r *lifecycle.Record) network.GroupID {
	return firstTrunk(net, r).Group
}

// countTrunks notes which trunks a call took to its first PSAP, since a move may change only a part of that way.
func (p *Plan) countTrunks(call *Calls, r *lifecycle.Record) {
	if p.Change == nil {
		return
	}
	var tookOld, tookNew bool
	for _, leg := range r.Legs[:r.Stays[0].Leg+1] {
		if id := leg.Circuit.Group; leg.Cause == event.NoCause && p.Net.Groups[id].Pool == nil {
			isNew := slices.Contains(p.Change.Preparation.New, id)
			tookNew = tookNew || isNew
			tookOld = tookOld || !isNew
		}
	}
	call.OverNewTrunks = oneIf(tookNew && !tookOld)
	call.OverBoth = oneIf(tookNew && tookOld)
}

// deliveryOf counts one call that rang. A display is overdue after the given time.
func deliveryOf(net *network.Network, r *lifecycle.Record, tookLaterRoute bool, overdue clock.Time) Delivered {
	first := &r.Stays[0]
	sector := &net.Sectors[r.Sector]
	d := Delivered{
		Calls:         1,
		Misrouted:     oneIf(r.Misrouted(net)),
		DefaultRouted: oneIf(r.DefaultCause != event.NoCause),
		Overflowed:    oneIf(tookLaterRoute),
		Controls:      len(r.Controls),
		SetupS:        (first.Rang - r.Dialled).Seconds(),
		DurationS:     (r.Ended - r.Dialled).Seconds(),
	}
	for _, leg := range r.Legs[:first.Leg] {
		d.Overflowed |= oneIf(leg.Cause != event.NoCause &&
			net.Nodes[net.Groups[leg.First].From].Role == network.RoleTandem)
	}
	d.OverflowedMisrouted = d.Overflowed * d.Misrouted
	if site := siteShown(r); site != nil && site.Record.Number == sector.ESRD {
		d.Located = 1
		d.DisplayS = (site.At - first.Rang).Seconds()
		d.Callbacks = oneIf(site.Callback != 0 && !network.IsESCO(site.Callback))
		d.Undialable = d.Callbacks * oneIf(!network.IsDialable(site.Callback))
	} else {
		d.Unlocated = oneIf(len(r.Displays) > 0 || first.Left-first.Rang > overdue)
	}
	zone := sector.Zone
	if r.RoutedByLocation() {
		zone = r.Zone
	}
	for _, stay := range r.Stays {
		if stay.Arrival == lifecycle.SelectiveTransfer {
			d.Transfers++
			d.RightTransfers += oneIf(slices.Contains(net.Zones[zone].Agencies[:], stay.PSAP))
		}
	}
	for _, control := range r.Controls {
		d.GrantedControls += oneIf(!control.Refused)
	}
	return d
}

// siteShown returns the first display with a cell site, or nil.
func siteShown(r *lifecycle.Record) *lifecycle.Display {
	for i := range r.Displays {
		if d := &r.Displays[i]; d.Record != nil && d.Shown != event.CarrierOnly {
			return d
		}
	}
	return nil
}
