package shell

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
)

// outgoing is how one of the element's requests goes over HTTP.
type outgoing struct {
	protocol string
	// url is that of an outside server. With none, the request goes to the service of the message's receiver, with a
	// note.
	url string
	// wait is the time that the scenario gives an outside server, counted from connecting. For one of the twin's own it
	// outlasts the element's time-out.
	wait time.Duration
	// send makes the request, and keeps the answer for reply to turn into a message.
	send  func(ctx context.Context, url string, header http.Header) error
	reply func(error) *event.Message
}

var errOverdue = errors.New("no answer within the time-out")

// post sends a request in the background, and gives the element the reply. The caller holds mu.
func (s *Service) post(m *event.Message, request outgoing) {
	note := s.envelope(m)
	receiver := m.To
	run := s.session.Run
	go func() {
		err := s.exchange(receiver, request, note)
		s.turn(func() {
			isSilent := errors.Is(err, context.DeadlineExceeded)
			// The silence of the twin's own servers is left to the element's timers, as in the simulator.
			if s.session.Run != run || isSilent && request.url == "" {
				return
			}
			if isSilent {
				err = fmt.Errorf("%w of %v", errOverdue, request.wait)
			}
			reply := request.reply(err)
			if request.url != "" && s.session.Trace && isTraced(reply) {
				s.publish(s.session.Run.Trace(), s.envelope(reply))
			}
			s.take(reply)
		})
	}()
}

func (s *Service) exchange(receiver network.NodeID, request outgoing, note *callevent.Event) (err error) {
	ctx, span := telemetry.Parent(note.GetTraceparent()).Start(s.ctx, request.protocol+" request", trace.SpanKindClient,
		attribute.String("e911."+s.net.Nodes[receiver].Role.String(), note.GetTo()))
	defer func() { telemetry.End(span, err) }()
	ctx, cancel := context.WithTimeout(ctx, request.wait)
	defer cancel()
	header := http.Header{}
	if parent := telemetry.ParentOf(ctx); parent != "" {
		header.Set("Traceparent", string(parent))
	}
	if request.url != "" {
		return request.send(ctx, request.url, header)
	}
	header.Set(noteHeader, writeNote(note))
	address := s.addresses.get(receiver)
	if address != "" {
		err = request.send(ctx, "http://"+address+"/", header)
		if !httpask.Refused(err) {
			return err
		}
	}
	// The service has not been asked before, or may have started again on another port.
	address, err = s.addressOf(receiver)
	if err != nil {
		return err
	}
	return request.send(ctx, "http://"+address+"/", header)
}

// outlasting is a real time by which one of the element's time-outs has surely run out. The caller holds mu.
func (s *Service) outlasting(timeout clock.Time) time.Duration {
	return s.session.Wall().Span(s.world.Outlast(timeout)) + askWait
}

// replyTo starts the message that a request's receiver would send back.
func replyTo(asked *event.Message, kind event.Kind) *event.Message {
	return &event.Message{
		Kind:    kind,
		From:    asked.To,
		To:      asked.From,
		Call:    asked.Call,
		Step:    asked.Step,
		Circuit: asked.Circuit,
	}
}
