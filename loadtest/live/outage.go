package live

import (
	"context"
	"errors"
	"slices"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// While NATS is away, what is sent may be lost or may arrive long after its sender gave up. A fault could then start
// and never end. This file keeps the faults in step with the elements through such an outage.

// BrokenNATS is the trouble of a session in which the connection to NATS broke.
const BrokenNATS = "the connection to NATS broke, so events may have been lost"

// ErrUnreachable refuses to start or lift a fault of which the elements might not hear.
var ErrUnreachable = errors.New(
	"NATS is away or has only just come back, so no fault can be started or lifted; try again when it is back")

// IsReachable reports whether the elements can be expected to hear what they are told now.
func (s *Session) IsReachable() bool { return s.network.Bus.Settled() }

// NATSBroke reports whether messages may have been lost since the session began.
func (s *Session) NATSBroke() bool { return s.network.Bus.Breaks() != s.breaks }

// untilDue waits for the time of a change, and then for the end of any outage. A measured run does not wait for that,
// because the outage has made it invalid, and it must end even if NATS never comes back.
func (s *Session) untilDue(ctx context.Context, at clock.Time) bool {
	isDue := s.Until(ctx, at)
	for isDue && !s.Measured && !s.IsReachable() {
		isDue = bus.Pause(ctx, watchInterval) && s.ctx.Err() == nil
	}
	return isDue
}

// settleOrders gets an element's process running again after an order that had no answer, once no fault stops the
// element. The supervisor may or may not have carried that order out. The caller holds the stage's lock.
func (s *Session) settleOrders(id network.NodeID) {
	e := &s.stage.elements[id]
	stops := func(c network.Change) bool { return c.Node == id && (c.Effect.Crashes() || c.Effect.Hangs()) }
	if !e.orderInDoubt || !s.IsReachable() || slices.ContainsFunc(s.stage.replayOnRestart, stops) {
		return
	}
	e.orderInDoubt = false
	e.frozen = false
	s.order(id, bus.Continue)
	s.order(id, bus.Start)
}
