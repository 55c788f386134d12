package cluster

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/e911twin/e911twin/internal/infra/childproc"
)

// stopWait is how long a process gets to end by itself.
const stopWait = 5 * time.Second

// child is a child process. It exits when its standard input closes, so it cannot outlive its parent.
type child struct {
	name string
	cmd  *exec.Cmd
	// closeStdin closes the child's standard input, once the child has read what was written there.
	closeStdin func()
	// gone is closed when it has exited.
	gone chan struct{}
}

func startChild(name, program string, args, env []string, input []byte, stdout, stderr io.Writer) (*child, error) {
	cmd := exec.Command(program, append(args, "--"+childproc.Flag)...)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdout = stdout
	cmd.Stderr = stderr
	cmd.SysProcAttr = detachFromTerminal()
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start %s: %w", name, err)
	}
	dismissed, closeStdin := context.WithCancel(context.Background())
	c := &child{name, cmd, closeStdin, make(chan struct{})}
	go func() {
		defer stdin.Close()
		_, _ = stdin.Write(input) // It fails only if the process has gone.
		<-dismissed.Done()
	}()
	go func() {
		defer close(c.gone)
		defer closeStdin()
		_ = cmd.Wait() // Its state says how it ended.
	}()
	return c, nil
}

func (c *child) running() bool {
	select {
	case <-c.gone:
		return false
	default:
		return true
	}
}

// crashed reports whether a process that has exited failed by itself, and was not killed.
func (c *child) crashed() bool { return c.cmd.ProcessState.ExitCode() > 0 }

func (c *child) kill() {
	_ = c.cmd.Process.Kill() // It fails only if the process has already gone.
	<-c.gone
}

func (c *child) stop() {
	_ = thaw(c.cmd.Process) // Likewise.
	c.closeStdin()
	select {
	case <-c.gone:
	case <-time.After(stopWait):
		c.kill()
	}
}
