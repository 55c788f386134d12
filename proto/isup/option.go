package isup

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/proto/nanp"
)

// Option is a switch's way of filling in an IAM. Its names are those of the BellSouth Wireless E9-1-1 guide:
// A1 to L2 from section A.9.2, and ESRK-A1 to ESRK-B3 from A.9.1. BELL and BELL-11 are the format of
// Bell Canada's BID-0028 section 3.2, with a called number of 911 and 11.
//
// The zero value is no option, and sends 911 with no other number.
type Option uint8

// Bell Canada's two options. Get the others from [ParseOption].
const (
	Bell Option = iota + 1
	Bell11
)

// content is what an option puts in a parameter.
type content uint8

const (
	blank content = iota
	dialled911
	dialled11
	pANI
	callback
)

var (
	number911 = nanp.FromValue(911, 3)
	number11  = nanp.FromValue(11, 2)
)

type layout struct {
	name                             string
	oli                              OLI
	category                         Category
	called, calling, charge, generic content
	trunk                            TrunkOption
}

var layouts = [...]layout{
	{"", OLIWireline, CategoryEmergency, dialled911, blank, blank, blank, unsupported},
	{"BELL", OLICellular, CategoryEmergency, dialled911, callback, blank, pANI, WirelessStandard},
	{"BELL-11", OLICellular, CategoryEmergency, dialled11, callback, blank, pANI, WirelessStandard},
	// A.9.1. The guide prints B1 to B3 with the same contents as A1 to A3.
	{"ESRK-A1", OLIWireline, CategoryEmergency, dialled911, pANI, pANI, blank, E911Standard},
	{"ESRK-A2", OLIWireline, CategoryEmergency, dialled911, pANI, blank, blank, E911Standard},
	{"ESRK-A3", OLIWireline, CategoryEmergency, dialled911, blank, pANI, blank, E911Standard},
	{"ESRK-B1", OLIWireline, CategoryEmergency, dialled911, pANI, pANI, blank, E911Standard},
	{"ESRK-B2", OLIWireline, CategoryEmergency, dialled911, pANI, blank, blank, E911Standard},
	{"ESRK-B3", OLIWireline, CategoryEmergency, dialled911, blank, pANI, blank, E911Standard},
	// A.9.2
	{"A1", OLICellular, CategoryEmergency, dialled911, callback, callback, pANI, WirelessStandard},
	{"A2", OLICellular, CategoryEmergency, dialled911, callback, blank, pANI, WirelessStandard},
	{"A3", OLICellular, CategoryEmergency, dialled911, blank, callback, pANI, E911Standard},
	{"B1", OLICellular, CategoryOrdinary, dialled911, callback, callback, pANI, WirelessStandard},
	{"B2", OLICellular, CategoryOrdinary, dialled911, callback, blank, pANI, WirelessStandard},
	{"B3", OLICellular, CategoryOrdinary, dialled911, blank, callback, pANI, E911Standard},
	{"C1", OLIWireline, CategoryEmergency, dialled911, callback, callback, pANI, WirelessStandard},
	{"C2", OLIWireline, CategoryEmergency, dialled911, callback, blank, pANI, WirelessStandard},
	{"C3", OLIWireline, CategoryEmergency, dialled911, blank, callback, pANI, E911Standard},
	{"D1", OLIWireline, CategoryOrdinary, dialled911, callback, callback, pANI, WirelessStandard},
	{"D2", OLIWireline, CategoryOrdinary, dialled911, callback, blank, pANI, WirelessStandard},
	{"D3", OLIWireline, CategoryOrdinary, dialled911, blank, callback, pANI, E911Standard},
	{"E1", OLICellular, CategoryEmergency, pANI, callback, callback, blank, WirelessCalled},
	{"E2", OLICellular, CategoryEmergency, pANI, callback, blank, blank, WirelessCalled},
	{"F1", OLICellular, CategoryOrdinary, pANI, callback, callback, blank, WirelessCalled},
	{"F2", OLICellular, CategoryOrdinary, pANI, callback, blank, blank, WirelessCalled},
	{"G1", OLIWireline, CategoryEmergency, pANI, callback, callback, blank, WirelessCalled},
	{"G2", OLIWireline, CategoryEmergency, pANI, callback, blank, blank, WirelessCalled},
	{"H1", OLIWireline, CategoryOrdinary, pANI, callback, callback, blank, WirelessCalled},
	{"H2", OLIWireline, CategoryOrdinary, pANI, callback, blank, blank, WirelessCalled},
	{"I1", OLICellular, CategoryEmergency, pANI, callback, callback, pANI, WirelessStandard},
	{"I2", OLICellular, CategoryEmergency, pANI, callback, blank, pANI, WirelessStandard},
	{"I3", OLICellular, CategoryEmergency, pANI, blank, callback, pANI, unsupported},
	{"J1", OLICellular, CategoryOrdinary, pANI, callback, callback, pANI, WirelessStandard},
	{"J2", OLICellular, CategoryOrdinary, pANI, callback, blank, pANI, WirelessStandard},
	{"K1", OLIWireline, CategoryEmergency, pANI, callback, callback, pANI, WirelessStandard},
	{"K2", OLIWireline, CategoryEmergency, pANI, callback, blank, pANI, WirelessStandard},
	{"L1", OLIWireline, CategoryOrdinary, pANI, callback, callback, pANI, WirelessStandard},
	{"L2", OLIWireline, CategoryOrdinary, pANI, callback, blank, pANI, WirelessStandard},
}

func (o Option) layout() *layout {
	if int(o) >= len(layouts) {
		o = 0
	}
	return &layouts[o]
}

// Options lists every option: Bell's two, then BellSouth's 35.
func Options() []Option {
	options := make([]Option, len(layouts)-1)
	for i := range options {
		options[i] = Option(i + 1)
	}
	return options
}

// ParseOption finds an option by its name, in either case. I3 is found: it is the tandem that refuses it.
func ParseOption(name string) (Option, error) {
	for _, o := range Options() {
		if strings.EqualFold(o.String(), name) {
			return o, nil
		}
	}
	return 0, fmt.Errorf("%q is not an ISUP option: want BELL, BELL-11, ESRK-A1 to ESRK-B3, "+
		"a letter from A to L followed by 1 or 2, or A3, B3, C3, D3 or I3", name)
}

// String is the option's name.
func (o Option) String() string { return o.layout().name }

// MarshalText writes the option's name.
func (o Option) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (o *Option) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*o = 0
		return nil
	}
	*o, err = ParseOption(string(text))
	return err
}

// WirelineCompatible reports whether the option sends an ESRK alone, where a wireline call has its ANI.
func (o Option) WirelineCompatible() bool {
	l := o.layout()
	return l.calling == pANI || l.charge == pANI
}

// TrunkOption is the tandem's setting that the guide pairs with the option. I3 has none.
func (o Option) TrunkOption() (_ TrunkOption, supported bool) {
	if trunk := o.layout().trunk; trunk != unsupported {
		return trunk, true
	}
	return WirelessStandard, false
}

// Send fills in an IAM. Either number may be zero: its parameters are then left out, and a called number
// that would have been the pANI is 911. genericType is LocationDigits in a switch that is set up correctly.
func (o Option) Send(pani, callbackNumber nanp.Number, genericType DigitsType) (d Digits) {
	o.Fill(&d, pani, callbackNumber, genericType)
	return d
}

// Fill is Send that writes the digits in place, without a copy.
func (o Option) Fill(d *Digits, pani, callbackNumber nanp.Number, genericType DigitsType) {
	l := o.layout()
	numbers := [...]nanp.Number{dialled911: number911, dialled11: number11, pANI: pani, callback: callbackNumber}
	d.Called = numbers[l.called]
	d.Calling = numbers[l.calling]
	d.Charge = numbers[l.charge]
	d.Generic = numbers[l.generic]
	d.Category = l.category
	d.OLI = l.oli
	d.NoOLI = false
	d.GenericType = 0
	if d.Called == 0 {
		d.Called = number911
	}
	if d.Generic != 0 {
		d.GenericType = genericType
	}
}

// Identify lists the options that would send these digits, whatever the type of the generic digits.
// Some options are alike on the wire, and an IAM that lacks a number may match none.
func Identify(d Digits) []Option {
	var matches []Option
	for _, o := range Options() {
		if o.matches(d) {
			matches = append(matches, o)
		}
	}
	return matches
}

func (o Option) matches(d Digits) bool {
	l := o.layout()
	numbers := [...]nanp.Number{dialled911: number911, dialled11: number11, callback: 0}
	received := [...]nanp.Number{d.Called, d.Calling, d.Charge, d.Generic}
	for i, want := range [...]content{l.called, l.calling, l.charge, l.generic} {
		got := received[i]
		if want == pANI || want == callback {
			if got.Len() != 10 {
				return false
			}
			if numbers[want] == 0 {
				numbers[want] = got
			}
		}
		if got != numbers[want] {
			return false
		}
	}
	if o == Bell || o == Bell11 {
		return true // BID-0028 says nothing of category or OLI
	}
	return d.wirelessOLI() == l.oli.Wireless() && (d.Category == CategoryEmergency) == (l.category == CategoryEmergency)
}

func (d *Digits) wirelessOLI() bool { return !d.NoOLI && d.OLI.Wireless() }
