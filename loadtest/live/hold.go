package live

import (
	"context"
	"errors"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
)

// Hold keeps a session on the network until the context ends, with the scenario's faults and record files on its
// timeline. A measured run ends the session, and Hold begins a new one afterwards. It calls begun with each session.
func (n *Network) Hold(ctx context.Context, settings Settings, begun func(*Session) error) error {
	for first := true; ; first = false {
		session, err := n.Begin(ctx, settings)
		switch {
		case ctx.Err() != nil && err != nil:
			return nil //nolint:nilerr // Being stopped is how a hold ends.
		case err == nil:
			err = n.keep(ctx, session, begun)
		case errors.Is(err, ErrBusy) && !first:
			err = nil
		}
		if err != nil || !bus.Pause(ctx, 500*time.Millisecond) {
			return err
		}
	}
}

func (n *Network) keep(ctx context.Context, session *Session, begun func(*Session) error) error {
	defer session.Close()
	if err := begun(session); err != nil {
		return err
	}
	session.StageAll(ctx, n.Changes)
	select {
	case <-ctx.Done():
	case <-session.Done():
	}
	return nil
}
