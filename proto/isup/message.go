// Package isup reads and writes ANSI ISUP over MTP3, and holds the rules by which a switch fills in an
// Initial Address Message and an E9-1-1 tandem reads it.
//
// The rules ([Option.Send] and [Group.Receive]) work on plain values and never allocate.
package isup

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/proto/nanp"
)

// Message is one ISUP message with its MTP3 routing label. Fields that its Type does not carry are zero.
type Message struct {
	Type        MessageType
	Origin      PointCode
	Destination PointCode
	Link        uint8 // signalling link selector
	Circuit     Circuit
	Digits      Digits // IAM
	Continuity  bool   // IAM: a continuity check will follow. COT: it passed
	Cause       Cause  // REL
}

// Digits is what an IAM says about a call. A zero number is a parameter left out.
type Digits struct {
	Called      nanp.Number
	Calling     nanp.Number
	Charge      nanp.Number
	Generic     nanp.Number
	GenericType DigitsType
	Category    Category
	OLI         OLI
	NoOLI       bool // the parameter is left out, which differs from the value 0
}

// DigitsType is the five-bit "type of digits" of a Generic Digits parameter.
type DigitsType uint8

const (
	// LocationDigits is the only type in which a tandem looks for a pANI.
	LocationDigits DigitsType = 13
	// MaxDigitsType is the largest type that fits the field.
	MaxDigitsType DigitsType = 31
)

// Category is the calling party's category.
type Category uint8

// The categories that a switch sends.
const (
	CategoryOrdinary  Category = 10
	CategoryEmergency Category = 224
)

// OLI is the originating line information: the II digits.
type OLI uint8

// The values that a switch sends.
const (
	OLIWireline OLI = 0
	OLICellular OLI = 62
)

// Wireless reports whether the value is one of the three for cellular service.
func (o OLI) Wireless() bool { return o >= 61 && o <= 63 }

// Circuit is a circuit identification code.
type Circuit uint16

// MaxCircuit is the largest code that fits ANSI's 14 bits.
const MaxCircuit Circuit = 1<<14 - 1

// PointCode is the address of a signalling point.
type PointCode struct{ Network, Cluster, Member uint8 }

// String writes network-cluster-member.
func (p PointCode) String() string { return fmt.Sprintf("%d-%d-%d", p.Network, p.Cluster, p.Member) }

// MarshalText writes what String does.
func (p PointCode) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads network-cluster-member.
func (p *PointCode) UnmarshalText(text []byte) error {
	var parts [3]uint8
	fields := strings.Split(string(text), "-")
	for i, field := range fields {
		value, err := strconv.ParseUint(field, 10, 8)
		if err != nil || len(fields) != len(parts) {
			return fmt.Errorf("%q is not a point code: want three numbers from 0 to 255, such as 245-16-1", text)
		}
		parts[i] = uint8(value)
	}
	*p = PointCode{parts[0], parts[1], parts[2]}
	return nil
}

// MessageType is a message's code on the wire.
type MessageType uint8

// The message types that this package reads and writes.
const (
	IAM MessageType = 0x01 // initial address
	COT MessageType = 0x05 // continuity
	ACM MessageType = 0x06 // address complete
	ANM MessageType = 0x09 // answer
	REL MessageType = 0x0c // release
	RLC MessageType = 0x10 // release complete
	RSC MessageType = 0x12 // reset circuit
	BLO MessageType = 0x13 // blocking
	UBL MessageType = 0x14 // unblocking
	BLA MessageType = 0x15 // blocking acknowledgement
	UBA MessageType = 0x16 // unblocking acknowledgement
)

var typeNames = map[MessageType]string{
	IAM: "IAM", COT: "COT", ACM: "ACM", ANM: "ANM", REL: "REL", RLC: "RLC",
	RSC: "RSC", BLO: "BLO", UBL: "UBL", BLA: "BLA", UBA: "UBA",
}

// String is the type's abbreviation.
func (t MessageType) String() string {
	if name, ok := typeNames[t]; ok {
		return name
	}
	return fmt.Sprintf("0x%02x", uint8(t))
}

// MarshalText writes what String does.
func (t MessageType) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads an abbreviation in either case.
func (t *MessageType) UnmarshalText(text []byte) error {
	for known, name := range typeNames {
		if strings.EqualFold(name, string(text)) {
			*t = known
			return nil
		}
	}
	return fmt.Errorf("%w %q", ErrMessageType, text)
}

// Cause says why a call was released. Any seven-bit value may arrive.
type Cause uint8

// The causes that the twin sends.
const (
	CauseNormal           Cause = 16
	CauseBusy             Cause = 17
	CauseRejected         Cause = 21
	CauseBadNumber        Cause = 28
	CauseNoCircuit        Cause = 34
	CauseTemporaryFailure Cause = 41
	CauseCongestion       Cause = 42
)

var causeNames = map[Cause]string{
	CauseNormal: "normal clearing", CauseBusy: "busy", CauseRejected: "call rejected", CauseBadNumber: "bad number",
	CauseNoCircuit: "no circuit", CauseTemporaryFailure: "temporary failure", CauseCongestion: "congestion",
}

// String gives the number and, if it is known, its meaning: "34 (no circuit)".
func (c Cause) String() string {
	if name, ok := causeNames[c]; ok {
		return fmt.Sprintf("%d (%s)", uint8(c), name)
	}
	return strconv.Itoa(int(c))
}
