//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A read from a pipe stands for any work that does not watch its context: left alone, it never ends.
func TestCtrlCEndsACommandThatIsStuckInItsInput(t *testing.T) {
	for _, line := range []string{"check", "run --html old.html", "size", "cutover", "decode"} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			input := filepath.Join(dir, "input")
			if err := syscall.Mkfifo(input, 0o600); err != nil {
				t.Fatal(err)
			}
			var stderr bytes.Buffer
			cmd := exec.Command("e911twin", append(strings.Fields(line), input)...)
			cmd.Dir = dir
			cmd.Stderr = &stderr
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			// This returns once the command has opened the other end.
			pipe, err := os.OpenFile(input, os.O_WRONLY, 0)
			if err != nil {
				t.Fatal(err)
			}
			defer pipe.Close()
			defer time.AfterFunc(30*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
			_ = cmd.Process.Signal(os.Interrupt) // The exit status shows a failure.
			_ = cmd.Wait()
			if cmd.ProcessState.ExitCode() != int(statusTwinFailed) ||
				!strings.Contains(stderr.String(), "interrupted") {
				t.Errorf("it ended with %v: %s", cmd.ProcessState, &stderr)
			}
			if left, _ := os.ReadDir(dir); len(left) != 1 {
				t.Errorf("it left %v", left)
			}
		})
	}
}
