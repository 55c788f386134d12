package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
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
	disconnectDue
	ringbackDue
	callbackOver
	positionReady
	routingOverdue
)

// Call is one attempt in progress. A host may reuse the value for another call once it is done.
type Call struct {
	Record
	world  *event.World
	key    draw.Key
	script *network.Script
	progress
}

// none is the value of an index into Legs or Stays that refers to nothing.
const none = -1

// progress is the state of a call that is not part of its Record.
type progress struct {
	done bool
	// step is that of the latest request.
	step     event.Step
	hunt     hunt
	overflow overflow
	// route is the search for a PSAP, for the call itself or for a transfer.
	route route
	// refusal is nil unless a PSAP's outside equipment has turned the call down.
	refusal *refusal
	// locating is nil until the call meets routing by location.
	locating *locating

	// serving is the index of the stay whose call taker has the caller, once the call is answered.
	serving     int
	servingPSAP *network.PSAP
	// servingTandem is the tandem that delivered the call to that PSAP, and servingLeg the leg that leads to it.
	servingTandem network.NodeID
	servingLeg    int

	// transfer is what the call taker will do when talkTimer fires, or nil.
	transfer     *network.Transfer
	transferring bool
	// conferenced is the index of a stay that is still on the line after a transfer, or none.
	conferenced int
	// ownPANI and ownNumber are the caller's true ESRD and callback number, whatever the network makes of them.
	ownPANI, ownNumber nanp.Number
	rebids             uint16
	wireline           bool
	// onHook is set while a wireline caller has hung up and the line is held.
	onHook bool
	// gaveUp is set if that caller hung up before the answer, and has not been rung back.
	gaveUp bool
	// rungBack is set once the caller has picked up again. The call taker then ends the call.
	rungBack bool
	// stopping is set if the run, and not the network, is ending the call.
	stopping      bool
	callbackBegan clock.Time

	// The package comment says which state each timer belongs to.
	setupTimer, patienceTimer, talkTimer, holdTimer, transferTimer, conferenceTimer, rebidTimer event.TimerID
	disconnectTimer, ringbackTimer, callbackTimer                                               event.TimerID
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
	c.conferenced = none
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
	case c.CalledBack != NoCallbackDue:
		c.handleDuringCallback(m)
	case m.Kind == event.Displayed:
		c.displayed(m)
		if c.Captive != nil {
			c.endTestCallIfDone()
		}
	case m.Kind == event.Answered:
		c.answered(m)
		if c.Captive != nil {
			c.endTestCallIfDone()
		}
	case m.Kind == event.Command:
		c.command(m.Action)
	case awaited:
		c.huntAnswered(m)
	case m.Kind == event.Failed:
		c.cutOff(m)
	case m.Kind == event.LocationRouted:
		c.locationRouted(m)
	default:
		c.equipmentReported(m)
	}
}

// Wake takes one timer.
func (c *Call) Wake(timer event.Timer) {
	switch timer.Kind {
	case setupOverdue:
		c.setupOverdue()
	case patienceOut:
		// An answer at this very instant counts, whichever timer was set first.
		c.patienceTimer = c.after(0, hangingUp)
	case hangingUp:
		c.callerGivesUp()
	case disconnectDue:
		c.disconnectDue()
	case ringbackDue:
		c.command(event.Ringback)
	case callbackOver:
		c.endCallback()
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
	case positionReady:
		c.stopWaiting()
		c.seizeRoute()
	case routingOverdue:
		c.fallBack(event.NoResponse)
	}
}

func (c *Call) timer(kind event.TimerKind) event.Timer {
	return event.Timer{Owner: network.Lifecycle, Kind: kind, Ref: uint64(c.ID)}
}

func (c *Call) after(span clock.Time, kind event.TimerKind) event.TimerID {
	return c.world.After(span, c.timer(kind))
}

// request queues a message to an element. Each has a new step, by which a live service recognises a repeat.
func (c *Call) request(kind event.Kind, to network.NodeID) *event.Message {
	c.step++
	m := c.world.Send(kind, network.Lifecycle, to, c.ID)
	m.Step = c.step
	return m
}

// extend adds a blank entry to a list, to be filled in place. Appending a literal would write it field by field and
// then read it back whole, which stalls the processor.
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
	return event.Handset{Call: c.ID, Sector: c.Sector, Script: c.Script, Dialled: c.Dialled}
}

// command carries out an action if the call's state allows it, and otherwise ignores it.
func (c *Call) command(action event.Action) {
	answered := c.Outcome == Answered
	talking := answered && !c.transferring
	switch action {
	case event.Stop:
		c.stopping = true
		c.end(c.Outcome, event.NoCause, scenario.Caller)
	case event.GiveUp:
		c.GiveUp()
	case event.HangUp:
		if answered {
			c.callerHangsUp()
		} else {
			c.callerGivesUp()
		}
	case event.AnswerCall:
		if !answered && len(c.Stays) > 0 {
			// A person may take a call from outside before the PSAP's own call takers do.
			c.Attended = c.Attended || c.Outside != nil
			c.request(event.PickUp, c.Stays[0].PSAP).Circuit = c.Legs[c.Stays[0].Leg].Circuit
		}
	case event.ReleaseCall:
		c.releaseOnCommand()
	case event.Rebid:
		if talking {
			c.rebid()
		}
	case event.Ringback:
		if talking {
			c.ringback()
		}
	case event.TransferToPolice, event.TransferToFire, event.TransferToAmbulance:
		if talking && !c.onHook {
			agency, _ := action.Agency()
			c.transferOnCommand(network.Transfer{Agency: agency})
		}
	}
}

func (c *Call) releaseOnCommand() {
	switch {
	case c.Attended && c.serving != 0:
		// The person has transferred the caller, and releases only their own trunk.
		if c.conferenced == 0 {
			c.leaveConference()
		}
	case c.Outcome == Answered:
		c.callTakerHangsUp()
	}
}
