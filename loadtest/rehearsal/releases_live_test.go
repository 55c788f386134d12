package rehearsal

import (
	"fmt"
	"testing"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/worker"

	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/cutoverflow"
)

func TestAnotherReleasesCutoverIsResumedOnlyOnceItsWorkerHasStopped(t *testing.T) {
	t.Parallel()
	plan := load(t, writePlan(t))
	l := newLiveTest(t, plan)
	temporal := l.network.Temporal
	releasedCalls := must(temporal.DescribeTaskQueue(l.ctx, "e911twin-"+plan.Net.Fingerprint,
		enums.TASK_QUEUE_TYPE_WORKFLOW))
	expect(t, "workers on the first release's queue for calls", len(releasedCalls.GetPollers()), 0)

	// The cutover begins as the first release began it.
	digest := fmt.Sprintf("%s-%d", plan.digest, fast.Seed)
	queue := "e911twin-cutover-" + digest
	must(temporal.ExecuteWorkflow(l.ctx, client.StartWorkflowOptions{
		ID:        string(cutoverflow.IDOf(plan.Net)),
		TaskQueue: queue,
		Memo:      map[string]any{"plan": plan.Name, "digest": digest, "origin": fast.Origin},
	}, "Cutover", plan.Outline("live", fast.Seed)))
	released := worker.New(temporal, queue, worker.Options{LocalActivityWorkerOnly: true})
	cutoverflow.Register(released)
	if err := released.Start(); err != nil {
		t.Fatal(err)
	}
	l.await(1, cutover.Running)
	_, err := Start(l.ctx, l.network, plan, fast)
	l.refused("resuming beside the other release's worker", err)

	released.Stop()
	expect(t, "resumed", l.start(plan, fast).Resumed, true)
	l.await(1, cutover.Passed)
}
