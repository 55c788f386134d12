package bus

import (
	"cmp"
	"fmt"
	"net/netip"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// decoder keeps the first error, and gives zero values from then on.
type decoder struct {
	net *network.Network
	err error
}

// CallOf is the attempt that an event is about.
func CallOf(e *callevent.Event) event.CallID {
	return event.FirstAttempt(e.GetCall()) + event.CallID(uint8(e.GetRedials()))
}

// Decode reads an event as its receiver does, and refuses one that names what the network does not have.
func Decode(net *network.Network, e *callevent.Event) (*event.Message, error) {
	d := &decoder{net: net}
	m := &event.Message{
		Kind:     named[event.Kind](d, enumWord(e.Kind, "KIND_"), event.Kinds),
		From:     d.node(e.From),
		To:       d.node(e.To),
		Call:     CallOf(e),
		Step:     event.Step(e.Step),
		Host:     d.node(e.Bid.GetHost()),
		Circuit:  d.trunk(e.Trunk),
		Upstream: d.trunk(e.Upstream),
		Group:    d.group(e.Group),
		Cause:    named[event.Cause](d, enumWord(e.Cause, "CAUSE_"), event.Causes),
		Shown:    named[event.Shown](d, enumWord(e.Shown, "SHOWN_"), event.Showns),
		Action:   named[event.Action](d, enumWord(e.Action, "ACTION_"), event.Actions),
		Zone:     d.zone(e.Esn),
		PANI:     d.number(e.Pani),
		Callback: d.number(e.Callback),
		Queued:   e.Active && e.Kind == callevent.Kind_KIND_RINGING,
		Attended: e.Attended,
		Wireline: e.Wireline,
	}
	if e.Record != nil {
		m.Record = new(d.record(e.Record))
	}
	if e.Bid != nil {
		m.Bid = d.bid(e.Bid)
	}
	m.Position = decodePosition(e.Position)
	if e.Report != nil {
		m.Extra = d.extra(e)
	}
	d.require(m.Extra != nil || !m.Kind.HasExtra(), "report in a", m.Kind.String())
	if e.WithdrawnStep != 0 {
		m.Extra = &event.Extra{Withdrawn: event.Step(e.WithdrawnStep)}
	}
	if e.Tones != "" {
		heard := net.Groups[m.Circuit.Group].HearTones(e.Tones)
		m.PANI = heard.PANI
		m.Callback = heard.Callback
		m.Heard = true
	}
	if d.err != nil {
		return m, d.err
	}
	return m, cmp.Or(signalling.Read(net, e.Isup, m), signalling.ReadSIP(net, e.Sip, m))
}

// DecodeAsSent is Decode for an observer. It gives the numbers that the tones were meant to carry, and not what the far
// end made of them.
func DecodeAsSent(net *network.Network, e *callevent.Event) (*event.Message, error) {
	m, err := Decode(net, e)
	if err == nil && m.Heard {
		sent, _ := net.Groups[m.Circuit.Group].Outpulsed.Parse(e.Tones)
		m.PANI = sent.PANI
		m.Callback = sent.Callback
	}
	return m, err
}

func enumWord(value fmt.Stringer, prefix string) string {
	return strings.TrimSuffix(strings.TrimPrefix(value.String(), prefix), "UNSPECIFIED")
}

// named finds a constant below count by its name.
func named[T interface {
	~uint8
	fmt.Stringer
}](d *decoder, name string, count T) T {
	for value := range count {
		if strings.EqualFold(value.String(), name) {
			return value
		}
	}
	d.require(false, "word", name)
	return 0
}

func (d *decoder) require(known bool, noun, name string) {
	if !known && d.err == nil {
		d.err = fmt.Errorf("an event has the unknown %s %q", noun, name)
	}
}

func (d *decoder) node(name string) network.NodeID {
	id, known := d.net.NodeNamed(name)
	d.require(known || name == "", "element", name)
	return id
}

func (d *decoder) group(name string) network.GroupID {
	id, known := d.net.GroupNamed(name)
	d.require(known || name == "", "trunk group", name)
	return id
}

func (d *decoder) zone(esn int32) network.ZoneID {
	id, known := d.net.ZoneOf(network.ESN(esn))
	d.require(known || esn == 0, "ESN", fmt.Sprint(esn))
	return id
}

func (d *decoder) number(digits string) nanp.Number {
	if digits == "" {
		return 0
	}
	number, err := nanp.FromDigits(digits)
	d.require(err == nil, "number", digits)
	return number
}

func (d *decoder) address(text string) netip.AddrPort {
	address, err := netip.ParseAddrPort(text)
	d.require(err == nil, "address", text)
	return address
}

func (d *decoder) trunk(t *callevent.Trunk) network.Circuit {
	circuit := network.Circuit{Group: d.group(t.GetGroup()), Member: t.GetMember()}
	d.require(circuit.Member >= 0 && circuit.Member < d.net.Groups[circuit.Group].Trunks || circuit.Group == 0,
		"trunk of", t.GetGroup())
	return circuit
}

func (d *decoder) carrier(name string) network.CarrierID {
	carrier, known := d.net.CarrierNamed(name)
	d.require(known, "carrier", name)
	return carrier
}

func (d *decoder) record(r *callevent.Record) network.Record {
	record := network.Record{
		Number:       d.number(r.Number),
		Zone:         d.zone(r.Esn),
		Carrier:      d.carrier(r.Carrier),
		DataProvider: d.carrier(cmp.Or(r.DataProvider, r.Carrier)),
		Class:        named[scenario.Class](d, r.Class, scenario.Classes),
		Address:      r.Address,
	}
	if l := r.Listing; l != nil {
		record.Listing = &network.Listing{
			Name: l.Name, CompanyID: l.CompanyId, Class: l.Class, Location: l.Location, Community: l.Community,
			State: l.State, PseudoAddress: l.PseudoAddress,
		}
	}
	return record
}

func (d *decoder) bid(b *callevent.Bid) event.Bid {
	d.require(b.Sector >= 0 && int(b.Sector) < max(1, len(d.net.Sectors)), "sector", fmt.Sprint(b.Sector))
	d.require(b.Script >= 0 && int(b.Script) <= len(d.net.Scripts), "scripted call", fmt.Sprint(b.Script))
	return event.Bid{
		Rebids: uint16(b.Rebids), Try: uint8(b.Try), Identify: b.Identify, Seat: b.Seat, Handset: event.Handset{
			Call:    event.CallID(b.HandsetCall),
			Sector:  network.SectorID(b.Sector),
			Script:  network.ScriptID(b.Script),
			Dialled: clock.Time(b.DialledUs),
		},
	}
}

func (d *decoder) extra(e *callevent.Event) *event.Extra {
	x := &event.Extra{
		Epoch: clock.Time(e.Report.EpochUs), Unreachable: int(e.Report.Unreachable),
		Finding: named[event.Finding](d, e.Report.Finding, event.Findings), Subject: d.node(e.Report.Subject),
	}
	x.Result = mlp.Result(e.Report.Result)
	if e.Kind == callevent.Kind_KIND_HEARTBEAT {
		x.HostActive = e.Active
		x.Term = int(e.Report.Serial)
	} else {
		x.Unsolicited = e.Active
		x.Serial = int(e.Report.Serial)
	}
	x.ISUPCause = isup.Cause(e.Report.IsupCause)
	x.OfferedAt = clock.Time(e.Report.OfferedAtUs)
	if p := e.Report.Packet; p != nil {
		x.Packet = &sipmsg.Packet{From: d.address(p.From), To: d.address(p.To), Received: p.Received, Data: p.Data}
	}
	if f := e.Fault; f != nil {
		x.Fault = network.Impairment{
			Effect:    named[network.Effect](d, f.Effect, network.Effects),
			Node:      d.node(f.Element),
			Peer:      d.node(f.Peer),
			Group:     d.group(f.Group),
			First:     f.FirstTrunk,
			Trunks:    f.Trunks,
			Delay:     clock.Time(f.DelayUs),
			Share:     f.Share,
			Duplicate: f.Duplicate,
		}
		x.Fault.Boundaries = d.staleBoundaries(e, x.Fault.Node)
	}
	x.Location = d.location(e.Location)
	if r := e.Revision; r != nil {
		x.Revision = &network.Revision{Opening: r.Opening}
		for _, record := range r.Put {
			x.Revision.Put = append(x.Revision.Put, d.record(record))
		}
		for _, digits := range r.Removed {
			x.Revision.Removed = append(x.Revision.Removed, d.number(digits))
		}
	}
	return x
}
