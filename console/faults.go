package console

import (
	"bytes"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/live"
)

// staged is a fault on a session's timeline. A fault from the scenario has no id, and cannot be lifted.
type staged struct {
	network.Fault
	id live.FaultID
}

// fault is a fault that is in force or scheduled, as the API shows it.
type fault struct {
	ID   live.FaultID `json:"id,omitempty"`
	Text string       `json:"fault"`
	// Targets are the elements and groups that it touches.
	Targets []string `json:"targets"`
	InS     float64  `json:"starts_in_s"`
	LeftS   *float64 `json:"ends_in_s"`
}

func (c *Console) timeline(s *sessionState) (faults []staged) {
	for _, f := range c.net.Faults {
		// A surge is part of the scenario's traffic, which the console does not play.
		if len(f.Impairments) > 0 {
			faults = append(faults, staged{Fault: f})
		}
	}
	for i, f := range s.Faults() {
		faults = append(faults, staged{f, live.FaultID(i + 1)})
	}
	return faults
}

func (c *Console) describeFault(f staged, now clock.Time) fault {
	described := fault{ID: f.id, Text: f.Text, Targets: []string{}, InS: (max(f.At, now) - now).Seconds()}
	if f.Until != clock.Never {
		described.LeftS = new(max(0, f.Until-now).Seconds())
	}
	for _, impairment := range f.Impairments {
		for _, id := range []string{
			c.idOf(impairment.Node), c.idOf(impairment.Peer), c.net.Groups[impairment.Group].ID,
		} {
			if id != "" && !slices.Contains(described.Targets, id) {
				described.Targets = append(described.Targets, id)
			}
		}
	}
	return described
}

func (s *sessionState) eventsOf(f network.Fault, now clock.Time) (events []logEntry) {
	switch happened := f.Until > f.At; {
	case f.At > now:
	case happened && f.Until <= now:
		events = append(events, s.logEntry(f.Until, "Over: "+f.Text))
		fallthrough
	case happened:
		events = append(events, s.logEntry(max(0, f.At), "Fault: "+f.Text))
	case len(f.Impairments) > 0 && f.Impairments[0].Effect.IsInstant():
		events = append(events, s.logEntry(f.At, f.Text))
	}
	return events
}

func (c *Console) injectFault(w http.ResponseWriter, r *http.Request) error {
	written, err := readJSON[json.RawMessage](w, r)
	if err != nil {
		return err
	}
	// JSON on one line is valid YAML, so it can be parsed as a scenario's fault.
	var line bytes.Buffer
	if err := json.Compact(&line, written); err != nil {
		return err
	}
	parsed, err := c.net.ParseFault(line.String())
	if err != nil {
		return badRequest("%v", err)
	}
	s, err := c.reachable()
	if err != nil {
		return err
	}
	id := s.Inject(parsed)
	return reply(w, http.StatusCreated, c.describeFault(staged{s.Faults()[id-1], id}, s.Now()))
}

func (c *Console) liftFault(w http.ResponseWriter, r *http.Request) error {
	s, err := c.reachable()
	if err != nil {
		return err
	}
	if id, err := strconv.Atoi(r.PathValue("id")); err != nil || !s.Lift(live.FaultID(id)) {
		return refuse(http.StatusNotFound, "no fault %q is in force", r.PathValue("id"))
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

// reachable returns the current session, if its elements can be told of a fault now.
func (c *Console) reachable() (*sessionState, error) {
	s, err := c.current()
	if err == nil && !s.IsReachable() {
		return nil, refuse(http.StatusServiceUnavailable, "%v", live.ErrUnreachable)
	}
	return s, err
}
