package event

// Kind says what a message is. Each member has a row in kindTable, and a value of the same name in callevent.proto.
// A receiver switches on the kinds that are sent to it, and ignores the rest.
type Kind uint8

// The kinds, by class. The package comment shows them in use.
const (
	// Seize asks for a trunk, and for the call to be set up on it. A switch tries Group alone. A tandem also tries its
	// further groups to the same place. The answer is Routed or Ringing from the far end, or else AllBusy or Failed.
	Seize Kind = iota + 1
	// Withdraw cancels a Seize whose answer never came. The answer is Failed or AllBusy.
	Withdraw
	// Release asks one end of Circuit to clear it.
	Release
	// BidALI asks a PSAP to bid for the call on Circuit. The answers are Displayed.
	BidALI
	// PickUp makes a PSAP answer the attended call on Circuit.
	PickUp
	// AssignKey asks a switch for an ESRK from the pool in Group. The answer is KeyAssigned or AllBusy.
	AssignKey
	// ReturnKey gives back the call's ESRK.
	ReturnKey
	// SendSignal asks one end of Circuit to pass an Action of a wireline call on to the other: HangUp as CallerOnHook,
	// AnswerCall as CallerOffHook, or Ringback as RingCaller.
	SendSignal
	// CallBack asks a PSAP for a position from which to call a lost caller back. The answer is CallingBack.
	CallBack
	// EndCallBack frees that position, or withdraws the request.
	EndCallBack
	// Disconnect asks a switch to release its outside caller, for a Cause.
	Disconnect
	// TransferEnded tells a PSAP how the transfer that its outside equipment asked for has ended.
	TransferEnded

	// Routed comes from a tandem that has the call on Circuit, with the Zone that it chose.
	Routed
	// Ringing comes from a PSAP that has the call on Circuit.
	Ringing
	// AllBusy means that the hunt found no trunk.
	AllBusy
	// Failed means that Circuit was refused by the far end or went out of service, and has been released.
	Failed
	// Answered comes from a PSAP whose call taker has picked up, at the position in Bid.Seat.
	Answered
	// Displayed says what a PSAP's screen shows.
	Displayed
	// KeyAssigned has the ESRK in PANI. Circuit stands for the key until it is returned.
	KeyAssigned
	// CallingBack comes from a PSAP that has given a callback the position in Bid.Seat.
	CallingBack
	// Command has an Action from a person, or from whoever drives the run.
	Command
	// Refused comes from a PSAP whose outside equipment has turned down, or not answered, the call on Circuit.
	Refused
	// Left says that such equipment has hung up.
	Left
	// Referred says that it asks for a transfer: to the PSAP in Subject, or else by Action.
	Referred

	Setup     // IAM
	Progress  // ACM
	Answer    // ANM
	Clear     // REL
	Cleared   // RLC
	Reset     // RSC
	Block     // BLO
	Blocked   // BLA
	Unblock   // UBL
	Unblocked // UBA
	// CallerOnHook says that a wireline caller has hung up. It releases nothing.
	CallerOnHook
	// CallerOffHook says that the caller has picked up again.
	CallerOffHook
	// RingCaller asks the end office to ring the line, or to give it the receiver-off-hook tone.
	RingCaller

	// A SIP group also uses Setup, Progress and Answer, and before an answer Clear and Cleared. The rest are its own.

	Trying    // 100, to an INVITE
	Ack       // ACK, to a 200
	Bye       // BYE, which clears an answered call
	ByeOK     // 200, to a BYE
	Options   // OPTIONS, about the whole of Circuit's group
	OptionsOK // 200, to an OPTIONS

	// Query is a PSAP's bid as it reaches an ALI host.
	Query
	// Response is an ALI host's answer to a bid, or the Phase II display that follows it.
	Response
	// Locate asks an MPC for a position.
	Locate
	// Located carries a Position, or the Cause of there being none.
	Located
	// Bind tells an MPC or an ALI host whose call the number in PANI stands for.
	Bind
	// Unbind says that the call has ended.
	Unbind
	// Heartbeat passes between ALI hosts.
	Heartbeat
	// Probe is an ALI host's heartbeat to an MPC.
	Probe
	// Probed is the MPC's answer.
	Probed
	// Update takes a revision of the records from the data system to a tandem or ALI host.
	Update
	// Updated tells the data system how many revisions the sender has.
	Updated

	// Fail starts a fault. With a Group it concerns that group's trunks, and with none the element itself.
	Fail
	// Restore ends a fault.
	Restore
	// Publish gives the data system a revision.
	Publish
	// Notice tells the run of an element's Finding.
	Notice
	// ToEquipment and FromEquipment pass an EquipmentSignal between a PSAP and its live service.
	ToEquipment
	FromEquipment
	// SIPPacket shows the run one message to or from outside equipment.
	SIPPacket

	// The rest are those of routing by location. The package comment shows them in use.

	// RouteByLocation asks the tandem that has the call on Circuit for the PSAP that serves the caller's position.
	RouteByLocation
	// LocationRouted has that PSAP in Subject, or the Cause of there being none. Host is the ECRF that answered, and
	// Position the one that the tandem had.
	LocationRouted
	// Register tells a location server whose call this is, which makes the server's Reference to it work.
	Register
	// Registered answers a Register that has a Deadline. It has a Cause if the server is down.
	Registered
	// Dereference asks a location server for the location behind a Reference, for a Purpose.
	Dereference
	// Dereferenced has what a Response has. If its Shown is zero, the server refused, for a Cause.
	Dereferenced
	// FindService asks an ECRF for the PSAP that serves a Position.
	FindService
	// Mapping has that PSAP in Subject, or the Cause of there being none.
	Mapping

	// Kinds is one more than the last kind.
	Kinds = iota + 1
)

// class says between whom a kind of message passes.
type class uint8

const (
	request class = iota + 1
	report
	signal
	data
	control
)

var kindTable = [Kinds]struct {
	name  string
	class class
	// hasExtra is set if every message of the kind has an Extra.
	hasExtra bool
}{
	Seize:         {name: "seize", class: request},
	Withdraw:      {name: "withdraw", class: request},
	Release:       {name: "release", class: request},
	BidALI:        {name: "bid_ali", class: request},
	PickUp:        {name: "pick_up", class: request},
	AssignKey:     {name: "assign_key", class: request},
	ReturnKey:     {name: "return_key", class: request},
	SendSignal:    {name: "send_signal", class: request},
	CallBack:      {name: "call_back", class: request},
	EndCallBack:   {name: "end_call_back", class: request},
	Disconnect:    {name: "disconnect", class: request},
	TransferEnded: {name: "transfer_ended", class: request},

	Routed:      {name: "routed", class: report},
	Ringing:     {name: "ringing", class: report},
	AllBusy:     {name: "all_busy", class: report},
	Failed:      {name: "failed", class: report},
	Answered:    {name: "answered", class: report},
	Displayed:   {name: "displayed", class: report},
	KeyAssigned: {name: "key_assigned", class: report},
	CallingBack: {name: "calling_back", class: report},
	Command:     {name: "command", class: report},
	Refused:     {name: "refused", class: report, hasExtra: true},
	Left:        {name: "left", class: report},
	Referred:    {name: "referred", class: report, hasExtra: true},

	Setup:     {name: "setup", class: signal},
	Progress:  {name: "progress", class: signal},
	Answer:    {name: "answer", class: signal},
	Clear:     {name: "clear", class: signal},
	Cleared:   {name: "cleared", class: signal},
	Reset:     {name: "reset", class: signal},
	Block:     {name: "block", class: signal},
	Blocked:   {name: "blocked", class: signal},
	Unblock:   {name: "unblock", class: signal},
	Unblocked: {name: "unblocked", class: signal},
	Trying:    {name: "trying", class: signal},
	Ack:       {name: "ack", class: signal},
	Bye:       {name: "bye", class: signal},
	ByeOK:     {name: "bye_ok", class: signal},
	Options:   {name: "options", class: signal},
	OptionsOK: {name: "options_ok", class: signal},

	CallerOnHook:  {name: "caller_on_hook", class: signal},
	CallerOffHook: {name: "caller_off_hook", class: signal},
	RingCaller:    {name: "ring_caller", class: signal},

	Query:     {name: "query", class: data},
	Response:  {name: "response", class: data},
	Locate:    {name: "locate", class: data},
	Located:   {name: "located", class: data},
	Bind:      {name: "bind", class: data},
	Unbind:    {name: "unbind", class: data},
	Heartbeat: {name: "heartbeat", class: data, hasExtra: true},
	Probe:     {name: "probe", class: data},
	Probed:    {name: "probed", class: data},
	Update:    {name: "update", class: data, hasExtra: true},
	Updated:   {name: "updated", class: data, hasExtra: true},

	Fail:    {name: "fail", class: control, hasExtra: true},
	Restore: {name: "restore", class: control, hasExtra: true},
	Publish: {name: "publish", class: control, hasExtra: true},
	Notice:  {name: "notice", class: control, hasExtra: true},

	ToEquipment:   {name: "to_equipment", class: control, hasExtra: true},
	FromEquipment: {name: "from_equipment", class: control, hasExtra: true},
	SIPPacket:     {name: "sip_packet", class: control, hasExtra: true},

	RouteByLocation: {name: "route_by_location", class: request, hasExtra: true},
	LocationRouted:  {name: "location_routed", class: report, hasExtra: true},
	Register:        {name: "register", class: data},
	Registered:      {name: "registered", class: data},
	Dereference:     {name: "dereference", class: data, hasExtra: true},
	Dereferenced:    {name: "dereferenced", class: data},
	FindService:     {name: "find_service", class: data},
	Mapping:         {name: "mapping", class: data, hasExtra: true},
}

func (k Kind) String() string { return kindTable[k].name }

// IsSignal reports whether the message goes along a trunk.
func (k Kind) IsSignal() bool { return kindTable[k].class == signal }

// HasExtra reports whether every message of the kind has an Extra.
func (k Kind) HasExtra() bool { return kindTable[k].hasExtra }
