package lifecycle

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// displayGrace is how overdue a display must be before it counts as missed.
const displayGrace = clock.Second

// FirstSite is the first display with the cell site, or nil. If Phase I was lost on its way, that is the second
// display.
func (r *Record) FirstSite() *Display {
	for i := range r.Displays {
		if shown := r.Displays[i].Shown; shown == event.PhaseI || shown == event.PhaseII ||
			shown == event.LocationError {
			return &r.Displays[i]
		}
	}
	return nil
}

// MissedDisplay reports whether the first PSAP should have had a display that the record does not show: the call ended
// while its bids were unanswered, or the host that should have pushed Phase II never did.
func (r *Record) MissedDisplay(net *network.Network) bool {
	if len(r.Displays) == 0 {
		return !net.VoiceOnly && len(r.Stays) > 0 && r.Ended-r.Stays[0].Rang > net.Timers.ALILookup+displayGrace &&
			!net.HasNoALI()
	}
	first := &r.Displays[0]
	return r.Stays[0].Left-first.At > network.LocationTimer+displayGrace && first.Shown == event.PhaseI &&
		first.PSAP == r.Stays[0].PSAP &&
		r.FirstShown(event.PhaseII) == nil && r.FirstShown(event.LocationError) == nil &&
		net.Profile == scenario.Bell &&
		first.Record != nil && first.Record.Class == scenario.WL2
}

// MisrouteCause is why the call rang at the wrong PSAP, or none.
func (r *Record) MisrouteCause(net *network.Network) event.Cause {
	if r.Zone == net.Sectors[r.Sector].Zone || !r.Misrouted(net) {
		return event.NoCause
	}
	return cmp.Or(r.DefaultCause, event.WrongRecord)
}

// NotTakenCause is why a PSAP's outside equipment did not take a call that then went to an alternate, or none.
func (r *Record) NotTakenCause() event.Cause {
	if !r.Alternate {
		return event.NoCause
	}
	for i := range r.Legs {
		if r.Legs[i].Cause.BlamesEquipment() {
			return r.Legs[i].Cause
		}
	}
	return event.NoCause
}
