package console

import (
	"context"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/loadtest/live"
)

// surveyInterval keeps any number of open pages from weighing on a run that is being measured.
const surveyInterval = 400 * time.Millisecond

// survey is the last look at a network that is lent to a run or a cutover.
type survey struct {
	sync.Mutex
	taken   time.Time
	session bus.Session
	// services is nil if nobody had the network just then.
	services []live.State
}

// observeAway has only what the services say of themselves, since the calls and faults are another's.
func (c *Console) observeAway(ctx context.Context, into *state) {
	s := &c.survey
	s.Lock()
	defer s.Unlock()
	if time.Since(s.taken) > surveyInterval {
		// A page that goes away must not leave the others with a survey in which nothing answered.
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
