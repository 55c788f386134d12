package rehearsal

import (
	"context"

	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/cutoverflow"
)

// Describe finds a network's running cutover, or else its last finished one, whichever process hosts it. The error
// is cutoverflow.ErrNone if there is neither.
func Describe(ctx context.Context, network *live.Network) (cutoverflow.Summary, error) {
	return cutoverflow.Describe(ctx, network.Temporal, cutoverflow.IDOf(network.Network))
}

// Progress is the result so far of the cutover that Describe finds.
func Progress(ctx context.Context, network *live.Network) (*cutover.Result, error) {
	return cutoverflow.Progress(ctx, network.Temporal, cutoverflow.IDOf(network.Network))
}

// Approve lets the stage with the given number start. The error is cutoverflow.ErrRefused if that is not waiting.
func Approve(ctx context.Context, network *live.Network, stage int, by string) (*cutover.Result, error) {
	return cutoverflow.Approve(ctx, network.Temporal, cutoverflow.IDOf(network.Network), stage, by)
}

// BackOut has the running cutover undo every move, and end in no-go.
func BackOut(ctx context.Context, network *live.Network, by, reason string) error {
	return cutoverflow.BackOut(ctx, network.Temporal, cutoverflow.IDOf(network.Network), by, reason)
}
