package cluster

import (
	"errors"
	"os"
	"syscall"
)

// detachFromTerminal shields the child from a terminal's Ctrl-C, because it must keep running until the partial results
// are collected.
func detachFromTerminal() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// Windows cannot freeze a process, so there a hung element only simulates the hang.
func freeze(*os.Process) error { return errors.ErrUnsupported }

func thaw(*os.Process) error { return errors.ErrUnsupported }
