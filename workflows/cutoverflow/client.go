package cutoverflow

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/workflows/cutover"
)

const (
	taskTimeout = 8 * time.Second
	// queryWait is long enough for a new worker to take over from one that has died.
	queryWait = 20 * time.Second
)

var (
	// ErrNone marks a network that has had no cutover, or whose last one was abandoned.
	ErrNone = errors.New("this network has no live cutover")
	// ErrRefused marks a request that does not fit the state of the cutover.
	ErrRefused = errors.New("refused")
)

// Summary is what Temporal knows of a cutover without asking its worker.
type Summary struct {
	ID      ID        `json:"id"`
	Plan    string    `json:"plan"`
	Began   time.Time `json:"began"`
	Running bool      `json:"running"`
	// Digest identifies the plan, with its files and seed.
	Digest string `json:"digest"`
	// Origin has the command and the files as they were when the cutover began.
	Origin provenance.Origin `json:"origin"`
	// taskQueue is the queue of the release that began the cutover.
	taskQueue string
}

// Describe finds the cutover that is running, or else the last that reached a verdict.
func Describe(ctx context.Context, orchestrator client.Client, id ID) (Summary, error) {
	state, err := orchestrator.DescribeWorkflowExecution(ctx, string(id), "")
	if _, unknown := errors.AsType[*serviceerror.NotFound](err); unknown {
		return Summary{}, ErrNone
	} else if err != nil {
		return Summary{}, err
	}
	info := state.GetWorkflowExecutionInfo()
	summary := Summary{
		ID:        id,
		taskQueue: info.GetTaskQueue(),
		Began:     info.GetStartTime().AsTime(),
		Running:   info.GetStatus() == enums.WORKFLOW_EXECUTION_STATUS_RUNNING,
	}
	if !summary.Running && info.GetStatus() != enums.WORKFLOW_EXECUTION_STATUS_COMPLETED {
		return Summary{}, ErrNone
	}
	memo := info.GetMemo().GetFields()
	read := converter.GetDefaultDataConverter().FromPayload
	return summary, errors.Join(read(memo[planMemo], &summary.Plan), read(memo[digestMemo], &summary.Digest),
		read(memo[originMemo], &summary.Origin))
}

// Start begins a cutover, and does nothing if the network has one running.
func Start(
	ctx context.Context, orchestrator client.Client, id ID, digest string, outline *cutover.Result,
	from provenance.Origin,
) error {
	_, err := orchestrator.ExecuteWorkflow(ctx, client.StartWorkflowOptions{
		ID:                       string(id),
		TaskQueue:                taskQueue(digest),
		WorkflowTaskTimeout:      taskTimeout,
		StaticSummary:            "Cutover " + outline.Plan,
		WorkflowIDConflictPolicy: enums.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING,
		Memo:                     map[string]any{planMemo: outline.Plan, digestMemo: digest, originMemo: from},
	}, cutoverWorkflow, outline)
	return err
}

// Abandon ends a cutover with no verdict.
func Abandon(ctx context.Context, orchestrator client.Client, id ID) error {
	return orchestrator.TerminateWorkflow(ctx, string(id), "", "abandoned for a fresh start")
}

// Progress returns a cutover's result so far. Until there is a verdict, this needs its worker to be running.
func Progress(ctx context.Context, orchestrator client.Client, id ID) (result *cutover.Result, err error) {
	ctx, cancel := context.WithTimeout(ctx, queryWait)
	defer cancel()
	for asked := false; ; asked = true {
		summary, describeErr := Describe(ctx, orchestrator, id)
		switch {
		case asked && (describeErr != nil || summary.Running):
			return nil, fmt.Errorf("the cutover does not answer; if its command has ended, run that again: %w", err)
		case describeErr != nil:
			return nil, describeErr
		case !summary.Running:
			err = orchestrator.GetWorkflow(ctx, string(id), "").Get(ctx, &result)
			return result, err
		}
		// The worker stops once there is a verdict, which may happen during the query.
		if result, err = query(ctx, orchestrator, id); err == nil {
			return result, nil
		}
	}
}

func query(ctx context.Context, orchestrator client.Client, id ID) (result *cutover.Result, err error) {
	ctx, cancel := context.WithTimeout(ctx, queryWait*3/4)
	defer cancel()
	answer, err := orchestrator.QueryWorkflow(ctx, string(id), "", progressQuery)
	if err == nil {
		err = answer.Get(&result)
	}
	return result, err
}

// Approve starts the stage that is waiting for approval, and returns once it has started. A stage of zero approves
// whichever is waiting.
func Approve(ctx context.Context, orchestrator client.Client, id ID, stage int, by string) (*cutover.Result, error) {
	result, err := Progress(ctx, orchestrator, id)
	if err != nil {
		return nil, err
	}
	waiting := result.Current()
	switch {
	case waiting == nil:
		return nil, fmt.Errorf("%w: the cutover has ended", ErrRefused)
	case waiting.Status != cutover.AwaitingApproval:
		return nil, fmt.Errorf("%w: no stage is waiting for approval; stage %d (%s) is running", ErrRefused,
			waiting.Number, waiting.Name)
	case stage != 0 && stage != waiting.Number:
		return nil, fmt.Errorf("%w: the stage that is waiting is %d (%s), not %d", ErrRefused, waiting.Number,
			waiting.Name, stage)
	}
	err = orchestrator.SignalWorkflow(ctx, string(id), "", approveSignal, approval{waiting.Number, by})
	for err == nil && result.Stages[waiting.Number-1].Status == cutover.AwaitingApproval {
		if !bus.Pause(ctx, 50*time.Millisecond) {
			return nil, ctx.Err()
		}
		result, err = Progress(ctx, orchestrator, id)
	}
	return result, err
}

// BackOut has a cutover put every moved carrier back and end in no-go. Temporal keeps the request if no worker is
// there.
func BackOut(ctx context.Context, orchestrator client.Client, id ID, by, reason string) error {
	summary, err := Describe(ctx, orchestrator, id)
	if err != nil {
		return err
	}
	if !summary.Running {
		return fmt.Errorf("%w: the cutover has ended", ErrRefused)
	}
	return orchestrator.SignalWorkflow(ctx, string(id), "", backOutSignal, recall{by, reason})
}
