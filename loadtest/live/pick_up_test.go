package live_test

import (
	"slices"
	"testing"

	"go.temporal.io/api/history/v1"
	"go.temporal.io/sdk/converter"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/workflows/callflow"
)

func TestOnlyALatePickUpCostsASignal(t *testing.T) {
	t.Parallel()
	net, plan := load(t, "testdata/pick-up.yaml")
	running := livetest.Start(t, livetest.Servers(t), net)
	var session *live.Session
	play(t, running, plan, live.Options{Speed: 1, Started: func(s *live.Session) { session = s }})
	for call, want := range map[uint64]bool{1: false, 2: true} {
		recorded, _ := historyOf(t, running, callflow.WorkflowID(session.Run, event.FirstAttempt(call)))
		if got := slices.Contains(signalled(t, recorded), callevent.Kind_KIND_ANSWERED); got != want {
			t.Errorf("call %d: its answer came as a signal: %v, want %v", call, got, want)
		}
	}
}

// signalled lists the kinds of the events that reached a workflow as signals.
func signalled(t *testing.T, recorded *history.History) (kinds []callevent.Kind) {
	for _, e := range recorded.Events {
		for _, payload := range e.GetWorkflowExecutionSignaledEventAttributes().GetInput().GetPayloads() {
			var batch *callevent.Batch
			if err := converter.GetDefaultDataConverter().FromPayload(payload, &batch); err != nil {
				t.Fatal(err)
			}
			for _, each := range batch.Events {
				kinds = append(kinds, each.Kind)
			}
		}
	}
	return kinds
}
