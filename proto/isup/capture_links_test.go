package isup

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func pcapOf(linkType uint32, frames ...[]byte) []byte {
	file := appendWords(nil, pcapMicroseconds, 4<<16|2, 0, 0, 65535, linkType)
	for _, frame := range frames {
		file = append(appendWords(file, 0, 0, uint32(len(frame)), uint32(len(frame))), frame...)
	}
	return file
}

func word(value int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(value)) }

// item is a chunk or a parameter.
func item(tag int, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return slices.Concat(word(tag<<16|(len(body)+4)), body, make([]byte, -len(body)&3))
}

func sigtran(kind int, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return slices.Concat(word(1<<24|kind), word(len(body)+8), body)
}

func dataChunk(sequence, layer int, payload []byte) []byte {
	return item(3, word(sequence), word(sequence), word(layer), payload)
}

func overIPv4(chunks ...[]byte) []byte {
	body := slices.Concat(chunks...)
	return slices.Concat(word(0x45<<24|(len(body)+32)), word(0), word(64<<24|132<<16), word(0x7f000001),
		word(0x7f000001), word(2905<<16|2905), word(7), word(0), body)
}

// tapped is the same two messages as probes on each kind of link would capture them, among frames that carry none.
func tapped(t testing.TB) map[string][]byte {
	iam, _ := labelled(Message{Type: IAM, Digits: Bell.Send(esrd, mobile, LocationDigits)}).MarshalBinary()
	rlc, _ := labelled(Message{Type: RLC}).MarshalBinary()
	// An optional parameter makes it too long for MTP2 to state its length.
	long := slices.Concat(iam[:len(iam)-1], []byte{0x03, 20, 0x7d, 18}, make([]byte, 18), []byte{0})
	unit := func(m []byte) []byte { return append([]byte{0x80, 0x80, byte(min(len(m), 63))}, m...) }
	checked := func(frame []byte) []byte {
		for sum := range 1 << 16 {
			if with := binary.LittleEndian.AppendUint16(slices.Clip(frame), uint16(sum)); endsInCheckBits(with) {
				return with
			}
		}
		return nil
	}
	highSpeed := func(m []byte) []byte { return append([]byte{0, 1, 0, 0, 0, 0x80, 0, 0x80, byte(len(m)), 0}, m...) }
	viaM3UA := func(m []byte) []byte {
		return sigtran(0x0101, item(6, word(1)),
			item(0x0210, []byte{0, m[6], m[5], m[4], 0, m[3], m[2], m[1], 5, 2, 1, m[7]}, m[8:]))
	}
	viaM2PA := func(m []byte) []byte { return sigtran(0x0b01, word(0), word(1), []byte{0}, m) }
	viaM2UA := func(m []byte) []byte { return sigtran(0x0601, item(1, word(1)), item(0x0300, m)) }
	ethernet := func(kind string, packet []byte) []byte {
		return slices.Concat(make([]byte, 12), fromHex(t, kind), packet)
	}
	bundle := overIPv4(item(0x0300, word(0), word(9999), word(0)), dataChunk(1, m3ua, viaM3UA(iam)),
		dataChunk(2, m3ua, sigtran(0x0303)), dataChunk(3, 0, viaM3UA(rlc)))
	twoM2UA := overIPv4(dataChunk(1, m2ua, viaM2UA(iam)), dataChunk(2, m2ua, viaM2UA(rlc)))[20:]
	return map[string][]byte{
		"MTP2":                 pcapOf(linkMTP2, unit(nil), unit(long), unit([]byte{2}), unit(rlc)),
		"MTP2 with check bits": pcapOf(linkMTP2, checked(unit(long)), checked(unit(rlc))),
		"high-speed MTP2":      pcapOf(linkMTP2WithStamp, highSpeed(nil), highSpeed(long), highSpeed(rlc)),
		"M3UA in a VLAN": pcapOf(linkEthernet, ethernet("0806", make([]byte, 28)),
			ethernet("8100 0001 0800", bundle), ethernet("0800", bundle)),
		"M3UA on any device": pcapOf(linkLinuxCooked2,
			slices.Concat(fromHex(t, "0800 0000 00000001 0304 00 06"), make([]byte, 8), bundle)),
		"M2PA": pcapOf(linkLinuxCooked, slices.Concat(fromHex(t, "0000 0304 0006 0000000000000000 0800"),
			overIPv4(dataChunk(1, m2pa, viaM2PA(iam)), dataChunk(2, m2pa, sigtran(0x0b01, word(0), word(1))),
				dataChunk(3, m2pa, viaM2PA(rlc))))),
		"M2UA over IPv6": pcapOf(linkRawIP,
			slices.Concat(word(6<<28), word(len(twoM2UA)<<16|132<<8|64), make([]byte, 32), twoM2UA)),
	}
}

func TestOtherLinksAreReadAsTsharkReadsThem(t *testing.T) {
	for name, file := range tapped(t) {
		packets, err := readAll(file)
		if err != nil || len(packets) != 2 {
			t.Fatalf("%s: %d messages, %v", name, len(packets), err)
		}
		iam, errIAM := Parse(packets[0].Data)
		rlc, errRLC := Parse(packets[1].Data)
		if iam != labelled(Message{Type: IAM, Digits: Bell.Send(esrd, mobile, LocationDigits)}) ||
			rlc != labelled(Message{Type: RLC}) {
			t.Errorf("%s: %+v (%v), %+v (%v)", name, iam, errIAM, rlc, errRLC)
		}
		hasCheckBits := strings.Contains(name, "check bits")
		got := run(t, file, "tshark", "-n", "-r", "-", "-o", "mtp3.standard:ANSI", "-o",
			fmt.Sprint("mtp2.capture_contains_frame_check_sequence:", hasCheckBits),
			"-Y", "isup.message_type == 1 && !mtp2.checksum.error", "-T", "fields", "-E", "occurrence=f", "-e",
			"frame.number", "-e", "isup.calling")
		if want := fmt.Sprintf("%d\t%s\n", packets[0].Frame, mobile.Digits()); got != want {
			t.Errorf("%s: tshark reads %q, want %q", name, got, want)
		}
	}
}
