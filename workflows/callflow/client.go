package callflow

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// taskTimeout is how long a call that is being set up waits if its worker dies.
	taskTimeout = 8 * time.Second
	// longestCall ends a workflow that everyone has forgotten.
	longestCall = 7 * 24 * time.Hour
)

// Start begins a call's workflow once, however often it is asked.
func Start(ctx context.Context, temporal client.Client, net *network.Network, dial Dial) error {
	dial.Version = currentVersion
	// A history is kept, and is read by people who should not be able to make references.
	clear(dial.Session.ReferenceKey[:])
	_, err := temporal.ExecuteWorkflow(ctx, client.StartWorkflowOptions{
		ID:                    WorkflowID(dial.Session.Run, dial.Caller.ID),
		TaskQueue:             TaskQueue(net),
		WorkflowTaskTimeout:   taskTimeout,
		WorkflowRunTimeout:    longestCall,
		WorkflowIDReusePolicy: enums.WORKFLOW_ID_REUSE_POLICY_REJECT_DUPLICATE,
		StaticSummary:         fmt.Sprintf("9-1-1 from %v", cmp.Or(dial.Caller.ESRD(net).String(), "outside")),
	}, CallWorkflow, dial)
	return err
}

// AwaitWorker returns once a worker has run a workflow, which also wakes a cold server.
func AwaitWorker(ctx context.Context, temporal client.Client, net *network.Network) error {
	run, err := temporal.ExecuteWorkflow(ctx, client.StartWorkflowOptions{
		ID: "ready-" + rand.Text(), TaskQueue: TaskQueue(net), WorkflowRunTimeout: 5 * time.Minute,
	}, readyWorkflow)
	if err != nil {
		return err
	}
	return run.Get(ctx, nil)
}

// ErrLost marks a call that Temporal does not know, or whose workflow failed.
var ErrLost = errors.New("its workflow is lost")

// Finished is a call's record if its workflow has ended, and otherwise nil.
func Finished(
	ctx context.Context, temporal client.Client, run bus.RunID, call event.CallID,
) (*lifecycle.Record, error) {
	id := WorkflowID(run, call)
	state, err := temporal.DescribeWorkflowExecution(ctx, id, "")
	if _, unknown := errors.AsType[*serviceerror.NotFound](err); unknown {
		return nil, fmt.Errorf("%w: Temporal does not have it", ErrLost)
	}
	status := state.GetWorkflowExecutionInfo().GetStatus()
	if err != nil || status == enums.WORKFLOW_EXECUTION_STATUS_RUNNING {
		return nil, err
	}
	var record *lifecycle.Record
	err = temporal.GetWorkflow(ctx, id, "").Get(ctx, &record)
	if status != enums.WORKFLOW_EXECUTION_STATUS_COMPLETED {
		return nil, fmt.Errorf("%w: %w", ErrLost, err)
	}
	return record, err
}
