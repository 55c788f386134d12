//go:build linux

package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/loadtest/report"
)

// allAnswered checks that each call was dialled once and answered, and that no trunk was kept.
func (r *rig) allAnswered(result *report.Result) {
	r.Helper()
	c := result.Calls
	m := result.Machinery
	if c.Offered < 10 || c.Answered != c.Offered || c.CutOff != 0 || m.Dialled != c.Offered || m.Lost != 0 ||
		strings.Contains(strings.Join(m.Problems, ""), "still holds") {
		r.Errorf("calls %+v, machinery %+v", c, m)
	}
}

func TestKillingTheActiveALIHostLosesNoCallAndDisplaysResume(t *testing.T) {
	r := newRig(t, "")
	pids := r.up()
	run := r.twin("run", "--live", "--duration=14s")
	r.awaitCalls(2)
	r.kill(pids["ali1"])
	result, status := r.finish(run)
	r.allAnswered(result)
	if status != 0 || len(result.Faults) != 1 || result.Faults[0].FailoverS == nil {
		t.Fatalf("exit status %d, faults %+v", status, result.Faults)
	}
	// The stated time is missed_heartbeats + 1 heartbeats, and a display then waits for one bid_timeout at most.
	const failover, bidTimeout, setUp, slack = 4, 2, 2.1, 1.5
	c := result.Calls
	if *result.Faults[0].FailoverS > failover+slack || c.LateDisplay == 0 || c.Phase1 != c.Offered ||
		result.Times.DialToDisplay.Max > failover+bidTimeout+setUp+slack {
		t.Errorf("failover after %v s; displays %+v; calls %+v", *result.Faults[0].FailoverS,
			result.Times.DialToDisplay, c)
	}
}

func TestKillingTheWorkerInMidCallCompletesEveryCallOnce(t *testing.T) {
	r := newRig(t, "")
	pids := r.up()
	run := r.twin("run", "--live", "--duration=10s")
	r.awaitCalls(6)
	r.kill(pids["worker"])
	result, status := r.finish(run)
	r.allAnswered(result)
	if seized := result.TrunkGroups[0].Offered; seized != result.Calls.Offered || result.Calls.Overflowed != 0 ||
		result.PSAPs[0].Answered != seized {
		t.Errorf("%d trunks were seized for %+v", seized, result.Calls)
	}
	if (status == 0) != result.Machinery.Valid {
		t.Errorf("exit status %d with %+v", status, result.Machinery)
	}
}

func TestARestartedServerGivesACorrectResultOrAnInvalidRun(t *testing.T) {
	for _, server := range []string{"NATS", "Temporal", "Temporal without its state"} {
		t.Run(server, func(t *testing.T) {
			r := newRig(t, "")
			nats := unusedAddress(t)
			temporal := unusedAddress(t)
			state := map[string]string{"Temporal": t.TempDir()}[server]
			startNATS := func() *started { return r.servers(nats, "", "") }
			restart := func() *started { return r.servers("", temporal, state) }
			if server == "NATS" {
				startNATS, restart = restart, startNATS
			}
			startNATS()
			victim := restart()
			run := r.twin("run", "--live", "--duration=10s")
			r.awaitCalls(6)
			r.kill(victim.Process.Pid)
			_ = victim.Wait()
			restart()
			result, status := r.finish(run)
			switch m := result.Machinery; {
			case m.Valid && server == "Temporal" && status == 0:
				r.allAnswered(result)
			case m.Valid || status != int(statusTwinFailed):
				t.Errorf("exit status %d with %+v", status, m)
			case server != "Temporal without its state" && m.Lost > 0:
				t.Errorf("%d calls were lost, though Temporal had them", m.Lost)
			}
		})
	}
}

func TestDrillsKillFreezeAndRestartRealProcesses(t *testing.T) {
	r := newRig(t, `faults: [{down: t1, at: 4s, for: 3s}, {hung: ali1, at: 4s, for: 7s}]`)
	run := r.twin("run", "--live", "--duration=16s")
	r.awaitCalls(1)
	processes := childrenOf(run.Process.Pid)
	frozen := false
	for deadline := time.Now().Add(10 * time.Second); !frozen && time.Now().Before(deadline); time.Sleep(100 *
		time.Millisecond) {
		for _, dir := range processes {
			stat, _ := os.ReadFile(dir + "/stat")
			frozen = frozen || strings.Contains(string(stat), ") T ")
		}
	}
	if gone := len(processes) - len(alive(processes)); !frozen || gone != 1 {
		t.Errorf("a process is frozen: %v; %d have gone, want the tandem's", frozen, gone)
	}
	result, status := r.finish(run)
	tandem := result.Faults[0]
	host := result.Faults[1]
	last := result.Timeline[len(result.Timeline)-4:]
	if status != 0 || result.Calls.CutOff == 0 || tandem.Calls.Overflowed == 0 || host.FailoverS == nil ||
		host.RecoverS == nil {
		t.Errorf("exit status %d; calls %+v; faults %+v", status, result.Calls, result.Faults)
	}
	for _, step := range last {
		if c := step.Calls; c.Overflowed > 0 || c.Phase2 != c.Offered {
			t.Errorf("from %v s, after the faults: %+v", step.FromS, c)
		}
	}
}

func TestFaultsCanBePutIntoARunningNetwork(t *testing.T) {
	r := newRig(t, "")
	pids := r.up()
	process := []string{fmt.Sprint("/proc/", pids["mpc1"])}
	if list := r.fault("down", "mpc1"); len(list.Faults) != 1 || list.Faults[0].Fault != "mpc1 down" ||
		alive(process) != nil {
		t.Errorf("faults %+v; still running: %v", list, alive(process))
	}
	if list := r.fault("--lift", "1"); len(list.Faults) != 0 {
		t.Errorf("faults %+v", list)
	}
	// A run starts on a whole network, whatever is down before it.
	r.fault("down", "t2")
	run := r.twin("run", "--live", "--duration=12s")
	r.awaitCalls(2)
	r.fault("partition", "ali1", "ali2", "--for", "8s")
	result, status := r.finish(run)
	r.allAnswered(result)
	if status != 0 || len(result.TwoActive) != 1 || result.Calls.Phase2 != result.Calls.Offered {
		t.Errorf("exit status %d; two hosts were active %+v; calls %+v", status, result.TwoActive, result.Calls)
	}
}

func TestCtrlCPrintsTheResultsSoFarAndLeavesNoProcess(t *testing.T) {
	r := newRig(t, "")
	run := r.twin("run", "--live", "--duration=1h")
	r.awaitCalls(6)
	processes := childrenOf(run.Process.Pid)
	r.must(run.Process.Signal(os.Interrupt))
	result, status := r.finish(run)
	if status != 0 || !result.Length.Interrupted || result.Calls.Answered < 3 ||
		result.Calls.Answered+result.Length.Unfinished != result.Machinery.Dialled {
		t.Errorf("exit status %d; %+v; %+v; %+v", status, result.Length, result.Calls, result.Machinery)
	}
	if len(processes) != 11 || alive(processes) != nil {
		t.Errorf("of %d processes, these are left: %v", len(processes), alive(processes))
	}
}

func TestAKilledRunLeavesNoProcess(t *testing.T) {
	r := newRig(t, "")
	run := r.twin("run", "--live", "--duration=1h")
	r.awaitCalls(1)
	processes := childrenOf(run.Process.Pid)
	r.kill(run.Process.Pid)
	for deadline := time.Now().Add(time.Minute); alive(processes) != nil; time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("these are left: %v", alive(processes))
		}
	}
}
