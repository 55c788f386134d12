//go:build linux

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

// simulationWorker starts one in a directory of its own. Its log can be read while it runs.
func (r *rig) simulationWorker() (pid int, log func() []logLine) {
	dir := r.TempDir()
	args := []string{
		"-c", `cd "$0" && exec e911twin worker --cores=1 --log-level=info --log-format=json "$@" 2>log`, dir,
	}
	return r.start("sh", append(args, r.flags...)...).Process.Pid, func() []logLine {
		text, _ := os.ReadFile(filepath.Join(dir, "log"))
		return logLines(string(text))
	}
}

// output starts a command, and gives a function that waits for its standard output.
func (r *rig) output(args ...string) func() []byte {
	var out, errs bytes.Buffer
	cmd := exec.CommandContext(r.Context(), "e911twin", args...)
	cmd.Stdout = &out
	cmd.Stderr = &errs
	r.must(cmd.Start())
	return func() []byte {
		r.Helper()
		if err := cmd.Wait(); err != nil && cmd.ProcessState.ExitCode() != int(statusNotAccepted) || out.Len() == 0 {
			r.Fatalf("%v: %v\n%s", args, err, &errs)
		}
		return out.Bytes()
	}
}

func (r *rig) remotely(args ...string) func() []byte {
	return r.output(slices.Concat(args, r.flags, []string{"--remote"})...)
}

func (r *rig) same(local, remote func() []byte) {
	r.Helper()
	want := local()
	got := remote()
	if !bytes.Equal(got, want) {
		r.Errorf("the workers gave\n%s\nand this machine\n%s", got, want)
	}
}

func TestARemoteRunIsTheLocalOneEvenIfAWorkerIsKilled(t *testing.T) {
	// A late fault makes the first segment long, so the kill is sure to fall within it.
	r := newRig(t, "faults: [{down: t1, at: 60h, for: 1m}]")
	r.servers("", unusedAddress(t), "")
	args := []string{"run", r.scenario, "--json", "--calls=900000", "--seed=7"}
	victim, victimsLog := r.simulationWorker()
	remote := r.remotely(args...)
	r.eventually("the worker was on the first segment", func() bool {
		return slices.ContainsFunc(victimsLog(), func(l logLine) bool {
			return l.Msg == "task started" && l.First == 0
		})
	})
	r.kill(victim)
	_, heirsLog := r.simulationWorker()
	r.same(r.output(args...), remote)
	if !slices.ContainsFunc(heirsLog(), func(l logLine) bool { return l.Msg == "task done" && l.Attempt > 1 }) {
		t.Errorf("no task was taken over: %+v", heirsLog())
	}
}

func TestRemoteStudiesAreTheLocalOnesEvenIfAWorkerIsKilled(t *testing.T) {
	r := newRig(t, "")
	r.servers("", unusedAddress(t), "")
	starter := filepath.Join(testenv.Root(t), "examples", "starter.yaml")
	studies := [][]string{
		{"size", starter, "--json", "--calls=30000", "--gos=P.01"},
		{"drill", "sweep", starter, "--json", "--calls=2000"},
		{"sweep", starter, "--calls=5000"},
		{"compare", starter, starter, "--json", "--calls=5000"},
	}
	victim, victimsLog := r.simulationWorker()
	var remotes []func() []byte
	for _, args := range studies {
		remotes = append(remotes, r.remotely(args...))
	}
	r.eventually("the worker was at work", func() bool { return len(victimsLog()) > 2 })
	r.kill(victim)
	_, heirsLog := r.simulationWorker()
	for i, args := range studies {
		r.same(r.output(args...), remotes[i])
	}
	if len(heirsLog()) == 0 {
		t.Error("the studies were over before the kill")
	}
}
