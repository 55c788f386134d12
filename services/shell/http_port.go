package shell

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/proto/callevent"
)

// longestSilence is how long a client is kept waiting by an element that does not answer, before its connection is
// closed.
const longestSilence = 2 * time.Minute

// httpPort passes the requests that come over HTTP to the element, and waits for its answers. The service's mu guards
// it.
type httpPort struct {
	service *Service
	// answers are the kinds of message that go back over HTTP.
	answers []event.Kind
	// waiting has the open requests. Each is given a step of the port's own, by which its answer is known.
	waiting map[event.Step]chan event.Message
	steps   event.Step
}

func newHTTPPort(s *Service, answers ...event.Kind) *httpPort {
	return &httpPort{service: s, answers: answers, waiting: map[event.Step]chan event.Message{}}
}

// serve listens until the service stops.
func (p *httpPort) serve(protocol string, handler http.Handler) error {
	s := p.service
	listener, err := s.listen()
	if err != nil {
		return err
	}
	s.addWire(p)
	server := httpserve.New(handler, httpserve.ForMessages)
	server.MaxHeaderBytes = httpask.MaxHeaderBytes
	go func() {
		err := httpserve.Serve(s.ctx, server, listener)
		if err != nil && s.ctx.Err() == nil {
			s.turn(func() { s.trouble("its " + protocol + " server stopped: " + err.Error()) })
		}
	}()
	return nil
}

func (p *httpPort) saw(*event.Message) {}

func (p *httpPort) carry(m *event.Message) bool {
	if !slices.Contains(p.answers, m.Kind) {
		return false
	}
	if waiter := p.waiting[m.Step]; waiter != nil {
		delete(p.waiting, m.Step)
		waiter <- *m
	}
	return true
}

// noted returns the message in a request's note, if it is of one of the kinds. It is nil for an outside client.
func (p *httpPort) noted(header http.Header, kinds ...event.Kind) *event.Message {
	note := readNote(header.Get(noteHeader))
	// A note with a fault is not decoded, since that may read a file.
	if note == nil || note.Fault != nil {
		return nil
	}
	m, err := bus.Decode(p.service.net, note)
	if err != nil || m.To != p.service.id || !slices.Contains(kinds, m.Kind) {
		return nil
	}
	return m
}

// ask gives the element a request, and waits for the answer until the context ends. It takes the service's lock
// itself.
func (p *httpPort) ask(ctx context.Context, request *event.Message, header http.Header) (*event.Message, error) {
	s := p.service
	waiter := make(chan event.Message, 1)
	numbered := *request
	s.turn(func() {
		p.steps++
		numbered.Step = p.steps
		p.waiting[p.steps] = waiter
		envelope := readNote(header.Get(noteHeader))
		if envelope == nil {
			envelope = &callevent.Event{AtUs: int64(s.world.Now)}
		}
		envelope.Traceparent = header.Get("Traceparent")
		s.handle(&numbered, envelope)
	})
	err := httpserve.ErrDown
	select {
	case answer := <-waiter:
		return &answer, nil
	case <-ctx.Done():
		err = ctx.Err()
	case <-time.After(longestSilence):
	}
	s.turn(func() { delete(p.waiting, numbered.Step) })
	return nil, err
}
