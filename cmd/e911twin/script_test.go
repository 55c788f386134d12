package main

import (
	"errors"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/e911twin/e911twin/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"e911twin": main})
}

// TestScripts runs the command line as a user does. $EXAMPLES is the project's examples.
func TestScripts(t *testing.T) { runScripts(t, "testdata/scripts") }

// TestReferenceScripts holds the command line against the reference material in $SHARED.
func TestReferenceScripts(t *testing.T) {
	runScripts(t, "testdata/reference", "SHARED="+testenv.Shared(t))
}

func runScripts(t *testing.T, dir string, env ...string) {
	env = append(env, "EXAMPLES="+testenv.Root(t)+"/examples")
	testscript.Run(t, testscript.Params{
		Dir:  dir,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(e *testscript.Env) error {
			e.Vars = append(e.Vars, env...)
			return nil
		},
	})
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
