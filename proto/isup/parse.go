package isup

import (
	"encoding/binary"
	"fmt"

	"github.com/e911twin/e911twin/proto/nanp"
)

// maxMessage is MTP3's largest signalling information field, with the service information octet.
const maxMessage = 273

// Parse reads one message from its service information octet on. Optional parameters that play no part in
// 9-1-1 routing are skipped. Its errors are of type *ParseError.
func Parse(data []byte) (Message, error) {
	p := parser{data: data}
	m := p.message()
	if p.at < len(data) {
		p.fail(p.at, "end of message", fmt.Errorf("%w: %d more bytes follow the %v", ErrValue, len(data)-p.at, m.Type))
	}
	if p.err != nil {
		return Message{}, p.err
	}
	return m, nil
}

// parser keeps its first error and yields zeros from then on, so that the layouts read straight through.
type parser struct {
	data []byte
	at   int
	err  *ParseError
}

// parameter is the content of a parameter and where it lies.
type parameter struct {
	name   string
	offset int
	bytes  []byte
}

func (p *parser) fail(offset int, field string, err error) {
	if p.err == nil {
		p.err = &ParseError{Offset: offset, Field: field, Err: err}
	}
}

func (p *parser) take(count int, field string) []byte {
	if p.at+count > len(p.data) {
		p.fail(min(p.at, len(p.data)), field, ErrTruncated)
	}
	if p.err != nil {
		return make([]byte, count)
	}
	p.at += count
	return p.data[p.at-count : p.at]
}

func (p *parser) message() Message {
	if service := p.take(1, "service information")[0] & 0x0f; service != serviceISUP {
		p.fail(0, "service information",
			fmt.Errorf("%w: the service indicator is %d, and ISUP's is 5", ErrNotISUP, service))
	}
	if len(p.data) > maxMessage {
		p.fail(maxMessage, "end of message", fmt.Errorf("%w: MTP3 carries at most %d bytes", ErrValue, maxMessage))
	}
	label := p.take(7, "routing label")
	m := Message{
		Destination: PointCode{label[2], label[1], label[0]},
		Origin:      PointCode{label[5], label[4], label[3]},
		Link:        label[6],
		Circuit:     Circuit(binary.LittleEndian.Uint16(p.take(2, "circuit"))) & MaxCircuit,
		Type:        MessageType(p.take(1, "message type")[0]),
	}
	switch m.Type {
	case IAM:
		p.iam(&m)
	case COT:
		m.Continuity = p.take(1, "continuity indicators")[0]&1 == 1
	case ACM:
		p.take(2, "backward call indicators")
		p.optional(p.pointer(), new(Digits))
	case ANM:
		p.optional(p.pointer(), new(Digits))
	case REL:
		cause := p.pointer()
		optional := p.pointer()
		m.Cause = p.cause(p.mandatory(cause, "cause indicators"))
		p.optional(optional, new(Digits))
	case RLC, RSC, BLO, UBL, BLA, UBA:
	default:
		p.fail(p.at-1, "message type", fmt.Errorf("%w %v", ErrMessageType, m.Type))
	}
	return m
}

func (p *parser) iam(m *Message) {
	fixed := p.take(4, "fixed part")
	m.Continuity = fixed[0]&continuityMask != 0
	m.Digits = Digits{Category: Category(fixed[3]), NoOLI: true}
	service := p.pointer()
	called := p.pointer()
	optional := p.pointer()
	parameters := p.at
	p.mandatory(service, "user service information")
	end := p.at
	p.at = parameters // the pointers, not the order, place the two parameters
	m.Digits.Called = p.number(p.mandatory(called, "called party number"))
	p.at = max(p.at, end)
	p.optional(optional, &m.Digits)
}

// pointer returns the offset that the next byte points to, or 0 for none.
func (p *parser) pointer() int {
	if distance := p.take(1, "pointer")[0]; distance != 0 {
		return p.at - 1 + int(distance)
	}
	return 0
}

func (p *parser) seek(offset int, field string) {
	if offset < p.at {
		p.fail(p.at, field, fmt.Errorf("%w: its pointer is zero or points into another field", ErrValue))
	}
	p.at = offset
}

func (p *parser) mandatory(offset int, name string) parameter {
	p.seek(offset, name)
	return p.parameter(name)
}

func (p *parser) parameter(name string) parameter {
	length := int(p.take(1, name)[0])
	offset := p.at
	return parameter{name, offset, p.take(length, name)}
}

func (p *parser) optional(offset int, d *Digits) {
	if offset == 0 {
		return
	}
	p.seek(offset, "optional part")
	for {
		switch p.take(1, "optional part")[0] {
		case parameterEnd:
			return
		case parameterCalling:
			d.Calling = p.number(p.parameter("calling party number"))
		case parameterCharge:
			d.Charge = p.number(p.parameter("charge number"))
		case parameterGeneric:
			p.generic(p.parameter("generic digits"), d)
		case parameterOLI:
			if oli := p.parameter("originating line information"); p.holds(oli, 1) {
				d.OLI = OLI(oli.bytes[0])
				d.NoOLI = false
			}
		default:
			p.parameter("optional parameter")
		}
	}
}

func (p *parser) holds(f parameter, count int) bool {
	if len(f.bytes) < count {
		p.fail(f.offset, f.name, ErrTruncated)
	}
	return p.err == nil
}

func (p *parser) cause(f parameter) Cause {
	index := 1
	if p.holds(f, 1) && f.bytes[0]&lastOctet == 0 {
		index++ // a recommendation octet comes between
	}
	if !p.holds(f, index+1) {
		return 0
	}
	return Cause(f.bytes[index] &^ lastOctet)
}

// number reads a called, calling or charge number. One that is "not available" stops before its digits.
func (p *parser) number(f parameter) nanp.Number {
	if !p.holds(f, 1) || len(f.bytes) <= 2 {
		return 0
	}
	n, err := unpack(f.bytes[2:], f.bytes[0]&oddDigits != 0)
	if err != nil {
		p.fail(f.offset, f.name, fmt.Errorf("%w: %w", ErrValue, err))
	}
	return n
}

// generic keeps the location digits if there are any: the parameter may repeat, once for each type.
func (p *parser) generic(f parameter, d *Digits) {
	if !p.holds(f, 1) || d.GenericType == LocationDigits {
		return
	}
	var n nanp.Number
	var err error
	switch scheme := f.bytes[0] >> schemeShift; scheme {
	case schemeEven, schemeOdd:
		n, err = unpack(f.bytes[1:], scheme == schemeOdd)
	case schemeIA5:
		n, err = nanp.FromDigits(string(f.bytes[1:]))
	default:
		err = fmt.Errorf("encoding scheme %d does not hold digits", scheme)
	}
	kind := DigitsType(f.bytes[0]) & MaxDigitsType
	switch {
	case err != nil && kind == LocationDigits:
		p.fail(f.offset, f.name, fmt.Errorf("%w: %w", ErrValue, err))
	case n != 0:
		d.Generic = n
		d.GenericType = kind
	}
}

func unpack(packed []byte, odd bool) (nanp.Number, error) {
	const signals = "0123456789ABCDEF"
	digits := make([]byte, 0, 2*len(packed))
	for _, b := range packed {
		digits = append(digits, signals[b&0x0f], signals[b>>4])
	}
	if odd && len(digits) > 0 {
		digits = digits[:len(digits)-1]
	}
	if last := len(digits) - 1; last >= 0 && digits[last] == 'F' {
		digits = digits[:last] // end of pulsing
	}
	return nanp.FromDigits(string(digits))
}
