package scenario

// SIPTimers are how the calling end of a SIP group finds out that the other end has failed.
type SIPTimers struct {
	Place
	Timeout      *Span `key:"timeout" doc:"How long an INVITE or an OPTIONS waits for any response, from 1s to 15s. Default: 4s."`
	OptionsEvery *Span `key:"options_every" doc:"The interval between OPTIONS requests, no shorter than the timeout. Default: 10s, or the timeout if that is longer."`
	Missed       *int  `key:"missed" range:"1,100" doc:"A group leaves the hunt after this many time-outs in a row. Default: 3."`
}

// IsZero ignores the place in the file, so that a scenario that sets no timer keeps its fingerprint.
func (t SIPTimers) IsZero() bool { return t.Timeout == nil && t.OptionsEvery == nil && t.Missed == nil }
