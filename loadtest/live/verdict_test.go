package live

import (
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// hurried is a session at speed 1000, and its tally of 40 calls of a minute each.
func hurried() (*Session, *tally.Tally) {
	s := &Session{
		Session: bus.Session{Speed: 1000},
		network: &Network{Network: &network.Network{ALIHosts: []network.NodeID{1}}},
	}
	calls := &tally.Tally{Groups: make([]tally.Group, 1)}
	calls.Counts.Offered = 40
	calls.Counts.Delivered = 40
	calls.Groups[tally.EndToEnd].HeldSeconds = 40 * 60
	return s, calls
}

func TestLagIsNotTakenForBlockingInAShortRun(t *testing.T) {
	for _, c := range []struct {
		lag     time.Duration
		scripts int
		valid   bool
	}{{time.Millisecond, 0, true}, {20 * time.Millisecond, 0, false}, {20 * time.Millisecond, 40, true}} {
		s, calls := hurried()
		s.network.Scripts = make([]network.Script, c.scripts)
		calls.Counts.Blocked = 5
		calls.Causes[tally.Blocked][event.TrunksBusy] = 5
		s.judgeLag(calls, bus.Lag{Count: 1, Total: c.lag, Worst: c.lag}, bus.Lag{})
		if (s.Troubles() == nil) != c.valid {
			t.Errorf("%+v has the troubles %q", c, s.Troubles())
		}
	}
}

func TestLagIsNotTakenForAnALIFailure(t *testing.T) {
	for _, c := range []struct {
		missed                  uint64
		faults, notes, troubles int
	}{{0, 0, 0, 0}, {4, 0, 1, 0}, {5, 0, 0, 1}, {5, 1, 0, 0}} {
		s, calls := hurried()
		s.network.Faults = make([]network.Fault, c.faults)
		calls.Causes[tally.DisplayDegraded][event.ALIUnavailable] = c.missed
		if notes := s.judgeDisplays(calls); len(notes) != c.notes || len(s.Troubles()) != c.troubles {
			t.Errorf("%+v has the notes %q and the troubles %q", c, notes, s.Troubles())
		}
	}
}
