//go:build unix

package cluster

import (
	"os"
	"syscall"
)

// apart keeps a terminal's Ctrl-C from the child, which must last until the results so far are in.
func apart() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func freeze(p *os.Process) error { return p.Signal(syscall.SIGSTOP) }

func thaw(p *os.Process) error { return p.Signal(syscall.SIGCONT) }
