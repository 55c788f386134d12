// Package childproc is a child process's side of its understanding with the e911twin that started it.
package childproc

import (
	"context"
	"io"
	"os"

	"github.com/spf13/pflag"
)

// Flag tells a child that its parent holds its standard input open.
const Flag = "supervised"

// Register adds the flag, which users have no need to see.
func Register(flags *pflag.FlagSet, set *bool) {
	flags.BoolVar(set, Flag, false, "exit when standard input closes")
	flags.Lookup(Flag).Hidden = true
}

// UntilOrphaned ends when the parent closes standard input, which even a parent that is killed does.
func UntilOrphaned(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		defer cancel()
		_, _ = io.Copy(io.Discard, os.Stdin)
	}()
	return ctx
}

// Servers is the line that e911twin-infra prints when it is ready.
type Servers struct {
	NATS     string `json:"nats,omitempty"`
	Temporal string `json:"temporal,omitempty"`
}
