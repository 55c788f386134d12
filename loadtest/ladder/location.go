package ladder

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

var purposeWords = map[event.Purpose]string{
	event.AtOnce:      "the cell site",
	event.ForRouting:  "a position for routing",
	event.ForDispatch: "a position for dispatch",
}

// describeLocating is describe for the messages of routing by location.
func describeLocating(net *network.Network, m *event.Message) string {
	switch m.Kind {
	case event.Register:
		return fmt.Sprintf("register %v, for a reference", m.PANI)
	case event.Registered:
		if m.Cause != event.NoCause {
			return "connection refused"
		}
		return "reference"
	case event.Dereference:
		return "HELD request for " + purposeWords[m.Location().Purpose]
	case event.Dereferenced:
		return describeDereferenced(m)
	case event.FindService:
		return fmt.Sprintf("LoST findService, %.5f %.5f", m.Position.Lat, m.Position.Lon)
	case event.Mapping:
		if m.Cause != event.NoCause {
			return "no mapping: " + spaced(m.Cause)
		}
		return "LoST mapping: " + net.Nodes[m.Extra.Subject].ID
	case event.LocationRouted:
		if m.Cause != event.NoCause {
			return "falls back: " + spaced(m.Cause)
		}
		return "by location, the PSAP is " + net.Nodes[m.Extra.Subject].ID
	default:
		return ""
	}
}

// addFallback adds the step of a call that fell back with no message to say so: it had no position to wait for, or no
// trunks lead to the PSAP that it was mapped to. That happens as the tandem begins its hunt.
func (b *Builder) addFallback(r *lifecycle.Record) {
	routing := r.Routing
	if routing == nil || routing.Cause == event.NoCause || b.toldFallback[r.ID] {
		return
	}
	at := r.Ended
	fromTandem := func(leg lifecycle.Leg) bool { return b.net.Groups[leg.First].From == routing.Tandem }
	if i := slices.IndexFunc(r.Legs, fromTandem); i >= 0 {
		at = r.Legs[i].Seized
	}
	b.rungs = append(b.rungs, rung{at: at, from: routing.Tandem, text: "falls back: " + spaced(routing.Cause)})
}

func describeDereferenced(m *event.Message) string {
	switch {
	case m.Shown == 0 && m.Cause == event.LocationServerFailed:
		return "connection refused"
	case m.Shown == 0 || m.Shown == event.LocationError:
		return "HELD error: " + describeFailure(m)
	case m.Shown == event.PhaseII && m.Position.IsKnown():
		return "HELD response, " + describePosition(m.Position)
	default:
		return "HELD response"
	}
}

func describePosition(p event.Position) string {
	return fmt.Sprintf("%.5f %.5f within %d m at %d%%", p.Lat, p.Lon, p.RadiusM, p.ConfidencePct)
}

func describeConveyed(location event.Location) string {
	switch {
	case len(location.References) > 0:
		return ", location by reference"
	case location.Position.IsKnown():
		return ", position " + describePosition(location.Position)
	default:
		return ""
	}
}
