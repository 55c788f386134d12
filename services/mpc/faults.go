package mpc

import (
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

func (n *Node) undergo(m *event.Message) {
	n.outages.Count(m, network.Down)
	switch effect := m.Extra.Fault.Effect; {
	case effect == network.Erring || effect == network.Malformed:
		n.defects.Track(m)
	case effect == network.Down && m.Kind == event.Fail:
		n.crash()
	}
}

// defect is what is wrong with the answer to a request, if anything. Each node errs on requests of its own.
func (n *Node) defect(m *event.Message) event.Cause {
	if n.outages > 0 {
		return event.MPCUnreachable
	}
	key := fixKey(n.world, m.Call, &m.Bid).Nth(uint64(n.self))
	if m.Kind == event.Probe {
		n.asked++
		key = key.Nth(n.asked)
	}
	for i, defect := range n.defects {
		if key.Nth(uint64(i)).Chance(draw.FixFailure, defect.Share) {
			return map[network.Effect]event.Cause{
				network.Erring:    event.MPCError,
				network.Malformed: event.MalformedAnswer,
			}[defect.Effect]
		}
	}
	return event.NoCause
}

// spoils answers a request at once, if a defect strikes it.
func (n *Node) spoils(m *event.Message) bool {
	cause := n.defect(m)
	if cause != event.NoCause {
		n.answerNow(m).Cause = cause
	}
	return cause != event.NoCause
}
