//go:build linux

package main

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
)

func TestARunThatNamesOnlyTheNATSOfARunningNetworkIsToldWhatItLacks(t *testing.T) {
	r := newRig(t, "")
	r.up()
	r.flags = slices.DeleteFunc(r.flags, func(flag string) bool { return strings.HasPrefix(flag, "--temporal") })
	run := r.twin("run", "--live", "--calls=1")
	_ = run.Wait()
	if run.ProcessState.ExitCode() != 2 || !strings.Contains(run.errors.String(), "also give --temporal") {
		t.Errorf("%v: %s", run.ProcessState, &run.errors)
	}
}

func TestAClientThatListensToEverySubjectIsNamed(t *testing.T) {
	const cause = "subscribes to the network's subjects with a wildcard"
	r := newRig(t, "")
	address := unusedAddress(t)
	r.servers(address, unusedAddress(t), "")
	watcher, err := nats.Connect(address)
	r.must(err)
	defer watcher.Close()

	joined := r.twin("run", "--live", "--calls=8", "--speed=2")
	r.awaitCalls(1)
	_, err = watcher.Subscribe(">", func(*nats.Msg) {})
	r.must(errors.Join(err, watcher.Flush()))
	if result, status := r.finish(joined); status != 3 ||
		!strings.Contains(strings.Join(result.Machinery.Problems, "\n"), cause) {
		t.Errorf("the run that it joined has the status %d and the problems %q", status, result.Machinery.Problems)
	}

	later := r.twin("run", "--live", "--calls=1")
	_ = later.Wait()
	if later.ProcessState.ExitCode() != 3 ||
		!strings.Contains(later.errors.String(), "did not start: another client of NATS "+cause) {
		t.Errorf("a later run: %v: %s", later.ProcessState, &later.errors)
	}
}

func TestCtrlCDuringStartUpIsNoFailureAndLeavesNoProcess(t *testing.T) {
	r := newRig(t, "")
	up := r.twin("up", "--listen=127.0.0.1:0")
	var processes []string
	for deadline := time.Now().Add(time.Minute); processes == nil && time.Now().Before(deadline); time.Sleep(10 *
		time.Millisecond) {
		processes = childrenOf(up.Process.Pid)
	}
	r.must(up.Process.Signal(os.Interrupt))
	if err := up.Wait(); err != nil || processes == nil || alive(processes) != nil {
		t.Errorf("%v; of %v these are left: %v\n%s", err, processes, alive(processes), &up.errors)
	}
}

func TestAServiceComesBackThoughItsScenarioHasBeenEdited(t *testing.T) {
	r := newRig(t, "")
	r.up()
	text, err := os.ReadFile(r.scenario)
	r.must(err)
	r.must(os.WriteFile(r.scenario, bytes.Replace(text, []byte("positions: 99"), []byte("positions: 98"), 1), 0o600))
	r.scenario += ".before"
	r.must(os.WriteFile(r.scenario, text, 0o600))
	r.fault("down", "t1")
	// A run starts whatever is down.
	result, status := r.finish(r.twin("run", "--live", "--calls=1", "--speed=10"))
	if result.Calls.Answered != 1 || result.Calls.Overflowed != 0 {
		t.Errorf("exit status %d; calls %+v", status, result.Calls)
	}
}
