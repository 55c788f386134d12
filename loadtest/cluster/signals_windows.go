package cluster

import (
	"errors"
	"os"
	"syscall"
)

// apart keeps a terminal's Ctrl-C from the child, which must last until the results so far are in.
func apart() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// Windows cannot freeze a process, so there a hung element only acts the part.
func freeze(*os.Process) error { return errors.ErrUnsupported }

func thaw(*os.Process) error { return errors.ErrUnsupported }
