package bus

import (
	"time"

	"github.com/e911twin/e911twin/internal/infra/heldhttp"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Session is one timeline on a live network. Every element starts it idle. It is part of each call's workflow
// history, so its JSON is a stored format.
type Session struct {
	Run RunID `json:"run"`
	// Epoch is when model time is zero, and Speed the model seconds in a real one.
	Epoch time.Time `json:"epoch"`
	Speed float64   `json:"speed"`
	Seed  uint64    `json:"seed"`
	// LeastTimeout keeps the lag of NATS and Temporal, which speed magnifies, from triggering the network's time-outs.
	LeastTimeout clock.Time `json:"least_timeout_us"`
	// RealSecond is Speed as a model time. It is zero in older workflow histories, which replay with their own timers.
	RealSecond clock.Time `json:"real_second_us,omitzero"`
	// Trace has the elements copy their events to whoever holds the session.
	Trace bool `json:"trace"`
	// Measured is set for a run with a result, which nothing else may take the network from.
	Measured bool `json:"measured"`
	// ReferenceKey seals the session's location references. It is left out of workflow histories.
	ReferenceKey heldhttp.Key `json:"reference_key,omitzero"`
}

// Wall is the session's clock.
func (s Session) Wall() clock.Wall { return clock.Wall{Epoch: s.Epoch, Speed: s.Speed} }

// World is the model's view of the session from a given time on.
func (s Session) World(net *network.Network, now clock.Time) *event.World {
	return event.NewWorld(net, event.Settings{
		Seed:             s.Seed,
		Coordinates:      true,
		OutsideBids:      true,
		OutsideEquipment: true,
		LeastTimeout:     s.LeastTimeout,
		RealSecond:       s.RealSecond,
		Heartbeat:        max(net.Timers.Heartbeat, s.LeastTimeout/3),
	}, now)
}

// Status is an element's state, and the health of its service in the session.
type Status struct {
	Run RunID
	// Incarnation differs each time that a service starts.
	Incarnation string
	Census      event.Census
	// Address is where the element takes bids, MLP, LoST, HELD or SIP.
	Address string
	// Dialogs counts the SIP dialogs that are open with outside equipment.
	Dialogs int
	// Requests is the lag of what comes from workflows, and Hops of what comes from other elements.
	Requests, Hops Lag
	// Troubles are the failures of NATS, Temporal or the service itself.
	Troubles []string
}

// Lag sums up how late events were, in real time.
type Lag struct {
	Count        int64
	Total, Worst time.Duration
}

// Add takes in another sum.
func (l *Lag) Add(o Lag) { *l = Lag{l.Count + o.Count, l.Total + o.Total, max(l.Worst, o.Worst)} }

// Mean is zero if there were no events.
func (l Lag) Mean() time.Duration { return l.Total / time.Duration(max(1, l.Count)) }

// ProcessOrder asks for something to be done to the process of one element.
type ProcessOrder struct {
	Element network.NodeID
	Do      ProcessAction
}

// ProcessAction is what a drill does to a process.
type ProcessAction string

// The actions.
const (
	Kill     ProcessAction = "kill"
	Start    ProcessAction = "start"
	Freeze   ProcessAction = "freeze"
	Continue ProcessAction = "continue"
)
