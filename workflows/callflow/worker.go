package callflow

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
)

// pollers is enough that a burst of tasks finds them waiting. A task that finds none goes through the database.
// Temporal serves pollers in turn, so with many more, one worker would get a long run of calls before the next.
const pollers = 16

// Register gives a worker or a replayer the call workflow.
func Register(registry interface {
	RegisterWorkflowWithOptions(any, workflow.RegisterOptions)
}, net *network.Network) {
	registry.RegisterWorkflowWithOptions(Workflow(net), workflow.RegisterOptions{Name: CallWorkflow})
}

// Serve runs calls' workflows, and passes the network's events to them, until the context ends.
// Any number of workers share the calls.
func Serve(ctx context.Context, conn *bus.Conn, temporal client.Client) error {
	w := worker.New(temporal, TaskQueue(conn.Net), worker.Options{
		LocalActivityWorkerOnly: true, DeadlockDetectionTimeout: taskTimeout,
		// Only this behaviour gives new calls pollers of their own. With a fixed number, the SDK turns every poller to
		// the calls in progress while those have a backlog, and new calls then wait for seconds.
		WorkflowTaskPollerBehavior: worker.NewPollerBehaviorAutoscaling(worker.PollerBehaviorAutoscalingOptions{
			InitialNumberOfPollers: pollers, MinimumNumberOfPollers: pollers,
		}),
		// Another worker takes a call over this soon after its own has died.
		StickyScheduleToStartTimeout: 2 * time.Second,
	})
	Register(w, conn.Net)
	w.RegisterWorkflowWithOptions(func(workflow.Context) error { return nil },
		workflow.RegisterOptions{Name: readyWorkflow})
	work := activities{conn}
	for _, name := range exchanges {
		w.RegisterActivityWithOptions(work.exchange, activity.RegisterOptions{Name: string(name)})
	}
	for _, name := range displaySteps[event.PhaseI:] {
		w.RegisterActivityWithOptions(mark, activity.RegisterOptions{Name: string(name)})
	}
	w.RegisterActivityWithOptions(work.file, activity.RegisterOptions{Name: string(fileRecord)})
	signals, err := conn.Share(bus.AnyRun.Signals(), func(d bus.Delivery) { go signal(ctx, conn, temporal, d) })
	if err != nil {
		return err
	}
	defer signals.Close()
	if err := w.Start(); err != nil {
		return err
	}
	<-ctx.Done()
	w.Stop()
	return nil
}

// signal passes events to a workflow. It acknowledges them only once Temporal has them, so that the sender repeats them
// otherwise.
func signal(ctx context.Context, conn *bus.Conn, temporal client.Client, d bus.Delivery) {
	if len(d.Events) == 0 {
		return
	}
	call := bus.CallOf(d.Events[0])
	err := temporal.SignalWorkflow(ctx, WorkflowID(d.Run(), call), "", eventsSignal, &callevent.Batch{Events: d.Events})
	if _, over := errors.AsType[*serviceerror.NotFound](err); err == nil || over {
		d.Acknowledge(false)
		// An activity that has begun to wait since the events were sent would not see the signal until it ended.
		_ = conn.Publish(d.Run().Call(call), d.Events...) // The signal has them whether or not this arrives.
	} else {
		slog.DebugContext(ctx, "cannot signal the call's workflow", "call", call, "error", err)
	}
}
