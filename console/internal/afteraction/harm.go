package afteraction

import "github.com/e911twin/e911twin/loadtest/tally"

// Harm is a way in which a call suffered. Its values are names in the console's API.
type Harm string

// The harms, worst first.
const (
	Blocked       Harm = "blocked"
	CutOff        Harm = "dropped_or_cut_off"
	Abandoned     Harm = "abandoned"
	NoALI         Harm = "no_ali"
	LateALI       Harm = "late_ali"
	DefaultRouted Harm = "default_routed"
	OtherTrouble  Harm = "degraded"
	WrongPSAP     Harm = "wrong_psap"
)

// Title names a call that suffered the harm.
func (h Harm) Title() string {
	switch h {
	case Blocked:
		return "A blocked call"
	case CutOff:
		return "A call that a fault ended"
	case Abandoned:
		return "An abandoned call"
	case NoALI:
		return "A call with no display"
	case LateALI:
		return "A call with a late display"
	case DefaultRouted:
		return "A default routed call"
	case WrongPSAP:
		return "A call that reached the wrong PSAP"
	case OtherTrouble:
	}
	return "A degraded call"
}

// Harms lists what one call suffered, worst first, given the counts of that call alone.
func Harms(call tally.Counts) []Harm {
	var harms []Harm
	add := func(harm Harm, count uint64) {
		if count > 0 {
			harms = append(harms, harm)
		}
	}
	add(Blocked, call.Blocked)
	add(CutOff, call.Dropped+call.CutOff)
	add(Abandoned, call.Abandoned)
	add(NoALI, call.NoDisplay)
	add(LateALI, call.LateDisplay)
	add(DefaultRouted, call.DefaultRouted)
	if harms == nil {
		add(OtherTrouble, call.Degraded)
	}
	add(WrongPSAP, call.WrongJurisdiction)
	return harms
}
