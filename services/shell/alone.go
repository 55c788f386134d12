package shell

import (
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// ReviseAll gives new records to ALI hosts that stand alone, and so have no data system to send them.
func ReviseAll(hosts []*Service, revisions []*network.Revision) {
	for _, host := range hosts {
		for _, revision := range revisions {
			host.revise(revision)
		}
	}
}

func (s *Service) revise(revision *network.Revision) {
	s.turn(func() {
		s.revisions++
		extra := &event.Extra{Revision: revision, Serial: s.revisions}
		s.element.Handle(&event.Message{Kind: event.Update, From: s.net.DataSystem, To: s.id, Extra: extra})
	})
}

// loadTimedRecords gives such a host each of the scenario's record files that has a time, counted from now.
// The others are in the network's directory already.
func (s *Service) loadTimedRecords() {
	began := time.Now()
	for _, change := range s.net.Changes {
		if change.Revision == nil || change.Revision.Opening {
			continue
		}
		if !bus.Pause(s.ctx, time.Until(began.Add(change.At.Duration()))) {
			return
		}
		s.revise(change.Revision)
	}
}
