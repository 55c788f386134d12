package psap

import (
	"cmp"
	"time"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/mlp"
)

// Screen lays out an ALI host's response, or what a PSAP displayed.
func Screen(net *network.Network, m *event.Message, at time.Time) display.Display {
	d := display.Display{Status: statusOf(m), PANI: m.PANI, Callback: m.Callback, Time: at}
	if m.Record == nil {
		return d
	}
	listing := net.ListingOf(m.Record)
	zone := &net.Zones[m.Record.Zone]
	d.Carrier = listing.Name
	d.CarrierID = listing.CompanyID
	if m.Record.Class == scenario.LineSide {
		return d
	}
	d.Address = cmp.Or(listing.PseudoAddress, m.Record.Address)
	d.Location = listing.Location
	d.Community = listing.Community
	d.State = listing.State
	d.ESN = int(zone.ESN)
	for agency, name := range []*string{&d.Police, &d.Fire, &d.Ambulance} {
		if id := zone.Agencies[agency]; id != 0 {
			*name = net.Nodes[id].PSAP.Name
		}
	}
	d.Located = m.Shown == event.PhaseII || m.Position != event.Position{}
	d.Position = PositionOf(m.Position)
	d.Class = classOf(net, m.Record, listing)
	// A position, or an error, always follows the answer to a rebid of a WL2 record.
	d.Pending = m.Shown == event.PhaseI && m.Bid.Rebids > 0 && m.Record.Class == scenario.WL2
	if m.Shown == event.LocationError || m.Shown == event.CarrierOnly {
		d.LocationError = cmp.Or(m.Result(), ResultOf(m.Cause))
	}
	return d
}

func statusOf(m *event.Message) display.Status {
	switch {
	case m.Shown == event.NoALI:
		return display.Unavailable
	case m.Record == nil:
		return display.NoRecord
	case m.Record.Class == scenario.LineSide:
		return display.LineSide
	case m.Shown != event.PhaseII && m.Position != event.Position{}:
		return display.LastPosition
	default:
		return display.Found
	}
}

// classOf is the record's own class. BellSouth's Table E sends class G as WRLS, and class H as WPH2.
func classOf(net *network.Network, record *network.Record, listing network.Listing) display.Class {
	switch {
	case net.Profile != scenario.BellSouth || record.Class == scenario.Wireline || listing.Class == "MOBL":
		return display.Class(listing.Class)
	case record.Class == scenario.WL2:
		return display.WirelessPhase2
	default:
		return display.WirelessPhase1
	}
}

// ReadScreen takes a response's numbers and position from its text.
func ReadScreen(format display.Format, text string, m *event.Message) error {
	d, err := format.Parse(text)
	m.PANI = d.PANI
	m.Callback = d.Callback
	if d.Located {
		m.Position = positionOn(d)
	}
	return err
}

func positionOn(d display.Display) event.Position {
	p := d.Position
	return event.Position{
		Lat:           p.Latitude,
		Lon:           p.Longitude,
		RadiusM:       int32(p.RadiusMetres),
		ConfidencePct: int32(p.ConfidencePercent),
	}
}

// PositionOf is a position as MLP and displays have it.
func PositionOf(p event.Position) mlp.Position {
	return mlp.Position{
		Latitude:          p.Lat,
		Longitude:         p.Lon,
		RadiusMetres:      int(p.RadiusM),
		ConfidencePercent: int(p.ConfidencePct),
	}
}
