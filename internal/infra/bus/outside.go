package bus

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// FirstOutsideCall is the number of the first call from outside equipment. The twin's own calls count from 1.
const FirstOutsideCall = 100_000_001

// OutsideCall is a call that a switch has taken from outside equipment.
type OutsideCall struct {
	ID             event.CallID
	Switch         network.NodeID
	PANI, Callback nanp.Number
	// Offer is the caller's SDP, if it sent one.
	Offer sipmsg.SDP
	// Location is nil if the INVITE had neither a position nor a reference.
	Location *event.Location
	// LocationFlaw is set if it had a location that gave no position.
	LocationFlaw event.Cause
}

// Media is the SDP with which outside equipment has answered a call from outside.
type Media struct {
	Call   event.CallID
	Answer sipmsg.SDP
}

// NumberOutsideCall is answered with a new event.CallID. A switch asks for that first, so that it knows the call
// before any event about it can come.
func (r RunID) NumberOutsideCall() Subject { return r.subject("outside.number") }

// DialOutsideCall takes an OutsideCall, and starts its workflow.
func (r RunID) DialOutsideCall() Subject { return r.subject("outside.dial") }

// HangUpOutsideCall takes the event.CallID of a call whose outside caller has gone.
func (r RunID) HangUpOutsideCall() Subject { return r.subject("outside.hang-up") }

// FindOutsideCall takes an event.CallID, and is answered with its OutsideCall.
func (r RunID) FindOutsideCall() Subject { return r.subject("outside.find") }

// MediaAt takes the Media for a call that entered at a switch.
func MediaAt(id network.NodeID) Subject { return Subject(fmt.Sprintf("media.%d", id)) }
