package shell

import (
	"time"

	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// meter counts what goes in and out of the element, across sessions. The service's mu guards it.
type meter struct {
	telemetry.Figures
	began     time.Time
	lastHeard map[network.NodeID]time.Time
}

// newMeter starts the element's groups at zero, because a rate misses the first count of a series that did not exist
// before.
func newMeter(net *network.Network, id network.NodeID) meter {
	m := meter{began: time.Now(), lastHeard: map[network.NodeID]time.Time{}, Figures: telemetry.Figures{
		Element: id,
		Groups:  map[network.GroupID]telemetry.GroupFigures{},
		Peers:   map[network.NodeID]telemetry.PeerFigures{},
	}}
	for _, group := range net.Nodes[id].Ports {
		if net.Groups[group].From == id {
			m.Groups[group] = telemetry.GroupFigures{}
		}
	}
	return m
}

func change[K comparable, V any](in map[K]V, key K, by func(*V)) {
	value := in[key]
	by(&value)
	in[key] = value
}

// take counts an incoming message and gives it to the element. The caller holds mu, as for countSent.
func (s *Service) take(m *event.Message) {
	switch {
	case m.Kind == event.Seize || m.Kind == event.AssignKey:
		s.countHunt(m)
	case m.Kind == event.BidALI:
		memory := s.remember(m.Call)
		if memory.bids == nil {
			memory.bids = map[event.Step]clock.Time{}
		}
		memory.bids[m.Step] = s.world.Now
	case m.Kind == event.Heartbeat || m.Kind == event.Probed && m.Cause == event.NoCause:
		s.meter.lastHeard[m.From] = time.Now()
		change(s.meter.Peers, m.From, func(p *telemetry.PeerFigures) { p.Heard++ })
	}
	s.element.Handle(m)
}

func (s *Service) countSent(m *event.Message) {
	switch {
	case m.Kind == event.Setup:
		change(s.meter.Groups, m.Circuit.Group, func(g *telemetry.GroupFigures) { g.Seizures++ })
	case m.Kind == event.AllBusy:
		s.countRefusal(m)
	case m.Kind == event.Displayed:
		if bid, known := s.remember(m.Call).bids[m.Step]; known {
			s.meter.ALIDelay[m.Shown].Add((s.world.Now - bid).Seconds())
		}
	case m.Kind == event.Heartbeat || m.Kind == event.Probe:
		change(s.meter.Peers, m.To, func(p *telemetry.PeerFigures) { p.Sent++ })
	case m.Kind == event.Notice && m.Extra != nil:
		s.log.Info("finding", "finding", m.Extra.Finding, "subject", s.net.Nodes[m.Extra.Subject].ID)
		switch m.Extra.Finding {
		case event.TookOver:
			s.meter.Takeovers++
		case event.Suspects:
			change(s.meter.Peers, m.Extra.Subject, func(p *telemetry.PeerFigures) { p.Suspicions++ })
		case event.NoFinding, event.Trusts, event.StoodDown, event.SIPDown, event.SIPUp:
			// These are logged, and have no metric.
		}
	}
}

// Figures are for metrics.
func (s *Service) Figures() telemetry.Figures {
	s.mu.Lock()
	defer s.mu.Unlock()
	figures := s.meter.Clone()
	figures.Census = s.element.Census()
	for id := range figures.Peers {
		since, heard := s.meter.lastHeard[id]
		if !heard {
			since = s.meter.began
		}
		change(figures.Peers, id, func(p *telemetry.PeerFigures) { p.Silence = time.Since(since) })
	}
	return figures
}
