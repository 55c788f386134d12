package shell

import (
	"io"
	"net"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/services/psap"
)

const spillHeartbeat = 10 * time.Second

// spill sends each answered call's displays to the CADs that are connected. The service's mu guards it.
type spill struct {
	service *Service
	cad     *network.CAD
	readers map[chan []byte]bool
	screens map[network.Circuit]*screen
}

// screen is the state of one trunk's call: the position that answered it, and the frames that wait for an answer.
type screen struct {
	call   event.CallID
	seat   int
	unsent []alilink.Frame
	wait   psap.Wait
}

func (s *Service) openSpill() error {
	cad := s.net.Nodes[s.id].PSAP.CAD
	if cad == nil {
		return nil
	}
	listener, err := s.listenOn(cad.Listen)
	if err != nil {
		return err
	}
	p := &spill{service: s, cad: cad, readers: map[chan []byte]bool{}, screens: map[network.Circuit]*screen{}}
	// The spill goes first, so that it sees each bid before the ALI links take it.
	s.turn(func() { s.wires = slices.Insert(s.wires, 0, wire(p)) })
	go s.accept(listener, p.serve)
	go func() {
		for bus.Pause(s.ctx, spillHeartbeat) {
			s.turn(func() { p.send(alilink.Frame{Type: alilink.Heartbeat}) })
		}
	}()
	return nil
}

func (p *spill) serve(conn net.Conn) {
	out := make(chan []byte, linkBacklog)
	p.service.turn(func() {
		p.readers[out] = true
		p.sendTo(out, alilink.Frame{Type: alilink.Heartbeat})
	})
	defer p.service.turn(func() { delete(p.readers, out) })
	// A CAD's ACKs change nothing, and one that only listens may close its own half. A heartbeat finds one that has
	// gone.
	go io.Copy(io.Discard, conn) //nolint:errcheck
	writeQueue(conn, out, p.service.ctx.Done())
}

func (p *spill) send(frame alilink.Frame) {
	for out := range p.readers {
		p.sendTo(out, frame)
	}
}

func (p *spill) sendTo(out chan []byte, frame alilink.Frame) {
	if data, err := p.cad.Spill.Append(nil, frame); err != nil {
		p.service.trouble("it could not write to the CAD: " + err.Error())
	} else {
		offer(out, data)
	}
}

func (p *spill) screen(m *event.Message) *screen {
	if p.screens[m.Circuit] == nil || p.screens[m.Circuit].call != m.Call {
		p.screens[m.Circuit] = &screen{call: m.Call}
	}
	return p.screens[m.Circuit]
}

func (p *spill) saw(*event.Message) {}

// carry watches the PSAP's messages for displays to spill, and never takes one off NATS.
func (p *spill) carry(m *event.Message) bool {
	switch m.Kind {
	case event.Answered:
		p.screen(m).seat = int(m.Bid.Seat)
	case event.Query:
		// A bid changes the screen only by the wait that it starts.
	case event.Displayed:
		frame := alilink.Frame{
			Type: alilink.OneLink,
			Text: p.cad.Display.Render(psap.Screen(p.service.net, m, time.Now())),
		}
		// A CAD may act on the type alone, so an outage must not have that of a missing record.
		if m.Shown == event.NoRecord {
			frame.Type = alilink.NoRecord
		}
		p.screen(m).unsent = append(p.screen(m).unsent, frame)
	case event.Clear, event.Cleared, event.Bye, event.ByeOK, event.Failed:
		if shown := p.screens[m.Circuit]; shown != nil && shown.seat != 0 && shown.call == m.Call {
			p.send(alilink.Frame{Type: alilink.Erase, Position: shown.seat})
			delete(p.screens, m.Circuit)
		}
		return false
	default:
		return false
	}
	shown := p.screen(m)
	if shown.wait.Follow(m) {
		text := p.cad.Display.Render(shown.wait.Screen(p.service.net, time.Now()))
		shown.unsent = append(shown.unsent, alilink.Frame{Type: alilink.OneLink, Text: text})
	}
	if shown.seat != 0 {
		for _, frame := range shown.unsent {
			frame.Position = shown.seat
			p.send(frame)
		}
		shown.unsent = nil
	}
	return false
}
