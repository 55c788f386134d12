package callflow

import (
	"fmt"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Dial is a workflow's input, and so a stored format.
type Dial struct {
	Session bus.Session      `json:"session"`
	Caller  lifecycle.Caller `json:"caller"`
	Trace   telemetry.Parent `json:"traceparent,omitempty"`
	// Version says which steps the workflow takes, so that an older history replays. Start sets it. Version 1 did
	// not write it.
	Version int `json:"version,omitempty"`
}

// currentVersion goes up with any change to the steps that a call takes. Version 2 added the steps for overflow
// from a busy route, for displays and for wireline call control.
const currentVersion = 2

// host runs one lifecycle. Its clock is the time written on each event or timer, never Temporal's, so a replay
// makes the same decisions.
type host struct {
	Dial
	ctx     workflow.Context
	world   *event.World
	call    lifecycle.Call
	signals workflow.ReceiveChannel
	mail    mailbox
	// alarm is the workflow's one Temporal timer. It is set for the lifecycle's earliest timer.
	alarm       workflow.Future
	alarmDue    clock.Time
	cancelAlarm workflow.CancelFunc
	// seizedIn identifies the workflow task that last seized a trunk, by the length of the history at that task.
	seizedIn int
}

// Workflow is the call workflow for one network.
func Workflow(net *network.Network) func(workflow.Context, Dial) (*lifecycle.Record, error) {
	return func(ctx workflow.Context, dial Dial) (*lifecycle.Record, error) {
		if int(dial.Caller.Sector) >= len(net.Sectors) || int(dial.Caller.Script) > len(net.Scripts) {
			return nil, fmt.Errorf("the caller is not of the network %s", net.Name)
		}
		h := &host{
			Dial:    dial,
			ctx:     ctx,
			world:   dial.Session.World(net.Translated(dial.Caller.Translations), dial.Caller.Dialled),
			signals: workflow.GetSignalChannel(ctx, eventsSignal),
		}
		h.world.Version1 = dial.Version < 2
		h.call.Dial(h.world, dial.Caller)
		if err := h.run(); err != nil {
			return nil, err
		}
		// Whoever runs the session asks Temporal for a record that could not be filed.
		_ = perform(h.ctx, fileRecord, h.call.Outcome.String(), filing{dial, &h.call.Record}).Get(ctx, nil)
		return &h.call.Record, h.commit()
	}
}

// commit ends the present workflow task if it has seized a trunk. Temporal throws away a task that completes a
// workflow just as a signal arrives, and runs it again; with other answers, that could seize another trunk.
func (h *host) commit() error {
	if h.seizedIn != workflow.GetInfo(h.ctx).GetCurrentHistoryLength() {
		return nil
	}
	return workflow.Sleep(h.ctx, time.Millisecond)
}

func (h *host) run() error {
	for {
		if err := h.exchange(); err != nil || h.call.Done() {
			return err
		}
		for batch := new(callevent.Batch); h.signals.ReceiveAsync(&batch); batch = new(callevent.Batch) {
			h.mail.put(batch.Events)
		}
		switch next := h.mail.peek(); {
		case next == nil:
			h.sleep()
		case h.world.NextDue() <= clock.Time(next.AtUs):
			h.wake()
		default:
			if err := h.handle(h.mail.take()); err != nil {
				return err
			}
		}
	}
}

func (h *host) wake() {
	h.world.Now = max(h.world.Now, h.world.NextDue())
	h.call.Wake(h.world.NextTimer())
}

func (h *host) handle(e *callevent.Event) error {
	m, err := bus.Decode(h.world.Net, e)
	if err != nil {
		return err
	}
	h.world.Now = max(h.world.Now, clock.Time(e.AtUs))
	displays := len(h.call.Displays)
	h.call.Handle(m)
	if len(h.call.Displays) <= displays || h.world.Version1 {
		return nil
	}
	// A display may come as a signal, whose name says nothing, so it gets a step of its own.
	return perform(h.ctx, displaySteps[m.Shown], summaryFor(h.world.Net, m), h.Dial).Get(h.ctx, nil)
}

// sleep waits for a signal or for the lifecycle's next timer.
func (h *host) sleep() {
	if due := h.world.NextDue(); h.alarm == nil || due != h.alarmDue {
		h.setAlarm(due)
	}
	selector := workflow.NewSelector(h.ctx)
	selector.AddReceive(h.signals, func(workflow.ReceiveChannel, bool) {})
	if h.alarm != nil {
		selector.AddFuture(h.alarm, func(workflow.Future) {
			h.alarm = nil
			h.wake()
		})
	}
	selector.Select(h.ctx)
}

func (h *host) setAlarm(due clock.Time) {
	if h.alarm != nil {
		h.cancelAlarm()
	}
	h.alarm = nil
	h.alarmDue = due
	if due != clock.Never {
		var ctx workflow.Context
		ctx, h.cancelAlarm = workflow.WithCancel(h.ctx)
		h.alarm = workflow.NewTimer(ctx, max(0, h.Session.Wall().Instant(due).Sub(workflow.Now(h.ctx))))
	}
}

// exchange sends the lifecycle's requests, and collects the answers that come soon enough to be worth waiting for.
func (h *host) exchange() error {
	var last event.Message
	request := exchange{Dial: h.Dial, Due: h.world.NextDue()}
	for m := h.world.NextMessage(); m != nil; m = h.world.NextMessage() {
		e, err := bus.Encode(h.world.Net, h.world.Now, m)
		if err != nil {
			return err
		}
		last = *m
		request.Events = append(request.Events, e)
		if m.Kind == event.Seize {
			h.seizedIn = workflow.GetInfo(h.ctx).GetCurrentHistoryLength()
		}
	}
	if len(request.Events) == 0 {
		return nil
	}
	request.Ringing = last.Kind == event.BidALI && h.call.Outcome != lifecycle.Answered && len(h.mail.waiting) == 0
	var answers *callevent.Batch
	summary := summaryFor(h.world.Net, &last)
	if err := perform(h.ctx, stepFor(h.world, &h.call.Record, &last), summary, request).
		Get(h.ctx, &answers); err != nil {
		return err
	}
	h.mail.put(answers.GetEvents())
	return nil
}

func perform[T exchange | filing | Dial](ctx workflow.Context, name step, summary string, input T) workflow.Future {
	return workflow.ExecuteLocalActivity(workflow.WithLocalActivityOptions(ctx, workflow.LocalActivityOptions{
		StartToCloseTimeout: 2 * time.Minute, RetryPolicy: &temporal.RetryPolicy{MaximumAttempts: 1}, Summary: summary,
	}), string(name), input)
}
