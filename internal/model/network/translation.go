package network

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/mf"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Translation is how the two ends of a group are set up. They are set separately, and may disagree.
type Translation struct {
	// Signalling is what the far end expects.
	Signalling scenario.Signalling
	// ExpectsCallback is set if a call without a callback number counts as an ANI failure.
	ExpectsCallback bool
	// SendsPANIAlone is set if the near end sends a pANI and no callback number.
	SendsPANIAlone bool
	// ByValue is set if a SIP group carries the caller's position itself, and not a reference to it.
	ByValue bool
	// Instant is set under ideal timing.
	Instant bool

	// Option, with the fields below it, is what the near end of an ISUP group sends.
	Option       isup.Option
	GenericType  isup.DigitsType
	Continuity   bool
	FirstCircuit isup.Circuit
	Category     *isup.Category
	OLI          *isup.OLI
	// ISUP is how the far end reads it.
	ISUP isup.Group

	// Outpulsed is the tones that the near end of an MF group sends, and Expected those that the far end listens for.
	Outpulsed, Expected mf.Trunk
}

// Assumed set-up times. ISUP's covers both ends' processing and the signalling links; a line-side call is
// dialled into an end office, which then outpulses it to the tandem.
const (
	isupSetup       = 150 * clock.Millisecond
	sipSetup        = 50 * clock.Millisecond
	continuityCheck = 100 * clock.Millisecond
	lineSideSetup   = 4 * clock.Second
)

// SetupTime runs from seizure until the far end has the digits.
func (t *Translation) SetupTime(pANI, callback nanp.Number) clock.Time {
	if t.Instant {
		return 0
	}
	return t.realSetupTime(pANI, callback)
}

func (t *Translation) realSetupTime(pANI, callback nanp.Number) clock.Time {
	switch t.Signalling.Family() {
	case scenario.FamilyISUP:
		if t.Continuity {
			return isupSetup + continuityCheck
		}
		return isupSetup
	case scenario.FamilyMF:
		return clock.FromDuration(t.Outpulsed.SetupTime(pANI, callback))
	case scenario.FamilyLineSide:
		return lineSideSetup
	case scenario.FamilySIP:
		return sipSetup
	}
	panic("no set-up time for " + t.Signalling.String())
}

// Fill writes the IAM that the near end of an ISUP group sends.
func (t *Translation) Fill(iam *isup.Digits, pANI, callback nanp.Number, wireline bool) {
	t.Option.Fill(iam, pANI, callback, t.GenericType)
	if wireline {
		iam.OLI = isup.OLIWireline
	}
	if t.Category != nil {
		iam.Category = *t.Category
	}
	if t.OLI != nil {
		iam.OLI = *t.OLI
		iam.NoOLI = false
	}
}

// Hear returns the numbers that the far end of an MF group receives.
func (t *Translation) Hear(pANI, callback nanp.Number) mf.Numbers {
	if t.Outpulsed.Format == t.Expected.Format {
		return t.Expected.Deliver(pANI, callback)
	}
	return t.HearTones(t.Outpulsed.Encode(pANI, callback))
}

// HearTones decodes real tones. Tones that the far end cannot read are an ANI failure.
func (t *Translation) HearTones(tones string) mf.Numbers {
	heard, err := t.Expected.Parse(tones)
	if err != nil {
		return mf.Numbers{}
	}
	return heard
}

// IsESCO reports whether a number has the form NPA-911-0XXX. The non-dialable 060-911-XXXX has no real area code.
func IsESCO(number nanp.Number) bool {
	return number.Value()%1e7/1000 == 9110 && number.NPA() >= 200 && number.NPA() != 911
}

// IsDialable reports whether a PSAP can call a number back. An ESCO and an unsubscribed handset's stand-in have 911 as
// their exchange or area code.
func IsDialable(number nanp.Number) bool {
	return number.Len() == 10 && number.NPA() >= 200 && number.NPA() != 911 && number.NXX() != 911
}
