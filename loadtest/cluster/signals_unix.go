//go:build unix

package cluster

import (
	"os"
	"syscall"
)

// detachFromTerminal shields the child from a terminal's Ctrl-C, because it must keep running until the partial results
// are collected.
func detachFromTerminal() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func freeze(p *os.Process) error { return p.Signal(syscall.SIGSTOP) }

func thaw(p *os.Process) error { return p.Signal(syscall.SIGCONT) }
