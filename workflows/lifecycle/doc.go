// Package lifecycle decides what happens next to one call, from dialling to release. It has no I/O, clock or
// goroutine: a Temporal workflow hosts it live (package callflow), and the simulator hosts it in virtual time.
//
// A host calls Dial, then Handle for each message and Wake for each timer, until Done. The lifecycle owns no trunk or
// position. It sends requests to the elements that do, and writes what they report into its Record. Package event
// lists every message of a plain call, and testdata has the transcripts of other calls.
//
// # States
//
// The state is not one field. It follows from the open hunt, the Record and a few flags, and each state has a timer
// of its own that bounds it.
//
//	state         file         how to tell                 timer            ends with
//	hunting       hunt.go      hunt.step != 0              setupTimer       Routed, Ringing, KeyAssigned, AllBusy,
//	                                                                        Refused or Failed
//	locating      location.go  locating.waiting            locating.timer   LocationRouted, or the caller gives up
//	ringing       route.go     a Stay has no Seat yet      patienceTimer    Answered, or the caller gives up
//	talking       talk.go      Outcome == Answered         talkTimer        a hang-up, or a transfer
//	transferring  talk.go      transferring                transferTimer    Answered, or transferFailed
//	conference    talk.go      conferenced != none         conferenceTimer  the first call taker leaves
//	held          control.go   onHook (wireline only)      holdTimer        ringback, or release
//	calling back  callback.go  CalledBack is set           callbackTimer    the callback's end, or no position in time
//	done          release.go   done                        none
//
// A transfer hunts and rings again while the first call taker keeps talking. A Failed for a trunk that the call holds
// can end any state. Bids for ALI run beside the states, and voice never waits for them; rebidTimer repeats them.
// A wireline caller who hangs up cannot release the call, even while it rings; disconnectTimer then bounds it.
//
// # Hunts
//
// A hunt finds a trunk for one Leg of the Record, and may take several requests, one for each route that it tries. Its
// purpose says what follows from the answer.
//
//	purpose     asks         on success        with no trunk
//	forKey      the switch   toTandem          toTandem, with the ESRD in place of a key
//	toTandem    the switch   toHome or toPSAP  the switch's next route; after the last, the call is blocked
//	toHome      a tandem     toPSAP            toPSAP, on that tandem's own trunks
//	toPSAP      a tandem     ringing           toMate, or the alternate PSAP
//	toMate      a tandem     mateToPSAP        the alternate PSAP
//	mateToPSAP  its mate     ringing           the alternate PSAP
//
// With no alternate left, the call is blocked or the transfer fails.
//
// # Routing by location
//
// The first tandem on the path that routes by location holds the call between two hunts, and is asked for the PSAP that
// serves the caller's position. The call then goes on to that PSAP's home tandem and its trunks, or falls back to the
// zone that the tandem first gave. A switch that sends positions by value holds the call before its first hunt.
//
// # Files
//
//	call.go     the Call, and what each message, timer and command leads to
//	caller.go   the caller's numbers, patience and redials
//	hunt.go     one request for a trunk, and its time-out
//	overflow.go whether to try the switch's next route
//	route.go    which trunk to ask for next
//	location.go the wait for routing by location, and where the call then goes
//	convey.go   what INVITEs carry of the caller's position
//	ali.go      bids, rebids and displays
//	talk.go     answer, talk and transfer
//	control.go  wireline call control
//	release.go  the end of a call
//	callback.go the PSAP's call to a caller who was lost
//	outside.go  calls from and to outside equipment
//	captive.go  a cutover's test calls
//	record.go   the call detail record
//	routing.go  its part about routing by location
//	trouble.go  what a finished record shows to have gone wrong
//
// # Outside equipment
//
// In a live network the caller, the call taker or both may be real equipment on SIP (see outside.go). An outside
// caller hangs up by a Command, and is released by a Disconnect. A PSAP reports what its equipment does: Refused sends
// the call on to the alternate, Referred starts a transfer, and Left is the call taker's hang-up.
package lifecycle
