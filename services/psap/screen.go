package psap

import (
	"time"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/mlp"
)

// Screen lays out an ALI host's response, or what a PSAP displayed.
func Screen(net *network.Network, m *event.Message, at time.Time) display.Display {
	d := display.Display{Status: display.NoRecord, PANI: m.PANI, Callback: m.Callback, Time: at}
	if m.Record == nil {
		return d
	}
	carrier := &net.Carriers[m.Record.Carrier]
	zone := &net.Zones[m.Record.Zone]
	d.Status = display.Found
	d.Carrier = carrier.Name
	d.CarrierID = carrier.LSPID
	if m.Record.Class == scenario.LineSide {
		d.Status = display.LineSide
		return d
	}
	d.Address = m.Record.Address
	d.Community = zone.Municipality
	d.ESN = int(zone.ESN)
	d.Class = classOf(net, m)
	for agency, name := range []*string{&d.Police, &d.Fire, &d.Ambulance} {
		if id := zone.Agencies[agency]; id != 0 {
			*name = net.Nodes[id].PSAP.Name
		}
	}
	d.Located = m.Shown == event.PhaseII
	if d.Located {
		d.Position = PositionOf(m.Position)
	} else if m.Cause != event.NoCause && m.Shown != event.PhaseI {
		d.LocationError = ResultOf(m.Cause)
	}
	return d
}

func classOf(net *network.Network, m *event.Message) display.Class {
	switch {
	case net.Profile != scenario.BellSouth || m.Record.Class == scenario.Wireline:
		return display.Class(m.Record.Class.String())
	case m.Shown == event.PhaseII:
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
		p := d.Position
		m.Position = event.Position{
			Lat:           p.Latitude,
			Lon:           p.Longitude,
			RadiusM:       int32(p.RadiusMetres),
			ConfidencePct: int32(p.ConfidencePercent),
		}
	}
	return err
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

// ResultOf is the error code for there being no position.
func ResultOf(cause event.Cause) mlp.Result {
	switch cause {
	case event.PositionFailure:
		return mlp.PositionMethodFailure
	case event.UnknownSubscriber:
		return mlp.UnknownSubscriber
	case event.MPCError:
		return mlp.SystemFailure
	default:
		return display.ALIError
	}
}
