package network

// Effect is what a fault does to one element, group or link. Each member has a row in effectTable.
type Effect uint8

// The effects.
const (
	// NoEffect marks a Change that publishes records and is not a fault.
	NoEffect Effect = iota
	// Down stops an element, and raises an alarm on every trunk that touches it.
	Down
	// Cut takes some or all of a group's trunks out of service.
	Cut
	// Hung makes an element take requests and never answer.
	Hung
	// Slow delays every message to an element.
	Slow
	// Link loses, delays or duplicates the messages between two elements.
	Link
	// Stale stops an element from taking record updates.
	Stale
	// Emptied makes an element find no record.
	Emptied
	// Erring makes an MPC answer SYSTEM FAILURE.
	Erring
	// Malformed makes an MPC send answers that are not well-formed.
	Malformed
	// Evacuated makes a PSAP refuse new calls.
	Evacuated
	// Switchover makes an ALI host the active one.
	Switchover
	// Maintenance keeps a group out of its near end's hunt. Calls in progress go on, and test calls may still seize it.
	Maintenance
	// SignallingLost stops the ISUP messages of a group. It takes no new calls, and those in progress keep their voice
	// path.
	SignallingLost
	// Reconfigured gives an element the settings that it has in Network.Later.
	Reconfigured
	// StaleBoundaries makes an ECRF answer from the impairment's Boundaries.
	StaleBoundaries
	// Effects is the number of effects.
	Effects = iota
)

// Target says which elements are told when an effect starts or ends.
type Target uint8

// The targets.
const (
	// TargetDataSystem is the data system.
	TargetDataSystem Target = iota + 1
	// TargetElement is the impairment's Node alone.
	TargetElement
	// TargetElementAndTrunks is the impairment's Node, and both ends of every group that touches it.
	TargetElementAndTrunks
	// TargetGroup is both ends of its Group.
	TargetGroup
	// TargetNearEnd is the element that hunts its Group.
	TargetNearEnd
	// TargetLink is its Node and its Peer.
	TargetLink
)

// effectTraits is what the engines and the reports need to know about an effect.
type effectTraits struct {
	// word names the effect on the wire and in reports.
	word   string
	target Target
	// delays is set if it holds up or loses messages, with no alarm. Package impair simulates these effects.
	delays bool
	// stops is set if the element answers nothing while it lasts.
	stops bool
	// failsHeartbeats is set if it can make an ALI host miss the element's heartbeats.
	failsHeartbeats bool
	// takesTrunks is set if it takes trunks out of service, and cuts off their calls.
	takesTrunks bool
	// instant is set if it happens once and has no end.
	instant bool
}

var effectTable = [Effects]effectTraits{
	NoEffect:     {target: TargetDataSystem},
	Down:         {word: "down", target: TargetElementAndTrunks, stops: true, failsHeartbeats: true, takesTrunks: true},
	Cut:          {word: "cut", target: TargetGroup, takesTrunks: true},
	Hung:         {word: "hung", target: TargetElement, delays: true, stops: true, failsHeartbeats: true},
	Slow:         {word: "slow", target: TargetElement, delays: true, failsHeartbeats: true},
	Link:         {word: "link", target: TargetLink, delays: true, failsHeartbeats: true},
	Stale:        {word: "stale", target: TargetElement},
	Emptied:      {word: "emptied", target: TargetElement},
	Erring:       {word: "errors", target: TargetElement, failsHeartbeats: true},
	Malformed:    {word: "malformed", target: TargetElement, failsHeartbeats: true},
	Evacuated:    {word: "evacuate", target: TargetElement},
	Switchover:   {word: "switchover", target: TargetElement, instant: true},
	Reconfigured: {word: "reconfigured", target: TargetElement},
	Maintenance:  {word: "maintenance", target: TargetNearEnd},

	SignallingLost:  {word: "no SS7", target: TargetGroup, delays: true},
	StaleBoundaries: {word: "stale boundaries", target: TargetElement},
}

func (e Effect) String() string { return effectTable[e].word }

// Target says which elements are told when the effect starts or ends.
func (e Effect) Target() Target { return effectTable[e].target }

// Delays reports whether the effect holds up or loses messages, with no alarm.
func (e Effect) Delays() bool { return effectTable[e].delays }

// Stops reports whether the element answers nothing while the effect lasts.
func (e Effect) Stops() bool { return effectTable[e].stops }

// Crashes reports whether the effect stops the element with an alarm, so that it loses its calls and its state.
func (e Effect) Crashes() bool { return e.Stops() && !e.Delays() }

// Hangs reports whether the effect stops the element with no alarm, so that it keeps its state and resumes later.
func (e Effect) Hangs() bool { return e.Stops() && e.Delays() }

// FailsHeartbeats reports whether the effect can make an ALI host miss the element's heartbeats.
func (e Effect) FailsHeartbeats() bool { return effectTable[e].failsHeartbeats }

// TakesTrunks reports whether the effect takes trunks out of service.
func (e Effect) TakesTrunks() bool { return effectTable[e].takesTrunks }

// IsInstant reports whether the effect happens once and has no end.
func (e Effect) IsInstant() bool { return effectTable[e].instant }
