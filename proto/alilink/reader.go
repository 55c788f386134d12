package alilink

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

type readerState uint8

const (
	betweenFrames readerState = iota
	inNoise
	inFrame
	atBlockCheck
)

// FrameReader reads frames from a stream, however they are split between reads.
type FrameReader struct {
	r     *bufio.Reader
	width int
	spill bool // frames end in a block check, and there is no ACK or NAK
	state readerState
	body  []byte
}

// NewAnswerReader is a PSAP's end of its link to an ALI host. ACK and NAK come as frames of those types.
func NewAnswerReader(r io.Reader) *FrameReader {
	return &FrameReader{r: bufio.NewReader(r), width: answerPositionWidth}
}

// NewReader is a CAD's end of the link.
func (s Spill) NewReader(r io.Reader) *FrameReader {
	return &FrameReader{r: bufio.NewReader(r), width: s.width(), spill: true}
}

// Next returns the next frame, ErrDamaged, or the stream's own error.
func (r *FrameReader) Next() (Frame, error) {
	for {
		b, err := r.r.ReadByte()
		starts := b == stx || !r.spill && (Type(b) == ACK || Type(b) == NAK)
		switch {
		case errors.Is(err, io.EOF) && r.state != betweenFrames:
			return r.damaged("the stream ends before the frame does")
		case err != nil:
			return Frame{}, err
		case r.state == atBlockCheck && b == blockCheck(r.body)^etx: // which may itself be STX or ETX
			return r.finish()
		case starts && r.state != betweenFrames:
			_ = r.r.UnreadByte() // cannot fail after ReadByte
			return r.damaged("it is incomplete, or fails its block check")
		case r.state == atBlockCheck:
			return r.damaged("it fails its block check")
		case b == stx:
			r.state = inFrame
			r.body = r.body[:0]
		case starts:
			return Frame{Type: Type(b)}, nil
		case r.state != inFrame:
			r.skip(b)
		case b == etx && r.spill:
			r.state = atBlockCheck
		case b == etx:
			return r.finish()
		case len(r.body) > 1+r.width+MaxText:
			return r.damaged("it is too long")
		default:
			r.body = append(r.body, b)
		}
	}
}

// skip passes over a byte between frames. Serial equipment pads with line ends and NULs.
func (r *FrameReader) skip(b byte) {
	if b != '\r' && b != '\n' && b != 0 {
		r.state = inNoise
	}
}

func (r *FrameReader) finish() (Frame, error) {
	r.state = betweenFrames
	return parseFrame(r.body, r.width)
}

func (r *FrameReader) damaged(why string) (Frame, error) {
	if r.state == inNoise {
		why = "it has no STX"
	}
	r.state = betweenFrames
	return Frame{}, fmt.Errorf("%w: %s", ErrDamaged, why)
}
