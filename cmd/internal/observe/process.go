// Package observe connects a process to its admin port and its telemetry exporters.
package observe

import (
	"context"
	"errors"
	"fmt"

	"go.temporal.io/sdk/client"

	"github.com/e911twin/e911twin/internal/infra/admin"
	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/infra/telemetry/export"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/services/shell"
)

// Process is the health, readiness and metrics of this process.
type Process struct {
	admin.Readiness
	exporters *export.Exporters
	port      *admin.Server
}

// Start sets up the exporters. With an address it also opens the admin port, and returns where that listens.
func (o *Process) Start(ctx context.Context, service, address string) (listening string, err error) {
	o.exporters, err = export.Start(ctx, export.Options{Service: service, Scraped: address != ""})
	if err != nil || address == "" {
		return "", err
	}
	o.port, err = admin.Listen(address, &o.Readiness, o.exporters.Prometheus)
	if err != nil {
		return "", fmt.Errorf("--admin: %w", err)
	}
	return o.port.Address, nil
}

// Close stops the admin port, and flushes the exporters.
func (o *Process) Close() {
	if o.port != nil {
		o.port.Close()
	}
	if o.exporters != nil {
		o.exporters.Close()
	}
}

// Export publishes the metrics of the elements that this process serves.
func (o *Process) Export(net *network.Network, services ...*shell.Service) {
	o.exporters.Export(export.Elements{Net: net, Read: func(context.Context) (figures []telemetry.Figures) {
		for _, service := range services {
			figures = append(figures, service.Figures())
		}
		return figures
	}})
}

// Show publishes the health and the metrics of a whole network that this process drives.
func (o *Process) Show(network *live.Network) {
	if o.exporters != nil {
		o.exporters.Show(export.Elements{Net: network.Network, Read: network.Figures})
	}
	o.NeedNATS(network.Bus)
	o.NeedTemporal(network.Temporal)
	o.Started()
}

// NeedNATS makes readiness depend on a NATS connection.
func (o *Process) NeedNATS(conn *bus.Conn) {
	o.Vital("nats", conn.Closed)
	o.Need("nats", func(context.Context) error {
		if !conn.Connected() {
			return errors.New("not connected")
		}
		return nil
	})
}

// NeedTemporal makes readiness depend on Temporal.
func (o *Process) NeedTemporal(temporal client.Client) {
	o.Need("temporal", func(ctx context.Context) error {
		_, err := temporal.CheckHealth(ctx, nil)
		return err
	})
}
