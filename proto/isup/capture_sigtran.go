package isup

import (
	"cmp"
	"hash/crc32"
	"iter"
)

// The adaptation layers, by their SCTP payload protocol identifiers.
const (
	m2ua = 2 // RFC 3331
	m3ua = 3 // RFC 4666
	m2pa = 5 // RFC 4165
)

// layerOnPort is for equipment that leaves the identifier at zero.
var layerOnPort = map[int]uint32{2904: m2ua, 2905: m3ua, 3565: m2pa}

// chunkID is the same for a chunk that is sent again, on any path. It includes a checksum of the content, because
// tools that make captures often give every chunk the same sequence number.
type chunkID struct{ ports, association, sequence, content uint32 }

const mostChunksRemembered = 1 << 16

// sctp takes each DATA chunk once (RFC 9260). A message in several chunks is cut off after its first.
func (c *CaptureReader) sctp(packet []byte) (messages [][]byte) {
	const data, beginning = 0, 0x02
	for chunk := range items(from(packet, 12)) {
		if chunk[0] != data || chunk[1]&beginning == 0 {
			continue
		}
		id := chunkID{uint32At(packet, 0), uint32At(packet, 4), uint32At(chunk, 4), crc32.ChecksumIEEE(from(chunk, 16))}
		if c.chunks[id] || c.olderChunks[id] {
			c.retransmissions++
			continue
		}
		if len(c.chunks)%mostChunksRemembered == 0 {
			c.chunks, c.olderChunks = map[chunkID]bool{}, c.chunks
		}
		c.chunks[id] = true
		layer := cmp.Or(uint32At(chunk, 12), layerOnPort[uint16At(packet, 0)], layerOnPort[uint16At(packet, 2)])
		if message, carried := adapted(layer, from(chunk, 16)); carried {
			messages = append(messages, message)
		}
	}
	return messages
}

// items walks chunks or parameters, each with its length in its third and fourth bytes, and padded to a multiple of
// four.
func items(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for length := uint16At(data, 2); length >= 4 && yield(upTo(data, length)); length = uint16At(data, 2) {
			data = from(data, (length+3)&^3)
		}
	}
}

// adapted is false for a layer's own messages, such as heartbeats and acknowledgements.
func adapted(layer uint32, payload []byte) (message []byte, carried bool) {
	// Each is a message's class and then its type.
	const m2uaData, m3uaData, m2paUserData = 0x0601, 0x0101, 0x0b01
	switch kind := uint16At(payload, 2); {
	case layer == m2ua && kind == m2uaData:
		const protocolData = 0x0300
		return parameterOf(payload, protocolData), true
	case layer == m3ua && kind == m3uaData:
		const protocolData = 0x0210
		return withRoutingLabel(parameterOf(payload, protocolData)), true
	case layer == m2pa && kind == m2paUserData:
		const header, priority = 16, 1
		return from(payload, header+priority), uint32At(payload, 4) > header
	}
	return nil, false
}

func parameterOf(payload []byte, tag int) []byte {
	for parameter := range items(from(payload, 8)) {
		if uint16At(parameter, 0) == tag {
			return parameter[4:]
		}
	}
	return nil
}

// withRoutingLabel writes as ANSI MTP3 what M3UA spells out: origin, destination, service, network, priority and link.
func withRoutingLabel(d []byte) []byte {
	if len(d) < 12 {
		return nil
	}
	return append([]byte{d[9]<<6 | d[10]&3<<4 | d[8]&0x0f, d[7], d[6], d[5], d[3], d[2], d[1], d[11]}, d[12:]...)
}
