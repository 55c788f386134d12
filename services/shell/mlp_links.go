package shell

import (
	"context"
	"errors"
	"net/http"
	"sync"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/services/psap"
)

// mlpLinks is an ALI host's side of MLP: one HTTP connection for each request (BID-0028, section 7.0).
type mlpLinks struct {
	service *Service
	mu      sync.Mutex
	clients map[network.NodeID]*mlphttp.Client
}

func newMLPLinks(s *Service) *mlpLinks {
	return &mlpLinks{service: s, clients: map[network.NodeID]*mlphttp.Client{}}
}

func (l *mlpLinks) saw(*event.Message) {}

func (l *mlpLinks) carry(m *event.Message) bool {
	if m.Kind != event.Locate && m.Kind != event.Probe {
		return false
	}
	s := l.service
	asked := *m
	note := s.envelope(m)
	request := MLPRequest(s.net, m)
	run := s.session.Run
	go func() {
		answer, err := l.ask(asked.To, request, note)
		s.turn(func() {
			// Silence is left to the host's own timers, as in the simulator.
			if s.session.Run == run && !errors.Is(err, context.DeadlineExceeded) {
				l.answer(&asked, answer, err)
			}
		})
	}()
	return true
}

// MLPRequest is what an ALI host posts for a Locate or a Probe.
func MLPRequest(net *network.Network, m *event.Message) mlp.Request {
	carrier := &net.Carriers[net.Nodes[m.To].Carrier]
	client := carrier.Client
	client.ServiceID = net.Nodes[m.From].ID
	request := mlp.NewRequest(client, carrier.MSIDType, m.Callback, m.PANI)
	switch {
	case m.Kind == event.Probe:
		return mlp.NewHeartbeat(client, carrier.MSIDType)
	case m.Bid.Identify:
		request.MSID = 0
		request.ESRD = 0
		request.ESRK = m.PANI
	case m.Bid.Rebids > 0:
		request.Location = mlp.Current
	}
	return request
}

func (l *mlpLinks) ask(mpc network.NodeID, request mlp.Request, note *callevent.Event) (answer mlp.Answer, err error) {
	s := l.service
	ctx, span := telemetry.Parent(note.GetTraceparent()).Start(s.ctx, "MLP request", trace.SpanKindClient,
		attribute.String("e911.mpc", note.GetTo()))
	defer func() { telemetry.End(span, err) }()
	header := http.Header{}
	if parent := telemetry.ParentOf(ctx); parent != "" {
		header.Set("Traceparent", string(parent))
	}
	if s.net.Nodes[mpc].URL == "" {
		header.Set(noteHeader, writeNote(note))
	}
	for _, fresh := range []bool{false, true} {
		var client *mlphttp.Client
		if client, err = l.client(mpc, fresh); err != nil {
			break
		}
		// One of the twin's own nodes may have started again on another port.
		if answer, err = client.Locate(ctx, request, header); !httpask.Refused(err) || s.net.Nodes[mpc].URL != "" {
			break
		}
	}
	return answer, err
}

func (l *mlpLinks) client(mpc network.NodeID, fresh bool) (*mlphttp.Client, error) {
	l.mu.Lock()
	client := l.clients[mpc]
	l.mu.Unlock()
	if client != nil && !fresh {
		return client, nil
	}
	url := l.service.net.Nodes[mpc].URL
	if url == "" {
		address, err := l.service.addressOf(mpc)
		if err != nil {
			return nil, err
		}
		url = "http://" + address + "/"
	}
	client, err := mlphttp.NewClient(url, nil)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.clients[mpc] = client
	return client, err
}

// answer gives the host what came back. An answer that fails the validations of section 7.3 is an ALI error.
func (l *mlpLinks) answer(asked *event.Message, answer mlp.Answer, err error) {
	s := l.service
	m := &event.Message{
		Kind:    event.Located,
		From:    asked.To,
		To:      s.id,
		Call:    asked.Call,
		Step:    asked.Step,
		Circuit: asked.Circuit,
	}
	m.Bid.Identify = asked.Bid.Identify
	switch _, invalid := errors.AsType[mlp.Violations](err); {
	case invalid || errors.Is(err, httpask.ErrStatus):
		m.Cause = event.MalformedAnswer
	case err != nil:
		m.Cause = event.MPCUnreachable
	case asked.Kind == event.Probe && answer.Healthy():
	case asked.Kind == event.Probe:
		m.Cause = event.MPCError
	case answer.Kind != mlp.Located:
		m.Cause = psap.CauseOf(answer.Result)
		m.Extra = &event.Extra{Result: answer.Result}
	case m.Bid.Identify:
		m.PANI = answer.ESRD
		m.Callback = answer.MSID
	default:
		p := answer.Position
		m.Position = event.Position{
			Lat:           p.Latitude,
			Lon:           p.Longitude,
			RadiusM:       int32(p.RadiusMetres),
			ConfidencePct: int32(p.ConfidencePercent),
		}
	}
	if asked.Kind == event.Probe {
		m.Kind = event.Probed
	} else if s.net.Nodes[m.From].URL != "" && s.session.Trace {
		s.publish(s.session.Run.Trace(), s.envelope(m))
	}
	s.take(m)
}
