package main

import (
	"errors"
	"flag"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/e911twin/e911twin/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"e911twin": main})
}

// TestScripts runs the command line as a user does. $EXAMPLES and $TESTDATA are the project's folders.
func TestScripts(t *testing.T) { runScripts(t, "testdata/scripts") }

// TestReferenceScripts runs the command line on the third-party data in $SHARED.
func TestReferenceScripts(t *testing.T) {
	runScripts(t, "testdata/reference", "SHARED="+testenv.Shared(t))
}

func runScripts(t *testing.T, dir string, env ...string) {
	env = append(env, "EXAMPLES="+testenv.Root(t)+"/examples", "TESTDATA="+testenv.Data(t))
	testscript.Run(t, testscript.Params{
		Dir: dir,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":     exits,
			"needs":     needs,
			"infra":     infra,
			"listening": listening,
			"bid":       bid,
		},
		UpdateScripts: *update,
		Setup: func(e *testscript.Env) error {
			e.Vars = append(append(e.Vars, env...), "ADDRESS="+unusedAddress(e.T().(testing.TB)))
			e.Values[testKey{}] = e.T()
			return nil
		},
	})
}

var update = flag.Bool("update", false, "write the scripts' expected files again, for review")

type testKey struct{}

// needs ends a script that lacks a tool: needs tshark.
func needs(ts *testscript.TestScript, _ bool, args []string) {
	testenv.Tool(ts.Value(testKey{}).(testing.TB), args[0])
}

// infra lets a script's commands run live.
func infra(ts *testscript.TestScript, _ bool, _ []string) {
	ts.Setenv("PATH",
		ts.Getenv("PATH")+string(os.PathListSeparator)+filepath.Dir(testenv.Infra(ts.Value(testKey{}).(testing.TB))))
}

// listening waits for a server: listening $ADDRESS.
func listening(ts *testscript.TestScript, _ bool, args []string) {
	conn, err := dialWhenUp(args[0])
	ts.Check(err)
	conn.Close()
}

func dialWhenUp(address string) (net.Conn, error) {
	conn, err := net.Dial("tcp", address)
	for deadline := time.Now().Add(2 * time.Minute); err != nil &&
		time.Now().Before(deadline); conn, err = net.Dial("tcp", address) {
		time.Sleep(100 * time.Millisecond)
	}
	return conn, err
}

// exits runs a command and checks its exit status: exits 2 e911twin run missing.yaml.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}

func unusedAddress(t testing.TB) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}
