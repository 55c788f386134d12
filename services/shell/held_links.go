package shell

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/heldhttp"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/proto/held"
)

// heldLinks is the side of HELD that a tandem or a PSAP has, and a location server for an outside caller's reference.
type heldLinks struct{ service *Service }

var responseTimes = map[event.Purpose]held.ResponseTime{
	event.AtOnce:      held.Within(0),
	event.ForRouting:  held.EmergencyRouting,
	event.ForDispatch: held.EmergencyDispatch,
}

var errNotNamed = errors.New("the reference was not followed, since its host is not in a switch's sip.location_hosts")

func (l heldLinks) saw(*event.Message) {}

func (l heldLinks) carry(m *event.Message) bool {
	switch {
	case m.Kind == event.Register && m.Location().Deadline != 0:
		l.register(m)
	case m.Kind == event.Dereference:
		l.dereference(m)
	default:
		return false
	}
	return true
}

// register sends a Register that awaits an answer over NATS. If the server's process has gone, it gives the answer
// that a server that is down gives in the simulator.
func (l heldLinks) register(m *event.Message) {
	s := l.service
	e := s.envelope(m)
	run := s.session.Run
	refusal := replyTo(m, event.Registered)
	refusal.Cause = event.LocationServerFailed
	go func() {
		_, err := s.conn.Send(s.ctx, run.Element(refusal.From), []*callevent.Event{e}, askWait)
		s.turn(func() {
			if s.session.Run == run && errors.Is(err, bus.ErrNobody) {
				s.take(refusal)
			}
		})
	}()
}

func (l heldLinks) dereference(m *event.Message) {
	s := l.service
	asked := *m
	reference := m.Location().References[0]
	request := heldRequestOf(m)
	var answer heldhttp.Answer
	exchange := outgoing{protocol: "HELD", wait: s.outlasting(2 * network.LocationTimer)}
	if reference.Server != 0 {
		exchange.send = func(ctx context.Context, server string, header http.Header) (err error) {
			answer, err = heldhttp.Dereference(ctx, server+tokenOf(reference), request, header)
			return err
		}
		exchange.reply = func(error) *event.Message { return l.ownReply(&asked, answer) }
	} else {
		exchange.url = reference.URI
		exchange.wait = m.Location().Wait.Duration()
		exchange.send = func(ctx context.Context, uri string, header http.Header) (err error) {
			if !s.net.MayFollow(uri) {
				return errNotNamed
			}
			answer, err = heldhttp.Dereference(ctx, uri, request, header)
			return err
		}
		exchange.reply = func(err error) *event.Message { return l.outsideReply(&asked, answer, err) }
	}
	s.post(m, exchange)
}

func heldRequestOf(m *event.Message) held.Request {
	return held.Request{
		ResponseTime: responseTimes[m.Location().Purpose],
		Types:        []held.LocationType{held.Geodetic},
	}
}

// ownReply takes the position from the answer of one of the twin's servers, and the rest from its note. An answer with
// no note is a connection that was refused or closed.
func (l heldLinks) ownReply(asked *event.Message, answer heldhttp.Answer) *event.Message {
	s := l.service
	m := replyTo(asked, event.Dereferenced)
	m.Cause = event.LocationServerFailed
	note := readNote(answer.Header.Get(noteHeader))
	if note == nil {
		return m
	}
	noted, err := bus.Decode(s.net, note)
	if err != nil {
		s.trouble("it could not read an event: " + err.Error())
		return m
	}
	noted.Call = asked.Call
	noted.Step = asked.Step
	if noted.Shown == event.PhaseII {
		noted.Position = signalling.PositionIn(answer.Location)
	}
	return noted
}

// outsideReply takes the answer to an outside caller's reference.
func (l heldLinks) outsideReply(asked *event.Message, answer heldhttp.Answer, err error) *event.Message {
	m := replyTo(asked, event.Dereferenced)
	if err == nil {
		m.Position, err = outsidePosition(answer.Location)
	}
	refusal, isRefusal := errors.AsType[*held.Error](err)
	switch {
	case err == nil:
		m.Shown = event.PhaseII
	case blamesLocation(err):
		m.Cause = flawOf(err)
	case isRefusal && refusal.Code == held.Timeout:
		m.Cause = event.LocationTimeout
	case isRefusal:
		m.Cause = event.PositionFailure
	case errors.Is(err, errNotNamed), answer.Status == http.StatusNotFound, answer.Status == http.StatusGone:
		m.Cause = event.UnknownReference
	default:
		m.Cause = event.LocationServerFailed
	}
	if err != nil {
		// The rest of a reference is a secret.
		host := ""
		if parsed, err := url.Parse(asked.Location().References[0].URI); err == nil {
			host = parsed.Host
		}
		l.service.warnOnce("a caller's location reference gave no position", "host", host, "error", err.Error())
	}
	return m
}
