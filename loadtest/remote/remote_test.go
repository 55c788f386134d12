package remote

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"

	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/infra/valuecodec"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func connect(t *testing.T) client.Client {
	temporal, err := temporalconn.Connect(t.Context(), livetest.Servers(t).Temporal)
	must(t, err)
	t.Cleanup(temporal.Close)
	return temporal
}

func startFarm(t *testing.T) *Farm {
	temporal := connect(t)
	var working sync.WaitGroup
	t.Cleanup(working.Wait)
	working.Go(func() {
		if err := Serve(t.Context(), temporal, 2); err != nil {
			t.Error(err)
		}
	})
	farm, err := Open(t.Context(), temporal, Options{Patience: time.Minute, Waiting: func(string) {}})
	must(t, err)
	t.Cleanup(farm.Close)
	return farm
}

func planned(t *testing.T, path string, length traffic.Length) (*network.Network, *traffic.Plan) {
	net, _, err := provision.Build(scenario.Load(path))
	must(t, err)
	plan, err := traffic.NewPlan(net, length)
	must(t, err)
	return net, plan
}

func example(t *testing.T, name string) string {
	return filepath.Join(testenv.Root(t), "examples", name)
}

func checkSameAsLocal(t *testing.T, farm *Farm, net *network.Network, plan *traffic.Plan, options sim.Options) {
	t.Helper()
	want, err := sim.Simulate(t.Context(), net, plan, options)
	must(t, err)
	got, err := farm.Simulate(t.Context(), net, plan, options)
	must(t, err)
	// The tally has the bits that the report rounds away.
	wanted, err := json.Marshal([]any{want, report.New(net, report.Simulator, want)})
	must(t, err)
	if given, _ := json.Marshal([]any{got, report.New(net, report.Simulator, got)}); string(given) != string(wanted) ||
		want.Tally.Counts.Offered == 0 {
		t.Errorf("the workers gave %+v, and this machine %+v", got.Tally.Blocking, want.Tally.Blocking)
	}
}

func TestWorkersGiveTheLocalResult(t *testing.T) {
	farm := startFarm(t)
	if farm.Cores() != 2 {
		t.Errorf("the farm counts %d cores", farm.Cores())
	}
	t.Run("until settled", func(t *testing.T) {
		net, plan := planned(t, example(t, "starter.yaml"), traffic.Length{})
		checkSameAsLocal(t, farm, net, plan, sim.Options{Seed: 3})
	})
	t.Run("routed by location, with an ECRF's own areas", func(t *testing.T) {
		net, plan := planned(t, example(t, "cutover/ng911/ecrf-hung.yaml"), traffic.Length{Calls: 20_000})
		checkSameAsLocal(t, farm, net, plan, sim.Options{Seed: 1})
	})
	t.Run("with several segments to a task", func(t *testing.T) {
		net, plan := planned(t, example(t, "ontario.yaml"), traffic.Length{Calls: 650_000})
		before := farm.tasks.Load()
		checkSameAsLocal(t, farm, net, plan, sim.Options{Seed: 1, Workers: 1})
		if tasks := int(farm.tasks.Load() - before); tasks < 2 || tasks >= plan.Segments() {
			t.Errorf("%d tasks for %d segments", tasks, plan.Segments())
		}
	})
	t.Run("with a result too long to go inline", func(t *testing.T) {
		net, plan := planned(t, example(t, "starter.yaml"), traffic.Length{Calls: 20_000})
		for hour := range clock.Time(200) {
			net.Expectations = append(net.Expectations, network.Expectation{
				Metric: metric.Blocking,
				Op:     "<",
				Window: network.Window{From: hour * clock.Hour, To: (hour + 9) * clock.Hour},
			})
		}
		checkSameAsLocal(t, farm, net, plan, sim.Options{Seed: 1})
		var result parcel
		must(t, farm.temporal.GetWorkflow(t.Context(), farm.taskID(farm.tasks.Load()), "").Get(t.Context(), &result))
		if result.Chunks == 0 {
			t.Errorf("the result was only %d bytes", len(result.Inline))
		}
	})
	t.Run("with a log too long for a payload", func(t *testing.T) {
		net, _ := planned(t, example(t, "starter.yaml"), traffic.Length{})
		random := rand.New(rand.NewPCG(1, 2))
		source := &net.Sources[0]
		source.CallsPerHour = [24]float64{}
		for at := clock.Time(0); len(source.Log) < 300_000; at += clock.Time(random.Int64N(int64(clock.Minute))) {
			source.Log = append(source.Log, network.LoggedCall{
				At:   at,
				Talk: clock.Time(random.Int64N(int64(5 * clock.Minute))),
			})
		}
		plan, err := traffic.NewPlan(net, traffic.Length{Calls: 20_000})
		must(t, err)
		checkSameAsLocal(t, farm, net, plan, sim.Options{Seed: 1})
		log, err := ship(t.Context(), farm, net.Sources)
		must(t, err)
		if log.Chunks*chunkBytes < 2<<20 {
			t.Errorf("the log is only %d chunks", log.Chunks)
		}
		farm.Close()
		left, err := farm.temporal.DescribeWorkflowExecution(t.Context(), farm.chunkID(log, log.Chunks-1), "")
		must(t, err)
		if left.WorkflowExecutionInfo.Status != enums.WORKFLOW_EXECUTION_STATUS_TERMINATED {
			t.Errorf("after Close a chunk is %v", left.WorkflowExecutionInfo.Status)
		}
	})
}

func TestAnInterruptedRunHasItsWholeSegments(t *testing.T) {
	farm := startFarm(t)
	net, plan := planned(t, example(t, "starter.yaml"), traffic.Length{Calls: 1_000_000})
	ctx, stop := context.WithCancel(t.Context())
	run, err := farm.Simulate(ctx, net, plan, sim.Options{Seed: 1, Progress: func(float64, float64) { stop() }})
	must(t, err)
	if !run.Interrupted || run.Tally.Counts.Offered != plan.Segment(0).Calls {
		t.Errorf("interrupted: %v, with %d calls", run.Interrupted, run.Tally.Counts.Offered)
	}
}

func TestWithNoWorkerAFarmSaysSoAndGivesUp(t *testing.T) {
	told := 0
	_, err := Open(t.Context(), connect(t), Options{Patience: 4 * time.Second, Waiting: func(string) { told++ }})
	if err == nil || !strings.Contains(err.Error(), "start 'e911twin worker'") || told != 1 {
		t.Errorf("%v, after %d warnings", err, told)
	}
}

func TestEveryExampleNetworkTravelsWhole(t *testing.T) {
	paths, _ := filepath.Glob(example(t, "*.yaml"))
	nested, _ := filepath.Glob(example(t, "drills/*.yaml"))
	withAreas, _ := filepath.Glob(example(t, "boundaries/*.yaml"))
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range slices.Concat(paths, nested, withAreas) {
		want := designOf(planned(t, path, traffic.Length{}))
		data, err := valuecodec.Encode(want)
		must(t, err)
		if got, err := valuecodec.Decode[design](data); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s changed on the way: %v", path, err)
		}
	}
}
