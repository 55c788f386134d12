// Package capture writes a run's ISUP and SIP signalling as a file that Wireshark opens.
package capture

import (
	"cmp"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/proto/isup"
)

// firstDay is the date that a capture gives a run, so that the same seed gives the same file.
var firstDay = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// File is a capture being written.
type File struct {
	net     *network.Network
	file    *outfile.File
	packets isupWriter
	// mixed is the same writer as packets, or nil in a network with no SIP.
	mixed *pcapng
	err   error
	// Messages counts those written.
	Messages int
}

// isupWriter is either format of file.
type isupWriter interface {
	Write(time.Time, isup.Message) error
}

// Create starts a capture: pcap, or for a network with SIP pcapng, which can hold two kinds of link.
// An existing file is replaced only when Close succeeds.
func Create(path string, net *network.Network) (*File, error) {
	file, err := outfile.Create(path)
	if err != nil {
		return nil, err
	}
	f := &File{net: net, file: file}
	if net.HasSIPGroups() || net.TakesOutsideCalls() || net.CallsOutside() {
		f.mixed, f.err = newPcapng(file)
		f.packets = f.mixed
	} else {
		f.packets, f.err = isup.NewCaptureWriter(file)
	}
	return f, nil
}

// Message takes any event, and keeps the signalling of all but the calls that only warm the network up.
func (f *File) Message(at clock.Time, m *event.Message) {
	if !traffic.Measured(m.Call) || f.err != nil {
		return
	}
	stamp := time.UnixMicro(firstDay.UnixMicro() + int64(f.net.Start+max(0, at)))
	packets, err := signalling.SIP(f.net, m)
	f.err = err
	if m.Kind == event.SIPPacket && m.Extra.Packet != nil {
		packets = append(packets, *m.Extra.Packet)
	}
	for _, packet := range packets {
		f.err = cmp.Or(f.err, f.mixed.writeSIP(stamp, packet))
		f.Messages++
	}
	for _, message := range signalling.ISUP(f.net, m) {
		f.err = cmp.Or(f.err, f.packets.Write(stamp, message))
		f.Messages++
	}
}

// Close puts the file in place, or else returns the first error of any write.
func (f *File) Close() error {
	if f.err != nil {
		f.file.Discard()
		return f.err
	}
	return f.file.Commit()
}
