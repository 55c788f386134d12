package shell

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/psap"
)

const (
	linkBacklog = 4096
	// linkSilence ends a connection that a break in the network has left hanging.
	linkSilence = 3 * time.Second
)

// aliLinks is the TCP connections that a PSAP, or an ALI host's mate, keeps to each host.
type aliLinks struct {
	service *Service
	links   map[network.NodeID]*aliLink
}

type aliLink struct {
	service *Service
	host    network.NodeID
	out     chan []byte
	// partitions counts the faults that have the link cut. The service's mu guards it.
	partitions int
	run        bus.RunID
	// outside is nil unless the host is not the twin's.
	outside *outsideBids

	mu   sync.Mutex
	conn net.Conn
}

func newALILinks(s *Service) *aliLinks {
	l := &aliLinks{s, map[network.NodeID]*aliLink{}}
	for _, host := range s.net.ALIHosts {
		if host != s.id {
			l.links[host] = &aliLink{service: s, host: host, out: make(chan []byte, linkBacklog)}
			if s.outsideAddress(host) != "" {
				l.links[host].outside = &outsideBids{}
			}
			go l.links[host].write()
		}
	}
	return l
}

func (l *aliLinks) carry(m *event.Message) bool {
	if m.Kind != event.Query && m.Kind != event.Heartbeat {
		return false
	}
	bid := alilink.Bid{Heartbeat: true}
	if m.Kind == event.Query {
		bid = alilink.Bid{Number: m.PANI, Position: int(m.Bid.Seat % 100), Trunk: int(m.Circuit.Member+1) % 100}
		if m.PANI.Len() != 10 {
			bid.Number = nanp.FromValue(0, 10)
		}
	}
	link := l.links[m.To]
	var note []byte
	if link.outside != nil {
		bid.Position = link.outside.add(m, l.service.net.Nodes[m.From].PSAP.MostPositions())
	} else {
		note = appendNote(nil, l.service.envelope(m))
	}
	data, err := bid.AppendBinary(note)
	if err != nil {
		l.service.trouble("it could not write a bid: " + err.Error())
	} else if link.partitions == 0 || link.run != l.service.session.Run {
		offer(link.out, data)
	}
	return true
}

// offer queues data, or drops it if the peer has stopped reading and the queue is full.
func offer(queue chan<- []byte, data []byte) {
	select {
	case queue <- data:
	default:
	}
}

// saw cuts the real connection when its link is partitioned.
func (l *aliLinks) saw(m *event.Message) {
	if m.Extra == nil || !m.Extra.Fault.Partitions() {
		return
	}
	if link := l.links[m.Extra.Fault.Across(l.service.id)]; link != nil {
		if link.run != l.service.session.Run {
			link.run = l.service.session.Run
			link.partitions = 0
		}
		link.partitions = countFault(link.partitions, m.Kind)
		link.hangUp(nil)
	}
}

// write connects when there is something to send. What cannot be sent is lost, as on a real link.
func (l *aliLink) write() {
	defer l.hangUp(nil)
	for {
		select {
		case <-l.service.ctx.Done():
			return
		case data := <-l.out:
			conn := l.connect()
			if conn == nil {
				for len(l.out) > 0 {
					<-l.out
				}
				continue
			}
			_ = conn.SetWriteDeadline(time.Now().Add(linkSilence))
			if _, err := conn.Write(data); err != nil {
				l.hangUp(conn)
			}
		}
	}
}

func (l *aliLink) address() (string, error) {
	if l.outside != nil {
		return l.service.outsideAddress(l.host), nil
	}
	return l.service.addressOf(l.host)
}

func (l *aliLink) connect() net.Conn {
	l.mu.Lock()
	conn := l.conn
	l.mu.Unlock()
	if conn != nil {
		return conn
	}
	address, err := l.address()
	if err != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(l.service.ctx, askWait)
	defer cancel()
	if conn, err = new(net.Dialer).DialContext(ctx, "tcp", address); err != nil {
		return nil
	}
	// Otherwise the system keeps sending after a hang-up, and a cut that heals delivers heartbeats from long before.
	_ = conn.(*net.TCPConn).SetLinger(0)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.conn = conn
	go l.read(conn)
	return conn
}

// hangUp closes a connection, or with nil whichever is open.
func (l *aliLink) hangUp(conn net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.conn != nil && (conn == nil || conn == l.conn) {
		l.conn.Close()
		l.conn = nil
	}
}

func (l *aliLink) read(conn net.Conn) {
	defer l.hangUp(conn)
	notes := newNoteReader(conn)
	frames := alilink.NewAnswerReader(notes)
	for {
		// The host acknowledges all that it is sent, so a link that has been quiet for long is idle or dead.
		_ = conn.SetReadDeadline(time.Now().Add(l.quietLimit()))
		frame, err := frames.Next()
		if err != nil && !errors.Is(err, alilink.ErrDamaged) {
			return
		}
		switch note := notes.take(); {
		case err != nil:
		case l.outside != nil:
			l.service.turn(func() { l.takeOutsideAnswer(frame) })
		case note != nil:
			l.service.turn(func() { l.service.takeAnswer(note, frame) })
		}
	}
}

// quietLimit is how long the link may be silent. It is short between ALI hosts, which send heartbeats all the time. A
// PSAP may have to wait for a position.
func (l *aliLink) quietLimit() time.Duration {
	if l.service.net.Nodes[l.service.id].Role == network.RoleALI {
		return linkSilence + l.service.net.Timers.Heartbeat.Duration()
	}
	return time.Hour
}

// takeAnswer reads the numbers and the position off the screen's own text.
func (s *Service) takeAnswer(note *callevent.Event, frame alilink.Frame) {
	m, err := bus.Decode(s.net, note)
	if err == nil {
		err = psap.ReadScreen(s.net.Nodes[s.id].PSAP.Display, frame.Text, m)
	}
	if err != nil {
		s.trouble("it could not read an ALI host's answer: " + err.Error())
		return
	}
	s.handle(m, note)
}

// countFault is the number of faults in force after a Fail or a Restore.
func countFault(count int, kind event.Kind) int {
	if kind == event.Fail {
		return count + 1
	}
	return max(0, count-1)
}
