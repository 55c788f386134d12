package tally

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// These bound the cost of keeping each event's calls for each group.
const (
	mostEvents     = 100
	mostEventHours = 240
)

// Event is the period of a timed fault, a surge or a single incident, and is at least an hour long. It is judged as
// an hour of its own, because the other days of a long run would hide it.
type Event struct {
	// Name is such as "t1 down (from 10m)".
	Name string
	network.Window
	// Hour is AllHours, or the one clock hour within the window that this part of a long event has.
	Hour int
	// Ends is the time that a run must reach to have seen it.
	Ends clock.Time
}

func eventsOf(net *network.Network) (events []Event) {
	add := func(name string, from, until clock.Time) {
		event := Event{
			Name:   fmt.Sprintf("%s (from %v)", name, from),
			Window: network.Window{From: from, To: max(until, from+clock.Hour)},
			Hour:   AllHours,
			Ends:   until,
		}
		if until == clock.Never {
			event.Ends = from
		}
		events = append(events, event)
	}
	for i := range net.Faults {
		fault := &net.Faults[i]
		if fault.At != network.Always && affectsVoice(net, fault) {
			add(fault.Text, fault.At, fault.Until)
		}
	}
	for i := range net.Sources {
		burst := net.Sources[i].Burst
		if burst != nil && burst.At != clock.Never && burst.Loop == nil {
			add("the incident", burst.At, burst.At+burst.Over)
		}
	}
	if len(events) <= mostEvents {
		return events
	}
	// The events beyond the limit are judged together.
	rest := &events[mostEvents-1]
	rest.Name += " and the events after it"
	for _, event := range events[mostEvents:] {
		rest.From = min(rest.From, event.From)
		rest.To = max(rest.To, event.To)
		rest.Ends = max(rest.Ends, event.Ends)
	}
	return events[:mostEvents]
}

// splitByHour gives each long event a part for each clock hour, since its quiet hours would hide its busy ones.
func splitByHour(net *network.Network, events []Event) (parts []Event) {
	for _, event := range events {
		if event.To-event.From <= clock.Hour || len(parts) >= mostEventHours {
			parts = append(parts, event)
			continue
		}
		begins := event.From - net.TimeOfDay(event.From)%clock.Hour
		for at := begins; at < min(event.To, begins+clock.Day); at += clock.Hour {
			event.Hour = net.HourOfDay(at)
			parts = append(parts, event)
		}
	}
	return parts
}

// takes reports whether a call dialled at a time, in a clock hour, belongs to the event.
func (e *Event) takes(dialled clock.Time, hour int) bool {
	return e.From <= dialled && dialled < e.To && (e.Hour == AllHours || e.Hour == hour)
}

// affectsVoice is false for a fault of the location databases alone, since no call waits for those. A call that is
// routed by location does wait for an MPC.
func affectsVoice(net *network.Network, fault *network.Fault) bool {
	holdsLocations := func(id network.NodeID) bool {
		role := net.Nodes[id].Role
		return id != 0 && (role == network.RoleALI || id == net.DataSystem ||
			role == network.RoleMPC && !net.RoutesByLocation())
	}
	return len(fault.Impairments) == 0 || slices.ContainsFunc(fault.Impairments, func(i network.Impairment) bool {
		return !holdsLocations(i.Node) && !holdsLocations(i.Peer)
	})
}
