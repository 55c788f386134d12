//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/e911twin/e911twin/cmd/internal/results"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/proto/alilink"
)

// rig is a small network under steady load, run by real processes. Its CAD port shows how far a run has got.
type rig struct {
	*testing.T
	scenario, cad string
	// dir, if set, is the working directory of the processes.
	dir string
	// flags name the servers, once there are some.
	flags []string
}

func newRig(t *testing.T, more string) *rig {
	t.Parallel()
	testenv.Infra(t)
	r := &rig{T: t, scenario: filepath.Join(t.TempDir(), "rig.yaml"), cad: unusedAddress(t)}
	r.must(os.WriteFile(r.scenario, fmt.Appendf(nil, `
version: 1
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
ali: {heartbeat: 1s, bid_timeout: 2s}
carriers: [{id: abc, mpcs: [mpc1, mpc2], fix_time: 1s}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1, msc1-t2]}]
psaps: [{id: city, positions: 99, cad: {listen: %q}}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, lat: 43.77, lon: -79.41}]
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 99, default_esn: 47}
  - {id: msc1-t2, from: msc1, to: t2, trunks: 99, default_esn: 47}
  - {id: t2-t1, from: t2, to: t1, trunks: 99}
  - {id: t1-city, from: t1, to: city, trunks: 99, signalling: MF8}
  - {id: t2-city, from: t2, to: city, trunks: 99, signalling: MF8}
traffic: [{switch: msc1, calls_per_hour: 7200, talk: 10s}]
%s`, r.cad, more), 0o600))
	return r
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// started is a process that the test ends, if it has not ended by itself.
type started struct {
	*exec.Cmd
	output *json.Decoder
	errors bytes.Buffer
}

func (r *rig) start(program string, args ...string) *started {
	r.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), 4*time.Minute)
	p := &started{Cmd: exec.CommandContext(ctx, program, args...)}
	p.Env = append(os.Environ(), "PATH="+os.Getenv("PATH")+":"+filepath.Dir(testenv.Infra(r)))
	p.Dir = r.dir
	p.Stderr = &p.errors
	p.WaitDelay = 20 * time.Second
	p.Cancel = func() error { return p.Process.Signal(os.Interrupt) }
	output, err := p.StdoutPipe()
	r.must(err)
	r.must(p.Start())
	p.output = json.NewDecoder(output)
	r.Cleanup(func() { cancel(); _ = p.Wait() })
	return p
}

func (r *rig) twin(command string, args ...string) *started {
	r.Helper()
	return r.start("e911twin", append(append([]string{command, r.scenario, "--json"}, r.flags...), args...)...)
}

func printed[T any](r *rig, p *started) (value T) {
	r.Helper()
	if err := p.output.Decode(&value); err != nil {
		r.Fatalf("%v printed no JSON: %v, %v\n%s", p.Args, err, p.Wait(), &p.errors)
	}
	return value
}

// finish waits for a run's result and exit status.
func (r *rig) finish(run *started) (*report.Result, int) {
	r.Helper()
	result := printed[*report.Result](r, run)
	_ = run.Wait()
	var text strings.Builder
	r.must(result.WriteText(&text))
	r.Log(text.String(), run.errors.String())
	return result, run.ProcessState.ExitCode()
}

// up starts the network on servers of its own, and gives its processes' ids by name.
func (r *rig) up() map[string]int {
	r.Helper()
	r.servers(unusedAddress(r.T), unusedAddress(r.T), "")
	pids := map[string]int{}
	for _, process := range printed[results.Up](r, r.twin("up")).Processes {
		pids[process.Name] = process.PID
	}
	return pids
}

// fault runs that command on the network that is up.
func (r *rig) fault(args ...string) results.Faults {
	r.Helper()
	nats := r.flags[slices.IndexFunc(r.flags, func(flag string) bool { return strings.HasPrefix(flag, "--nats") })]
	return printed[results.Faults](r,
		r.start("e911twin", append([]string{"fault", r.scenario, "--json", nats}, args...)...))
}

// servers starts those whose addresses are given, and has later commands use them.
func (r *rig) servers(nats, temporal, state string) *started {
	r.Helper()
	infra := r.start(testenv.Infra(r), "--nats="+nats, "--temporal="+temporal, "--state="+state)
	for name, address := range printed[map[string]string](r, infra) {
		r.flags = append(r.flags, "--"+name+"="+address)
	}
	return infra
}

// awaitCalls returns once that many displays have reached the PSAP.
func (r *rig) awaitCalls(displays int) {
	r.Helper()
	conn, err := dialWhenUp(r.cad)
	r.must(err)
	defer conn.Close()
	r.must(conn.SetDeadline(time.Now().Add(2 * time.Minute)))
	for frames := (alilink.Spill{}).NewReader(conn); displays > 0; {
		frame, err := frames.Next()
		r.must(err)
		if frame.Type == alilink.OneLink {
			displays--
		}
	}
}

func (r *rig) kill(pid int) {
	r.Helper()
	if pid <= 0 {
		r.Fatal("there is no such process")
	}
	r.must(syscall.Kill(pid, syscall.SIGKILL))
}

// childrenOf lists the processes that one has started.
func childrenOf(pid int) (children []string) {
	stats, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range stats {
		stat, _ := os.ReadFile(path)
		if fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:])); len(fields) > 1 &&
			fields[1] == fmt.Sprint(pid) {
			children = append(children, filepath.Dir(path))
		}
	}
	return children
}

// alive leaves out the processes that have ended, whether or not anyone has collected them.
func alive(processes []string) (left []string) {
	for _, dir := range processes {
		if command, _ := os.ReadFile(dir + "/cmdline"); len(command) > 0 {
			left = append(left, string(command))
		}
	}
	return left
}
