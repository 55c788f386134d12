package isup

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"time"
)

const (
	pcapMicroseconds = 0xa1b2c3d4
	pcapNanoseconds  = 0xa1b23c4d
)

// CaptureWriter writes messages as a pcap file of link type 141 (MTP3). Wireshark reads it once its
// MTP3 standard is set to ANSI. It is not safe for concurrent use, and makes one Write for each message.
type CaptureWriter struct {
	w      io.Writer
	record []byte
}

// NewCaptureWriter writes the file's header.
func NewCaptureWriter(w io.Writer) (*CaptureWriter, error) {
	const version, snapLength = 4<<16 | 2, 65535
	_, err := w.Write(appendWords(nil, pcapMicroseconds, version, 0, 0, snapLength, linkMTP3))
	return &CaptureWriter{w: w}, err
}

// Write adds a message, with its time to the microsecond.
func (c *CaptureWriter) Write(at time.Time, m Message) error {
	if at.Unix() < 0 || at.Unix() > math.MaxUint32 {
		return fmt.Errorf("%w: a capture holds times from 1970 to 2106, not %v", ErrValue, at)
	}
	var space [maxMessage]byte
	data, err := m.AppendBinary(space[:0])
	if err != nil {
		return err
	}
	c.record = appendWords(c.record[:0], uint32(at.Unix()), uint32(at.Nanosecond()/1000), uint32(len(data)),
		uint32(len(data)))
	c.record = append(c.record, data...)
	_, err = c.w.Write(c.record)
	return err
}

func appendWords(b []byte, words ...uint32) []byte {
	for _, word := range words {
		b = binary.LittleEndian.AppendUint32(b, word)
	}
	return b
}
