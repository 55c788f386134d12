// Package lifecycle decides what happens next to one call, from dialling to release. It has no I/O, clock or
// goroutine: a Temporal workflow hosts it live, and the simulator hosts it in virtual time.
package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// The lifecycle's timers. Their Ref is the call's id.
const (
	setupOverdue event.TimerKind = iota
	patienceOut
	talkOver
	conferenceOver
	rebidDue
	holdOver
	transferOverdue
	hangingUp
)

// Call is one attempt in progress. A host may use it again once it is done.
type Call struct {
	Record
	world  *event.World
	key    draw.Key
	script *network.Script
	progress
}

// progress is what a call forgets when it ends.
type progress struct {
	done bool
	step event.Step
	hunt hunt
	// route is the search for a PSAP, for the call itself or for a transfer.
	route route
	// serving indexes the stay whose call taker has the caller, once there is one.
	serving int
	// habits are those of that stay's PSAP.
	habits *network.PSAP
	// tandem is the one through which the serving PSAP has the call, and reach the leg that leads to it.
	tandem network.NodeID
	reach  int

	transfer     *network.Transfer
	transferring bool
	// conferenced indexes a stay that is still on the line after a transfer, plus one.
	conferenced      int
	rebids           uint16
	wireline, onHook bool

	setupTimer, talkTimer, conferenceTimer, rebidTimer event.TimerID
}

// Dial starts the call, at the world's present time.
func (c *Call) Dial(world *event.World, caller Caller) {
	legs := c.Legs[:0]
	stays := c.Stays[:0]
	displays := c.Displays[:0]
	controls := c.Controls[:0]
	*c = Call{}
	c.Legs = legs
	c.Stays = stays
	c.Displays = displays
	c.Controls = controls
	c.Caller = caller
	c.world = world
	c.key = world.Key(caller.ID)
	c.script = world.Net.Script(caller.Script)
	c.originate()
}

// Done says whether the Record is complete. The host must still deliver the messages on the agenda.
func (c *Call) Done() bool { return c.done }

// Handle takes one message. Those that come late or twice are dropped.
func (c *Call) Handle(m *event.Message) {
	if c.done {
		return
	}
	switch awaited := m.Step == c.hunt.step && c.hunt.step != 0; {
	case m.Kind == event.Displayed:
		c.displayed(m)
		if c.Captive != nil {
			c.readScreen()
		}
	case m.Kind == event.Answered:
		c.answered(m)
		if c.Captive != nil {
			c.readScreen()
		}
	case m.Kind == event.Command:
		c.command(m.Action)
	case awaited:
		c.hunted(m)
	case m.Kind == event.Failed:
		c.cutOff(m)
	}
}

// Wake takes one timer.
func (c *Call) Wake(timer event.Timer) {
	switch timer.Kind {
	case setupOverdue:
		c.setupOverdue()
	case patienceOut:
		// An answer at this very instant counts, whichever timer was set first.
		c.talkTimer = c.after(0, hangingUp)
	case hangingUp:
		c.end(Abandoned, event.NoCause, scenario.Caller)
	case talkOver:
		c.talkOver()
	case conferenceOver:
		c.leaveConference()
	case rebidDue:
		c.rebidDue()
	case holdOver:
		c.holdOver()
	case transferOverdue:
		c.transferFailed(event.NeverAnswered)
	}
}

func (c *Call) timer(kind event.TimerKind) event.Timer {
	return event.Timer{Owner: network.Lifecycle, Kind: kind, Ref: uint64(c.ID)}
}

func (c *Call) after(span clock.Time, kind event.TimerKind) event.TimerID {
	return c.world.After(span, c.timer(kind))
}

// request gives each message its own step, by which a service knows a repeat.
func (c *Call) request(kind event.Kind, to network.NodeID) *event.Message {
	c.step++
	m := c.world.Send(kind, network.Lifecycle, to, c.ID)
	m.Step = c.step
	return m
}

// extend adds a blank entry to a list, to be filled in place. Appending a literal would write it field by
// field and read it back whole, which stalls the processor.
func extend[T any](list *[]T) *T {
	n := len(*list)
	if n == cap(*list) {
		*list = append(*list, *new(T))
	}
	*list = (*list)[:n+1]
	added := &(*list)[n]
	*added = *new(T)
	return added
}

func (c *Call) handset() event.Handset {
	return event.Handset{Sector: c.Sector, Script: c.Script, Dialled: c.Dialled}
}

func (c *Call) command(action event.Action) {
	talking := c.Outcome == Answered && !c.transferring
	switch {
	case action == event.Stop:
		c.end(c.Outcome, event.NoCause, scenario.Caller)
	case action == event.GiveUp:
		c.GiveUp()
	case action == event.HangUp && c.Outcome != Answered:
		c.end(Abandoned, event.NoCause, scenario.Caller)
	case action == event.HangUp:
		c.callerHangsUp()
	case action == event.AnswerCall && c.Outcome != Answered && len(c.Stays) > 0:
		c.request(event.PickUp, c.Stays[0].PSAP).Circuit = c.Legs[c.Stays[0].Leg].Circuit
	case action == event.ReleaseCall && c.Attended && c.serving != 0:
		// The person has handed the caller on, and lets go of their own trunk alone.
		if c.conferenced == 1 {
			c.leaveConference()
		}
	case action == event.ReleaseCall && c.Outcome == Answered:
		c.callTakerHangsUp()
	case !talking:
	case action == event.Rebid:
		c.rebid()
	case action == event.Ringback:
		c.ringback()
	case action >= event.TransferToPolice && action <= event.TransferToAmbulance && !c.onHook:
		c.transferByHand(scenario.Agency(action - event.TransferToPolice))
	}
}
