package event

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
)

// World is everything that an element or a lifecycle can use: the network, the time and the agenda. An engine makes it.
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
	// Coordinates makes MPCs calculate positions. Only displays depend on them, so a run that keeps no displays can
	// skip the trigonometry.
	Coordinates bool
	// NoSafeguards leaves out the steps that change no call's record unless something fails without an alarm: the
	// Progress and Answer signals on trunks, the Cleared to an end that does not hunt, the time-outs of set-ups and
	// releases, and the requests to all but the first of a carrier's MPCs. It may be set only if the network's
	// NeedsSafeguards is false.
	NoSafeguards bool
	// Heartbeat, if set, is the interval at which heartbeats run all the time. Otherwise they run only around the start
	// and end of faults, because at other times they could find nothing new.
	Heartbeat clock.Time
	// LeastTimeout is the minimum length of a time-out, for an engine whose own delays could trigger one.
	LeastTimeout clock.Time
	// RealSecond is the model time that passes in a real second. It is zero in the simulator, and in the history of a
	// call from before outside equipment was timed in real time.
	RealSecond clock.Time
	// OutsideBids is set if equipment outside the twin may bid. Tandems then give the ALI hosts every callback number,
	// even in a network whose own PSAPs all get it on their trunks.
	OutsideBids bool
	// OutsideEquipment is set if the PSAPs that have outside equipment send their calls to it.
	OutsideEquipment bool
	// Version1 makes a lifecycle take the steps that version 1 of the call workflow took. It is set only to replay a
	// history of that version.
	Version1 bool
}

// NewWorld starts at the given time.
func NewWorld(net *network.Network, settings Settings, now clock.Time) *World {
	return &World{
		Agenda:   newAgenda(now),
		Net:      net,
		Settings: settings,
		Began:    now,
		calls:    callsKey(settings.Seed),
	}
}

// Key is the root of a caller's draws, which depend on the seed and the caller's number alone.
func (w *World) Key(call CallID) draw.Key { return w.calls.Nth(call.Number()) }

// CallKey is World.Key for those who have a run's seed but no world.
func CallKey(seed uint64, call CallID) draw.Key { return callsKey(seed).Nth(call.Number()) }

func callsKey(seed uint64) draw.Key { return draw.Seed(seed).For(draw.Calls) }

// TimeoutSpan is how long a time-out really runs: its nominal span, or LeastTimeout if that is longer.
func (w *World) TimeoutSpan(span clock.Time) clock.Time { return max(span, w.LeastTimeout) }

// TimeoutThrough is the span of a time-out that lets an answer come at the deadline itself, whichever timer was set
// first.
func (w *World) TimeoutThrough(deadline clock.Time) clock.Time {
	return w.TimeoutSpan(max(0, deadline-w.Now)) + 1
}

// Reply queues an answer to the sender of a message, with the same call, step and circuit.
func (w *World) Reply(kind Kind, to *Message) *Message { return w.Pass(kind, to, to.From) }

// Report queues a message to the lifecycle of the call that about concerns, with the same step and circuit.
func (w *World) Report(kind Kind, about *Message) *Message {
	return w.Pass(kind, about, network.Lifecycle)
}

// Pass queues a message from the receiver of about to any address, with the same call, step and circuit.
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
	// A test call's hunt names a trunk, which it has not got.
	busy.Circuit = network.Circuit{}
	busy.Cause = cause
}

// SIPSpan is TimeoutSpan for SIP's own time-outs. Their floor is half as long, so that at any speed they run out before
// the time-out of a lifecycle that waits for the same set-up.
func (w *World) SIPSpan(span clock.Time) clock.Time { return max(span, w.LeastTimeout/2) }
