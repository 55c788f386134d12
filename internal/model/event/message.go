package event

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/nanp"
)

// CallID identifies one attempt: the caller's number in the run, and how many times that caller has redialled.
type CallID uint64

const attemptBits = 8

// FirstAttempt is the id of a caller's first call.
func FirstAttempt(number uint64) CallID { return CallID(number << attemptBits) }

// Number is the caller's number in the run, which all of that caller's attempts share.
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

// Message is the one type of every message. A flat value keeps the simulator free of allocation, and Kind says which
// fields are set. It is kept under 192 bytes, because Go clears a larger value with a slower loop.
type Message struct {
	Kind Kind
	// Cause says why something failed, was default routed or was released.
	Cause Cause
	// Shown is the kind of display, in a Response or a Displayed.
	Shown Shown
	// Queued is set in a Ringing if the call must wait for a position.
	Queued bool
	// Attended is set for a call that a person answers, in place of the PSAP's simulated call takers.
	Attended bool
	// Wireline is set in the Seize for a call from a line.
	Wireline bool
	// Heard is set in a Setup whose numbers were read from real MF tones, and so need no more translation.
	Heard bool
	// Action is what a caller or a call taker does, in a Command or a SendSignal.
	Action Action
	Step   Step
	// Host is the ALI host or location server that answered a bid, or the ECRF that gave a mapping.
	Host     network.NodeID
	From, To network.NodeID
	Call     CallID

	// Circuit is the trunk that the message is about. A Seize names one only for a test call.
	Circuit network.Circuit
	// Upstream is the trunk on which the call reached the tandem that is asked to Seize.
	Upstream network.Circuit
	// Group is the trunk group or ESRK pool that the message is about. A hunt starts there.
	Group network.GroupID
	// Zone is the outcome of selective or default routing.
	Zone network.ZoneID
	// PANI is the number that the call is routed on: an ESRD, an ESRK, a line's number or an ESCO.
	PANI nanp.Number
	// Callback is the caller's own number.
	Callback nanp.Number

	// Digits holds the numbers of a Setup on an ISUP trunk, in place of PANI and Callback.
	Digits isup.Digits
	Bid    Bid
	// Record and Position are what a display shows. In any display but Phase II, a Position is the last one that the
	// call had.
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
	// Handset is what the carrier's radio network would know of the caller. The twin has none, so it passes this along
	// to the MPC.
	Handset Handset
}

// Handset determines where a caller really is, which an MPC then measures with an error.
type Handset struct {
	// Call is the handset's own call. It is zero in a request from outside equipment that has not been matched to one.
	Call    CallID
	Sector  network.SectorID
	Script  network.ScriptID
	Dialled clock.Time
}

// Position is a Phase II location.
type Position struct {
	Lat, Lon float64
	// The caller is within RadiusM of the point, with a probability of ConfidencePct.
	RadiusM, ConfidencePct int32
}
