package capture

import (
	"encoding/binary"
	"io"
	"net/netip"
	"time"

	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// The types of block, and of link.
const (
	sectionHeader  = 0x0a0d0d0a
	interfaceBlock = 1
	packetBlock    = 6

	linkMTP3  = 141
	linkRawIP = 101
)

// The file's interfaces, in the order in which it declares them.
const (
	ss7Interface = iota
	ipInterface
)

// pcapng writes ISUP and SIP into one file, as two interfaces. Times are in microseconds, the format's default.
type pcapng struct{ w io.Writer }

func newPcapng(w io.Writer) (*pcapng, error) {
	const byteOrder, version, unknownLength, noLimit = 0x1a2b3c4d, 1, 0xffffffff, 0
	header := block(sectionHeader, nil, byteOrder, version, unknownLength, unknownLength)
	header = append(header, block(interfaceBlock, nil, linkMTP3, noLimit)...)
	header = append(header, block(interfaceBlock, nil, linkRawIP, noLimit)...)
	_, err := w.Write(header)
	return &pcapng{w}, err
}

// block lays out some 32-bit fields, and then data padded to 32 bits.
func block(kind uint32, data []byte, fields ...uint32) []byte {
	padding := make([]byte, -len(data)&3)
	length := uint32(12 + 4*len(fields) + len(data) + len(padding))
	var b []byte
	for _, word := range append([]uint32{kind, length}, fields...) {
		b = binary.LittleEndian.AppendUint32(b, word)
	}
	b = append(append(b, data...), padding...)
	return binary.LittleEndian.AppendUint32(b, length)
}

func (p *pcapng) writePacket(link uint32, at time.Time, data []byte) error {
	micros := uint64(at.UnixMicro())
	size := uint32(len(data))
	_, err := p.w.Write(block(packetBlock, data, link, uint32(micros>>32), uint32(micros), size, size))
	return err
}

// Write adds an ISUP message.
func (p *pcapng) Write(at time.Time, m isup.Message) error {
	data, err := m.MarshalBinary()
	if err != nil {
		return err
	}
	return p.writePacket(ss7Interface, at, data)
}

// writeSIP adds a message as one UDP datagram, whatever transport carried it.
func (p *pcapng) writeSIP(at time.Time, packet sipmsg.Packet) error {
	return p.writePacket(ipInterface, at, datagram(packet))
}

const (
	protocolUDP = 17
	hopLimit    = 64
	udpHeader   = 8
	ipv4Header  = 20
	mostPayload = 0xffff - ipv4Header - udpHeader
)

func datagram(packet sipmsg.Packet) []byte {
	payload := packet.Data[:min(len(packet.Data), mostPayload)]
	length := uint16(udpHeader + len(payload))
	addresses := addressPair(packet.From.Addr(), packet.To.Addr())
	udp := append(words(packet.From.Port(), packet.To.Port(), length, 0), payload...)
	binary.BigEndian.PutUint16(udp[6:], checksum(addresses, words(protocolUDP, length), udp))
	if !packet.From.Addr().Is4() || !packet.To.Addr().Is4() {
		return append(append(words(6<<12, 0, length, protocolUDP<<8|hopLimit), addresses...), udp...)
	}
	ip := append(words(4<<12|ipv4Header/4<<8, ipv4Header+length, 0, 0, hopLimit<<8|protocolUDP, 0), addresses...)
	binary.BigEndian.PutUint16(ip[10:], checksum(ip))
	return append(ip, udp...)
}

func addressPair(from, to netip.Addr) []byte {
	if from.Is4() && to.Is4() {
		return append(from.AsSlice(), to.AsSlice()...)
	}
	source := from.As16()
	destination := to.As16()
	return append(source[:], destination[:]...)
}

func words(values ...uint16) (b []byte) {
	for _, value := range values {
		b = binary.BigEndian.AppendUint16(b, value)
	}
	return b
}

// checksum is that of RFC 1071. Only the last part may have an odd length.
func checksum(parts ...[]byte) uint16 {
	var sum uint32
	for _, part := range parts {
		for i, octet := range part {
			sum += uint32(octet) << (8 * (1 - i%2))
		}
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	if sum == 0xffff {
		// A checksum of zero would mean that there is none.
		return 0xffff
	}
	return ^uint16(sum)
}
