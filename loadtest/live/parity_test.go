package live_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

var update = flag.Bool("update", false, "write the transcripts again, for review")

func build(t *testing.T, file *scenario.File, problems *scenario.Problems) (*network.Network, *traffic.Plan) {
	t.Helper()
	net, _, err := provision.Build(file, problems)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := traffic.NewPlan(net, traffic.Length{})
	if err != nil {
		t.Fatal(err)
	}
	return net, plan
}

func load(t *testing.T, path string) (*network.Network, *traffic.Plan) {
	t.Helper()
	file, problems := scenario.Load(path)
	return build(t, file, problems)
}

// details collects a run's attempts.
type details struct {
	net   *network.Network
	calls []report.Detail
}

func (d *details) observer() tally.Observer {
	return tally.Observer{Record: func(r *lifecycle.Record) {
		d.calls = append(d.calls, report.NewDetail(d.net, r))
		slices.SortFunc(d.calls, func(a, b report.Detail) int {
			return (int(a.Call)-int(b.Call))*256 + a.Redial - b.Redial
		})
	}}
}

// transcript has all of each attempt but its times.
func (d *details) transcript() string {
	var text strings.Builder
	for _, c := range d.calls {
		fmt.Fprintf(&text, "%d.%d %s, pANI %s, callback %s, ESN %d, PSAP %s\n", c.Call, c.Redial, c.Outcome, c.PANI,
			c.Callback, c.ESN, c.PSAP)
		for i, list := range [][]string{c.Route, c.Refused, c.Routing, c.Transfers, c.Displays, c.Controls, c.Causes} {
			if len(list) > 0 {
				fmt.Fprintf(&text, "    %s: %s\n",
					strings.Fields("route refused routing transfers displays controls causes")[i],
					strings.Join(list, " "))
			}
		}
	}
	return text.String()
}

func simulate(t *testing.T, net *network.Network, plan *traffic.Plan) *details {
	t.Helper()
	calls := &details{net: net}
	if _, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 1, Observer: calls.observer()}); err != nil {
		t.Fatal(err)
	}
	return calls
}

func play(t *testing.T, running *live.Network, plan *traffic.Plan, options live.Options) *details {
	t.Helper()
	calls := &details{net: running.Network}
	options.Seed = 1
	options.Observer = calls.observer()
	_, machinery, err := running.Play(t.Context(), plan, options)
	if err != nil {
		t.Fatal(err)
	}
	if !machinery.Valid {
		t.Errorf("the run is invalid: %v", machinery.Problems)
	}
	return calls
}

func scripted(t *testing.T) []string {
	paths, _ := filepath.Glob("testdata/parity/*.yaml")
	if len(paths) == 0 {
		t.Fatal("no scenarios")
	}
	return paths
}

// The transcripts were checked line by line against the comments in their scenarios.
func TestScriptedCallsTakeTheirBranches(t *testing.T) {
	for _, path := range scripted(t) {
		net, plan := load(t, path)
		got := simulate(t, net, plan).transcript()
		transcript := strings.TrimSuffix(path, "yaml") + "txt"
		if *update {
			if err := os.WriteFile(transcript, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(transcript); err != nil || got != string(want) {
			t.Errorf("%s gives\n%s\nand %s has\n%s%v", path, got, transcript, want, err)
		}
	}
}

func TestBothEnginesGiveEachCallTheSameRouteDisplaysAndOutcome(t *testing.T) {
	servers := livetest.Servers(t)
	for _, path := range scripted(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			net, plan := load(t, path)
			speed := 10.0
			if net.FoundByTimeouts() {
				speed = 4
			}
			simulated := simulate(t, net, plan)
			played := play(t, livetest.Start(t, servers, net), plan, live.Options{Speed: speed})
			if simulated.transcript() != played.transcript() {
				t.Fatalf("simulated:\n%s\nlive:\n%s", simulated.transcript(), played.transcript())
			}
			for i, want := range simulated.calls {
				// A travelling caller gets further while a live rebid is on its way.
				degrees := 2e-6
				if net.Scripts[want.Call-1].SpeedMPS != nil {
					degrees = 0.005
				}
				got := played.calls[i]
				if want.Lat != nil &&
					(math.Abs(*got.Lat-*want.Lat) > degrees || math.Abs(*got.Lon-*want.Lon) > degrees ||
						*got.RadiusM != *want.RadiusM) {
					t.Errorf("call %d is at %v %v within %v live, and at %v %v within %v simulated", want.Call,
						*got.Lat, *got.Lon, *got.RadiusM, *want.Lat, *want.Lon, *want.RadiusM)
				}
			}
		})
	}
}
