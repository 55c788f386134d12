package event

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
)

// World is all that an element or a lifecycle can see and touch. An engine makes it.
type World struct {
	Agenda
	Net *network.Network
	Settings
	// Began is when the world was made.
	Began clock.Time

	calls draw.Key
}

// Settings are what an engine tells the model about a run.
type Settings struct {
	Seed uint64
	// Coordinates has MPCs work positions out. Nothing but a display depends on them, so a run that keeps
	// no displays can save the trigonometry.
	Coordinates bool
	// Heartbeat, if set, is the interval at which heartbeats run all the time. Otherwise they run only
	// around the network's changes, since at other times each would find what the last one did.
	Heartbeat clock.Time
	// LeastTimeout is the shortest that a time-out may be, for an engine whose own delays could set one off.
	LeastTimeout clock.Time
}

// NewWorld starts at the given time.
func NewWorld(net *network.Network, settings Settings, now clock.Time) *World {
	return &World{
		Agenda:   newAgenda(now),
		Net:      net,
		Settings: settings,
		Began:    now,
		calls:    draw.Seed(settings.Seed).For(draw.Calls),
	}
}

// Key is the root of a caller's draws, which depend on the seed and the caller's number alone.
func (w *World) Key(call CallID) draw.Key { return w.calls.Nth(call.Number()) }

// Patience is how long a time-out of the given length runs.
func (w *World) Patience(span clock.Time) clock.Time { return max(span, w.LeastTimeout) }

// Reply queues a message to the sender of another, about the same call, step and circuit.
func (w *World) Reply(kind Kind, to *Message) *Message { return w.Pass(kind, to, to.From) }

// Report queues a message to the lifecycle of another's call, about the same step and circuit.
func (w *World) Report(kind Kind, about *Message) *Message {
	return w.Pass(kind, about, network.Lifecycle)
}

// Pass queues a message from the receiver of another, about the same call, step and circuit.
func (w *World) Pass(kind Kind, about *Message, to network.NodeID) *Message {
	m := w.Send(kind, about.To, to, about.Call)
	m.Step = about.Step
	m.Circuit = about.Circuit
	return m
}

// Refuse answers a hunt that found nothing.
func (w *World) Refuse(hunt *Message, cause Cause) {
	busy := w.Reply(AllBusy, hunt)
	busy.Group = hunt.Group
	busy.Cause = cause
}
