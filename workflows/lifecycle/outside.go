package lifecycle

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Outside describes a call that real equipment has sent to a switch. Its caller is not modelled: it has no patience,
// does not redial, and hangs up by a Command.
type Outside struct {
	Switch         network.NodeID
	PANI, Callback nanp.Number
	// Unplaced is set if the pANI is no sector's. The Caller's Sector is then only a stand-in, and says nothing of
	// where the call belongs.
	Unplaced bool
	// Location has the Position or the References that came in the INVITE, if any.
	Location *event.Location `json:",omitzero"`
	// LocationFlaw is set if the INVITE had a location that gave no position.
	LocationFlaw event.Cause `json:",omitzero"`
}

// NewOutsideCaller finds the sector that a call's pANI stands for.
func NewOutsideCaller(net *network.Network, origin network.NodeID, pANI, callback nanp.Number) Caller {
	sector, placed := net.SectorOf(pANI)
	if own := net.Nodes[origin].Sectors; !placed && len(own) > 0 {
		sector = own[0]
	}
	return Caller{
		Sector:   sector,
		Attended: net.Nodes[origin].SIP.Attended,
		Outside:  &Outside{Switch: origin, PANI: pANI, Callback: callback, Unplaced: !placed},
	}
}

// Origin is the switch at which the call enters the network.
func (c *Caller) Origin(net *network.Network) network.NodeID {
	if c.Outside != nil {
		return c.Outside.Switch
	}
	return net.Sectors[c.Sector].Switch
}

// IsPlaced reports whether the caller is known to be in Sector.
func (c *Caller) IsPlaced() bool { return c.Outside == nil || !c.Outside.Unplaced }

// ESRD is the number of the caller's sector, or for a call from outside the pANI that it came with.
func (c *Caller) ESRD(net *network.Network) nanp.Number {
	if c.Outside != nil {
		return c.Outside.PANI
	}
	return net.Sectors[c.Sector].ESRD
}

// originateOutside never treats the call as wireline, because a SIP caller's line cannot be held.
func (c *Call) originateOutside(sector *network.Sector) {
	c.PANI = c.Outside.PANI
	c.Callback = c.Outside.Callback
	c.ownPANI = c.PANI
	c.ownNumber = c.Callback
	if sector.Pool != 0 && c.IsPlaced() && sector.Switch == c.Outside.Switch {
		c.seize(forKey, sector.Pool, network.Circuit{})
	} else {
		c.seizeRoute()
	}
}

// disconnectCaller has the switch tell an outside caller that the call is over, and why.
func (c *Call) disconnectCaller(cause event.Cause) {
	m := c.request(event.Disconnect, c.Outside.Switch)
	m.Cause = cause
	m.Extra = c.refusal.detailFor(cause)
	if len(c.Legs) > 0 {
		m.Circuit = c.Legs[0].Circuit
	}
}

// refusal is the latest by a PSAP's outside equipment.
type refusal struct {
	cause event.Cause
	// detail has the ISUP cause that the equipment's response maps to.
	detail *event.Extra
	// rang is when the call first rang at equipment that then refused it, if hasRung is set.
	rang    clock.Time
	hasRung bool
}

// detailFor is nil unless a release is the result of the refusal.
func (r *refusal) detailFor(cause event.Cause) *event.Extra {
	if r == nil || r.cause != cause {
		return nil
	}
	return r.detail
}

// equipmentHasCaller reports whether the call taker is at outside equipment, and so does nothing unless that says so.
func (c *Call) equipmentHasCaller() bool {
	return c.world.OutsideEquipment && c.servingPSAP.Equipment != nil
}

// equipmentReported takes a PSAP's report about a call that its outside equipment already has.
func (c *Call) equipmentReported(m *event.Message) {
	stay := c.stayOn(m.Circuit)
	switch {
	case stay == none:
	case m.Kind == event.Refused && c.Stays[stay].Seat == 0:
		c.refusedWhileRinging(stay, m)
	case m.Kind == event.Left:
		c.equipmentLeft(stay)
	case m.Kind == event.Referred:
		c.referred(stay, m)
	}
}

// refused frees the trunk to a PSAP whose equipment will not take the call, and tries the alternate. The mate is not
// tried, since its trunks lead to the same equipment.
func (c *Call) refused(leg int, m *event.Message) {
	if c.refusal == nil {
		c.refusal = &refusal{}
	}
	c.refusal.cause = m.Cause
	c.refusal.detail = m.Extra
	c.release(leg, m.Cause, farEnd)
	c.Legs[leg].Cause = m.Cause
	c.route.cause = m.Cause
	if c.keepsToItsTrunk() {
		c.end(Blocked, m.Cause, farEnd)
	} else {
		c.tryAlternate()
	}
}

// refusedWhileRinging takes the PSAP's stay out of the record, where a stay is the PSAP that the call ended up at.
// The time that the caller spent ringing there is added to the next stay.
func (c *Call) refusedWhileRinging(stay int, m *event.Message) {
	if c.gaveUp {
		// Only a held wireline call was still ringing, and nobody is on it.
		c.end(Abandoned, event.NoCause, farEnd)
		return
	}
	left := c.Stays[stay]
	c.Stays = c.Stays[:stay]
	c.Displays = slices.DeleteFunc(c.Displays, func(d Display) bool { return d.PSAP == left.PSAP })
	c.world.Cancel(&c.transferTimer)
	c.refusal = &refusal{rang: left.Rang, hasRung: true}
	c.refused(int(left.Leg), m)
}

// backdate starts a stay's wait from when the caller really began to wait: when the call rang at a PSAP that then
// refused it, or was offered to equipment that answered it without ringing. It reports whether it had rung before.
func (c *Call) backdate(stay *Stay, ringing *event.Message) (rangBefore bool) {
	if ringing.Extra != nil && ringing.Extra.OfferedAt != 0 {
		stay.Rang = min(stay.Rang, ringing.Extra.OfferedAt)
	}
	if c.refusal == nil || !c.refusal.hasRung {
		return false
	}
	stay.Rang = c.refusal.rang
	c.refusal.hasRung = false
	return true
}

// equipmentLeft takes a BYE. Equipment that has asked for a transfer may hang up without waiting for its result.
func (c *Call) equipmentLeft(stay int) {
	switch {
	case stay == c.conferenced:
		c.leaveConference()
	case stay != c.serving || c.Outcome != Answered:
	case c.transferring:
		c.leave(stay, farEnd)
	default:
		c.hangUp(farEnd)
	}
}

// referred starts the transfer that a REFER asks for.
func (c *Call) referred(stay int, m *event.Message) {
	agency, _ := m.Action.Agency()
	transfer := c.ifPossible(&network.Transfer{Fixed: m.Extra.Subject, Agency: agency})
	if transfer == nil || stay != c.serving || c.Outcome != Answered || c.transferring || c.onHook {
		c.TransferCause = event.NoRoute
		c.reportTransfer(stay, event.NoRoute)
		return
	}
	c.cancelStateTimers()
	c.transfer = transfer
	c.startTransfer()
}

// reportTransfer tells outside equipment how its transfer has ended. The cause is none if it was answered.
func (c *Call) reportTransfer(stay int, cause event.Cause) {
	m := c.request(event.TransferEnded, c.Stays[stay].PSAP)
	m.Circuit = c.Legs[c.Stays[stay].Leg].Circuit
	m.Cause = cause
	m.Extra = c.refusal.detailFor(cause)
}

// referralFailed follows transferFailed. If the equipment has hung up already, nobody is left with the caller.
func (c *Call) referralFailed(cause event.Cause) {
	if c.Legs[c.Stays[c.serving].Leg].Held {
		c.reportTransfer(c.serving, cause)
	} else {
		c.end(c.lostOutcome(), cause, farEnd)
	}
}
