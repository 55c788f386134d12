package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/admin"
	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/temporalconn"
)

// newHealthCommand never exits with 2 for a URL, since Docker reserves that status.
func newHealthCommand() *cobra.Command {
	const patience = 4 * time.Second
	return &cobra.Command{
		Use: "health URL|nats|temporal",
		Short: "Exit with 0 if a URL, or a server that the variables name, answers with success, and " +
			"otherwise with 1",
		Hidden:  true,
		Example: "  e911twin health http://127.0.0.1:9100/readyz",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, cancel := context.WithTimeout(cmd.Context(), patience)
			defer cancel()
			return notAccepted(checkHealth(ctx, args[0]))
		},
	}
}

func checkHealth(ctx context.Context, target string) error {
	servers := new(serverFlags).orDefault()
	switch target {
	case "nats":
		conn, err := bus.Connect(servers.NATS, nil, "health")
		if err == nil {
			conn.Close()
		}
		return err
	case "temporal":
		temporal, err := temporalconn.Connect(ctx, servers.Temporal)
		if err != nil {
			return err
		}
		defer temporal.Close()
		_, err = temporal.CheckHealth(ctx, nil)
		return err
	default:
		return admin.Check(ctx, target)
	}
}
