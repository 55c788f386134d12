package rehearsal

import (
	"context"
	"errors"
	"flag"
	"log/slog"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/history/v1"
	"go.temporal.io/api/temporalproto"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/worker"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/cutoverflow"
)

var update = flag.Bool("update", false, "record the workflow history again")

// recordedHistory was made by a released version, and every later one must replay it.
const recordedHistory = "testdata/history.json"

const (
	secondMove = 8
	soak       = 9
)

var fast = Options{Seed: 1, Speed: 60}

type liveTest struct {
	*testing.T
	ctx     context.Context
	network *live.Network
}

func newLiveTest(t *testing.T, plan *Plan) liveTest {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	return liveTest{t, ctx, livetest.Start(t, livetest.Servers(t), plan.Net)}
}

func (l liveTest) start(plan *Plan, options Options) *Host {
	l.Helper()
	host, err := Start(l.ctx, l.network, plan, options)
	if err != nil {
		l.Fatal(err)
	}
	l.Cleanup(host.Close)
	return host
}

func (l liveTest) await(stage int, status cutover.Status) {
	l.Helper()
	for {
		result, err := Progress(l.ctx, l.network)
		switch {
		case err == nil && result.Stages[stage-1].Status == status:
			return
		case err == nil && result.Verdict != cutover.InProgress:
			l.Fatalf("stage %d was never %s: %s", stage, status, shown(l.T, result).Reason)
		case !bus.Pause(l.ctx, 200*time.Millisecond):
			l.Fatalf("stage %d was never %s: %v", stage, status, err)
		}
	}
}

func (l liveTest) refused(what string, err error) {
	l.Helper()
	if !errors.Is(err, cutoverflow.ErrRefused) {
		l.Errorf("%s: got %v, want a refusal", what, err)
	}
}

func untimed(sheet []cutover.TestCall) []cutover.TestCall {
	for i := range sheet {
		// A trunk that is slow to clear has a call tried again on another.
		sheet[i].SetupS = nil
		sheet[i].Tries = 0
		sheet[i].Trunk = 0
	}
	return sheet
}

func TestALiveCutoverWaitsForApprovalAndOutlastsItsHost(t *testing.T) {
	t.Parallel()
	plan := load(t, writePlan(t))
	l := newLiveTest(t, plan)
	_, err := Describe(l.ctx, l.network)
	expect(t, "the cutover at first", err, cutoverflow.ErrNone)
	begun := fast
	begun.Origin = plan.Origin("the first command")
	first := l.start(plan, begun)
	_, err = Approve(l.ctx, l.network, secondMove, "early")
	l.refused("an early approval", err)
	if _, err := Start(l.ctx, l.network, plan, fast); !errors.Is(err, live.ErrBusy) {
		t.Errorf("a second host: got %v, want %v", err, live.ErrBusy)
	}
	l.await(secondMove, cutover.AwaitingApproval)
	first.Close()

	unfinished := must(Describe(l.ctx, l.network))
	expect(t, "the cutover is running", unfinished.Plan == "plan" && unfinished.Running, true)
	_, err = Start(l.ctx, l.network, load(t, writePlan(t, inPlan("soak: 2m", "soak: 3m"))), fast)
	l.refused("resuming with another plan", err)
	second := l.start(plan, fast)
	expect(t, "resumed", second.Resumed, true)
	l.await(secondMove, cutover.AwaitingApproval)
	_, err = Approve(l.ctx, l.network, soak, "hasty")
	l.refused("approving another stage", err)
	second.field.Trouble("a failure of the machinery, which must have the next stage made again")
	must(Approve(l.ctx, l.network, secondMove, "duty manager"))

	result := shown(t, must(second.Wait(l.ctx, nil)))
	simulated := simulate(t)
	expect(t, "verdict", result.Verdict, cutover.Go)
	expect(t, "origin", must(Describe(l.ctx, l.network)).Origin, begun.Origin)
	expect(t, "approver", result.Stages[secondMove-1].ApprovedBy, "duty manager")
	expect(t, "the troubled stage was made again", result.Stages[secondMove-1].Attempts > 1, true)
	expect(t, "times are marked as lagged",
		strings.HasSuffix(result.Factors[len(result.Factors)-1].Measured, "own lag"), true)
	expect(t, "the sheet", untimed(result.Sheet), untimed(simulated.Sheet))
	expect(t, "calls answered", result.Calls.Answered, simulated.Calls.Answered)
	// One of these is abc's, whose move and records only the first host carried out.
	expect(t, "calls of the soak over new trunks",
		result.Stages[soak-1].Calls.E911.Calls-result.Stages[soak-1].Calls.E911.DefaultRouted, 2)
	l.refused("backing out at the end", BackOut(l.ctx, l.network, "late", ""))
	l.replay()
}

func TestAPersonBacksOutAStageInProgress(t *testing.T) {
	t.Parallel()
	// The soak would take an hour, and has calls throughout. They must find trunks to spare, or lag would count against
	// the stage.
	plan := load(t, writePlan(t, inPlan(", approval: true", ""), inPlan("soak: 2m", "soak: 60h"),
		inPlan("lead: 1m", "lead: 200s"),
		inNetwork("to: t1, trunks: 2,", "to: t1, trunks: 6,"),
		inNetwork("", "traffic: [{switch: xyz-msc, calls_per_hour: 150, talk: 1s}]\n"),
		inPlan("", "gates: {lost: 100%, unlocated: 100%}")))
	l := newLiveTest(t, plan)
	host := l.start(plan, fast)
	l.await(soak, cutover.Running)
	if err := BackOut(l.ctx, l.network, "duty manager", "storm warning"); err != nil {
		t.Fatal(err)
	}
	result := shown(t, must(host.Wait(l.ctx, nil)))
	expect(t, "the headline", Report{result}.Headline(), "NO-GO: backed out by duty manager: storm warning.")
	expect(t, "the soak", result.Stages[soak-1].Status, cutover.Stopped)
	expect(t, "carriers put back", result.BackOut.Carriers, []string{"xyz", "abc"})
	if after := result.BackOut.Calls; after.E911.Calls > 0 || after.LineSide.Calls == 0 {
		t.Errorf("after the back-out calls should take line-side trunks alone: %+v", after)
	}
}

func replayer() worker.WorkflowReplayer {
	r := worker.NewWorkflowReplayer()
	cutoverflow.Register(r)
	return r
}

var silent = log.NewStructuredLogger(slog.New(slog.DiscardHandler))

func (l liveTest) replay() {
	var recorded history.History
	events := l.network.Temporal.GetWorkflowHistory(l.ctx, string(cutoverflow.IDOf(l.network.Network)), "", true,
		enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	for events.HasNext() {
		recorded.Events = append(recorded.Events, must(events.Next()))
	}
	if err := replayer().ReplayWorkflowHistory(silent, &recorded); err != nil {
		l.Error(err)
	}
	if *update {
		// The names of this machine's processes are left out.
		host := regexp.MustCompile(`(\d+@)?\b` + regexp.QuoteMeta(must(os.Hostname())) + `([@:])`)
		data := host.ReplaceAll(must(temporalproto.CustomJSONMarshalOptions{}.Marshal(&recorded)), []byte("worker$2"))
		if err := os.WriteFile(recordedHistory, append(data, '\n'), 0o644); err != nil {
			l.Fatal(err)
		}
	}
}

func TestARecordedHistoryReplays(t *testing.T) {
	if err := replayer().ReplayWorkflowHistoryFromJSONFile(silent, recordedHistory); err != nil {
		t.Error(err)
	}
	unapproved := t.TempDir() + "/history.json"
	if err := os.WriteFile(unapproved,
		[]byte(strings.ReplaceAll(string(must(os.ReadFile(recordedHistory))), `"Approve"`, `"Other"`)),
		0o600); err != nil {
		t.Fatal(err)
	}
	if err := replayer().ReplayWorkflowHistoryFromJSONFile(silent, unapproved); err == nil {
		t.Error("the history also replays without its approval, so the check proves nothing")
	}
}
