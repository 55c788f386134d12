package lifecycle

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Caller is all that a lifecycle needs to start. The rest is drawn from the seed and the call's number.
type Caller struct {
	ID      event.CallID
	Dialled clock.Time
	Talk    clock.Time
	Sector  network.SectorID
	Script  network.ScriptID
	// Attended leaves the first PSAP's part to a person, who sends Commands.
	Attended bool
	// Loop is set for a handset in a redial storm.
	Loop *network.Loop `json:",omitempty"`
	// Captive is set for a test call.
	Captive *Captive `json:",omitempty"`
	// Outside is set for a call from real equipment.
	Outside *Outside `json:",omitempty"`
	// Translations is set during a cutover. The call's host must then give it the network as Translated by them.
	Translations *network.Translations `json:",omitempty"`
}

// Outcome is how a call ended for its caller.
type Outcome uint8

// The outcomes.
const (
	// Unfinished was still waiting when the run was stopped, and is left out of the counts.
	Unfinished Outcome = iota
	Answered
	Blocked
	Abandoned
	// Dropped was cut off before an answer.
	Dropped
)

func (o Outcome) String() string {
	return [...]string{"unfinished", "answered", "blocked", "abandoned", "dropped"}[o]
}

// Record is the call detail record of one attempt. Both engines' results are made from these alone.
type Record struct {
	Caller
	Outcome Outcome
	// Cause is why the call was blocked, dropped or cut off.
	Cause event.Cause
	// DefaultCause is why it was default routed, or none.
	DefaultCause event.Cause
	// TransferCause is why a transfer failed, or none.
	TransferCause event.Cause
	// Overflowed is set if a later route of the switch carried the call, Alternate if it was delivered to an alternate
	// PSAP, and CutOff if a fault ended it after its answer.
	Overflowed, Alternate, CutOff bool

	// Zone, PANI and Callback are as the tandem had them.
	Zone           network.ZoneID
	PANI, Callback nanp.Number
	// Ended is when the call released its trunks. A callback comes after that.
	Ended      clock.Time
	CalledBack CallbackResult `json:",omitzero"`
	// Jurisdiction is zero in a network with no boundaries.
	Jurisdiction Jurisdiction `json:",omitzero"`
	// Routing is nil unless the call came to a tandem that routes by location, or ended while held for one.
	Routing *Routing `json:",omitzero"`

	Legs     []Leg
	Stays    []Stay
	Displays []Display
	Controls []Control
}

// Leg is one hunt, and the trunk or ESRK that it found.
type Leg struct {
	First network.GroupID
	// Circuit is none if the hunt found nothing.
	Circuit network.Circuit
	// Cause is why the hunt found nothing, or why the trunk failed before the far end had the call.
	Cause            event.Cause
	Held             bool
	Seized, Released clock.Time
}

// Arrival is how a call came to a PSAP.
type Arrival uint8

// The ways to arrive.
const (
	Direct Arrival = iota
	SelectiveTransfer
	FixedTransfer
	// FeaturelessTransfer follows default routing: the call taker dials by hand, and no ALI follows.
	FeaturelessTransfer
)

func (a Arrival) String() string {
	return [...]string{"direct", "selective", "fixed", "featureless"}[a]
}

// Stay is a call's time at one PSAP.
type Stay struct {
	PSAP    network.NodeID
	Arrival Arrival
	// Seat is the number of the position that answered, from one, or zero if none did.
	Seat int32
	// Leg indexes the trunk into the PSAP.
	Leg                  int32
	Rang, Answered, Left clock.Time
	// FollowUp is how long a position was busy with the call after its caller had gone: holding the line of a
	// wireline caller who gave up before the answer, and calling back.
	FollowUp clock.Time `json:",omitzero"`
}

// Display is one screen that a PSAP was shown.
type Display struct {
	At   clock.Time
	PSAP network.NodeID
	// Host is the ALI host or location server that answered the bid. Late is set if the bid had to be repeated.
	Host           network.NodeID
	Late           bool
	Shown          event.Shown
	Cause          event.Cause
	Rebids         uint16
	PANI, Callback nanp.Number
	Record         *network.Record
	// Position is new in a Phase II display. In any other it is the last one that the call had, if any.
	Position event.Position
	// Result is an outside MPC's own code for there being no position.
	Result mlp.Result `json:",omitzero"`
}

// Feature is one of a wireline call's controls (ATID-0004, section 3.2).
type Feature uint8

// The features.
const (
	CalledPartyHold Feature = iota
	DisconnectTone
	Ringback
	ForcedDisconnect
	ReceiverOffHookTone
	PSAPDisconnectTimer
)

func (f Feature) String() string {
	return [...]string{
		"called_party_hold", "disconnect_tone", "ringback", "forced_disconnect", "receiver_off_hook_tone",
		"psap_disconnect_timer",
	}[f]
}

// Control is one use of a feature, which a wireless call refuses.
type Control struct {
	At      clock.Time
	Feature Feature
	Refused bool
}

// Transferred says whether a second PSAP answered.
func (r *Record) Transferred() bool {
	for i := 1; i < len(r.Stays); i++ {
		if r.Stays[i].Seat != 0 {
			return true
		}
	}
	return false
}

// FirstShown is the first display of a kind, or nil.
func (r *Record) FirstShown(shown event.Shown) *Display {
	for i := range r.Displays {
		if r.Displays[i].Shown == shown {
			return &r.Displays[i]
		}
	}
	return nil
}

// WronglyDisplayed reports whether a screen showed another site or another caller, with nothing to say so.
func (r *Record) WronglyDisplayed() bool {
	return slices.ContainsFunc(r.Displays, func(d Display) bool { return d.Cause.Misleads() })
}

// Misrouted says whether the call rang at a PSAP other than its sector's own or an alternate of that. A call that
// was routed by location was not meant to follow its sector, and its Jurisdiction judges it.
func (r *Record) Misrouted(net *network.Network) bool {
	return len(r.Stays) > 0 && net.Zones[r.Zone].PSAP != net.Zones[net.Sectors[r.Sector].Zone].PSAP &&
		r.IsPlaced() && !r.RoutedByLocation()
}
