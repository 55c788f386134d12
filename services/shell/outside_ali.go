package shell

import (
	"cmp"
	"net"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/services/psap"
)

// positions is how many a bid's two digits can tell apart.
const positions = 100

// outsideBids matches the answers of an ALI host that is not the twin's to a PSAP's bids. Such a host is sent no note,
// and its answer has only the position number of the bid. The service's mu guards it.
type outsideBids struct {
	// latest has the last bid from each position. It stays, because a second answer may follow with Phase II.
	latest [positions]*event.Message
	// queued counts the bids that had no position yet.
	queued int
}

// add returns the position number to send. A call in the queue has no position, so it borrows a number above the
// PSAP's own, in rotation.
func (o *outsideBids) add(query *event.Message, seats int) int {
	position := int(query.Bid.Seat) % positions
	if spare := positions - 1 - seats; position == 0 && spare > 0 {
		position = positions - 1 - o.queued%spare
		o.queued++
	}
	o.latest[position] = new(*query)
	return position
}

// takeOutsideAnswer gives the PSAP a frame from an outside host. The caller holds mu.
func (l *aliLink) takeOutsideAnswer(frame alilink.Frame) {
	s := l.service
	isAnswer := frame.Type == alilink.OneLink || frame.Type == alilink.BothLinks || frame.Type == alilink.NoRecord
	if !isAnswer || l.outside.latest[frame.Position%positions] == nil {
		return
	}
	m := psap.ReadOutsideAnswer(s.net, l.outside.latest[frame.Position%positions], frame)
	if s.session.Trace {
		s.publish(s.session.Run.Trace(), s.envelope(m))
	}
	s.take(m)
}

// outsideAddress is where a PSAP reaches an outside ALI host. It is empty for the twin's own hosts, and between hosts.
func (s *Service) outsideAddress(host network.NodeID) string {
	address := s.net.Nodes[host].Address
	if address == "" || s.net.Nodes[s.id].Role != network.RolePSAP {
		return ""
	}
	name, port, _ := net.SplitHostPort(address) // The scenario has checked it.
	return net.JoinHostPort(cmp.Or(name, "127.0.0.1"), port)
}
