package cutoverflow

import (
	"context"
	"fmt"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// heartbeatInterval is how soon a running stage hears of a back-out.
const heartbeatInterval = 500 * time.Millisecond

// Performer carries out a stage, from its beginning each time that it is called. It gives up when the context ends, and
// backs out once recalled returns true.
type Performer func(ctx context.Context, stage int, recalled func() bool) (*cutover.Outcome, error)

// Register gives a worker or a replayer the cutover workflow.
func Register(registry interface {
	RegisterWorkflowWithOptions(any, workflow.RegisterOptions)
}) {
	registry.RegisterWorkflowWithOptions(run, workflow.RegisterOptions{Name: cutoverWorkflow})
}

// Serve runs the workflow and the stages of the plan with the given digest, until stop is called.
func Serve(ctx context.Context, orchestrator client.Client, digest string, perform Performer) (stop func(), err error) {
	return serve(ctx, orchestrator, taskQueue(digest), perform)
}

// Resume is Serve for an unfinished cutover, whichever release began it. A workflow keeps its task queue, so one from
// another release is refused for as long as a worker is still answering there.
func Resume(
	ctx context.Context, orchestrator client.Client, unfinished Summary, perform Performer,
) (stop func(), err error) {
	if unfinished.taskQueue != taskQueue(unfinished.Digest) && hasWorker(ctx, orchestrator, unfinished.ID) {
		return nil, fmt.Errorf("%w: another e911twin is still running this cutover; stop that one first", ErrRefused)
	}
	return serve(ctx, orchestrator, unfinished.taskQueue, perform)
}

// hasWorker asks the workflow itself, since Temporal goes on listing a worker for minutes after it has stopped.
func hasWorker(ctx context.Context, orchestrator client.Client, id ID) bool {
	const answerWait = 5 * time.Second
	ctx, cancel := context.WithTimeout(ctx, answerWait)
	defer cancel()
	_, err := query(ctx, orchestrator, id)
	return err == nil
}

func serve(ctx context.Context, orchestrator client.Client, queue string, perform Performer) (stop func(), err error) {
	ctx, cancel := context.WithCancel(ctx)
	w := worker.New(orchestrator, queue, worker.Options{
		MaxHeartbeatThrottleInterval: heartbeatInterval,
		StickyScheduleToStartTimeout: 2 * time.Second,
		DeadlockDetectionTimeout:     taskTimeout,
		// This lets a stage that is given up tell Temporal so, and start again at once after a restart.
		WorkerStopTimeout: 2 * time.Second,
	})
	Register(w)
	for _, name := range activityNames {
		w.RegisterActivityWithOptions(func(attempt context.Context, order Order) (*cutover.Outcome, error) {
			return performStage(ctx, attempt, order, perform)
		}, activity.RegisterOptions{Name: name})
	}
	if err := w.Start(); err != nil {
		cancel()
		return nil, err
	}
	return func() { cancel(); w.Stop() }, nil
}

// performStage treats a cancellation of the activity as a request to back out, so the stage goes on to do that. If the
// activity's context ends for any other reason, Temporal has given up on this attempt, and the stage stops.
func performStage(serving, attempt context.Context, order Order, perform Performer) (*cutover.Outcome, error) {
	ctx, cancel := context.WithCancel(serving)
	defer cancel()
	cancelled := func() bool { return temporal.IsCanceledError(context.Cause(attempt)) }
	go func() {
		for bus.Pause(ctx, heartbeatInterval) {
			activity.RecordHeartbeat(attempt)
			if attempt.Err() != nil && !cancelled() {
				cancel()
			}
		}
	}()
	outcome, err := perform(ctx, order.Stage, func() bool { return order.Recalled || cancelled() })
	if err != nil {
		// Temporal will try the stage again, and has no need to log an error.
		return nil, temporal.NewApplicationErrorWithOptions(err.Error(), "StageInterrupted",
			temporal.ApplicationErrorOptions{Category: temporal.ApplicationErrorCategoryBenign})
	}
	outcome.Attempts += int(activity.GetInfo(attempt).Attempt) - 1
	return outcome, nil
}
