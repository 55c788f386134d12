package console

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/e911twin/e911twin/console/internal/afteraction"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/loadtest/archive"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const maxEvents = 100

// sessionState is the console's state for one live session. A measured run ends the session, and the next one starts
// empty. The console's mu guards every field but the session.
type sessionState struct {
	*live.Session
	ended outcomes
	// lateALI holds the calls whose display was late or missing, and says which.
	lateALI  map[event.CallID][]afteraction.Harm
	affected affected
	// wrongCallers has the latest first attempts that reached the wrong PSAP.
	wrongCallers []place
	// heard holds only the elements' notices.
	heard  tally.Tally
	drill  *drill
	events []logEntry
	load   *load
	// archive logs the bids that find no record. It is nil with no database.
	archive *archive.Run
}

// outcomes counts first attempts that have ended. CutOff is part of Answered.
type outcomes struct {
	Answered         uint64 `json:"answered"`
	Blocked          uint64 `json:"blocked"`
	Abandoned        uint64 `json:"abandoned"`
	Dropped          uint64 `json:"dropped"`
	CutOff           uint64 `json:"cut_off"`
	DefaultRouted    uint64 `json:"default_routed"`
	RoutedByLocation uint64 `json:"routed_by_location,omitempty"`
	FellBack         uint64 `json:"fell_back,omitempty"`
}

// logEntry is one line of the drill's log.
type logEntry struct {
	AtS  float64   `json:"at_s"`
	Time time.Time `json:"time"`
	Text string    `json:"text"`
}

func (s *sessionState) logEntry(at clock.Time, text string) logEntry {
	return logEntry{at.Seconds(), s.Wall().Instant(at), text}
}

func (s *sessionState) log(at clock.Time, format string, args ...any) {
	s.events = append(s.events[max(0, len(s.events)+1-maxEvents):], s.logEntry(at, fmt.Sprintf(format, args...)))
}

func (s *sessionState) over() bool {
	select {
	case <-s.Done():
		return true
	default:
		return false
	}
}

func (s *sessionState) closeArchive(ctx context.Context) {
	<-s.Done()
	if err := s.archive.Close(ctx, nil); err != nil {
		slog.Error("bids with no record were not logged", "error", err)
	}
}

func (c *Console) begin(next *sessionState) {
	c.records.Lock()
	defer c.records.Unlock()
	c.records.restage(next.Session)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.sessionState == nil {
		next.log(0, "The network is up")
	} else {
		next.log(0, "The network is back from a measured run or a cutover, and starts afresh")
	}
	c.sessionState = next
}

// latest returns the most recent session, or nil before the first.
func (c *Console) latest() *sessionState {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.sessionState
}

// current returns the session that holds the network now.
func (c *Console) current() (*sessionState, error) {
	switch s := c.latest(); {
	case s == nil:
		return nil, refuse(http.StatusServiceUnavailable, "the network is still starting")
	case s.over():
		return nil, refuse(http.StatusServiceUnavailable,
			"a measured run or a cutover has the network; it comes back when that ends")
	default:
		return s, nil
	}
}

func (c *Console) note(s *sessionState, format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s.log(max(0, s.Now()), format, args...)
}

func (c *Console) hear(at clock.Time, m *event.Message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.sessionState != nil && m.Kind == event.Displayed && (m.Bid.Try > 0 || m.Shown == event.NoALI) &&
		m.Call.Redials() == 0 && !c.net.HasNoALI() {
		harms := []afteraction.Harm{afteraction.LateALI}
		if m.Shown == event.NoALI {
			harms[0] = afteraction.NoALI
		}
		if m.Bid.Rebids == 0 {
			c.sessionState.affected.note(m.Call, c.sessionState.lateALI[m.Call], harms)
			c.sessionState.lateALI[m.Call] = harms
		} else if _, known := c.sessionState.lateALI[m.Call]; !known {
			c.sessionState.lateALI[m.Call] = nil
		}
	}
	if c.sessionState != nil && c.sessionState.drill != nil {
		c.sessionState.drill.Message(at, m)
	}
	if m.Kind != event.Notice {
		c.calls.hear(at, m)
		return
	}
	if c.sessionState == nil || m.Extra == nil {
		return
	}
	c.sessionState.heard.Hear(at, m)
	host := c.net.Nodes[m.From].ID
	subject := c.net.Nodes[m.Extra.Subject].ID
	switch m.Extra.Finding {
	case event.NoFinding:
	case event.Suspects:
		c.sessionState.log(at, "%s misses the heartbeats of %s", host, subject)
	case event.Trusts:
		c.sessionState.log(at, "%s hears %s again", host, subject)
	case event.TookOver:
		c.sessionState.log(at, "%s took over as the active ALI host", host)
	case event.SIPDown:
		c.sessionState.log(at, "%s gets no answer over SIP from %s", host, c.net.SIPSubject(m.Extra.Subject, m.Group))
	case event.SIPUp:
		c.sessionState.log(at, "%s hears %s again", host, c.net.SIPSubject(m.Extra.Subject, m.Group))
	case event.StoodDown:
		c.sessionState.log(at, "%s stood down", host)
	}
}

func (c *Console) record(r *lifecycle.Record) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.calls.record(r)
	if r.ID.Redials() == 0 && r.Outcome != lifecycle.Unfinished {
		counts := tally.CountsOf(c.net, r)
		c.sessionState.ended.add(counts)
		c.sessionState.affected.note(r.ID, c.sessionState.lateALI[r.ID], afteraction.Harms(counts))
		if counts.WrongJurisdiction > 0 {
			c.keepWrongCaller(r)
		}
	}
	if c.sessionState.drill != nil {
		c.sessionState.drill.Record(r)
	}
	if c.sessionState.archive != nil {
		c.sessionState.archive.Keep(context.Background(), r)
	}
}

func (o *outcomes) add(call tally.Counts) {
	o.Answered += call.Answered
	o.Blocked += call.Blocked
	o.Abandoned += call.Abandoned
	o.Dropped += call.Dropped
	o.CutOff += call.CutOff
	o.DefaultRouted += call.DefaultRouted
	o.RoutedByLocation += call.RoutedByLocation
	o.FellBack += call.FellBack
}
