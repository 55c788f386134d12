package isup

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/nanp"
)

// TrunkOption says where a tandem's incoming group looks for the pANI (BellSouth guide, A.7).
type TrunkOption uint8

// The three trunk options.
const (
	WirelessStandard TrunkOption = iota // WRLS_STD: in the generic digits
	WirelessCalled                      // WRLS_CLD: in the called number
	E911Standard                        // E911_STD: in the generic digits, or else the ANI as on a wireline call
	unsupported
)

var trunkNames = []string{"WRLS_STD", "WRLS_CLD", "E911_STD"}

// String is the option's name on the tandem.
func (t TrunkOption) String() string {
	if t >= unsupported {
		return fmt.Sprintf("TrunkOption(%d)", uint8(t))
	}
	return trunkNames[t]
}

// MarshalText writes what String does.
func (t TrunkOption) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads a name in either case.
func (t *TrunkOption) UnmarshalText(text []byte) error {
	index := slices.Index(trunkNames, strings.ToUpper(string(text)))
	if index < 0 {
		return fmt.Errorf("%q is not a trunk option: want WRLS_STD, WRLS_CLD or E911_STD", text)
	}
	*t = TrunkOption(index)
	return nil
}

// DefaultOption is the first option that the guide pairs with the trunk option: A1, E1 or ESRK-A1.
func (t TrunkOption) DefaultOption() Option {
	for o := Bell11 + 1; int(o) < len(layouts); o++ {
		if layouts[o].trunk == t {
			return o
		}
	}
	return 0
}

// Group is how a tandem's incoming trunk group is set up.
type Group struct {
	Option TrunkOption
	// Dedicated takes every call for a 9-1-1 call. A shared group takes only those of the emergency category (A.10.1).
	Dedicated bool
	// RequireOLI is for a tandem with off-board selective routing, which routes on an ESRD only if the OLI is wireless
	// (A.10.2).
	RequireOLI bool
}

// Reception is what a tandem takes from an IAM. A call that is not refused and has no pANI is default routed.
type Reception struct {
	PANI     nanp.Number
	Callback nanp.Number
	Cause    Cause // of the refusal, or zero
	reason   reason
}

// Refused reports whether the tandem releases the call, with Cause.
func (r Reception) Refused() bool { return r.Cause != 0 }

// Receive applies the group's translations to an IAM.
func (g Group) Receive(d Digits) Reception { return g.Read(&d) }

// Read is Receive without a copy of the digits.
func (g Group) Read(d *Digits) Reception {
	if r := g.refusal(d); r.Refused() {
		return r
	}
	r := Reception{PANI: d.Generic, Callback: d.Calling}
	switch {
	case g.Option == WirelessCalled:
		r.PANI = d.Called
		if d.Called.Len() != 10 {
			r.PANI = 0
			r.reason = calledIsNoPANI
		}
	case d.Generic == 0:
		r.reason = noGenericDigits
	case d.GenericType != LocationDigits:
		r.PANI = 0
		r.reason = wrongGenericType
	case d.Generic.Len() != 10:
		r.PANI = 0
		r.reason = genericIsNoPANI
	}
	if g.Option == E911Standard {
		r.Callback = cmp.Or(d.Calling, d.Charge)
		if r.PANI == 0 {
			return asWireline(r.Callback, r.reason)
		}
	}
	switch {
	case r.PANI == 0:
	case g.RequireOLI && !d.wirelessOLI():
		r.PANI = 0
		r.reason = notWirelessOLI
	case r.Callback == 0 && d.Charge != 0:
		r.reason = chargeIgnored
	}
	return r
}

func asWireline(ani nanp.Number, why reason) Reception {
	switch {
	case ani.Len() != 10:
		return Reception{reason: noANI}
	case why == noGenericDigits:
		why = routedOnANI
	}
	return Reception{PANI: ani, reason: why}
}

func (g Group) refusal(d *Digits) Reception {
	dialled := d.Called == number911 || d.Called == number11
	switch {
	case !g.Dedicated && d.Category != CategoryEmergency:
		return Reception{Cause: CauseRejected, reason: notEmergency}
	case !dialled && d.Called.Len() == 10 && d.Generic != 0 && d.Calling == 0 && d.Charge != 0:
		return Reception{Cause: CauseBadNumber, reason: optionI3}
	case g.Option == WirelessCalled && d.Generic != 0:
		return Reception{Cause: CauseBadNumber, reason: genericForbidden}
	case !dialled && g.Option == E911Standard:
		return Reception{Cause: CauseBadNumber, reason: calledIsNot911}
	case !dialled && d.Called.Len() != 10:
		return Reception{Cause: CauseBadNumber, reason: calledIsUnknown}
	}
	return Reception{}
}
