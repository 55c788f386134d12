// Package event defines the messages that elements and call lifecycles exchange, and the Agenda on which they leave
// messages and timers for an engine to carry out.
//
// # How the model runs
//
// An element (a switch, tandem, PSAP, ALI host, MPC, ECRF, location server or the data system) owns resources: trunks,
// records, positions. A lifecycle (package workflows/lifecycle) makes the decisions for one call. Neither does I/O or
// reads a clock. An engine sets World.Now and calls Handle with one Message, or Wake with one Timer. The receiver
// responds with World.Send and World.After, and returns. The simulator delivers from one Agenda in virtual time. The
// live engine gives each service and each call's workflow an Agenda of its own, and carries messages between them.
//
// A Message is one flat value, and its Kind says which fields are set. The kinds fall into five classes:
//
//   - A request goes from a lifecycle to an element. Each has a new Step.
//   - A report goes from an element to a lifecycle, and carries the Step of the request that led to it.
//   - A signal goes along a trunk, from one end to the other. On an SS7 trunk it is an ISUP message.
//   - A data message goes between elements on the data network.
//   - A control message starts or ends a fault, publishes records, tells the run what an ALI host decided, or passes
//     a signal to or from outside equipment.
//
// # A plain call
//
// These are all the messages of one wireless call with Phase II, in order. "call" is the lifecycle. A test in
// workflows/lifecycle holds this list to what the model sends, and its testdata has transcripts of other calls.
//
//	call   -> msc     seize      asks for a trunk to the tandem
//	msc    -> tandem  setup      the IAM, with the ESRD and the callback number
//	tandem -> call    routed     the ESRD's zone, which names the PSAP
//	call   -> tandem  seize      asks for a trunk to that PSAP
//	tandem -> psap    setup      the same numbers, as MF tones
//	psap   -> tandem  progress   ringing, passed back toward the caller
//	psap   -> call    ringing    the PSAP has the call
//	tandem -> msc     progress   the ACM
//	call   -> psap    bid_ali    asks the PSAP to bid; voice does not wait for the result
//	psap   -> ali     query      the bid, to every ALI host
//	ali    -> psap    response   the record of the cell site
//	ali    -> mpc     locate     the MLP request for a position
//	psap   -> call    displayed  Phase I is on the screen
//	psap   -> tandem  answer     a call taker picks up
//	psap   -> call    answered   the talk time starts
//	tandem -> msc     answer     the ANM
//	mpc    -> ali     located    the position
//	ali    -> psap    response   the record again, with the position
//	psap   -> call    displayed  Phase II is on the screen
//	call   -> msc     release    the caller hangs up: one request for each trunk
//	call   -> tandem  release
//	msc    -> tandem  clear      the REL
//	tandem -> psap    clear      frees the position
//	tandem -> msc     cleared    the RLC; only now can the trunk be seized again
//	psap   -> tandem  cleared
//
// # A call that is routed by location
//
// These follow "routed", at a tandem that routes by location. They are shown with one location server and one MPC. With
// more, each is asked, and the first position wins. The ECRFs are asked one at a time.
//
//	call   -> tandem  route_by_location  with the wait, and a reference for each location server
//	tandem -> lis     register           whose call the reference stands for
//	lis    -> tandem  registered
//	tandem -> lis     dereference        the HELD request for a position for routing
//	lis    -> mpc     locate
//	mpc    -> lis     located
//	lis    -> tandem  dereferenced
//	tandem -> ecrf1   find_service       the LoST request
//	ecrf1  -> tandem  mapping            the PSAP
//	tandem -> call    location_routed    that PSAP, or why the call must go by its sector
//	call   -> tandem  seize
//
// A PSAP whose INVITE has references sends "dereference" in place of "query": once for the cell site, and once more for
// the position.
//
// # Lost and repeated messages
//
// Any message can be late, lost or delivered twice. Whoever waits for an answer sets a Timeout. A lifecycle drops an
// answer to a Step that it no longer waits for, and an element drops a message about a call that has left the trunk.
// A simulation in which no message can be late or lost, and none is watched, runs with Settings.NoSafeguards.
package event
