package live_test

import (
	"encoding/json"
	"log/slog"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/history/v1"
	"go.temporal.io/api/temporalproto"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/worker"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/workflows/callflow"
)

const (
	storyScenario = "testdata/replay/story.yaml"
	// The history was recorded by a released version, and every later one must replay it.
	storyHistory = "testdata/replay/story.json"
)

func replayer(net *network.Network) worker.WorkflowReplayer {
	r := worker.NewWorkflowReplayer()
	callflow.Register(r, net)
	return r
}

var silent = log.NewStructuredLogger(slog.New(slog.DiscardHandler))

func TestARecordedHistoryReplays(t *testing.T) {
	net, _ := load(t, storyScenario)
	if err := replayer(net).ReplayWorkflowHistoryFromJSONFile(silent, storyHistory); err != nil {
		t.Error(err)
	}
	net.Scripts[0].Transfer = nil
	if err := replayer(net).ReplayWorkflowHistoryFromJSONFile(silent, storyHistory); err == nil {
		t.Error("the history also replays on a lifecycle that makes no transfer, so the check proves nothing")
	}
}

func TestAHistoryTellsTheCallsStoryAndReplays(t *testing.T) {
	t.Parallel()
	net, plan := load(t, storyScenario)
	running := livetest.Start(t, livetest.Servers(t), net)
	var session *live.Session
	play(t, running, plan, live.Options{Speed: 10, Started: func(s *live.Session) { session = s }})

	var recorded history.History
	var steps []string
	events := running.Temporal.GetWorkflowHistory(t.Context(), callflow.WorkflowID(session.Run, event.FirstAttempt(1)),
		"", true, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	for events.HasNext() {
		e, err := events.Next()
		if err != nil {
			t.Fatal(err)
		}
		recorded.Events = append(recorded.Events, e)
		for _, payload := range e.GetMarkerRecordedEventAttributes().GetDetails()["data"].GetPayloads() {
			var marker struct{ ActivityType string }
			if err := json.Unmarshal(payload.Data, &marker); err != nil {
				t.Fatal(err)
			}
			steps = append(steps, marker.ActivityType)
		}
	}
	want := strings.Fields("SeizeTrunkToTandem CarryToOtherTandem SelectiveRoute BidForALI Rebid Transfer BidForALI " +
		"Release Release FileCallRecord")
	if !slices.Equal(steps, want) {
		t.Errorf("the history has the steps %v, want %v", steps, want)
	}
	if err := replayer(net).ReplayWorkflowHistory(silent, &recorded); err != nil {
		t.Error(err)
	}
	if *update {
		record(t, &recorded)
	}
}

// record leaves out the names of this machine's processes.
func record(t *testing.T, recorded *history.History) {
	data, err := temporalproto.CustomJSONMarshalOptions{}.Marshal(recorded)
	if err == nil {
		host, _ := os.Hostname()
		data = regexp.MustCompile(`(\d+@)?\b`+regexp.QuoteMeta(host)+`([@:])`).ReplaceAll(data, []byte("worker$2"))
		err = os.WriteFile(storyHistory, append(data, '\n'), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}
