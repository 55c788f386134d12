package console

import (
	"context"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/e911twin/e911twin/console/internal/afteraction"
	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// releaseWait is how long ending a drill waits for the records of its calls.
const releaseWait = 20 * time.Second

// drill is a drill that an operator has started and not yet ended.
type drill struct {
	*afteraction.Recorder
	started time.Time
	ending  bool
}

// drillState is a drill as the API shows it.
type drillState struct {
	BeganS float64 `json:"began_s"`
	Calls  int     `json:"calls"`
}

func (d *drill) state() *drillState {
	if d == nil {
		return nil
	}
	return &drillState{d.Began.Seconds(), d.Calls()}
}

// follow adds a call to the drill, if one is going on.
func (d *drill) follow(caller lifecycle.Caller) {
	if d != nil && !d.ending {
		d.Dial(caller)
	}
}

func (c *Console) startDrill(w http.ResponseWriter, _ *http.Request) error {
	s, err := c.current()
	if err != nil {
		return err
	}
	now := max(0, s.Now())
	earlier := len(slices.DeleteFunc(s.Open(), func(caller lifecycle.Caller) bool { return caller.Dialled > now }))
	started := &drill{Recorder: afteraction.NewRecorder(c.net, now, earlier), started: time.Now().UTC()}
	state := started.state()
	c.mu.Lock()
	running := s.drill != nil
	if !running {
		s.drill = started
		s.log(started.Began, "Drill started")
	}
	c.mu.Unlock()
	if running {
		return conflict("a drill is going on; end it first")
	}
	return reply(w, http.StatusCreated, state)
}

func (c *Console) endDrill(w http.ResponseWriter, r *http.Request) error {
	s, err := c.current()
	if err != nil {
		return err
	}
	allowClose, isOpen := c.runs.delayClose()
	if !isOpen {
		return refuse(http.StatusServiceUnavailable, "the console is stopping")
	}
	defer allowClose()
	c.mu.Lock()
	ended := s.drill
	claimed := ended != nil && !ended.ending
	if claimed {
		ended.ending = true
	}
	c.mu.Unlock()
	if !claimed {
		return conflict("no drill is going on")
	}
	// The report is kept even if the client goes away.
	ctx := context.WithoutCancel(r.Context())
	done, err := c.finishDrill(ctx, s, ended)
	if err != nil {
		return err
	}
	if err := c.keep(r.Context(), *done); err != nil {
		done.Error = err.Error()
	}
	c.runs.change(func() { c.runs.add(done) })
	return reply(w, http.StatusCreated, done.runSummary)
}

func (c *Console) finishDrill(ctx context.Context, s *sessionState, ended *drill) (*run, error) {
	c.endLoad(s, nil, "Load stopped")
	session := afteraction.Session{Seed: s.Seed, Ended: s.Now(), Machinery: s.Machinery}
	for _, fault := range c.timeline(s) {
		session.Faults = append(session.Faults, fault.Fault)
	}
	c.releaseCalls(ctx, s, ended)
	c.mu.Lock()
	s.drill = nil
	session.Notices = slices.Clone(s.heard.Notices)
	s.log(session.Ended, "Drill ended")
	c.mu.Unlock()

	after, err := ended.Finish(session)
	if err != nil {
		return nil, err
	}
	found, err := findingsOf(after.Result, verdictOf(after.Result), func(w io.Writer) error {
		return htmlreport.WriteRun(w, after.Net, after.Result, after.Ladders, c.origin)
	})
	found.Affected = after.Affected
	found.Repeat = after.Scenario
	done := &run{runSummary: newRunSummary(drillRun, c.net.Name, ended.started), findings: found, stop: func() {}}
	done.Status = finished
	done.Invalid = after.Result.IsInvalid()
	done.Finished = time.Now().UTC()
	if ended.Calls() == afteraction.MaxCalls {
		done.Error = "a drill counts only its first " + textfmt.Count(afteraction.MaxCalls) + " calls"
	}
	return done, err
}

// releaseCalls ends the drill's calls in progress, so that they have records.
func (c *Console) releaseCalls(ctx context.Context, s *sessionState, ended *drill) {
	ctx, cancel := context.WithTimeout(ctx, s.Wall().Span(afteraction.SettlingTime)+releaseWait)
	defer cancel()
	released := map[event.CallID]bool{}
	for {
		open := s.Open()
		now := s.Now()
		c.mu.Lock()
		open = slices.DeleteFunc(open, func(caller lifecycle.Caller) bool { return !ended.Has(caller.ID) })
		left := len(open)
		open = slices.DeleteFunc(open, func(caller lifecycle.Caller) bool { return !ended.MayRelease(caller, now) })
		c.mu.Unlock()
		for _, caller := range open {
			// A call whose workflow has not started yet refuses the command, and gets it again.
			released[caller.ID] = released[caller.ID] || s.Command(caller.ID, event.Stop)
		}
		if left == 0 || s.over() || !bus.Pause(ctx, 50*time.Millisecond) {
			return
		}
	}
}

func (c *Console) getRunScenario(w http.ResponseWriter, r *http.Request) error {
	found, err := c.runIn(r)
	if err != nil {
		return err
	}
	if found.Repeat == "" {
		return refuse(http.StatusNotFound, "run %s is not a drill", found.ID)
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, err = io.WriteString(w, found.Repeat)
	return err
}
