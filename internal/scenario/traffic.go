package scenario

// Callers is the behaviour of callers and handsets. What is left out does not happen.
type Callers struct {
	Place
	Patience        *Time    `key:"patience" doc:"How long a caller listens to ringing before hanging up. Default: for ever."`
	Redial          *Redial  `key:"redial" doc:"What blocked callers do."`
	Unsubscribed    Share    `key:"unsubscribed" doc:"The share of handsets whose callback number cannot be dialled."`
	MissingESRD     Share    `key:"missing_esrd" doc:"The share of calls sent with no ESRD, an ANI failure."`
	MissingCallback Share    `key:"missing_callback" doc:"The share of calls sent with no callback number."`
	Moving          Share    `key:"moving" doc:"The share of callers who are travelling."`
	SpeedKMH        *float64 `key:"speed_kmh" range:"0,1000" doc:"Their speed. Default: 60."`
}

// Redial is what a blocked caller does.
type Redial struct {
	Place
	Share *Share `key:"share" doc:"The share who dial again, after each busy signal. Default: 85%."`
	After *Time  `key:"after" doc:"The pause before they do. Default: 10s."`
	Limit *int   `key:"limit" range:"1,250" doc:"The most redials by one caller. Default: 5."`
}

// Traffic is one source of calls on a switch, spread over its sectors.
type Traffic struct {
	Place
	Switch       ID        `key:"switch,required" doc:"Where the calls start."`
	CallsPerHour *float64  `key:"calls_per_hour" range:"0,1e7" doc:"The rate of Poisson arrivals."`
	Talk         *Time     `key:"talk" doc:"The time from answer to hang-up."`
	Profile      []float64 `key:"profile" range:"0,1000" doc:"24 factors on calls_per_hour, one for each clock hour from midnight."`
	Log          Path      `key:"log" doc:"A call log to replay, in place of calls_per_hour and talk."`
}

// Call is one scripted call.
type Call struct {
	Place
	At       Span      `key:"at,required" doc:"When it is dialled, from the start of the run."`
	Sector   Number    `key:"sector,required" doc:"The ESRD of the sector that it comes from."`
	Talk     Span      `key:"talk,required" doc:"The time from answer to hang-up."`
	Callback *Number   `key:"callback" doc:"The caller's number. Default: one is made up."`
	Handset  Handset   `key:"handset" doc:"What is wrong with the digits sent, if anything."`
	Patience *Span     `key:"patience" doc:"How long this caller listens to ringing."`
	SpeedKMH *float64  `key:"speed_kmh" range:"0,1000" doc:"How fast this caller travels."`
	HangsUp  *Party    `key:"hangs_up" doc:"Who ends the call. Default: either."`
	Rebid    *Rebid    `key:"rebid" doc:"In place of the first PSAP's habit."`
	Transfer *Transfer `key:"transfer" doc:"In place of the first PSAP's transfers."`
}

// Fault takes something out of service for a while.
type Fault struct {
	Place
	Down ID    `key:"down,required" doc:"The element or trunk group that fails."`
	At   Span  `key:"at" doc:"When, from the start of the run. Default: 0s."`
	For  *Span `key:"for" doc:"For how long. Default: to the end."`
}

// Condition is an expectation as written, such as "blocking < 0.001".
type Condition struct {
	Place
	Text string
}

// UnmarshalText keeps the words for the package that judges them.
func (c *Condition) UnmarshalText(text []byte) error {
	c.Text = string(text)
	return nil
}
