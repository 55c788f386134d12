package psap

import (
	"time"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/display"
)

// Wait follows the messages about one call on one of a PSAP's trunks, to give the screen that the PSAP makes itself
// while no ALI host has answered its bid. That screen is not an ALI display, so a call's record does not count it.
type Wait struct {
	answered, open bool
	// bids counts the bids that have been made, without their repeats.
	bids       int
	bid, shown event.Message
}

// Follow takes a message, and reports whether the call taker has just begun to wait.
func (w *Wait) Follow(m *event.Message) bool {
	bids := int(m.Bid.Rebids) + 1
	switch {
	case m.Kind == event.Answered && !w.answered:
		w.answered = true
		return w.open
	case isBid(m) && bids > w.bids:
		w.bids = bids
		w.bid = *m
		w.open = true
		return w.answered
	case m.Kind == event.Displayed:
		w.shown = *m
		w.open = bids < w.bids
		w.bids = max(w.bids, bids)
	}
	return false
}

// isBid reports whether a message is a PSAP's request for a record, to an ALI host or to a location server.
func isBid(m *event.Message) bool {
	return m.Kind == event.Query || m.Kind == event.Dereference && m.Location().Purpose == event.AtOnce
}

// IsOpen reports whether the call taker is waiting now.
func (w *Wait) IsOpen() bool { return w.answered && w.open }

// Screen is the last display marked as pending, or if there is none the numbers that came with the call.
func (w *Wait) Screen(net *network.Network, at time.Time) display.Display {
	d := display.Display{Status: display.Awaited, PANI: w.bid.PANI, Callback: w.bid.Callback, Time: at}
	if w.shown.Kind == event.Displayed {
		d = Screen(net, &w.shown, at)
	}
	if d.Status == display.Found && d.Located {
		d.Status = display.LastPosition
	}
	d.Pending = w.bid.Bid.Rebids > 0
	return d
}

// Waits has the Wait of each trunk that one caller's attempts have reached a PSAP on.
type Waits map[attemptOnTrunk]*Wait

type attemptOnTrunk struct {
	call    event.CallID
	circuit network.Circuit
}

// Of returns the Wait that a message belongs to.
func (w Waits) Of(m *event.Message) *Wait {
	key := attemptOnTrunk{m.Call, m.Circuit}
	if w[key] == nil {
		w[key] = &Wait{}
	}
	return w[key]
}
