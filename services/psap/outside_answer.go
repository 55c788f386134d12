package psap

import (
	"cmp"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/display"
)

// ReadOutsideAnswer turns a frame from an ALI host that is not the twin's into the Response to a bid. Text in the
// PSAP's own format is read field by field. Any other text counts as Phase I, and is shown as the address.
func ReadOutsideAnswer(net *network.Network, query *event.Message, frame alilink.Frame) *event.Message {
	m := &event.Message{
		Kind: event.Response, From: query.To, To: query.From, Host: query.To, Call: query.Call, Step: query.Step,
		Circuit: query.Circuit, Bid: query.Bid, PANI: query.PANI, Callback: query.Callback, Shown: event.PhaseI,
	}
	d, err := net.Nodes[query.From].PSAP.Display.Parse(frame.Text)
	if err != nil {
		d = display.Display{Address: strings.Join(strings.Fields(frame.Text), " ")}
	}
	m.PANI = cmp.Or(d.PANI, m.PANI)
	m.Callback = cmp.Or(m.Callback, d.Callback)
	if frame.Type == alilink.NoRecord || d.Status == display.NoRecord {
		m.Shown = event.NoRecord
		m.Cause = event.UnknownESRD
		return m
	}
	m.Record = recordOn(net, d, m)
	switch {
	case d.LocationError != 0:
		m.Shown = event.LocationError
		m.Cause = CauseOf(d.LocationError)
		m.Extra = &event.Extra{Result: d.LocationError}
	case d.Located && d.Status != display.LastPosition:
		m.Shown = event.PhaseII
		m.Position = positionOn(d)
	}
	return m
}

// recordOn is the record that a screen shows. The twin cannot tell whose it is, so it takes the caller's carrier.
func recordOn(net *network.Network, d display.Display, m *event.Message) *network.Record {
	sector := &net.Sectors[m.Bid.Handset.Sector]
	zone, _ := net.ZoneOf(network.ESN(d.ESN))
	carrier := net.Nodes[sector.Switch].Carrier
	record := &network.Record{
		Number: m.PANI, Zone: zone, Carrier: carrier, DataProvider: carrier, Class: scenario.CEL, Address: d.Address,
		Listing: &network.Listing{
			Name: d.Carrier, CompanyID: d.CarrierID, Class: string(d.Class), Location: d.Location,
			Community: d.Community, State: d.State,
		},
	}
	switch {
	case sector.Wireline:
		record.Class = scenario.Wireline
	case string(d.Class) == scenario.WL2.String():
		record.Class = scenario.WL2
	}
	if sector.Pool != 0 && m.PANI != sector.ESRD {
		// The host answered for the ESRK itself, which is no sign of another site.
		record.Number = sector.ESRD
	}
	return record
}
