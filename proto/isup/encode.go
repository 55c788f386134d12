package isup

import (
	"fmt"

	"github.com/e911twin/e911twin/proto/nanp"
)

const (
	serviceISUP      = 0x05
	nationalPriority = 0x90 // national network, priority 1

	parameterEnd     = 0x00
	parameterCalling = 0x0a
	parameterGeneric = 0xc1
	parameterOLI     = 0xea
	parameterCharge  = 0xeb

	continuityMask     = 0x0c
	continuityRequired = 0x04
	oddDigits          = 0x80
	nationalNumber     = 0x03
	planISDN           = 0x10
	networkProvided    = 0x03
	lastOctet          = 0x80
	localNetwork       = 0x02

	schemeShift = 5
	schemeEven  = 0
	schemeOdd   = 1
	schemeIA5   = 2
)

// MarshalBinary writes the message from its service information octet on.
func (m Message) MarshalBinary() ([]byte, error) { return m.AppendBinary(make([]byte, 0, 64)) }

// AppendBinary appends what MarshalBinary writes.
func (m Message) AppendBinary(b []byte) ([]byte, error) {
	if err := m.validate(); err != nil {
		return b, err
	}
	b = append(b, nationalPriority|serviceISUP,
		m.Destination.Member, m.Destination.Cluster, m.Destination.Network,
		m.Origin.Member, m.Origin.Cluster, m.Origin.Network, m.Link,
		byte(m.Circuit), byte(m.Circuit>>8), byte(m.Type))
	switch m.Type {
	case IAM:
		b = m.appendIAM(b)
	case COT:
		b = append(b, bitIf(m.Continuity, 1))
	case ACM:
		b = append(b, 0x15, 0x04, 0) // no charge, subscriber free, ISUP all the way; no optional part
	case ANM:
		b = append(b, 0)
	case REL:
		b = append(b, 2, 0, 2, lastOctet|localNetwork, lastOctet|byte(m.Cause))
	}
	return b, nil
}

func (m Message) validate() error {
	switch {
	case typeNames[m.Type] == "":
		return fmt.Errorf("%w %v", ErrMessageType, m.Type)
	case m.Circuit > MaxCircuit:
		return fmt.Errorf("%w: circuit %d is above %d", ErrValue, m.Circuit, MaxCircuit)
	case m.Cause >= lastOctet:
		return fmt.Errorf("%w: cause %d is above 127", ErrValue, m.Cause)
	case m.Digits.GenericType > MaxDigitsType:
		return fmt.Errorf("%w: type of digits %d is above %d", ErrValue, m.Digits.GenericType, MaxDigitsType)
	}
	return nil
}

func (m Message) appendIAM(b []byte) []byte {
	d := m.Digits
	b = append(b, bitIf(m.Continuity, continuityRequired), 0x20, 0x00, byte(d.Category))
	// Each pointer counts from its own byte.
	b = append(b, 3, 6, 8+packedLen(d.Called))
	b = append(b, 3, 0x80, 0x90, 0xa2) // speech, 64 kbit/s, µ-law
	b = appendNumber(b, d.Called, planISDN)
	if d.Calling == 0 && d.Charge == 0 && d.Generic == 0 && d.NoOLI {
		b[len(b)-int(packedLen(d.Called))-8] = 0 // the pointer to an optional part that is not there
		return b
	}
	if d.Calling != 0 {
		b = appendNumber(append(b, parameterCalling), d.Calling, planISDN|networkProvided)
	}
	if d.Charge != 0 {
		b = appendNumber(append(b, parameterCharge), d.Charge, planISDN)
	}
	if d.Generic != 0 {
		scheme := bitIf(d.Generic.Len()%2 == 1, schemeOdd<<schemeShift)
		b = appendPacked(append(b, parameterGeneric, 1+packedLen(d.Generic), scheme|byte(d.GenericType)), d.Generic)
	}
	if !d.NoOLI {
		b = append(b, parameterOLI, 1, byte(d.OLI))
	}
	return append(b, parameterEnd)
}

func appendNumber(b []byte, n nanp.Number, plan byte) []byte {
	return appendPacked(append(b, 2+packedLen(n), bitIf(n.Len()%2 == 1, oddDigits)|nationalNumber, plan), n)
}

func packedLen(n nanp.Number) byte { return byte(n.Len()+1) / 2 }

// appendPacked writes two digits a byte, low nibble first.
func appendPacked(b []byte, n nanp.Number) []byte {
	start := len(b)
	b = append(b, make([]byte, packedLen(n))...)
	for i, value := n.Len()-1, n.Value(); i >= 0; i, value = i-1, value/10 {
		b[start+i/2] |= byte(value%10) << (i % 2 * 4)
	}
	return b
}

func bitIf(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}
