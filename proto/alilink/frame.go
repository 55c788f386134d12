package alilink

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

const (
	stx = 0x02
	etx = 0x03

	// MaxText is the most text that a frame holds.
	MaxText = 4096

	answerPositionWidth = 2
	maxPositionWidth    = 4
)

// Type is a frame's first character. Any printable one may arrive.
type Type byte

// The types of frame.
const (
	OneLink   Type = '1' // a record; one of the PSAP's two ALI links is up
	BothLinks Type = '2' // a record; both are up
	NoRecord  Type = '9'
	Erase     Type = 'E' // to the CAD: the position's call has ended
	Heartbeat Type = 'H' // to the CAD; it has no position or text

	// ACK and NAK answer a bid, and travel as one byte with no frame around it.
	ACK Type = 0x06
	NAK Type = 0x15
)

// Frame is an ALI host's answer or a spill to a CAD.
type Frame struct {
	Type     Type
	Position int
	// Text is written as printable ASCII, carriage returns and line feeds. Any other character becomes a question mark.
	Text string
}

// AppendAnswer appends ACK, NAK, or STX, type, two digits of position, text and ETX.
func AppendAnswer(data []byte, f Frame) ([]byte, error) {
	if f.Type == ACK || f.Type == NAK {
		return append(data, byte(f.Type)), nil
	}
	return f.append(data, answerPositionWidth)
}

// Spill is the settings of a link to a CAD.
type Spill struct {
	PositionWidth int // digits, from 1 to 4; zero means 2
}

func (s Spill) width() int { return cmp.Or(s.PositionWidth, answerPositionWidth) }

// Validate reports a width that is out of range.
func (s Spill) Validate() error {
	if s.width() < 1 || s.width() > maxPositionWidth {
		return fmt.Errorf("a position is 1 to %d digits wide, not %d", maxPositionWidth, s.PositionWidth)
	}
	return nil
}

// Append appends STX, type, position, text, ETX and the block check character.
func (s Spill) Append(data []byte, f Frame) ([]byte, error) {
	if err := s.Validate(); err != nil {
		return data, err
	}
	framed, err := f.append(data, s.width())
	if err != nil {
		return data, err
	}
	return append(framed, blockCheck(framed[len(data)+1:])), nil
}

func blockCheck(afterSTX []byte) (check byte) {
	for _, b := range afterSTX {
		check ^= b
	}
	return check
}

func printable(r rune) bool { return r >= ' ' && r <= '~' }

func (f Frame) append(data []byte, width int) ([]byte, error) {
	position := fmt.Sprintf("%0*d", width, f.Position)
	text := strings.Map(func(r rune) rune {
		if printable(r) || r == '\r' || r == '\n' {
			return r
		}
		return '?'
	}, f.Text)
	switch {
	case f.Type == Heartbeat:
		position = ""
		text = ""
	case !printable(rune(f.Type)):
		return data, fmt.Errorf("%q is not a type of frame", rune(f.Type))
	case f.Position < 0 || len(position) > width:
		return data, fmt.Errorf("position %d does not fit %d digits", f.Position, width)
	case len(text) > MaxText:
		return data, fmt.Errorf("%d characters is more than the %d of a frame", len(text), MaxText)
	}
	return append(append(append(data, stx, byte(f.Type)), position+text...), etx), nil
}

// parseFrame reads what lies between STX and ETX.
func parseFrame(body []byte, width int) (Frame, error) {
	if len(body) == 1 && Type(body[0]) == Heartbeat {
		return Frame{Type: Heartbeat}, nil
	}
	if len(body) > width && width > 0 && printable(rune(body[0])) && len(body)-1-width <= MaxText {
		if position, err := strconv.ParseUint(string(body[1:1+width]), 10, 16); err == nil {
			return Frame{Type(body[0]), int(position), string(body[1+width:])}, nil
		}
	}
	return Frame{}, fmt.Errorf("%w: %.12q is not a type, %d digits of position and at most %d characters", ErrDamaged,
		body, width, MaxText)
}
