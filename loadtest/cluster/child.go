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

// child is one process. It exits when its standard input closes, so it cannot outlive this one.
type child struct {
	name string
	cmd  *exec.Cmd
	// dismiss closes its standard input, once it has read what it was given there.
	dismiss func()
	// gone is closed when it has exited.
	gone chan struct{}
}

func startChild(name, program string, args, env []string, input []byte, stdout, stderr io.Writer) (*child, error) {
	cmd := exec.Command(program, append(args, "--"+childproc.Flag)...)
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdout = stdout
	cmd.Stderr = stderr
	cmd.SysProcAttr = apart()
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start %s: %w", name, err)
	}
	dismissed, dismiss := context.WithCancel(context.Background())
	c := &child{name, cmd, dismiss, make(chan struct{})}
	go func() {
		defer stdin.Close()
		_, _ = stdin.Write(input) // It fails only if the process has gone.
		<-dismissed.Done()
	}()
	go func() {
		defer close(c.gone)
		defer dismiss()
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

// crashed says whether a process that has gone failed of itself, and was not ended by someone.
func (c *child) crashed() bool { return c.cmd.ProcessState.ExitCode() > 0 }

func (c *child) kill() {
	_ = c.cmd.Process.Kill() // It fails only if the process has already gone.
	<-c.gone
}

func (c *child) stop() {
	_ = thaw(c.cmd.Process) // Likewise.
	c.dismiss()
	select {
	case <-c.gone:
	case <-time.After(stopWait):
		c.kill()
	}
}
