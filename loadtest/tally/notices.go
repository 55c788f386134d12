package tally

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// MostNotices keeps a link that flaps for years from filling memory.
const MostNotices = 5000

// Notice is something that an element worked out or decided.
type Notice struct {
	At            clock.Time
	Host, Subject network.NodeID
	Finding       event.Finding
	// Group is set in a finding about a SIP group, whose near end is then the Host.
	Group network.GroupID
}

// Hear records a message if it is an ALI host's notice.
func (t *Tally) Hear(at clock.Time, m *event.Message) {
	if m.Kind == event.Notice && m.Extra != nil && len(t.Notices) < MostNotices {
		t.Notices = append(t.Notices, Notice{at, m.From, m.Extra.Subject, m.Extra.Finding, m.Group})
	}
}
