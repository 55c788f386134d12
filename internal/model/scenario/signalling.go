package scenario

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/mf"
)

// Signalling is what the far end of a trunk group expects. Each member has a row in signallingTable.
type Signalling uint8

// The kinds of signalling. Their numbers are part of a network's fingerprint, so add to the end only.
const (
	WirelessStandard Signalling = iota
	WirelessCalled
	E911Standard
	CAMA
	FeatureGroupC
	FeatureGroupD
	EightDigit
	TenDigit
	TwentyDigit
	LineSideTrunk
	SIP
	// Signallings is the number of kinds.
	Signallings = iota
)

// Family is the protocol that carries a call's numbers. Code that sets calls up, encodes or draws them switches on
// the family, and names every member.
type Family uint8

// The families.
const (
	// FamilyISUP sends the numbers in an SS7 message.
	FamilyISUP Family = iota + 1
	// FamilyMF sends them as tones on the trunk itself.
	FamilyMF
	// FamilyLineSide dials 9-1-1 as a telephone would, and sends no numbers.
	FamilyLineSide
	// FamilySIP sends them in an INVITE, with the location of the cell site.
	FamilySIP
)

// signallingTraits is everything that differs between two kinds of signalling in one family.
type signallingTraits struct {
	// word is the kind's name in a scenario.
	word   string
	family Family
	// trunkOption is set for the ISUP family, and format for MF.
	trunkOption isup.TrunkOption
	format      mf.Format
	// A group may use the kind only between these roles.
	switchToTandem, tandemToTandem, tandemToPSAP bool
	// roomForCallback is set if a callback number can be sent beside the pANI.
	roomForCallback bool
	// expectsCallback is set if a tandem treats a switch's call with no callback number as an ANI failure.
	expectsCallback bool
}

var signallingTable = [Signallings]signallingTraits{
	WirelessStandard: {
		word: "WRLS_STD", family: FamilyISUP, trunkOption: isup.WirelessStandard,
		switchToTandem: true, tandemToTandem: true, roomForCallback: true, expectsCallback: true,
	},
	WirelessCalled: {
		word: "WRLS_CLD", family: FamilyISUP, trunkOption: isup.WirelessCalled,
		switchToTandem: true, tandemToTandem: true, roomForCallback: true, expectsCallback: true,
	},
	E911Standard: {
		word: "E911_STD", family: FamilyISUP, trunkOption: isup.E911Standard,
		switchToTandem: true, tandemToTandem: true, roomForCallback: true,
	},
	CAMA: {word: "CAMA", family: FamilyMF, format: mf.CAMA, switchToTandem: true, tandemToTandem: true},
	FeatureGroupC: {
		word:           "FGC",
		family:         FamilyMF,
		format:         mf.FeatureGroupC,
		switchToTandem: true,
		tandemToTandem: true,
	},
	FeatureGroupD: {
		word: "FGD", family: FamilyMF, format: mf.FeatureGroupD,
		switchToTandem: true, tandemToTandem: true, roomForCallback: true, expectsCallback: true,
	},
	EightDigit:    {word: "MF8", family: FamilyMF, format: mf.EightDigit, tandemToPSAP: true},
	TenDigit:      {word: "MF10", family: FamilyMF, format: mf.TenDigit, tandemToPSAP: true},
	TwentyDigit:   {word: "MF20", family: FamilyMF, format: mf.TwentyDigit, tandemToPSAP: true, roomForCallback: true},
	LineSideTrunk: {word: "LINE", family: FamilyLineSide, switchToTandem: true},
	SIP: {
		word: "SIP", family: FamilySIP,
		switchToTandem: true, tandemToTandem: true, tandemToPSAP: true, roomForCallback: true, expectsCallback: true,
	},
}

func (Signalling) words() []string { return SignallingNames(func(Signalling) bool { return true }) }

// SignallingNames lists the kinds of signalling that have a trait, as a scenario writes them.
func SignallingNames(has func(Signalling) bool) []string {
	var names []string
	for s := range Signalling(Signallings) {
		if has(s) {
			names = append(names, s.String())
		}
	}
	return names
}

func (s Signalling) String() string { return signallingTable[s].word }

// Family is the protocol that carries the numbers.
func (s Signalling) Family() Family { return signallingTable[s].family }

// IsISUP reports whether s is one of the SS7 trunk options.
func (s Signalling) IsISUP() bool { return s.Family() == FamilyISUP }

// IsMF reports whether s sends tones.
func (s Signalling) IsMF() bool { return s.Family() == FamilyMF }

// IsSIP reports whether s sets up sessions, in place of seizing circuits.
func (s Signalling) IsSIP() bool { return s.Family() == FamilySIP }

// IsLineSide reports whether s dials 9-1-1 as a telephone would, and so sends no numbers.
func (s Signalling) IsLineSide() bool { return s.Family() == FamilyLineSide }

// FromSwitch reports whether s can run from a switch to a tandem.
func (s Signalling) FromSwitch() bool { return signallingTable[s].switchToTandem }

// BetweenTandems reports whether s can run from one tandem to another.
func (s Signalling) BetweenTandems() bool { return signallingTable[s].tandemToTandem }

// ToPSAP reports whether s can run from a tandem to a PSAP.
func (s Signalling) ToPSAP() bool { return signallingTable[s].tandemToPSAP }

// HasRoomForCallback reports whether s can send a callback number beside the pANI.
func (s Signalling) HasRoomForCallback() bool { return signallingTable[s].roomForCallback }

// ExpectsCallback reports whether a switch's call that has no callback number counts as an ANI failure.
func (s Signalling) ExpectsCallback() bool { return signallingTable[s].expectsCallback }

// TrunkOption is how the tandem reads an ISUP group.
func (s Signalling) TrunkOption() isup.TrunkOption { return signallingTable[s].trunkOption }

// Format is an MF group's tones.
func (s Signalling) Format() mf.Format { return signallingTable[s].format }

// Sends is what the near end of a group sends: an ISUP option, or else an MF format.
type Sends struct {
	Option isup.Option
	Tones  Signalling
}

// Family is the protocol that the near end speaks.
func (s *Sends) Family() Family {
	if s.Option != 0 {
		return FamilyISUP
	}
	return s.Tones.Family()
}

// UnmarshalText reads either kind of name.
func (s *Sends) UnmarshalText(text []byte) error {
	for tones := range Signalling(Signallings) {
		if tones.IsMF() && strings.EqualFold(tones.String(), string(text)) {
			s.Tones = tones
			return nil
		}
	}
	if err := s.Option.UnmarshalText(text); err != nil {
		return fmt.Errorf("%w; the MF formats are %s", err, textfmt.And(SignallingNames(Signalling.IsMF)))
	}
	return nil
}
