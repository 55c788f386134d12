package sim

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"runtime/debug"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

var (
	networks = flag.Uint64("networks", 800, "how many random networks to try")
	replay   = flag.Uint64("network", 0, "try only the random network with this seed, and log its faults and messages")
)

// TestRandomNetworks runs each network calm and then under faults.
func TestRandomNetworks(t *testing.T) {
	tryNetworks(t, 0, "answered", "blocked", "abandoned", "dropped", "cut off", "overflowed", "default routed",
		"alternate routed", "transferred", "failed transfers", "phase II", "late displays", "redials", "takeovers")
}

// tryNetworks tries the seeds that follow a base. Each of the wanted things must happen in some network.
func tryNetworks(t *testing.T, base uint64, wanted ...string) {
	first := base + 1
	last := base + *networks
	if *replay != 0 {
		if *replay-*replay%firstLocated != base {
			t.Skip("the network to replay is another test's")
		}
		first = *replay
		last = *replay
	}
	const mostFailures = 12
	failures := 0
	seen := map[string]uint64{}
	for seed := first; seed <= last && failures < mostFailures; seed++ {
		command := fmt.Sprintf("go test ./loadtest/sim -run TestRandomNetworks -v -network %d", seed)
		watchdog := time.AfterFunc(5*time.Minute, func() { panic("a run does not end; replay it with: " + command) })
		if err := tryNetwork(t, seed, seen); err != nil {
			t.Errorf("%v\nreplay it with: %s", err, command)
			failures++
		}
		watchdog.Stop()
	}
	t.Log(seen)
	// The checks are worth nothing if the networks never get into trouble.
	for _, what := range wanted {
		if last-first >= 200 && !t.Failed() && seen[what] == 0 {
			t.Errorf("no network had any %s", what)
		}
	}
}

// TestNetworksThatOnceFailed keeps the rarest finds of longer runs in the short one.
func TestNetworksThatOnceFailed(t *testing.T) {
	for _, seed := range []uint64{1748} {
		if err := tryNetwork(t, seed, map[string]uint64{}); err != nil {
			t.Errorf("network %d: %v", seed, err)
		}
	}
}

// trial is one run of a random network.
type trial struct {
	*engine
	net     *network.Network
	plan    *traffic.Plan
	segment traffic.Segment
	records []lifecycle.Record
}

func tryNetwork(t *testing.T, seed uint64, seen map[string]uint64) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	g := inventNetwork(seed)
	if seed > firstLocated {
		g.addLocationRouting(t, t.TempDir())
	}
	g.file.Faults = g.inventSurges()
	net, _, err := network.Build(&g.file, &scenario.Problems{})
	if err != nil {
		return err
	}
	revisions := g.inventRevisions(net)
	net.AddChanges(revisions...)
	calm, err := runTrial(t, net, seed)
	if err == nil {
		err = errors.Join(calm.checkAccounts(), calm.checkUnharmed(), calm.checkNormal(), calm.checkRouting(seen))
	}
	if err != nil {
		return fmt.Errorf("with no fault: %w", err)
	}

	kind := oneOf(g, anyFaults, anyFaults, anyFaults, locationFaults)
	if seed > firstLocated && (kind == locationFaults || g.oneIn(3)) {
		kind = routingFaults
	}
	if g.oneIn(25) {
		kind = lastingFaults
	}
	g.file.Faults = append(g.file.Faults, g.inventFaults(net, kind)...)
	if net, _, err = network.Build(&g.file, &scenario.Problems{}); err != nil {
		return err
	}
	net.AddChanges(revisions...)
	faulted, err := runTrial(t, net, seed)
	if err != nil {
		return err
	}
	faulted.count(seen)
	err = errors.Join(faulted.checkAccounts(), faulted.checkRouting(seen))
	if kind == routingFaults {
		err = errors.Join(err, faulted.checkNoneCutOff())
	}
	if kind != lastingFaults {
		err = errors.Join(err, faulted.checkNormal(), faulted.checkProbes(calm))
	}
	if kind == locationFaults {
		err = errors.Join(err, faulted.checkVoice(calm))
	}
	return err
}

func runTrial(t *testing.T, net *network.Network, seed uint64) (*trial, error) {
	plan, err := traffic.NewPlan(net, traffic.Length{Duration: firstProbe + clock.Time(len(net.Scripts))*probeGap})
	if err != nil {
		return nil, err
	}
	plan.WarmUp = 20 * clock.Second
	run := &trial{net: net, plan: plan, segment: plan.Segment(0)}
	observer := tally.Observer{Record: func(r *lifecycle.Record) {
		run.records = append(run.records, *r.Clone())
	}}
	if *replay != 0 {
		for _, fault := range net.Faults {
			t.Logf("fault: %s, from %v to %v", fault.Text, max(0, fault.At), min(fault.Until, plan.Duration))
		}
		observer.Message = func(at clock.Time, m *event.Message) {
			t.Logf("%v: %s > %s: %v, call %v step %d, trunk %s/%d %v", at, net.Nodes[m.From].ID, net.Nodes[m.To].ID,
				m.Kind, m.Call, m.Step, net.Groups[m.Circuit.Group].ID, m.Circuit.Member, m.Cause)
		}
	}
	run.engine = newEngine(net, plan, run.segment, seed, observer)
	if _, err = run.run(context.Background(), run.segment); err != nil {
		return nil, err
	}
	// Intervals cost more than these runs do, so few get a report.
	if seed%16 == 0 {
		report.New(net, report.Simulator, &tally.Run{Seed: seed, Plan: plan, Tally: run.tally})
	}
	return run, nil
}

func (run *trial) count(seen map[string]uint64) {
	c := &run.tally.Counts
	for what, calls := range map[string]uint64{
		"offered":          c.Offered,
		"answered":         c.Answered,
		"blocked":          c.Blocked,
		"abandoned":        c.Abandoned,
		"dropped":          c.Dropped,
		"cut off":          c.CutOff,
		"overflowed":       c.Overflowed,
		"default routed":   c.DefaultRouted,
		"alternate routed": c.AlternateRouted,
		"transferred":      c.Transferred,
		"failed transfers": c.TransferFailed,
		"phase II":         c.Phase2,
		"late displays":    c.LateDisplay,
		"redials":          run.tally.Redials.Offered,
	} {
		seen[what] += calls
	}
	for _, notice := range run.tally.Notices {
		if notice.Finding == event.TookOver {
			seen["takeovers"]++
		}
	}
}
