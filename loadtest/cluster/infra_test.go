package cluster

import (
	"bytes"
	"compress/gzip"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"go.temporal.io/api/serviceerror"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/client"
	_ "modernc.org/sqlite"

	"github.com/e911twin/e911twin/internal/infra/childproc"
	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/testenv"
)

// These tests run the built e911twin-infra, since linking the Temporal server into a test takes minutes.

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

type temporalServer struct {
	*testing.T
	client.Client
	process *exec.Cmd
}

func infraCommand(t *testing.T, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), testenv.Infra(t), append(args, "--nats=", "--temporal=127.0.0.1:0")...)
}

func startTemporal(t *testing.T, args ...string) temporalServer {
	t.Helper()
	process := infraCommand(t, args...)
	process.Stderr = t.Output()
	output := must(process.StdoutPipe())
	check(process.Start())
	t.Cleanup(func() { _ = process.Wait() })
	var ready childproc.Servers
	if err := json.NewDecoder(output).Decode(&ready); err != nil {
		t.Fatalf("the server did not start: %v", err)
	}
	temporal := must(temporalconn.Connect(t.Context(), temporalconn.Server{Address: ready.Temporal}))
	t.Cleanup(temporal.Close)
	return temporalServer{t, temporal, process}
}

func (s temporalServer) kill() {
	check(s.process.Process.Kill())
	_ = s.process.Wait()
}

// finish leaves a closed workflow of the given type.
func (s temporalServer) finish(id, workflowType string) {
	ctx, cancel := context.WithTimeout(s.Context(), time.Minute)
	defer cancel()
	must(s.ExecuteWorkflow(ctx, client.StartWorkflowOptions{ID: id, TaskQueue: "test"}, workflowType))
	check(s.TerminateWorkflow(ctx, id, "", "test"))
}

func (s temporalServer) has(id string) bool {
	_, err := s.DescribeWorkflowExecution(s.Context(), id, "")
	if _, unknown := errors.AsType[*serviceerror.NotFound](err); unknown {
		return false
	}
	check(err)
	return true
}

func (s temporalServer) listed(query string) (ids []string) {
	list := must(s.ListWorkflow(s.Context(), &workflowservice.ListWorkflowExecutionsRequest{Query: query}))
	for _, execution := range list.GetExecutions() {
		ids = append(ids, execution.GetExecution().GetWorkflowId())
	}
	return ids
}

func (s temporalServer) eventually(what string, holds func() bool) {
	s.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatal("timed out waiting until " + what)
		}
	}
}

func editState(state string, edit func(*sql.DB)) {
	db := must(sql.Open("sqlite", filepath.Join(state, "temporal.db")))
	defer db.Close()
	edit(db)
}

func releasedState(t *testing.T) string {
	packed := must(os.ReadFile(testenv.Data(t, "released", "a7689d5", "temporal.db.gz")))
	state := t.TempDir()
	contents := must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(packed)))))
	check(os.WriteFile(filepath.Join(state, "temporal.db"), contents, 0o600))
	return state
}

func TestStateSurvivesAKillAndUsesAWriteAheadLog(t *testing.T) {
	state := filepath.Join(t.TempDir(), "state #1 100%25")
	first := startTemporal(t, "--state="+state)
	first.finish("kept", "Test")
	first.kill()
	if log, err := os.Stat(filepath.Join(state, "temporal.db-wal")); err != nil || log.Size() == 0 {
		t.Errorf("there is no write-ahead log: %v", err)
	}
	if !startTemporal(t, "--state="+state).has("kept") {
		t.Error("the workflow was lost")
	}
}

func TestAKillDuringTheFirstStartLeavesUsableState(t *testing.T) {
	state := t.TempDir()
	process := infraCommand(t, "--state="+state)
	check(process.Start())
	temporalServer{T: t}.eventually("the database is being made", func() bool {
		for range 1000 {
			if file, err := os.Stat(filepath.Join(state, "temporal.db")); err == nil && file.Size() > 0 {
				return true
			}
			time.Sleep(time.Millisecond)
		}
		return false
	})
	temporalServer{process: process}.kill()
	startTemporal(t, "--state="+state).finish("call", "Test")
}

func TestHalfASchemaFromTheFirstReleaseIsCompleted(t *testing.T) {
	// The release ran one statement at a time, so a kill left the first few tables.
	var statements string
	editState(releasedState(t), func(db *sql.DB) {
		check(db.QueryRow(`SELECT group_concat(sql, ';') FROM
			(SELECT sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY rowid LIMIT 7)`).Scan(&statements))
	})
	state := t.TempDir()
	editState(state, func(db *sql.DB) { must(db.Exec(statements)) })
	server := startTemporal(t, "--state="+state)
	server.finish("call", "Test")
	server.eventually("the workflow is listed", func() bool { return len(server.listed("")) == 1 })
}

func TestStateOfAnotherSchemaVersionIsRefused(t *testing.T) {
	state := releasedState(t)
	startTemporal(t, "--state="+state).kill()
	editState(state, func(db *sql.DB) {
		must(db.Exec(`UPDATE schema_version SET curr_version = '9.9' WHERE db_name = 'temporal'`))
	})
	output, err := infraCommand(t, "--state="+state, "--"+childproc.Flag).CombinedOutput()
	if err == nil || !strings.Contains(string(output), "has version 9.9") {
		t.Errorf("%v: %s", err, output)
	}
}

func TestASecondServerOnOneStateIsRefused(t *testing.T) {
	t.Parallel()
	state := t.TempDir()
	first := startTemporal(t, "--state="+state)
	output, err := infraCommand(t, "--state="+state, "--"+childproc.Flag).CombinedOutput()
	if err == nil || !strings.Contains(string(output), "another program is using it") {
		t.Errorf("%v: %s", err, output)
	}
	first.finish("call", "Test")
}

func TestRetentionDeletesCallsOnTimeAndKeepsCutovers(t *testing.T) {
	t.Parallel()
	// The namespace in this state was made with a retention of 24 hours.
	state := releasedState(t)
	server := startTemporal(t, "--state="+state, "--retention=1s")
	cutover := temporalconn.CutoverIDPrefix + "test"
	server.finish(cutover, "Cutover")
	calls := []string{"call-1", "call-2", "call-3"}
	for _, id := range calls {
		server.finish(id, "EmergencyCall")
	}
	server.eventually("the calls are deleted", func() bool { return !slices.ContainsFunc(calls, server.has) })
	server.kill()
	server = startTemporal(t, "--state="+state)
	server.finish("call-4", "EmergencyCall")
	server.eventually("a call is deleted after the restart", func() bool { return !server.has("call-4") })
	if !server.has(cutover) {
		t.Error("the cutover was deleted")
	}
}

func TestListsAreFilteredAndLeaveOutTheUnlistedType(t *testing.T) {
	server := startTemporal(t, "--unlisted=Hidden")
	server.finish("hidden", "Hidden")
	server.finish("other", "Other")
	server.finish("wanted", "Wanted")
	server.eventually("the closed workflow is found by its type", func() bool {
		return slices.Equal(server.listed("WorkflowType = 'Wanted' AND ExecutionStatus = 'Terminated'"),
			[]string{"wanted"})
	})
	if slices.Contains(server.listed(""), "hidden") || !server.has("hidden") {
		t.Error("an unlisted workflow should be found by its id alone")
	}
}

func TestWithNoTemporaryDirectoryStateStaysInMemory(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	server := startTemporal(t)
	server.finish("call", "Test")
	if !server.has("call") {
		t.Error("the workflow was lost")
	}
}
