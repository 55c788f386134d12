package tally

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Trouble is a way in which a call can fail or be degraded.
type Trouble uint8

// The troubles.
const (
	Blocked Trouble = iota
	Dropped
	CutOff
	DefaultRouted
	TransferFailed
	DisplayDegraded
	DisplayLate
	Misrouted
	NotTaken
	FellBack
	WrongPSAP
	Troubles
)

func (t Trouble) String() string {
	return [Troubles]string{
		"blocked", "dropped", "cut_off", "default_routed", "transfer_failed", "display_degraded", "display_late",
		"misrouted", "not_taken", "fell_back", "wrong_psap",
	}[t]
}

// review returns what a call's screens showed, and the first cause of anything that they lacked.
func (t *Tally) review(r *lifecycle.Record) (shown shownSet, lacking event.Cause) {
	for i := range r.Displays {
		d := &r.Displays[i]
		if d.Shown == event.NoALI && t.net.HasNoALI() {
			continue
		}
		shown |= 1 << d.Shown
		if d.Late && d.Shown != event.NoALI {
			shown |= late
		}
		if lacking == event.NoCause {
			lacking = d.Cause
		}
	}
	if lacking == event.NoCause && shown.count(event.PhaseII) == 0 && r.MissedDisplay(t.net) {
		lacking = event.ALIUnavailable
	}
	if lacking|r.DefaultCause|r.TransferCause != event.NoCause || shown&late != 0 ||
		r.MisrouteCause(t.net) != event.NoCause || r.Routing != nil && r.RoutingFailed(t.net) {
		shown |= flawed
	}
	return shown, lacking
}

func (t *Tally) addCauses(r *lifecycle.Record, shown shownSet, lacking event.Cause) {
	causes := [Troubles]event.Cause{
		DefaultRouted:   r.DefaultCause,
		TransferFailed:  r.TransferCause,
		DisplayDegraded: lacking,
		Misrouted:       r.MisrouteCause(t.net),
		NotTaken:        r.NotTakenCause(),
		WrongPSAP:       r.MismappingCause(t.net),
	}
	switch r.Outcome {
	case lifecycle.Blocked:
		causes[Blocked] = r.Cause
	case lifecycle.Dropped:
		causes[Dropped] = r.Cause
	case lifecycle.Answered, lifecycle.Abandoned, lifecycle.Unfinished:
		causes[CutOff] = r.Cause
	}
	if shown&late != 0 {
		causes[DisplayLate] = event.NoResponse
	}
	for trouble, cause := range causes {
		t.Causes[trouble][cause] += one(cause != event.NoCause)
	}
}

// Caught counts the calls that were dialled before a window, and were cut off or lost their display in it.
type Caught struct {
	// Severed calls were cut off, answered or not.
	Severed     uint64 `json:"severed"`
	LateDisplay uint64 `json:"caught_late_display"`
	NoDisplay   uint64 `json:"caught_no_display"`
}

func (c *Caught) add(net *network.Network, window network.Window, r *lifecycle.Record, shown shownSet) {
	var call Counts
	call.add(net, r, shown)
	if r.Ended < window.To {
		c.Severed += call.CutOff + call.Dropped
	}
	if !slices.ContainsFunc(r.Displays, func(d lifecycle.Display) bool {
		return d.At < window.From && (d.Late || d.Shown == event.NoALI)
	}) {
		c.LateDisplay += call.LateDisplay
		c.NoDisplay += call.NoDisplay
	}
}

func (c *Caught) merge(o Caught) {
	*c = Caught{c.Severed + o.Severed, c.LateDisplay + o.LateDisplay, c.NoDisplay + o.NoDisplay}
}
