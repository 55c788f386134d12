package remote

import (
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

const (
	// silence is the heartbeat time-out, after which a dead worker's task goes to another.
	silence   = 10 * time.Second
	heartbeat = time.Second
	// mostAttempts stops the retries of a task that crashes every worker that runs it.
	mostAttempts = 10
)

// design is what differs between the simulations of one study. The traffic and its logs seldom differ, so they are a
// separate parcel that is sent once.
type design struct {
	Net  network.Network
	Plan *traffic.Plan
}

// designOf leaves out the scenario's own text, which the simulator never reads.
func designOf(net *network.Network, plan *traffic.Plan) design {
	d := design{*net, plan}
	d.Net.Sources = nil
	d.Net.Scenario = nil
	return d
}

// task is the segments from From up to To.
type task struct {
	Job     string `json:"job"`
	Design  parcel `json:"design"`
	Traffic parcel `json:"traffic"`
	Seed    uint64 `json:"seed"`
	From    int    `json:"from"`
	To      int    `json:"to"`
}

// outcome has a tally for each segment, since sums of floats depend on their order. Failure is the error of the segment
// after the last tally, and matters only if the run gets that far.
type outcome struct {
	Tallies []*tally.Tally
	Failure string
}

// runTask is the workflow. Each task has its own, so its history is the same dozen events however long the run.
func runTask(ctx workflow.Context, t task) (result parcel, err error) {
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		StartToCloseTimeout: lifetime, HeartbeatTimeout: silence,
		RetryPolicy: &temporal.RetryPolicy{
			InitialInterval:        100 * time.Millisecond,
			MaximumAttempts:        mostAttempts,
			NonRetryableErrorTypes: []string{"PanicError"},
		},
	})
	err = workflow.ExecuteActivity(ctx, taskActivity, t).Get(ctx, &result)
	return result, err
}
