// Package mf models multi-frequency signalling into a tandem and on to a PSAP: which digits survive,
// how long they take, and the tones that carry them. [Trunk.Deliver] and [Trunk.SetupTime] never allocate.
//
// A wireline call's ANI takes the place of the pANI throughout.
package mf

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/nanp"
)

// Format is a sequence of tones.
type Format uint8

// The first three run from a switch to a tandem, and the others from a tandem to a PSAP.
const (
	CAMA          Format = iota // KP 11 ST KP I NXXXXXX ST
	FeatureGroupC               // KP 911 ST KP I NXXXXXX ST
	FeatureGroupD               // KP II callback ST KP pANI ST
	EightDigit                  // KP NPD NXXXXXX ST
	TenDigit                    // KP II pANI STP
	TwentyDigit                 // KP II callback ST KP pANI ST, or as TenDigit with no callback number
)

var formatNames = []string{"cama", "fgc", "fgd", "8-digit", "10-digit", "20-digit"}

// String is the format's short name.
func (f Format) String() string {
	if int(f) >= len(formatNames) {
		return fmt.Sprintf("Format(%d)", uint8(f))
	}
	return formatNames[f]
}

// MarshalText writes what String does.
func (f Format) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads a name in either case.
func (f *Format) UnmarshalText(text []byte) error {
	index := slices.Index(formatNames, strings.ToLower(string(text)))
	if index < 0 {
		return fmt.Errorf("%q is not an MF format: want one of %s", text, strings.Join(formatNames, ", "))
	}
	*f = Format(index)
	return nil
}

// CarriesCallback reports whether the format has room for a second number.
func (f Format) CarriesCallback() bool { return f == FeatureGroupD || f == TwentyDigit }

// Trunk is a format with what both ends need to restore an area code that is not sent.
type Trunk struct {
	Format Format
	NPA    int    // CAMA and FeatureGroupC: the group's one area code
	NPDs   [4]int // EightDigit: the area code that each numbering plan digit stands for
}

// Numbers is what the far end takes from the tones. No pANI is an ANI failure.
type Numbers struct{ PANI, Callback nanp.Number }

// Deliver returns the numbers that the far end receives. A number that is not ten digits long is not sent. A pANI from
// an area code that the trunk cannot carry arrives with the wrong area code, as it does in a real network.
func (t Trunk) Deliver(pani, callback nanp.Number) Numbers {
	got := t.sendable(pani, callback)
	if got.PANI != 0 && (t.Format <= FeatureGroupC || t.Format == EightDigit) {
		got.PANI = withNPA(t.restoredNPA(pani.NPA()), pani)
	}
	return got
}

// KeepsNPA reports whether a pANI in this area code arrives unchanged.
func (t Trunk) KeepsNPA(npa int) bool { return t.restoredNPA(npa) == npa }

// NPD is the numbering plan digit sent for an area code. One that is not in the table goes as 0.
func (t Trunk) NPD(npa int) int { return max(0, slices.Index(t.NPDs[:], npa)) }

func (t Trunk) restoredNPA(npa int) int {
	switch t.Format {
	case CAMA, FeatureGroupC:
		return t.NPA
	case EightDigit:
		return t.NPDs[t.NPD(npa)]
	case FeatureGroupD, TenDigit, TwentyDigit:
	}
	return npa
}

func (t Trunk) sendable(pani, callback nanp.Number) Numbers {
	if !t.Format.CarriesCallback() {
		callback = 0
	}
	return Numbers{usable(pani), usable(callback)}
}

// usable drops what cannot be sent. 000-0000 is how an ANI failure reaches a PSAP.
func usable(n nanp.Number) nanp.Number {
	if n.Len() != 10 || n.Value()%1e7 == 0 {
		return 0
	}
	return n
}

func withNPA(npa int, n nanp.Number) nanp.Number {
	return nanp.FromValue(uint64(npa)*1e7+n.Value()%1e7, 10)
}

// ESCO is the number that a tandem sends to a PSAP in place of a missing one: NPA-911-0XXX, where XXX,
// from 0 to 999, identifies the incoming trunk group.
func ESCO(npa, group int) nanp.Number { return nanp.New(npa, 911, group%1000) }

const (
	gap      = 68 * time.Millisecond
	keyPulse = 100*time.Millisecond + gap
	tone     = 68*time.Millisecond + gap
	wink     = 250 * time.Millisecond // from a seizure, or a request for the ANI, to the first tone
)

// SetupTime is how long a call takes from seizing the trunk until the far end has every digit.
func (t Trunk) SetupTime(pani, callback nanp.Number) time.Duration {
	n := t.sendable(pani, callback)
	switch t.Format {
	case CAMA:
		return wink + field(len(camaCalled)) + wink + field(1+min(7, n.PANI.Len()))
	case FeatureGroupC:
		return wink + field(len(emergency)) + wink + field(1+min(7, n.PANI.Len()))
	case FeatureGroupD:
		return wink + field(2+n.Callback.Len()) + field(max(len(emergency), n.PANI.Len()))
	case EightDigit:
		return wink + field(8)
	case TenDigit, TwentyDigit:
	}
	if n.Callback == 0 {
		return wink + field(12)
	}
	return wink + field(12) + field(10)
}

// field is the time for KP, the digits and ST.
func field(digits int) time.Duration { return keyPulse + time.Duration(digits+1)*tone }
