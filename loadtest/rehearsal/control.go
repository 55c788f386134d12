package rehearsal

import (
	"context"
	"errors"

	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/cutoverflow"
)

// List gives a network's running cutover, or else its last finished one, whichever process hosts it. A network
// has one at a time.
func List(ctx context.Context, network *live.Network) ([]cutoverflow.Summary, error) {
	summary, err := cutoverflow.Describe(ctx, network.Temporal, cutoverflow.IDOf(network.Network))
	if errors.Is(err, cutoverflow.ErrNone) {
		return []cutoverflow.Summary{}, nil
	} else if err != nil {
		return nil, err
	}
	return []cutoverflow.Summary{summary}, nil
}

// Progress is the result so far of the cutover that List gives.
func Progress(ctx context.Context, network *live.Network) (*cutover.Result, error) {
	return cutoverflow.Progress(ctx, network.Temporal, cutoverflow.IDOf(network.Network))
}

// Approve lets the stage with the given number start. The error is cutoverflow.ErrRefused if that is not waiting.
func Approve(ctx context.Context, network *live.Network, stage int, by string) (*cutover.Result, error) {
	return cutoverflow.Approve(ctx, network.Temporal, cutoverflow.IDOf(network.Network), stage, by)
}

// BackOut has the running cutover put every moved carrier back, and end in no-go.
func BackOut(ctx context.Context, network *live.Network, by, reason string) error {
	return cutoverflow.BackOut(ctx, network.Temporal, cutoverflow.IDOf(network.Network), by, reason)
}
