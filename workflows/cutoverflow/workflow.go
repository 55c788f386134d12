package cutoverflow

import (
	"cmp"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/e911twin/e911twin/workflows/cutover"
)

const (
	// heartbeatTimeout is how soon a stage whose worker has died is given to another.
	heartbeatTimeout = 15 * time.Second
	longestStage     = 366 * 24 * time.Hour
)

type host struct {
	result *cutover.Result
	// recall is why a person has backed out, or is empty.
	recall string
	// interrupt cancels the stage that is running.
	interrupt workflow.CancelFunc
}

// run takes a cutover from its outline to its verdict.
func run(ctx workflow.Context, outline *cutover.Result) (*cutover.Result, error) {
	h := &host{result: outline, interrupt: func() {}}
	if err := workflow.SetQueryHandler(ctx, progressQuery, func() (*cutover.Result, error) {
		return h.result, nil
	}); err != nil {
		return nil, err
	}
	workflow.Go(ctx, h.listen)
	for stage := h.result.Current(); stage != nil; stage = h.result.Current() {
		if stage.NeedsApproval {
			stage.Status = cutover.AwaitingApproval
			if err := workflow.Await(ctx, func() bool {
				return stage.Status != cutover.AwaitingApproval || h.recall != ""
			}); err != nil {
				return nil, err
			}
		}
		stage.Status = cutover.Running
		outcome, err := h.perform(ctx, stage)
		if err != nil {
			return nil, err
		}
		h.result.Complete(outcome, h.recall)
	}
	return h.result, nil
}

func (h *host) listen(ctx workflow.Context) {
	selector := workflow.NewSelector(ctx)
	selector.AddReceive(workflow.GetSignalChannel(ctx, approveSignal), func(c workflow.ReceiveChannel, _ bool) {
		var a approval
		c.Receive(ctx, &a)
		// An approval is for the stage that its sender saw waiting, and is not kept for a later one.
		if stage := h.result.Current(); stage != nil && stage.Status == cutover.AwaitingApproval &&
			stage.Number == a.Stage {
			stage.Status = cutover.Running
			stage.ApprovedBy = a.By
		}
	})
	selector.AddReceive(workflow.GetSignalChannel(ctx, backOutSignal), func(c workflow.ReceiveChannel, _ bool) {
		var r recall
		c.Receive(ctx, &r)
		if h.recall != "" {
			return
		}
		h.recall = "backed out by " + cmp.Or(r.By, "a person")
		if r.Reason != "" {
			h.recall += ": " + r.Reason
		}
		h.interrupt()
	})
	for {
		selector.Select(ctx)
	}
}

// perform makes sure that a back-out is carried out even if the stage never hears of it.
func (h *host) perform(ctx workflow.Context, stage *cutover.Stage) (*cutover.Outcome, error) {
	outcome, err := h.attempt(ctx, stage)
	switch {
	case h.recall == "" || ctx.Err() != nil:
		return outcome, err
	case err != nil:
		return h.attempt(ctx, stage)
	case stage.Number == len(h.result.Stages) && outcome.BackOut == nil && outcome.Invalid == "":
		late, err := h.attempt(ctx, stage)
		if err != nil {
			return nil, err
		}
		outcome.Recalled = late.Recalled
		outcome.BackOut = late.BackOut
		outcome.Invalid = late.Invalid
	}
	return outcome, nil
}

func (h *host) attempt(ctx workflow.Context, stage *cutover.Stage) (outcome *cutover.Outcome, err error) {
	ctx, h.interrupt = workflow.WithCancel(ctx)
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		StartToCloseTimeout: longestStage,
		HeartbeatTimeout:    heartbeatTimeout,
		WaitForCancellation: true,
		Summary:             stage.Name,
		RetryPolicy:         &temporal.RetryPolicy{MaximumInterval: 5 * time.Second},
	})
	err = workflow.ExecuteActivity(ctx, activityNames[stage.Kind], Order{stage.Number, h.recall != ""}).
		Get(ctx, &outcome)
	return outcome, err
}
