package live_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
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
	// This history, and those in the folders beside it, were recorded by released versions. Never record them again.
	storyHistory     = "testdata/replay/story.json"
	branchesScenario = "testdata/replay/branches.yaml"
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

func TestHistoriesOfEveryVersionReplay(t *testing.T) {
	net, _ := load(t, branchesScenario)
	paths, _ := filepath.Glob("testdata/replay/version*/call-*.json")
	if len(paths) < len(net.Scripts) {
		t.Fatalf("found only %v", paths)
	}
	for _, path := range paths {
		if err := replayer(net).ReplayWorkflowHistoryFromJSONFile(silent, path); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestAHistoryNamesEachStepOfItsCallAndReplays(t *testing.T) {
	t.Parallel()
	const delivered = "SelectiveRoute BidForALI PhaseIDisplay "
	servers := livetest.Servers(t)
	for path, calls := range map[string][]string{
		storyScenario: {
			"SeizeTrunkToTandem OverflowToNextRoute CarryToOtherTandem " + delivered + "PhaseIIDisplay " +
				"Rebid PhaseIDisplay PhaseIIDisplay Transfer BidForALI PhaseIDisplay PhaseIIDisplay Release Release",
		},
		branchesScenario: {
			"SeizeTrunkToTandem " + delivered + "Release",
			"SeizeTrunkToTandem OverflowToNextRoute " + delivered + "Release",
			"SeizeTrunkToTandem OverflowToNextRoute",
			"SeizeTrunkToTandem " + delivered + "CallerOnHook Ringback ForcedDisconnect",
			"SeizeTrunkToTandem " + delivered + "CallerOnHook Ringback ForcedDisconnect",
		},
	} {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			net, plan := load(t, path)
			running := livetest.Start(t, servers, net)
			var session *live.Session
			play(t, running, plan, live.Options{Speed: 5, Started: func(s *live.Session) { session = s }})
			for i, want := range calls {
				recorded, steps := historyOf(t, running,
					callflow.WorkflowID(session.Run, event.FirstAttempt(uint64(i+1))))
				if got := strings.Join(steps, " "); got != want+" FileCallRecord" {
					t.Errorf("call %d has the steps\n%s, want\n%s FileCallRecord", i+1, got, want)
				}
				if err := replayer(net).ReplayWorkflowHistory(silent, recorded); err != nil {
					t.Errorf("call %d: %v", i+1, err)
				}
				if *historiesTo != "" && path == branchesScenario {
					record(t, recorded, filepath.Join(*historiesTo, fmt.Sprintf("call-%d.json", i+1)))
				}
			}
		})
	}
}

var historiesTo = flag.String("histories", "", "record the histories of a new version of the workflow in this folder")

// historyOf fetches a finished workflow's history, and lists the names of its steps.
func historyOf(t *testing.T, running *live.Network, workflowID string) (recorded *history.History, steps []string) {
	recorded = &history.History{}
	events := running.Temporal.GetWorkflowHistory(t.Context(), workflowID, "", true,
		enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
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
	return recorded, steps
}

// record leaves out the names of this machine's processes.
func record(t *testing.T, recorded *history.History, path string) {
	data, err := temporalproto.CustomJSONMarshalOptions{}.Marshal(recorded)
	if err == nil {
		host, _ := os.Hostname()
		data = regexp.MustCompile(`(\d+@)?\b`+regexp.QuoteMeta(host)+`([@:])`).ReplaceAll(data, []byte("worker$2"))
		err = os.WriteFile(path, append(data, '\n'), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}
