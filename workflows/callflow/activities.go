package callflow

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"
	"go.temporal.io/sdk/activity"
	"google.golang.org/protobuf/proto"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// An answer that an activity waits for is much cheaper than one that arrives as a signal, but the wait holds up the
// call's timers. So an activity waits for a hunt long enough to cover MF outpulsing, for a display only about as long
// as a look-up takes, and for a free call taker's pick-up a few seconds.
const (
	longestWait = 5 * time.Second
	displayWait = 600 * clock.Millisecond
	pickUpWait  = 3 * clock.Second
	leastWait   = 25 * time.Millisecond
)

const (
	receiptWait = 500 * time.Millisecond
	// busPatience is how long an activity waits for NATS to come back.
	busPatience = time.Minute
)

// exchange is the input of an activity: the requests that a lifecycle made at one instant, and when its next timer is
// due.
type exchange struct {
	Dial
	Events []*callevent.Event
	Due    clock.Time
	// Ringing is set if the call waits for a pick-up, and has no other event to handle.
	Ringing bool
}

type filing struct {
	Dial
	Record *lifecycle.Record
}

type activities struct{ conn *bus.Conn }

func startSpan(ctx context.Context, dial Dial) (context.Context, trace.Span) {
	info := activity.GetInfo(ctx)
	ctx, span := dial.Trace.Start(ctx, info.ActivityType.Name, trace.SpanKindProducer,
		attribute.String("temporal.workflow_id", info.WorkflowExecution.ID))
	slog.DebugContext(ctx, "step", "call", dial.Caller.ID, "step", info.ActivityType.Name)
	return ctx, span
}

func (a activities) exchange(ctx context.Context, x exchange) (*callevent.Batch, error) {
	ctx, span := startSpan(ctx, x.Dial)
	defer span.End()
	last := x.Events[len(x.Events)-1]
	wait := x.wait(last)
	if wait == 0 {
		_, err := a.sendAll(ctx, x)
		return nil, err
	}
	inbox, err := a.conn.Open(x.Session.Run.Call(x.Caller.ID))
	if err != nil {
		return nil, err
	}
	answers, err := a.sendAll(ctx, x)
	if err != nil {
		inbox.Close()
		return nil, err
	}
	sent := time.Now()
	answers = collect(ctx, inbox, answers, sent.Add(wait), func(e *callevent.Event) bool {
		return e.Step == last.Step || e.Kind == callevent.Kind_KIND_COMMAND || e.Kind == callevent.Kind_KIND_FAILED
	})
	if x.Ringing {
		// A pick-up that comes now saves a signal and a workflow task, which are a fifth of a call's cost.
		answers = collect(ctx, inbox, answers, sent.Add(x.atMost(pickUpWait, last)), func(e *callevent.Event) bool {
			return e.Kind != callevent.Kind_KIND_DISPLAYED
		})
	}
	return &callevent.Batch{Events: append(answers, inbox.Close()...)}, nil
}

// collect adds what comes to the events, until one of them is the awaited one or the deadline passes.
func collect(
	ctx context.Context, inbox *bus.Inbox, events []*callevent.Event, deadline time.Time,
	isAwaited func(*callevent.Event) bool,
) []*callevent.Event {
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	for ctx.Err() == nil && !slices.ContainsFunc(events, isAwaited) {
		more := inbox.Next(ctx)
		if more == nil {
			break
		}
		events = append(events, more...)
	}
	return events
}

// wait is how long to wait for a request's answer, or zero if it has none.
func (x exchange) wait(request *callevent.Event) time.Duration {
	switch request.Kind {
	case callevent.Kind_KIND_SEIZE, callevent.Kind_KIND_ASSIGN_KEY, callevent.Kind_KIND_ROUTE_BY_LOCATION:
		return max(leastWait, x.atMost(clock.Never, request))
	case callevent.Kind_KIND_BID_ALI:
		return max(leastWait, x.atMost(displayWait, request))
	default:
		return 0
	}
}

// atMost converts a wait after a request into real time, and cuts it short at longestWait or at the
// lifecycle's next timer.
func (x exchange) atMost(wait clock.Time, request *callevent.Event) time.Duration {
	return min(longestWait, x.Session.Wall().Span(min(wait, x.Due-clock.Time(request.AtUs))))
}

// sendAll sends the requests. It returns the refusals that stand in for elements whose processes are gone.
func (a activities) sendAll(ctx context.Context, x exchange) (answers []*callevent.Event, _ error) {
	for _, e := range x.Events {
		request := proto.CloneOf(e)
		request.Traceparent = string(telemetry.ParentOf(ctx))
		isRepeat, err := a.send(ctx, x.Session.Run, request)
		if isRepeat {
			// Temporal is running the activity again, so what the first run was told is lost.
			err = a.conn.Publish(x.Session.Run.Resend(), request)
		}
		if errors.Is(err, bus.ErrNobody) {
			answers = append(answers, refusal(x.Session, request)...)
		} else if err != nil {
			return nil, fmt.Errorf("cannot reach %s over NATS: %w", e.To, err)
		}
	}
	return answers, nil
}

func (a activities) send(ctx context.Context, run bus.RunID, request *callevent.Event) (isRepeat bool, err error) {
	element, _ := a.conn.Net.NodeNamed(request.To)
	for begun := time.Now(); ; {
		isRepeat, err = a.conn.Send(ctx, run.Element(element), []*callevent.Event{request}, receiptWait)
		switch {
		case errors.Is(err, context.DeadlineExceeded) && a.conn.Settled():
			// The element has the request and is not answering, which is for the lifecycle's time-outs to find.
			return false, nil
		case err == nil || a.conn.Settled() || time.Since(begun) > busPatience || !bus.Pause(ctx, leastWait):
			return isRepeat, err
		}
	}
}

// refusal is what an element that is down answers in the simulator, where all its trunks are out of service.
func refusal(session bus.Session, request *callevent.Event) []*callevent.Event {
	if kind := request.Kind; kind != callevent.Kind_KIND_SEIZE && kind != callevent.Kind_KIND_ASSIGN_KEY &&
		kind != callevent.Kind_KIND_WITHDRAW {
		return nil
	}
	return []*callevent.Event{{
		Kind:     callevent.Kind_KIND_ALL_BUSY,
		Cause:    callevent.Cause_CAUSE_OUT_OF_SERVICE,
		AtUs:     int64(session.Wall().Now()),
		From:     request.To,
		Call:     request.Call,
		Redials:  request.Redials,
		Step:     request.Step,
		Group:    request.Group,
		Stream:   rand.Uint64(),
		Sequence: 1,
	}}
}

// mark is a step that only puts its name in the history, the trace and the log.
func mark(ctx context.Context, dial Dial) error {
	_, span := startSpan(ctx, dial)
	span.End()
	return nil
}

func (a activities) file(ctx context.Context, f filing) error {
	ctx, span := startSpan(ctx, f.Dial)
	defer span.End()
	_, err := bus.Ask[*lifecycle.Record, struct{}](ctx, a.conn, f.Session.Run.Records(), f.Record, 2*time.Second)
	return err
}
