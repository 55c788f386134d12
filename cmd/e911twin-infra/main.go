// Command e911twin-infra runs the NATS and Temporal servers that a live network needs. It is a program of its
// own because linking the Temporal server would slow every build and start of e911twin.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/childproc"
	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
	"github.com/e911twin/e911twin/internal/version"
)

const tokenVariable = "E911TWIN_NATS_TOKEN"

type options struct {
	nats, temporal, state, unlisted string
	tls                             tlsfiles.Files
	retention                       time.Duration
	supervised                      bool
}

func main() {
	tuneGarbageCollector()
	var o options
	cmd := &cobra.Command{
		Use:   "e911twin-infra",
		Short: "Run NATS and Temporal for e911twin",
		Long: "" +
			"'e911twin up' and 'e911twin run --live' start this by themselves. Once the servers are ready it prints\n" +
			"their addresses as one line of JSON. If " + tokenVariable + " is set, NATS asks clients for it.",
		Args: cobra.NoArgs, SilenceUsage: true, Version: version.String(),
		RunE: func(cmd *cobra.Command, _ []string) error { return o.serve(cmd.Context(), cmd.OutOrStdout()) },
	}
	flags := cmd.Flags()
	flags.StringVar(&o.nats, "nats", "127.0.0.1:4222",
		"`address` for NATS; port 0 takes a free one, and an empty address leaves it out")
	flags.StringVar(&o.temporal, "temporal", "127.0.0.1:7233", "`address` for Temporal, likewise")
	flags.StringVar(&o.state, "state", "", "keep Temporal's state in this `directory`, so that it survives a restart")
	flags.DurationVar(&o.retention, "retention", 0,
		"keep a finished call's history for this `time` (default 30m, or 24h in a new state directory)")
	flags.StringVar(&o.unlisted, "unlisted", "",
		"leave workflows of this `type` out of Temporal's lists, which saves work")
	flags.StringVar(&o.tls.Cert, "tls-cert", "", "serve TLS with this certificate `file`")
	flags.StringVar(&o.tls.Key, "tls-key", "", "its key `file`")
	flags.StringVar(&o.tls.CA, "tls-ca", "", "ask clients for a certificate from the authority in this `file`")
	childproc.Register(flags, &o.supervised)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := cmd.ExecuteContext(ctx)
	stop()
	if err != nil {
		os.Exit(3)
	}
}

// tuneGarbageCollector makes collections rare, since the server makes much garbage from a small heap. They become more
// frequent when the heap would otherwise take the process past 1 GB.
func tuneGarbageCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(640 << 20)
	}
}

func (o options) serve(ctx context.Context, out io.Writer) error {
	if o.nats == "" && o.temporal == "" {
		return errors.New("both servers are left out")
	}
	if o.retention < 0 {
		return errors.New("--retention cannot be negative")
	}
	if o.supervised {
		ctx = childproc.UntilOrphaned(ctx)
	}
	var ready childproc.Servers
	if o.nats != "" {
		server, err := startNATS(o.nats, os.Getenv(tokenVariable), o.tls)
		if err != nil {
			return fmt.Errorf("NATS: %w", err)
		}
		defer server.Shutdown()
		ready.NATS = server.ClientURL()
	}
	if o.temporal != "" {
		address, stop, err := o.startTemporal(ctx)
		if err != nil {
			return fmt.Errorf("Temporal: %w", err) //nolint:staticcheck // a proper name
		}
		ready.Temporal = address
		// With no state directory there is nothing to save, and an orderly stop takes seconds.
		if o.state != "" {
			defer func() { _ = stop() }() // Its state is safe whether or not it stops in good order.
		}
	}
	if err := json.NewEncoder(out).Encode(ready); err != nil {
		return err
	}
	<-ctx.Done()
	return nil
}
