// Package alilink frames the data links of a PSAP: its bids to an ALI host, the host's answers, and the spill
// to its CAD. The bid and its answer are modelled on NENA 04-001 and have not been checked against it.
//
// The readers keep their place across a read that fails or times out, and carry on after ErrDamaged.
package alilink

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/e911twin/e911twin/proto/nanp"
)

// ErrDamaged marks bytes that were discarded. The stream is still usable; a host answers a damaged bid with NAK.
var ErrDamaged = errors.New("damaged frame")

const (
	bidTail      = 5 // position, trunk and check digit
	maxBid       = 10 + bidTail
	heartbeatBid = "H"
)

// Bid asks an ALI host for a number's record.
type Bid struct {
	Heartbeat bool        // a heartbeat carries nothing else
	Number    nanp.Number // ten digits, or a numbering plan digit and seven
	Position  int         // 0 to 99
	Trunk     int         // 0 to 99
}

// AppendBinary appends the bid and its carriage return.
func (b Bid) AppendBinary(data []byte) ([]byte, error) {
	switch {
	case b.Heartbeat:
		return append(data, heartbeatBid+"\r"...), nil
	case b.Number.Len() != 8 && b.Number.Len() != 10:
		return data, fmt.Errorf("a bid needs 8 or 10 digits, not %q", b.Number)
	case min(b.Position, b.Trunk) < 0 || max(b.Position, b.Trunk) > 99:
		return data, fmt.Errorf("a bid's position and trunk run from 0 to 99, not %d and %d", b.Position, b.Trunk)
	}
	digits := fmt.Sprintf("%s%02d%02d", b.Number.Digits(), b.Position, b.Trunk)
	return fmt.Appendf(data, "%s%d\r", digits, (8-digitSum(digits)%8)%8), nil
}

func digitSum(digits string) (sum int) {
	for _, digit := range digits {
		sum += int(digit - '0')
	}
	return sum
}

func parseBid(line string) (Bid, error) {
	if line == heartbeatBid {
		return Bid{Heartbeat: true}, nil
	}
	if _, err := nanp.FromDigits(line); err != nil || len(line) != maxBid && len(line) != maxBid-2 {
		return Bid{}, fmt.Errorf("%w: the bid %q is not 13 or 15 digits", ErrDamaged, line)
	}
	if digitSum(line)%8 != 0 {
		return Bid{}, fmt.Errorf("%w: the bid %s has the wrong check digit", ErrDamaged, line)
	}
	tail := len(line) - bidTail
	var b Bid
	b.Number, _ = nanp.FromDigits(line[:tail])
	b.Position, _ = strconv.Atoi(line[tail : tail+2])
	b.Trunk, _ = strconv.Atoi(line[tail+2 : tail+4])
	return b, nil
}

// BidReader is an ALI host's end of the link.
type BidReader struct {
	r    *bufio.Reader
	line []byte
}

// NewBidReader reads bids from r.
func NewBidReader(r io.Reader) *BidReader { return &BidReader{r: bufio.NewReader(r)} }

// Next returns the next bid, ErrDamaged, or the stream's own error. Line feeds and empty lines are skipped.
func (r *BidReader) Next() (Bid, error) {
	for {
		b, err := r.r.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && len(r.line) > 0:
			r.line = nil
			return Bid{}, fmt.Errorf("%w: the stream ends inside a bid", ErrDamaged)
		case err != nil:
			return Bid{}, err
		case b == '\r' && len(r.line) > 0:
			line := string(r.line)
			r.line = r.line[:0]
			return parseBid(line)
		case b != '\r' && b != '\n' && len(r.line) <= maxBid:
			r.line = append(r.line, b)
		}
	}
}
