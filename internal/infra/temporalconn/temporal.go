// Package temporalconn connects to Temporal.
package temporalconn

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/log"

	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
)

const connectWait = 10 * time.Second

// CutoverIDPrefix starts the workflow id of every cutover. The embedded server keeps such workflows past the retention.
const CutoverIDPrefix = "cutover-"

// Server says how to reach Temporal.
type Server struct {
	Address, Namespace string
	// APIKey turns TLS on, as naming any of its files does.
	APIKey string
	TLS    tlsfiles.Files
}

// Connect fails if the server does not answer.
func Connect(ctx context.Context, server Server) (client.Client, error) {
	settings, err := server.TLS.Client()
	if err != nil {
		return nil, fmt.Errorf("TLS for Temporal: %w", err)
	}
	options := client.Options{
		HostPort:          server.Address,
		Namespace:         server.Namespace,
		ConnectionOptions: client.ConnectionOptions{TLS: settings},
		Logger:            log.NewStructuredLogger(slog.New(quiet{slog.Default().Handler()})),
	}
	if server.APIKey != "" {
		options.Credentials = client.NewAPIKeyStaticCredentials(server.APIKey)
	}
	ctx, cancel := context.WithTimeout(ctx, connectWait)
	defer cancel()
	temporal, err := client.DialContext(ctx, options)
	if err != nil {
		return nil, fmt.Errorf("cannot reach Temporal at %s: %w", server.Address, err)
	}
	return temporal, nil
}

// quiet demotes all but the SDK's errors to debugging: it warns of races that it goes on to resolve.
type quiet struct{ slog.Handler }

func (q quiet) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelError || q.Handler.Enabled(ctx, slog.LevelDebug)
}

func (q quiet) WithAttrs(attributes []slog.Attr) slog.Handler {
	return quiet{q.Handler.WithAttrs(attributes)}
}
