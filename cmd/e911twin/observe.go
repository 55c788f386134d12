package main

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/interrupt"
	"github.com/e911twin/e911twin/cmd/internal/observe"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
)

const (
	adminFlag     = "admin"
	logLevelFlag  = "log-level"
	logFormatFlag = "log-format"
)

// registerObservation adds the flags for logs, telemetry and the admin port to a command.
func registerObservation(cmd *cobra.Command) {
	cmd.Flags().String(adminFlag, "",
		"serve /healthz, /readyz and /metrics on this `address`, such as :9100 for loopback")
	cmd.Flags().String(logLevelFlag, "",
		"log at this `level` and above: debug, info, warn (default) or error ($"+variableOf(logLevelFlag)+")")
	cmd.Flags().String(logFormatFlag, "",
		"log in this `format`: text (default) or json ($"+variableOf(logFormatFlag)+")")
}

// observation starts observe.Process from a command's flags.
type observation struct{ observe.Process }

type observationKey struct{}

func observationOf(cmd *cobra.Command) *observation {
	return cmd.Context().Value(observationKey{}).(*observation)
}

// start runs before every command. It does nothing for a command that lacks those flags or that only simulates.
func (o *observation) start(cmd *cobra.Command, _ []string) error {
	cmd.SetContext(context.WithValue(cmd.Context(), observationKey{}, o))
	if engine := cmd.Flag("live"); cmd.Flag(adminFlag) == nil || engine != nil && engine.Value.String() == "false" {
		return nil
	}
	logger, err := telemetry.NewLogger(cmd.ErrOrStderr(), cmp.Or(inherited(cmd, logLevelFlag), "warn"),
		cmp.Or(inherited(cmd, logFormatFlag), "text"))
	if err != nil {
		return err
	}
	service := "e911twin-" + cmd.Name()
	address := cmd.Flag(adminFlag).Value.String()
	slog.SetDefault(logger.With("service", service))
	listening, err := o.Start(cmd.Context(), service, address)
	if listening != "" {
		fmt.Fprintf(cmd.ErrOrStderr(), "Health and metrics are at http://%s\n", listening)
	}
	return err
}

// inherited returns a flag's value, or else its environment variable's. A flag also sets the variable, for child
// processes.
func inherited(cmd *cobra.Command, name string) string {
	if flag := cmd.Flag(name); flag.Changed {
		os.Setenv(variableOf(name), flag.Value.String())
	}
	return os.Getenv(variableOf(name))
}

// Started marks the process as a server that is ready.
func (o *observation) Started() {
	o.Process.Started()
	interrupt.Serving()
}
