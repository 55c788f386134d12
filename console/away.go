package console

import (
	"context"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/loadtest/live"
)

// statusPollInterval limits polling, so that open pages do not slow a measured run.
const statusPollInterval = 400 * time.Millisecond

// statusSnapshot is the most recent status of a network that a run or a cutover is using.
type statusSnapshot struct {
	sync.Mutex
	taken   time.Time
	session bus.Session
	// services is nil if no session held the network at that time.
	services []live.State
}

// observeAway reports only the services' own status, because the calls and faults belong to another process.
func (c *Console) observeAway(ctx context.Context, into *state) {
	s := &c.statusSnapshot
	s.Lock()
	defer s.Unlock()
	if time.Since(s.taken) > statusPollInterval {
		// The result is shared, so one client's disconnection must not cancel the poll.
		ctx := context.WithoutCancel(ctx)
		session, held := c.Network.Holder(ctx)
		s.session = session
		s.services = nil
		if held {
			s.services = c.Network.Survey(ctx)
		}
		s.taken = time.Now()
	}
	into.Status = "away"
	if s.services != nil {
		into.Speed = s.session.Speed
		c.observeServices(s.services, nil, max(0, s.session.Wall().Now()), into)
	}
}
