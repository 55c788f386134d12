package sizing_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/logstats"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func networkOf(t *testing.T, text []byte) *network.Network {
	t.Helper()
	net, _, err := network.Build(scenario.Parse("log.yaml", text))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func sizeLog(t *testing.T, path string) *sizing.Result {
	t.Helper()
	plan, err := logstats.NewPlan(logstats.Request{Paths: []string{path}})
	if err != nil {
		t.Fatal(err)
	}
	result, err := sizing.Size(t.Context(), networkOf(t, plan.Scenario("log.yaml", 0, 0)), sizing.Options{Log: plan})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// offering has one group of twelve trunks, and a traffic entry with the given keys.
func offering(t *testing.T, keys string) *network.Network {
	t.Helper()
	return networkOf(t, []byte(`
version: 1
timing: ideal
tandems: [{id: t}]
switches: [{id: s, routes: [in]}]
psaps: [{id: p}]
trunk_groups: [{id: in, from: s, to: t, trunks: 12}, {id: out, from: t, to: p, trunks: 100}]
traffic: [{switch: s, `+keys+`}]
`))
}

// The trunks are those of the ITU's Erlang B table for 6, 2, 10 and 0.133 erlangs.
func TestALogAloneIsSized(t *testing.T) {
	for file, want := range map[string]int{"straddle": 15, "cms-interval": 8, "overflow": 21, "per-leg": 3} {
		r := sizeLog(t, testenv.Data(t, "logs", file+".csv"))
		if len(r.TrunkGroups) != 1 || r.TrunkGroups[0].Trunks != want || r.Order.Trunks != want || !r.PSAPs[0].Sized {
			t.Errorf("%s: got %+v, want %d trunks", file, r.TrunkGroups, want)
		}
	}
}

func TestAScenariosLogIsSizedOnItsBusiest60Minutes(t *testing.T) {
	net := offering(t, fmt.Sprintf("log: %q", testenv.Data(t, "logs", "straddle.csv")))
	r, err := sizing.Size(t.Context(), net, sizing.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if g := group(t, r, "in"); g.Table != 11 || g.FewestPossible != 15 || g.Trunks > 16 {
		t.Errorf("the table has %d for the clock hour, and %s are needed", g.Table, g.NeededText())
	}
}

// seattleByHour sums the Seattle month into a count and a mean length for each hour.
func seattleByHour(t *testing.T) string {
	t.Helper()
	log, err := calllog.Read(testenv.Shared(t, "data", "seattle-2020-09-calls.csv"), calllog.Options{})
	if err != nil {
		t.Fatal(err)
	}
	calls := make([]float64, len(log.Hours))
	seconds := make([]float64, len(log.Hours))
	for _, call := range log.Calls {
		calls[call.Start/time.Hour]++
		seconds[call.Start/time.Hour] += call.Duration.Seconds()
	}
	var text strings.Builder
	text.WriteString("Hour,Calls,Avg Talk\n")
	for i, hour := range log.Hours {
		fmt.Fprintf(&text, "%s,%v,%.1f\n", log.Time(hour.Start).Format(time.DateTime), calls[i], seconds[i]/calls[i])
	}
	path := filepath.Join(t.TempDir(), "hours.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// On 12 trunks the real calls of that month have 74 blocked, and they need 14 trunks.
func TestHourlyCountsKeepTheBadDays(t *testing.T) {
	testenv.Slow(t, "it simulates the month many times")
	const calls, reallyBlocked = 41217, 74.0
	path := seattleByHour(t)
	for keys, length := range map[string]traffic.Length{"": {}, ", resample: true": {Calls: 10 * calls}} {
		net := offering(t, fmt.Sprintf("log: %q%s", path, keys))
		plan, err := traffic.NewPlan(net, length)
		if err != nil {
			t.Fatal(err)
		}
		for seed := range uint64(3) {
			run, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: seed + 1})
			if err != nil {
				t.Fatal(err)
			}
			counts := run.Tally.Counts
			blocked := float64(counts.Blocked) / float64(counts.Offered) * calls
			if blocked < reallyBlocked/2 || blocked > 2*reallyBlocked || keys == "" && counts.Offered != calls {
				t.Errorf("seed %d%s: %.0f blocked in a month, of %d calls run", seed+1, keys, blocked, counts.Offered)
			}
		}
	}
	if got := sizeLog(t, path).TrunkGroups[0].Trunks; got < 14 || got > 15 {
		t.Errorf("the counts need %d trunks", got)
	}
}
