package mpc

import (
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

func (n *Node) applyFault(m *event.Message) {
	n.outages.CountIf(m, network.Effect.Crashes)
	switch effect := m.Extra.Fault.Effect; {
	case effect == network.Erring || effect == network.Malformed:
		n.defects.Track(m)
	case effect.Crashes() && m.Kind == event.Fail:
		n.crash()
	}
}

// defect is what is wrong with the answer to a request, if anything. Each node draws its errors independently.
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
			if defect.Effect == network.Malformed {
				return event.MalformedAnswer
			}
			return event.MPCError
		}
	}
	return event.NoCause
}

// spoils answers a request at once with an error if a fault affects it, and reports whether it did.
func (n *Node) spoils(m *event.Message) bool {
	cause := n.defect(m)
	if cause != event.NoCause {
		n.answerNow(m).Cause = cause
	}
	return cause != event.NoCause
}
