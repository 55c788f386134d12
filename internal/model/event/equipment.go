package event

// EquipmentSignal is what passes between a PSAP and its outside equipment, in a ToEquipment or a FromEquipment. The
// PSAP's live service turns these into SIP and back, so they never leave its process.
type EquipmentSignal uint8

// The signals to the equipment, and then those from it.
const (
	// Invite offers the call on Circuit, with its numbers. The service sends it back once the INVITE has gone out.
	Invite EquipmentSignal = iota + 1
	// Withdrawn says that the call has left the PSAP.
	Withdrawn
	// Ping asks whether the equipment is in service. The answer is Alive or Silent, about no call.
	Ping

	// Proceeding is a response that is not yet ringing.
	Proceeding
	Alerting
	Connected
	// Rejected is a refusal, with its ISUPCause.
	Rejected
	// Silent means that the equipment could not be reached.
	Silent
	Alive
	HungUp
	// Refer asks for a transfer: to the PSAP in Subject, or else by the message's Action.
	Refer
)
