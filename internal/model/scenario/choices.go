package scenario

// choice is an integer type written as one of a few words. The first word is the default.
type choice interface {
	words() []string
}

// Profile names the carrier whose rules apply.
type Profile uint8

// The profiles.
const (
	Bell Profile = iota
	BellSouth
)

func (Profile) words() []string  { return []string{"bell", "bellsouth"} }
func (p Profile) String() string { return p.words()[p] }

// Timing says whether signalling and look-ups take time.
type Timing uint8

// The timings.
const (
	Realistic Timing = iota
	Ideal
)

func (Timing) words() []string { return []string{"realistic", "ideal"} }

// Class is a sector's class of service.
type Class uint8

// The classes of service.
const (
	CEL Class = iota
	WL2
	// The rest are given to records by what they describe, and cannot be written.
	Wireline
	RoutingKey
	LineSide
	// Classes counts them.
	Classes = iota
)

func (Class) words() []string  { return []string{"CEL", "WL2"} }
func (c Class) String() string { return [...]string{"CEL", "WL2", "RES", "ESRK", "LINE"}[c] }

// Side is which house numbers of a range an MSAG entry covers. The default is both odd and even.
type Side uint8

func (Side) words() []string  { return []string{"both", "odd", "even"} }
func (s Side) String() string { return s.words()[s] }

// Positioning is a carrier's way of locating callers.
type Positioning uint8

// The ways of positioning.
const (
	HandsetBased Positioning = iota
	NetworkBased
)

func (Positioning) words() []string { return []string{"handset", "network"} }

// Agency is a button of selective transfer.
type Agency uint8

// The agencies.
const (
	Police Agency = iota
	Fire
	Ambulance
)

func (Agency) words() []string  { return []string{"police", "fire", "ambulance"} }
func (a Agency) String() string { return a.words()[a] }

// Switchover says who makes a standby ALI host the active one.
type Switchover uint8

// The kinds of switchover.
const (
	Automatic Switchover = iota
	Manual
)

func (Switchover) words() []string { return []string{"automatic", "manual"} }

// Party is one end of a call.
type Party uint8

// The ends of a call.
const (
	Caller Party = iota
	CallTaker
)

func (Party) words() []string { return []string{"caller", "psap"} }

// Handset is what a scripted call's digits are like.
type Handset uint8

// The kinds of handset.
const (
	Subscribed Handset = iota
	Unsubscribed
	MissingESRD
	MissingCallback
)

func (Handset) words() []string {
	return []string{"subscribed", "unsubscribed", "missing_esrd", "missing_callback"}
}
