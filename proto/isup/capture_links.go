package isup

import "encoding/binary"

// The link types of tcpdump.org's list that are read.
const (
	linkEthernet      = 1
	linkRawIP         = 101
	linkLinuxCooked   = 113
	linkMTP2WithStamp = 139
	linkMTP2          = 140
	linkMTP3          = 141
	linkIPv4          = 228
	linkIPv6          = 229
	linkLinuxCooked2  = 276
)

// unwrap finds the MTP3 messages in a frame. One that the frame cuts off is returned as far as it goes.
func (c *CaptureReader) unwrap(linkType uint16, frame []byte) (messages [][]byte, known bool) {
	switch linkType {
	case linkMTP3:
		return [][]byte{frame}, true
	case linkMTP2:
		return signalUnit(frame, false), true
	case linkMTP2WithStamp:
		return signalUnit(from(frame, 4), byteAt(frame, 1) == 1), true
	case linkEthernet:
		return c.ethernet(uint16At(frame, 12), from(frame, 14)), true
	case linkLinuxCooked:
		return c.ethernet(uint16At(frame, 14), from(frame, 16)), true
	case linkLinuxCooked2:
		return c.ethernet(uint16At(frame, 0), from(frame, 20)), true
	case linkRawIP, linkIPv4, linkIPv6:
		return c.sctp(sctpIn(frame)), true
	}
	return nil, false
}

// signalUnit reads MTP2 (ITU-T Q.703). A high-speed link has the longer header of its Annex A.
func signalUnit(frame []byte, highSpeed bool) [][]byte {
	const leastInMessage, thatOrMore = 3, 63
	length := int(byteAt(frame, 2) & 0x3f)
	message := from(frame, 3)
	if highSpeed {
		length = int(byteAt(frame, 4)) | int(byteAt(frame, 5)&1)<<8
		message = from(frame, 6)
	}
	switch {
	case length < leastInMessage: // fill-in or link status
		return nil
	case highSpeed || length < thatOrMore:
		message = upTo(message, length)
	case len(message) > thatOrMore && endsInCheckBits(frame): // which only some probes keep
		message = message[:len(message)-2]
	}
	return [][]byte{message}
}

func endsInCheckBits(frame []byte) bool {
	const polynomial, remainderIfGood = 0x8408, 0xf0b8
	sum := uint16(0xffff)
	for _, b := range frame {
		sum ^= uint16(b)
		for range 8 {
			sum = sum>>1 ^ polynomial*(sum&1)
		}
	}
	return sum == remainderIfGood
}

func (c *CaptureReader) ethernet(kind int, payload []byte) [][]byte {
	const ipv4, ipv6, vlan, outerVLAN = 0x0800, 0x86dd, 0x8100, 0x88a8
	for kind == vlan || kind == outerVLAN {
		kind = uint16At(payload, 2)
		payload = from(payload, 4)
	}
	if kind != ipv4 && kind != ipv6 {
		return nil
	}
	return c.sctp(sctpIn(payload))
}

// sctpIn is nil for an IP packet of another protocol, and for a fragment after the first.
func sctpIn(packet []byte) []byte {
	const sctp, fragmentOffset = 132, 0x1fff
	switch version := byteAt(packet, 0) >> 4; {
	case version == 4 && byteAt(packet, 9) == sctp && uint16At(packet, 6)&fragmentOffset == 0:
		return from(upTo(packet, uint16At(packet, 2)), 4*int(packet[0]&0x0f))
	case version == 6 && byteAt(packet, 6) == sctp:
		return upTo(from(packet, 40), uint16At(packet, 4))
	}
	return nil
}

// These read past the end as zeros or as nothing, since a capture may cut a frame off anywhere.

func from(data []byte, offset int) []byte { return data[min(offset, len(data)):] }

func upTo(data []byte, length int) []byte { return data[:min(length, len(data))] }

func padded(data []byte, offset int) []byte {
	var word [4]byte
	copy(word[:], from(data, offset))
	return word[:]
}

func byteAt(data []byte, offset int) byte { return padded(data, offset)[0] }

func uint16At(data []byte, offset int) int { return int(binary.BigEndian.Uint16(padded(data, offset))) }

func uint32At(data []byte, offset int) uint32 { return binary.BigEndian.Uint32(padded(data, offset)) }
