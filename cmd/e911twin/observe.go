package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"

	"github.com/e911twin/e911twin/internal/infra/admin"
	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/infra/telemetry/export"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/services/shell"
)

const (
	adminFlag     = "admin"
	logLevelFlag  = "log-level"
	logFormatFlag = "log-format"
)

// registerObservation marks a command as one that has logs, telemetry and a port for operators.
func registerObservation(cmd *cobra.Command) {
	cmd.Flags().String(adminFlag, "",
		"serve /healthz, /readyz and /metrics on this `address`, such as :9100 for loopback")
	cmd.Flags().String(logLevelFlag, "",
		"log at this `level` and above: debug, info, warn (default) or error ($"+variableOf(logLevelFlag)+")")
	cmd.Flags().String(logFormatFlag, "",
		"log in this `format`: text (default) or json ($"+variableOf(logFormatFlag)+")")
}

// observation is what lets an operator see into this process.
type observation struct {
	admin.Readiness
	exporters *export.Exporters
	port      *admin.Server
}

type observationKey struct{}

func observationOf(cmd *cobra.Command) *observation {
	return cmd.Context().Value(observationKey{}).(*observation)
}

// start comes before every command, and does nothing for one that is not marked or that only simulates.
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
	if o.exporters, err = export.Start(cmd.Context(), export.Options{Service: service, Scraped: address != ""}); err !=
		nil || address == "" {
		return err
	}
	if o.port, err = admin.Listen(address, &o.Readiness, o.exporters.Prometheus); err != nil {
		return fmt.Errorf("--%s: %w", adminFlag, err)
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Health and metrics are at http://%s\n", o.port.Address)
	return nil
}

// inherited is a flag or else its variable. A flag sets the variable, for child processes.
func inherited(cmd *cobra.Command, name string) string {
	if flag := cmd.Flag(name); flag.Changed {
		os.Setenv(variableOf(name), flag.Value.String())
	}
	return os.Getenv(variableOf(name))
}

func (o *observation) close() {
	if o.port != nil {
		o.port.Close()
	}
	if o.exporters != nil {
		o.exporters.Close()
	}
}

// export gives the metrics of the elements that this process serves.
func (o *observation) export(net *network.Network, services ...*shell.Service) {
	o.exporters.Export(export.Elements{Net: net, Read: func(context.Context) (figures []telemetry.Figures) {
		for _, service := range services {
			figures = append(figures, service.Figures())
		}
		return figures
	}})
}

// show gives the health and the metrics of a whole network that this process drives.
func (o *observation) show(network *live.Network) {
	if o.exporters != nil {
		o.exporters.Show(export.Elements{Net: network.Network, Read: network.Figures})
	}
	o.needNATS(network.Bus)
	o.needTemporal(network.Temporal)
	o.Started()
}

func (o *observation) needNATS(conn *bus.Conn) {
	o.Need("nats", func(context.Context) error {
		if !conn.Connected() {
			return errors.New("not connected")
		}
		return nil
	})
}

func (o *observation) needTemporal(temporal client.Client) {
	o.Need("temporal", func(ctx context.Context) error {
		_, err := temporal.CheckHealth(ctx, nil)
		return err
	})
}
