package shell

import (
	"errors"
	"hash/fnv"
	"io"
	"net"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/ali"
	"github.com/e911twin/e911twin/services/psap"
)

// firstOutsider is the lowest call number for a request from outside equipment, far above the twin's own calls.
const firstOutsider = 1 << 55

// isOutsider says whether a message follows from a request by equipment that is not the twin's.
func isOutsider(m *event.Message) bool { return m.Call.Number() >= firstOutsider }

// outsiderCall derives a call id from a request, so that every service that gets the request agrees on it.
func outsiderCall(request []byte) event.CallID {
	hash := fnv.New32a()
	_, _ = hash.Write(request)
	return event.FirstAttempt(firstOutsider + uint64(hash.Sum32()))
}

// bidPort is an ALI host's end of the links from PSAPs and from its mate. The service's mu guards it.
type bidPort struct {
	service *Service
	// psaps has the link of each of the twin's PSAPs, and outsiders the link that each slot's bid came on.
	psaps     map[network.NodeID]chan []byte
	outsiders [ali.OutsideBids]chan []byte
	bids      int
	mateHeard time.Time
}

func (s *Service) openBidPort() error {
	listener, err := s.listen()
	if err != nil {
		return err
	}
	port := &bidPort{service: s, psaps: map[network.NodeID]chan []byte{}}
	s.addWire(port)
	go s.accept(listener, port.serve)
	return nil
}

func (p *bidPort) serve(conn net.Conn) {
	out := make(chan []byte, linkBacklog)
	done := make(chan struct{})
	defer close(done)
	go writeQueue(conn, out, done)
	notes := newNoteReader(&bidDeadline{conn: conn, timeout: bidTimeout})
	for bids := alilink.NewBidReader(notes); ; {
		bid, err := bids.Next()
		note := notes.take()
		if err == nil {
			p.service.turn(func() { p.take(bid, note, out) })
		} else if errors.Is(err, alilink.ErrDamaged) {
			offer(out, []byte{byte(alilink.NAK)})
		} else {
			if errors.Is(err, io.EOF) {
				// A script may close its own half of the link as soon as it has bid, and still wait for the answer.
				bus.Pause(p.service.ctx, linkSilence)
			}
			return
		}
	}
}

// writeQueue writes a queue to a connection, and closes the connection if it stops accepting data.
func writeQueue(conn net.Conn, queue <-chan []byte, done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		case data := <-queue:
			_ = conn.SetWriteDeadline(time.Now().Add(linkSilence))
			if _, err := conn.Write(data); err != nil {
				conn.Close()
				return
			}
		}
	}
}

func (p *bidPort) take(bid alilink.Bid, note *callevent.Event, out chan []byte) {
	s := p.service
	if s.hangs == 0 && !s.element.Census().Down {
		offer(out, []byte{byte(alilink.ACK)})
	}
	if note == nil {
		p.takeFromOutsider(bid, out)
		return
	}
	m, err := bus.Decode(s.net, note)
	switch {
	case err != nil || m.To != s.id:
		return
	case m.Kind == event.Heartbeat && m.Extra != nil:
		p.mateHeard = time.Now()
	case m.Kind == event.Query && s.net.Nodes[s.net.Groups[m.Circuit.Group].To].PSAP != nil:
		p.psaps[m.From] = out
		if bid.Number.Value() != 0 {
			m.PANI = bid.Number
		}
	default:
		return
	}
	s.handle(m, note)
}

func (p *bidPort) takeFromOutsider(bid alilink.Bid, out chan []byte) {
	if bid.Heartbeat {
		return
	}
	s := p.service
	request, _ := bid.AppendBinary(nil) // It was just read.
	slot := p.bids % ali.OutsideBids
	p.bids++
	p.outsiders[slot] = out
	s.element.Handle(&event.Message{
		Kind:    event.Query,
		To:      s.id,
		Call:    outsiderCall(request),
		Step:    event.Step(p.bids),
		Circuit: network.Circuit{Member: int32(slot)},
		PANI:    s.tenDigits(bid.Number),
		Bid:     event.Bid{Seat: int32(bid.Position), Handset: event.Handset{Dialled: s.world.Now}},
	})
}

// tenDigits restores the area code that a numbering plan digit stands for on the scenario's first 8-digit group.
func (s *Service) tenDigits(number nanp.Number) nanp.Number {
	const sevenDigits = 10_000_000
	for i := range s.net.Groups {
		npds := s.net.Groups[i].Expected.NPDs
		if npd := number.Value() / sevenDigits; number.Len() == 8 && npd < uint64(len(npds)) && npds[npd] != 0 &&
			s.net.Groups[i].Signalling.ToPSAP() {
			return nanp.FromValue(uint64(npds[npd])*sevenDigits+number.Value()%sevenDigits, 10)
		}
	}
	return number
}

func (p *bidPort) saw(*event.Message) {}

func (p *bidPort) carry(m *event.Message) bool {
	if m.Kind != event.Response {
		return false
	}
	s := p.service
	var data []byte
	format := s.net.Profile.Display()
	link := p.psaps[m.To]
	if m.Circuit.Group == 0 {
		link = p.outsiders[m.Circuit.Member%ali.OutsideBids]
	} else {
		format = s.net.Nodes[m.To].PSAP.Display
		data = appendNote(nil, s.envelope(m))
	}
	frame := alilink.Frame{
		Type:     p.frameType(m),
		Position: int(m.Bid.Seat % 100),
		Text:     format.Render(psap.Screen(s.net, m, time.Now())),
	}
	if data, err := alilink.AppendAnswer(data, frame); err != nil {
		s.trouble("it could not write an answer: " + err.Error())
	} else {
		offer(link, data)
	}
	return true
}

func (p *bidPort) frameType(m *event.Message) alilink.Type {
	s := p.service
	switch silence := clock.Time(s.net.Timers.MissedHeartbeats+1) * s.world.Heartbeat; {
	case m.Shown == event.NoRecord:
		return alilink.NoRecord
	case time.Since(p.mateHeard) < s.session.Wall().Span(silence):
		return alilink.BothLinks
	default:
		return alilink.OneLink
	}
}
