package tally

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// MostNotices keeps a link that flaps for years from filling memory.
const MostNotices = 5000

// Notice is something that an ALI host worked out or decided.
type Notice struct {
	At            clock.Time
	Host, Subject network.NodeID
	Finding       event.Finding
}

// Hear takes any message, and keeps the notices.
func (t *Tally) Hear(at clock.Time, m *event.Message) {
	if m.Kind == event.Notice && m.Extra != nil && len(t.Notices) < MostNotices {
		t.Notices = append(t.Notices, Notice{at, m.From, m.Extra.Subject, m.Extra.Finding})
	}
}
