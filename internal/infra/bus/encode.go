package bus

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/callevent"
)

// enum finds a wire value by its name, so the model's constants and the wire's numbers are independent.
func enum(values map[string]int32, prefix string, word fmt.Stringer) int32 {
	return values[prefix+strings.ToUpper(word.String())]
}

// Encode writes a message that is sent at a model time. A call's numbers go on a trunk as ISUP, SIP or tones.
func Encode(net *network.Network, at clock.Time, m *event.Message) (*callevent.Event, error) {
	e := &callevent.Event{
		Kind: callevent.Kind(enum(callevent.Kind_value, "KIND_", m.Kind)), AtUs: int64(at),
		From: nodeName(net, m.From), To: nodeName(net, m.To), Call: m.Call.Number(), Redials: uint32(m.Call.Redials()),
		Step: uint32(m.Step), WithdrawnStep: uint32(m.Withdrawn()),
		Trunk: encodeTrunk(net, m.Circuit), Upstream: encodeTrunk(net, m.Upstream), Group: net.Groups[m.Group].ID,
		Cause:  callevent.Cause(enum(callevent.Cause_value, "CAUSE_", m.Cause)),
		Shown:  callevent.Shown(enum(callevent.Shown_value, "SHOWN_", m.Shown)),
		Action: callevent.Action(enum(callevent.Action_value, "ACTION_", m.Action)),
		Esn:    int32(net.Zones[m.Zone].ESN), Active: activeFlag(m), Attended: m.Attended, Wireline: m.Wireline,
		Record: encodeRecord(net, m.Record),
	}
	encodeNumbers(net, m, e)
	for _, message := range signalling.ISUP(net, m) {
		frame, err := message.MarshalBinary()
		if err != nil {
			return nil, err
		}
		e.Isup = append(e.Isup, frame)
	}
	packets, err := signalling.SIP(net, m)
	if err != nil {
		return nil, err
	}
	for _, packet := range packets {
		e.Sip = append(e.Sip, packet.Data)
	}
	if b := m.Bid; b != (event.Bid{}) || m.Host != 0 {
		e.Bid = &callevent.Bid{
			Rebids:      uint32(b.Rebids),
			Try:         uint32(b.Try),
			Identify:    b.Identify,
			Seat:        b.Seat,
			HandsetCall: uint64(b.Handset.Call),
			Sector:      int32(b.Handset.Sector),
			Script:      int32(b.Handset.Script),
			DialledUs:   int64(b.Handset.Dialled),
			Host:        nodeName(net, m.Host),
		}
	}
	e.Position = encodePosition(m.Position)
	// The only extra of a Setup is its location, which is in the INVITE.
	if m.Extra != nil && e.WithdrawnStep == 0 && m.Kind != event.Setup {
		encodeExtra(net, m.Extra, e)
	}
	return e, nil
}

// activeFlag is the wire's one flag for three fields, of which each kind of message has at most one.
func activeFlag(m *event.Message) bool {
	return m.Queued || m.Extra != nil && (m.Extra.HostActive || m.Extra.Unsolicited)
}

func encodeNumbers(net *network.Network, m *event.Message, e *callevent.Event) {
	if m.Kind != event.Setup {
		e.Pani = m.PANI.Digits()
		e.Callback = m.Callback.Digits()
		return
	}
	group := &net.Groups[m.Circuit.Group]
	switch group.Signalling.Family() {
	case scenario.FamilyISUP:
		// The numbers are in the IAM, which is encoded with the other ISUP messages.
	case scenario.FamilySIP:
		// The numbers are in the INVITE.
	case scenario.FamilyMF:
		e.Tones = group.Outpulsed.Encode(m.PANI, m.Callback)
	case scenario.FamilyLineSide:
		// No numbers are sent.
	}
}

func nodeName(net *network.Network, id network.NodeID) string {
	if id == network.Lifecycle {
		return ""
	}
	return net.Nodes[id].ID
}

func encodeTrunk(net *network.Network, circuit network.Circuit) *callevent.Trunk {
	if circuit == (network.Circuit{}) {
		return nil
	}
	return &callevent.Trunk{Group: net.Groups[circuit.Group].ID, Member: circuit.Member}
}

func encodeRecord(net *network.Network, r *network.Record) *callevent.Record {
	if r == nil {
		return nil
	}
	record := &callevent.Record{
		Number:  r.Number.Digits(),
		Esn:     int32(net.Zones[r.Zone].ESN),
		Carrier: net.Carriers[r.Carrier].ID,
		Class:   r.Class.String(),
		Address: r.Address,
	}
	if r.DataProvider != r.Carrier {
		record.DataProvider = net.Carriers[r.DataProvider].ID
	}
	if l := r.Listing; l != nil {
		record.Listing = &callevent.Listing{
			Name: l.Name, CompanyId: l.CompanyID, Class: l.Class, Location: l.Location, Community: l.Community,
			State: l.State, PseudoAddress: l.PseudoAddress,
		}
	}
	return record
}

func encodeExtra(net *network.Network, x *event.Extra, e *callevent.Event) {
	if f := x.Fault; f.Effect != network.NoEffect {
		e.Fault = &callevent.Fault{
			Effect:     f.Effect.String(),
			Element:    nodeName(net, f.Node),
			Peer:       nodeName(net, f.Peer),
			Group:      net.Groups[f.Group].ID,
			FirstTrunk: f.First,
			Trunks:     f.Trunks,
			DelayUs:    int64(f.Delay),
			Share:      f.Share,
			Duplicate:  f.Duplicate,
		}
		if f.Boundaries != nil {
			e.Fault.Boundaries = f.Boundaries.File
		}
	}
	e.Location = encodeLocation(net, x.Location)
	if r := x.Revision; r != nil {
		e.Revision = &callevent.Revision{Opening: r.Opening}
		for i := range r.Put {
			e.Revision.Put = append(e.Revision.Put, encodeRecord(net, &r.Put[i]))
		}
		for _, number := range r.Removed {
			e.Revision.Removed = append(e.Revision.Removed, number.Digits())
		}
	}
	e.Report = &callevent.Report{
		EpochUs:     int64(x.Epoch),
		Serial:      int32(cmp.Or(x.Serial, x.Term)),
		Unreachable: int32(x.Unreachable),
		Finding:     x.Finding.String(),
		Result:      int32(x.Result),
		Subject:     nodeName(net, x.Subject),
		IsupCause:   uint32(x.ISUPCause),
		OfferedAtUs: int64(x.OfferedAt),
	}
	if p := x.Packet; p != nil {
		e.Report.Packet = &callevent.Packet{
			From:     p.From.String(),
			To:       p.To.String(),
			Received: p.Received,
			Data:     p.Data,
		}
	}
}
