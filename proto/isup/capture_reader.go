package isup

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"time"
)

const (
	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockObsolete  = 2
	blockSimple    = 3
	blockEnhanced  = 6
	byteOrderMagic = 0x1a2b3c4d

	optionResolution = 9
	optionTimeOffset = 14

	// maxRecord bounds what a damaged length can make the reader allocate.
	maxRecord = 1 << 20
)

// Packet is one captured MTP3 message, for [Parse].
type Packet struct {
	Time time.Time // zero if the capture gives none
	Data []byte
}

// CaptureReader reads pcap and pcapng files of link type 141 (MTP3), in either byte order.
type CaptureReader struct {
	r          *bufio.Reader
	order      binary.ByteOrder
	pcapng     bool
	interfaces []captureInterface // a pcap file has one
}

type captureInterface struct {
	linkType       uint16
	ticksPerSecond uint64
	offsetSeconds  int64
}

// IsCapture reports whether a file's first four bytes are those of pcap or pcapng.
func IsCapture(start []byte) bool {
	return orderOf(start, pcapMicroseconds, pcapNanoseconds, blockSection) != nil
}

func orderOf(start []byte, magics ...uint32) binary.ByteOrder {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, magic := range magics {
			if len(start) >= 4 && order.Uint32(start) == magic {
				return order
			}
		}
	}
	return nil
}

// NewCaptureReader reads the start of a capture.
func NewCaptureReader(r io.Reader) (*CaptureReader, error) {
	c := &CaptureReader{r: bufio.NewReader(r)}
	start, err := c.r.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if c.order = orderOf(start, pcapMicroseconds, pcapNanoseconds, blockSection); c.order == nil {
		return nil, fmt.Errorf("%w: it is neither pcap nor pcapng", ErrCapture)
	}
	if c.pcapng = c.order.Uint32(start) == blockSection; c.pcapng {
		return c, nil
	}
	header, err := c.read(24)
	if err != nil {
		return nil, err
	}
	only := captureInterface{linkType: uint16(c.order.Uint32(header[20:])), ticksPerSecond: 1e6}
	if c.order.Uint32(header) == pcapNanoseconds {
		only.ticksPerSecond = 1e9
	}
	c.interfaces = append(c.interfaces, only)
	return c, nil
}

// Next returns the next packet, or io.EOF after the last. Any other error also ends the capture.
func (c *CaptureReader) Next() (Packet, error) {
	for {
		if _, err := c.r.Peek(1); err != nil {
			return Packet{}, err
		}
		if !c.pcapng {
			return c.record()
		}
		kind, body, err := c.block()
		if err != nil {
			return Packet{}, err
		}
		switch kind {
		case blockSection:
			c.interfaces = nil
		case blockInterface:
			if err := c.addInterface(body); err != nil {
				return Packet{}, err
			}
		case blockEnhanced, blockObsolete, blockSimple:
			return c.packetBlock(kind, body)
		}
	}
}

func (c *CaptureReader) read(count uint32) ([]byte, error) {
	if count > maxRecord {
		return nil, fmt.Errorf("%w: a record claims %d bytes, and the limit is %d", ErrCapture, count, maxRecord)
	}
	data := make([]byte, count)
	_, err := io.ReadFull(c.r, data)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("%w: it is %w", ErrCapture, ErrTruncated)
	}
	return data, err
}

func (c *CaptureReader) record() (Packet, error) {
	header, err := c.read(16)
	if err != nil {
		return Packet{}, err
	}
	data, err := c.read(c.order.Uint32(header[8:]))
	if err != nil {
		return Packet{}, err
	}
	return c.packet(0, uint64(c.order.Uint32(header))*c.interfaces[0].ticksPerSecond+uint64(c.order.Uint32(header[4:])), data)
}

func (c *CaptureReader) packet(index uint32, ticks uint64, data []byte) (Packet, error) {
	if uint64(index) >= uint64(len(c.interfaces)) {
		return Packet{}, fmt.Errorf("%w: a packet is on interface %d, which is not described", ErrCapture, index)
	}
	on := c.interfaces[index]
	if on.linkType != linkTypeMTP3 {
		return Packet{}, fmt.Errorf("%w: its link type is %d, and only %d (MTP3) is read", ErrCapture, on.linkType, linkTypeMTP3)
	}
	high, low := bits.Mul64(ticks%on.ticksPerSecond, 1e9)
	nanoseconds, _ := bits.Div64(high, low, on.ticksPerSecond)
	return Packet{time.Unix(int64(ticks/on.ticksPerSecond)+on.offsetSeconds, int64(nanoseconds)).UTC(), data}, nil
}

var errBlock = fmt.Errorf("%w: a pcapng block is damaged", ErrCapture)

func (c *CaptureReader) block() (kind uint32, body []byte, err error) {
	if start, _ := c.r.Peek(12); len(start) == 12 && c.order.Uint32(start) == blockSection {
		order := orderOf(start[8:], byteOrderMagic)
		if order == nil {
			return 0, nil, errBlock
		}
		c.order = order
	}
	header, err := c.read(8)
	if err != nil {
		return 0, nil, err
	}
	length := c.order.Uint32(header[4:])
	if length < 12 || length%4 != 0 {
		return 0, nil, errBlock
	}
	if body, err = c.read(length - 8); err != nil {
		return 0, nil, err
	}
	if c.order.Uint32(body[length-12:]) != length {
		return 0, nil, errBlock
	}
	return c.order.Uint32(header), body[:length-12], nil
}

func (c *CaptureReader) addInterface(body []byte) error {
	if len(body) < 8 {
		return errBlock
	}
	added := captureInterface{linkType: c.order.Uint16(body), ticksPerSecond: 1e6}
	for options := body[8:]; len(options) >= 4; {
		code, length := c.order.Uint16(options), int(c.order.Uint16(options[2:]))
		next := 4 + (length+3)&^3
		switch {
		case next > len(options):
			return errBlock
		case code == optionResolution && length == 1:
			added.ticksPerSecond = ticksPerSecond(options[4])
		case code == optionTimeOffset && length == 8:
			added.offsetSeconds = int64(c.order.Uint64(options[4:]))
		}
		options = options[next:]
	}
	if added.ticksPerSecond == 0 {
		return errBlock
	}
	c.interfaces = append(c.interfaces, added)
	return nil
}

// ticksPerSecond reads a power of ten, or of two if the top bit is set. One too large gives zero.
func ticksPerSecond(resolution byte) uint64 {
	if resolution&0x80 != 0 {
		return 1 << (resolution & 0x7f)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

func (c *CaptureReader) packetBlock(kind uint32, body []byte) (Packet, error) {
	if kind == blockSimple && len(body) >= 4 {
		length := min(uint32(len(body)-4), c.order.Uint32(body))
		p, err := c.packet(0, 0, body[4:4+length])
		return Packet{Data: p.Data}, err
	}
	if len(body) < 20 || c.order.Uint32(body[12:]) > uint32(len(body)-20) {
		return Packet{}, errBlock
	}
	index := c.order.Uint32(body)
	if kind == blockObsolete {
		index = uint32(c.order.Uint16(body))
	}
	ticks := uint64(c.order.Uint32(body[4:]))<<32 | uint64(c.order.Uint32(body[8:]))
	return c.packet(index, ticks, body[20:20+c.order.Uint32(body[12:])])
}
