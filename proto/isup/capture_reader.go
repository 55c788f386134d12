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

// maxRecord bounds what a damaged length can make the reader allocate.
const maxRecord = 1 << 20

// Packet is one captured MTP3 message, for [Parse].
type Packet struct {
	Frame int       // as Wireshark numbers them; one frame may hold several messages
	Time  time.Time // zero if the capture gives none
	Data  []byte
}

// CaptureReader reads pcap and pcapng files, in either byte order, of MTP3, MTP2, or M3UA, M2PA or M2UA over SCTP.
type CaptureReader struct {
	r          *bufio.Reader
	order      binary.ByteOrder
	pcapng     bool
	interfaces []captureInterface // a pcap file has one
	frames     int
	// found is what is left of the last frame's messages.
	found               []Packet
	chunks, olderChunks map[chunkID]bool
	retransmissions     int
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
	c.order = orderOf(start, pcapMicroseconds, pcapNanoseconds, blockSection)
	if c.order == nil {
		return nil, fmt.Errorf("%w: it is neither pcap nor pcapng", ErrCapture)
	}
	c.pcapng = c.order.Uint32(start) == blockSection
	if c.pcapng {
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

// Next returns the next message, or io.EOF after the last. Any other error also ends the capture.
func (c *CaptureReader) Next() (Packet, error) {
	for len(c.found) == 0 {
		_, err := c.r.Peek(1)
		if err == nil && c.pcapng {
			err = c.nextBlock()
		} else if err == nil {
			err = c.record()
		}
		if err != nil {
			return Packet{}, err
		}
	}
	next := c.found[0]
	c.found = c.found[1:]
	return next, nil
}

// Frames counts those read so far, with or without a message.
func (c *CaptureReader) Frames() int { return c.frames }

// Retransmissions counts the SCTP chunks so far that were passed over because they repeat an earlier one.
func (c *CaptureReader) Retransmissions() int { return c.retransmissions }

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

func (c *CaptureReader) record() error {
	header, err := c.read(16)
	if err != nil {
		return err
	}
	data, err := c.read(c.order.Uint32(header[8:]))
	if err != nil {
		return err
	}
	return c.frame(0,
		new(uint64(c.order.Uint32(header))*c.interfaces[0].ticksPerSecond+uint64(c.order.Uint32(header[4:]))), data)
}

// frame queues a frame's messages. Its ticks are nil if it has no time.
func (c *CaptureReader) frame(index uint32, ticks *uint64, data []byte) error {
	if uint64(index) >= uint64(len(c.interfaces)) {
		return fmt.Errorf("%w: a packet is on interface %d, which is not described", ErrCapture, index)
	}
	on := c.interfaces[index]
	messages, known := c.unwrap(on.linkType, data)
	if !known {
		return fmt.Errorf("%w: its link type is %d, which is not MTP3, MTP2, Ethernet, Linux's or raw IP", ErrCapture,
			on.linkType)
	}
	var at time.Time
	c.frames++
	if ticks != nil {
		high, low := bits.Mul64(*ticks%on.ticksPerSecond, 1e9)
		nanoseconds, _ := bits.Div64(high, low, on.ticksPerSecond)
		at = time.Unix(int64(*ticks/on.ticksPerSecond)+on.offsetSeconds, int64(nanoseconds)).UTC()
	}
	for _, message := range messages {
		c.found = append(c.found, Packet{c.frames, at, message})
	}
	return nil
}
