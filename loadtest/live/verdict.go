package live

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

const (
	// maxLag is the longest that any event may be late.
	maxLag = 5 * time.Second
	// maxStretch is how much lag may lengthen calls that compete for trunks or positions. A call is late at
	// least twice: to be set up, and to be released.
	maxStretch = 0.1
	// clearingTime is how long trunks may take to clear, with a lost release made good by an audit.
	clearingTime = 50 * clock.Second
)

// checkIdle reports any trunk, key or place in a queue that is still held after the last call. It skips the check under
// a fault that delays messages, because some are then rightly held.
func (s *Session) checkIdle(ctx context.Context) {
	s.stage.Lock()
	impaired := slices.ContainsFunc(s.stage.replayOnRestart, func(c network.Change) bool { return c.Effect.Delays() })
	s.stage.Unlock()
	waiting, cancel := context.WithTimeout(ctx, 3*max(calmTimeout, s.Wall().Span(min(clearingTime/3, s.Now()))))
	defer cancel()
	for _, id := range s.network.Elements() {
		for !impaired && ctx.Err() == nil {
			s.look(id)
			state := s.States()[id]
			held := kept(&s.network.Nodes[id], state.Census)
			if held == 0 || state.Away {
				break
			}
			if !bus.Pause(waiting, quickPoll) && ctx.Err() == nil {
				s.Trouble("%s still holds %d trunks, keys or positions after the last call", s.network.Nodes[id].ID,
					held)
				break
			}
		}
	}
}

// kept counts the resources that an element still holds. It leaves out those that may outlast a call: a position's
// wrap-up, and a location request.
func kept(node *network.Node, census event.Census) int {
	if node.PSAP != nil && node.PSAP.WrapUp.Mean() > 0 {
		census.BusyPositions = 0
	}
	if node.Role != network.RoleSwitch {
		census.Pending = 0
	}
	return census.Held()
}

// Machinery reports the health of NATS, Temporal and the services during the calls of a closed tally.
func (s *Session) Machinery(t *tally.Tally) *report.Machinery {
	var requests, hops bus.Lag
	s.stage.Lock()
	for _, e := range s.stage.elements {
		requests.Add(e.earlierRequests)
		requests.Add(e.status.Requests)
		hops.Add(e.earlierHops)
		hops.Add(e.status.Hops)
	}
	s.stage.Unlock()
	s.judgeLag(t, requests, hops)
	notes := append(s.judgeDisplays(t), s.stretchedNotes(t)...)
	if s.NATSBroke() {
		s.Trouble(BrokenNATS)
	}
	if s.network.Bus.Overheard() {
		s.Trouble("%v", bus.ErrOverheard)
	}
	s.calls.Lock()
	defer s.calls.Unlock()
	s.troubling.Lock()
	defer s.troubling.Unlock()
	m := &report.Machinery{
		Valid:     len(s.troubles) == 0,
		Problems:  append([]string{}, s.troubles...),
		Notes:     append([]string{}, notes...),
		Speed:     s.Speed,
		Dialled:   s.calls.dialled,
		Lost:      s.calls.lost,
		MeanLagS:  requests.Mean().Seconds(),
		WorstLagS: max(requests.Worst, hops.Worst).Seconds(),
	}
	if s.Speed > 1 {
		m.Notes = append(m.Notes, fmt.Sprintf(
			"Delays include the twin's own lag, about %s a step at this speed, which also adds to the erlangs.",
			textfmt.Seconds(m.MeanLagS*s.Speed)))
	}
	return m
}

func (s *Session) judgeLag(t *tally.Tally, requests, hops bus.Lag) {
	worst := max(requests.Worst, hops.Worst)
	timedOut := t.Causes[tally.Dropped][event.NoResponse] + t.Causes[tally.Blocked][event.NoResponse] +
		t.Causes[tally.DisplayDegraded][event.ALIUnavailable]
	if timeout := s.Wall().Span(max(s.LeastTimeout, s.network.Timers.BidTimeout)); worst > maxLag ||
		worst > timeout && timedOut > 0 {
		s.Trouble("an event was %s late; lower --speed, or see what else is using the machine",
			textfmt.Seconds(worst.Seconds()))
	}
	c := t.Counts
	waited := slices.ContainsFunc(s.network.NodesOf(network.RolePSAP), func(id network.NodeID) bool {
		return t.PSAPs[id].TalkSeconds > float64(s.network.Nodes[id].PSAP.MostPositions())*t.Span.Seconds()/2
	})
	// Lag cannot have changed the outcome of calls that never competed for a trunk, nor of a few scripted calls that
	// were meant to. A run with few calls is judged only if they found trunks busy.
	const fewCalls = 50
	foundBusy := t.Causes[tally.Blocked][event.TrunksBusy] > 0 || c.Overflowed > 0 && !s.hadFaults()
	excused := c.Offered < fewCalls && (c.Offered <= uint64(len(s.network.Scripts)) || !foundBusy)
	if competed := c.Blocked+c.Overflowed+c.AlternateRouted+c.Abandoned > 0 || waited; !competed || excused {
		return
	}
	holding := t.Groups[tally.EndToEnd].HeldSeconds / float64(max(1, c.Delivered))
	if stretch := 2 * requests.Mean().Seconds() * s.Speed / holding; c.Delivered > 0 && stretch > maxStretch {
		s.Trouble("lag lengthened calls by about %s, which adds to blocking and waiting; lower --speed",
			textfmt.Percent(min(stretch, 1)))
	}
}

func (s *Session) hadFaults() bool {
	s.stage.Lock()
	defer s.stage.Unlock()
	return len(s.network.Faults)+len(s.stage.faults) > 0 || s.stage.impaired
}

// judgeDisplays reports the calls that ended before their display came. With no faults and only the twin's own MPCs,
// only lag can cause that. A few get a note, and more make the run invalid.
func (s *Session) judgeDisplays(t *tally.Tally) (notes []string) {
	missed := t.Causes[tally.DisplayDegraded][event.ALIUnavailable]
	outside := slices.ContainsFunc(s.network.Nodes, func(n network.Node) bool { return n.URL != "" || n.Address != "" })
	if missed == 0 || outside || len(s.network.ALIHosts) == 0 || s.hadFaults() {
		return nil
	}
	const fewMissed = 2
	if missed > max(fewMissed, uint64(maxStretch*float64(t.Counts.Delivered))) {
		s.Trouble("lag made %d of %d calls end before their display came; lower --speed", missed, t.Counts.Delivered)
		return nil
	}
	return []string{
		fmt.Sprintf("Lag, and not the network, made %d of %d calls end before their display came.", missed,
			t.Counts.Delivered),
	}
}
