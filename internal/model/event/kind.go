package event

// Kind says what a message is.
type Kind uint8

// From a lifecycle to an element.
const (
	// Seize asks a switch or tandem to hunt from Group and set the call up. The answer is Routed or Ringing
	// from the far end, or AllBusy or Failed.
	Seize Kind = iota + 1
	// Withdraw gives up a Seize whose answer never came. The answer is Failed or AllBusy.
	Withdraw
	// Release asks one end of Circuit to clear it.
	Release
	// BidALI asks a PSAP to bid for the call on Circuit. The answers are Displayed.
	BidALI
	// PickUp has a PSAP answer the attended call on Circuit.
	PickUp
	// AssignKey asks a switch for an ESRK from the pool in Group. The answer is KeyAssigned or AllBusy.
	AssignKey
	// ReturnKey gives back the call's ESRK.
	ReturnKey
)

// From an element to a lifecycle.
const (
	// Routed comes from a tandem that has the call on Circuit, with the Zone that it chose.
	Routed Kind = iota + ReturnKey + 1
	// Ringing comes from a PSAP that has the call on Circuit, and is Active if the call must wait for a position.
	Ringing
	// AllBusy means that the hunt found no trunk.
	AllBusy
	// Failed means that Circuit was refused by the far end or went out of service, and is released.
	Failed
	// Answered comes from a PSAP whose call taker has picked up.
	Answered
	// Displayed is what a PSAP's screen shows.
	Displayed
	// KeyAssigned has the ESRK, which Circuit stands for until it is returned.
	KeyAssigned
	// Command is an Action from a person, or from whoever drives the run.
	Command
)

// Along a trunk, with their names in ISUP.
const (
	Setup     Kind = iota + Command + 1 // IAM
	Progress                            // ACM
	Answer                              // ANM
	Clear                               // REL
	Cleared                             // RLC
	Reset                               // RSC
	Block                               // BLO
	Blocked                             // BLA
	Unblock                             // UBL
	Unblocked                           // UBA
)

// IsSignal says whether the message goes along a trunk.
func (k Kind) IsSignal() bool { return Setup <= k && k <= Unblocked }

// On the data network.
const (
	// Query is a PSAP's bid as it reaches an ALI host.
	Query Kind = iota + Unblocked + 1
	// Response is an ALI host's answer or its push of Phase II.
	Response
	// Locate asks an MPC for a position.
	Locate
	// Located carries a Position, or the Cause of there being none.
	Located
	// Bind tells an MPC whose call the ESRK in PANI stands for, and Unbind that it is free again.
	Bind
	Unbind
	// Heartbeat passes between ALI hosts.
	Heartbeat
	// Probe is an ALI host's heartbeat to an MPC, and Probed the answer.
	Probe
	Probed
	// Update takes a revision from the data system to a tandem or ALI host. Updated says how many that has, and
	// is Active if it comes unasked.
	Update
	Updated
)

// From whoever stages a fault. With a Group they concern that group's trunks; with none, the element itself.
const (
	Fail Kind = iota + Updated + 1
	Restore
	// Publish gives the data system a revision.
	Publish
	// Notice goes the other way, with a Finding.
	Notice
	// Kinds counts them.
	Kinds
)

var kindNames = [...]string{
	Seize:       "seize",
	Withdraw:    "withdraw",
	Release:     "release",
	BidALI:      "bid_ali",
	Routed:      "routed",
	Ringing:     "ringing",
	AllBusy:     "all_busy",
	Failed:      "failed",
	Answered:    "answered",
	Displayed:   "displayed",
	Setup:       "setup",
	Progress:    "progress",
	Answer:      "answer",
	Clear:       "clear",
	Cleared:     "cleared",
	Reset:       "reset",
	Query:       "query",
	Response:    "response",
	Locate:      "locate",
	Located:     "located",
	Heartbeat:   "heartbeat",
	PickUp:      "pick_up",
	AssignKey:   "assign_key",
	ReturnKey:   "return_key",
	KeyAssigned: "key_assigned",
	Command:     "command",
	Bind:        "bind",
	Unbind:      "unbind",
	Block:       "block",
	Blocked:     "blocked",
	Unblock:     "unblock",
	Unblocked:   "unblocked",
	Probe:       "probe",
	Probed:      "probed",
	Update:      "update",
	Updated:     "updated",
	Fail:        "fail",
	Restore:     "restore",
	Publish:     "publish",
	Notice:      "notice",
}

func (k Kind) String() string { return kindNames[k] }

// Action is what a Command asks for.
type Action uint8

// The actions. Those after HangUp are a call taker's.
const (
	// Stop ends a call because the run is over.
	Stop Action = iota + 1
	// GiveUp ends one that nothing more will ever happen to.
	GiveUp
	HangUp
	AnswerCall
	Rebid
	TransferToPolice
	TransferToFire
	TransferToAmbulance
	Ringback
	ReleaseCall
	// Actions counts them.
	Actions
)

var actionNames = [...]string{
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
