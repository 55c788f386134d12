// Package event is the language of the modelled network: the messages that elements and call lifecycles
// exchange, and the agenda on which they leave messages and timers for an engine to carry out.
package event

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/nanp"
)

// CallID is a caller's number in the run, with the attempt: zero at first, then one for each redial.
type CallID uint64

const attemptBits = 8

// FirstAttempt is the id of a caller's first call.
func FirstAttempt(number uint64) CallID { return CallID(number << attemptBits) }

// Number is the caller's.
func (id CallID) Number() uint64 { return uint64(id >> attemptBits) }

// Redials counts the caller's attempts before this one.
func (id CallID) Redials() int { return int(uint8(id)) }

func (id CallID) String() string {
	if id.Redials() == 0 {
		return fmt.Sprint(id.Number())
	}
	return fmt.Sprintf("%d-redial-%d", id.Number(), id.Redials())
}

// Step numbers a lifecycle's requests from one. Whatever follows from a request carries its step, which
// lets a lifecycle drop a stale answer and a service drop a repeated request.
type Step uint32

// Message is every message. One flat value keeps the simulator free of allocation; Kind says which fields count.
// It is kept under 192 bytes, from where Go clears a value with a loop.
type Message struct {
	Kind  Kind
	Cause Cause
	// Shown is the kind of display that a record makes.
	Shown Shown
	// Active is set in the heartbeat of the active ALI host.
	Active bool
	// Attended is set for a call that a person answers, in place of the PSAP's own call takers.
	Attended bool
	// Wireline is set in the Seize for a call from a line.
	Wireline bool
	// Heard is set in a Setup whose numbers were read from real MF tones.
	Heard  bool
	Action Action
	Step   Step
	// Host is the ALI host that answered a bid.
	Host     network.NodeID
	From, To network.NodeID
	Call     CallID

	// Circuit is the trunk concerned, and Upstream the one on which the call reached the tandem.
	Circuit, Upstream network.Circuit
	// Group starts a hunt, or is the group that fails.
	Group network.GroupID
	// Zone is the outcome of selective or default routing.
	Zone network.ZoneID
	// PANI is the ESRD, or what stands in for it.
	PANI, Callback nanp.Number

	// Digits is an ISUP trunk's Setup.
	Digits   isup.Digits
	Bid      Bid
	Record   *network.Record
	Position Position
	Extra    *Extra
}

// Bid is the part of a request for ALI that follows it to the MPC and back.
type Bid struct {
	// Rebids is zero for a PSAP's first bid on a call, and counts the call's rebids after that.
	Rebids uint16
	// Try counts the PSAP's repeats of a bid that had no answer.
	Try uint8
	// Identify asks an MPC only whose call an ESRK stands for.
	Identify bool
	// Seat is the call taker's position, counted from one; zero while the call is in the queue.
	Seat int32
	// Callback is the number that the tandem gave the ALI hosts, which a PSAP's trunk may have no room for.
	Callback nanp.Number
	// Handset is what the carrier's network knows of the caller, which the twin has to be told.
	Handset Handset
}

// Handset is the truth that an MPC measures.
type Handset struct {
	Sector  network.SectorID
	Script  network.ScriptID
	Dialled clock.Time
}

// Position is a Phase II location.
type Position struct {
	Lat, Lon float64
	// RadiusM bounds the error with ConfidencePct.
	RadiusM, ConfidencePct int32
}
