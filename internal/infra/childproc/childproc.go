// Package childproc makes a child process exit when its parent does, and defines what the child reports to it.
package childproc

import (
	"context"
	"io"
	"os"

	"github.com/spf13/pflag"
)

// Flag tells a child that its parent holds its standard input open.
const Flag = "supervised"

// Register adds the flag, hidden from the help.
func Register(flags *pflag.FlagSet, set *bool) {
	flags.BoolVar(set, Flag, false, "exit when standard input closes")
	flags.Lookup(Flag).Hidden = true
}

// UntilOrphaned returns a context that ends when the parent closes standard input. That happens even if the parent is
// killed.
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
