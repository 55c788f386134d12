//go:build linux

package main

import (
	"database/sql"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/e911twin/e911twin/cmd/internal/results"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/cluster"
)

// consoleAPI is the console of a network that a test has started.
type consoleAPI struct {
	*rig
	url       string
	processes []cluster.Process
}

func (r *rig) upWithConsole(flags ...string) (*started, consoleAPI) {
	up := r.twin("up", append(flags, "--listen=127.0.0.1:0")...)
	running := printed[results.Up](r, up)
	return up, consoleAPI{r, running.Console + "api/", running.Processes}
}

func (c consoleAPI) send(method, path, body string, wantStatus int) string {
	c.Helper()
	request, err := http.NewRequestWithContext(c.Context(), method, c.url+path, strings.NewReader(body))
	c.must(err)
	response, err := http.DefaultClient.Do(request)
	c.must(err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	c.must(err)
	if response.StatusCode != wantStatus {
		c.Fatalf("%s %s: got %d %s", method, path, response.StatusCode, answer)
	}
	return string(answer)
}

func (c consoleAPI) get(path string) string { return c.send(http.MethodGet, path, "", http.StatusOK) }

func (c consoleAPI) awaitState(parts ...string) {
	c.Helper()
	var state string
	defer func() { c.Log("the last state was", state) }()
	c.eventually("the state had "+strings.Join(parts, " and "), func() bool {
		state = c.get("state")
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(state, part) })
	})
}

// runID starts or ends a run, and returns its id.
func (c consoleAPI) runID(path string, wantStatus int) string {
	c.Helper()
	var run struct{ ID string }
	c.must(json.Unmarshal([]byte(c.send(http.MethodPost, path, "", wantStatus)), &run))
	return run.ID
}

func (c consoleAPI) drill() (id string) {
	c.send(http.MethodPost, "drill", "", http.StatusCreated)
	return c.runID("drill/end", http.StatusCreated)
}

func TestUpLosesNoFinishedRunToALockedDatabase(t *testing.T) {
	r := newRig(t, "")
	r.dir = t.TempDir()
	address := testenv.StartPostgres(t).Database(t)
	r.servers(unusedAddress(t), unusedAddress(t), "")
	up, api := r.upWithConsole("--postgres=" + address)
	other, err := sql.Open("pgx", address)
	r.must(err)
	defer other.Close()
	lockStudies := func() *sql.Tx {
		lock, err := other.Begin()
		r.must(err)
		_, err = lock.Exec(`LOCK TABLE studies`)
		r.must(err)
		return lock
	}

	lock := lockStudies()
	late := api.drill()
	api.awaitState("has not taken drill " + late)
	if list := api.get("runs"); !strings.Contains(list, late) || !strings.Contains(list, `"incomplete":true`) {
		t.Errorf("the runs are %s", list)
	}
	r.must(lock.Rollback())
	r.eventually("the drill was stored", func() bool {
		return other.QueryRow(`SELECT id FROM studies`).Scan(new(string)) == nil
	})

	defer lockStudies().Rollback() //nolint:errcheck // The server goes with the test.
	simulation := api.runID("runs?calls=100", http.StatusAccepted)
	drill := api.drill()
	api.awaitState("has not taken run " + simulation)
	r.must(up.Process.Signal(os.Interrupt))
	_ = up.Wait()
	said := up.errors.String()
	if up.ProcessState.ExitCode() != 3 || strings.Contains(said, late) {
		t.Errorf("%v:\n%s", up.ProcessState, said)
	}
	for _, name := range []string{"run-" + simulation, "drill-" + drill} {
		for file, want := range map[string]string{name + ".html": "</html>", name + ".json": `"result":{`} {
			saved, err := os.ReadFile(filepath.Join(r.dir, file))
			if err != nil || !strings.Contains(string(saved), want) || !strings.Contains(said, file) {
				t.Errorf("%s: %v\n%s", file, err, said)
			}
		}
	}
}

func TestATimedFaultEndsThoughNATSIsAway(t *testing.T) {
	r := newRig(t, "")
	address := unusedAddress(t)
	r.servers("", unusedAddress(t), "")
	nats := r.servers(address, "", "")
	_, api := r.upWithConsole("--data=" + t.TempDir())
	allIsWell := []string{`"faults":[]`, `"id":"mpc1","health":"up"`, `"id":"ali2","health":"up"`}

	// The order to kill the process gets no answer from a stalled server. Whether it arrives later is a matter of
	// timing, so the test carries it out.
	r.must(nats.Process.Signal(syscall.SIGSTOP))
	api.send(http.MethodPost, "faults", `{"down": "mpc1", "for": "1s"}`, http.StatusCreated)
	mpc1 := slices.IndexFunc(api.processes, func(p cluster.Process) bool { return p.Name == "mpc1" })
	r.kill(api.processes[mpc1].PID)
	r.must(nats.Process.Signal(syscall.SIGCONT))
	api.awaitState(append(allIsWell, "Over: the process of mpc1 gone")...)

	api.send(http.MethodPost, "faults", `{"down": "ali2", "for": "3s"}`, http.StatusCreated)
	r.kill(nats.Process.Pid)
	api.awaitState("NATS cannot be reached", `"id":"t1","health":"unknown"`, "Over: ali2 down")
	api.send(http.MethodPost, "faults", `{"down": "mpc1", "for": "1s"}`, http.StatusServiceUnavailable)
	r.servers(address, "", "")
	api.awaitState(append(allIsWell, "the connection to NATS broke")...)

	drill := api.get("runs/" + api.drill())
	if !strings.Contains(drill, `"invalid":true`) || !strings.Contains(drill, `"gap":"invalid_run"`) {
		t.Errorf("the drill is %s", drill)
	}
}
