package event

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// Action is what a Command asks for.
type Action uint8

// The actions. Stop and GiveUp are the run's, HangUp is the caller's, and the rest are a call taker's.
const (
	// Stop ends a call because the run is over.
	Stop Action = iota + 1
	// GiveUp ends a call that is stuck, such as one ringing at a PSAP that has hung for good.
	GiveUp
	HangUp
	AnswerCall
	Rebid
	TransferToPolice
	TransferToFire
	TransferToAmbulance
	Ringback
	ReleaseCall
	// Actions is one more than the last action.
	Actions = iota + 1
)

var actionNames = [Actions]string{
	Stop:                "stop",
	GiveUp:              "give_up",
	HangUp:              "hang_up",
	AnswerCall:          "answer",
	Rebid:               "rebid",
	TransferToPolice:    "transfer_to_police",
	TransferToFire:      "transfer_to_fire",
	TransferToAmbulance: "transfer_to_ambulance",
	Ringback:            "ringback",
	ReleaseCall:         "release",
}

func (a Action) String() string { return actionNames[a] }

var transferActions = [...]Action{
	scenario.Police:    TransferToPolice,
	scenario.Fire:      TransferToFire,
	scenario.Ambulance: TransferToAmbulance,
}

// TransferTo is the action of a selective transfer to an agency.
func TransferTo(agency scenario.Agency) Action { return transferActions[agency] }

// Agency is where the action transfers a call, if it is a transfer.
func (a Action) Agency() (_ scenario.Agency, isTransfer bool) {
	i := slices.Index(transferActions[:], a)
	return scenario.Agency(max(i, 0)), i >= 0
}
