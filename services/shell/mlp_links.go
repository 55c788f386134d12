package shell

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/services/psap"
)

// mlpLinks is the side of MLP that an ALI host or a location server has: one HTTP connection for each request
// (BID-0028, section 7.0).
type mlpLinks struct{ service *Service }

func (l mlpLinks) saw(*event.Message) {}

func (l mlpLinks) carry(m *event.Message) bool {
	if m.Kind != event.Locate && m.Kind != event.Probe {
		return false
	}
	s := l.service
	asked := *m
	request := MLPRequest(s.net, m)
	var answer mlp.Answer
	s.post(m, outgoing{
		protocol: "MLP",
		url:      s.net.Nodes[m.To].URL,
		wait:     l.wait(m, request),
		send: func(ctx context.Context, url string, header http.Header) error {
			client, err := mlphttp.NewClient(url, nil)
			if err == nil {
				answer, err = client.Locate(ctx, request, header)
			}
			return err
		},
		reply: func(err error) *event.Message { return replyToMLP(&asked, answer, err) },
	})
	return true
}

// wait gives an outside MPC the tandem's wait for a position for routing, and otherwise the request's own timer.
func (l mlpLinks) wait(m *event.Message, request mlp.Request) time.Duration {
	s := l.service
	forRouting := m.Location().Wait.Duration()
	switch {
	case !s.world.AnyOutside(m.To) || m.Kind == event.Probe:
		return mlphttp.Wait(request)
	case forRouting == 0:
		return network.LocationTimer.Duration()
	}
	// An ESRK takes two requests, which share the one wait.
	memory := s.remember(m.Call)
	if memory.routingEnds.IsZero() {
		memory.routingEnds = time.Now().Add(forRouting)
	}
	return time.Until(memory.routingEnds)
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

// replyToMLP takes an answer that fails the validations of section 7.3 for an ALI error.
func replyToMLP(asked *event.Message, answer mlp.Answer, err error) *event.Message {
	m := replyTo(asked, event.Located)
	m.Bid.Identify = asked.Bid.Identify
	switch _, invalid := errors.AsType[mlp.Violations](err); {
	case invalid || errors.Is(err, httpask.ErrStatus):
		m.Cause = event.MalformedAnswer
	case errors.Is(err, errOverdue) && asked.Kind == event.Locate:
		m.Cause = event.LocationTimeout
	case err != nil:
		m.Cause = event.MPCUnreachable
	case asked.Kind == event.Probe && answer.Healthy():
	case asked.Kind == event.Probe:
		m.Cause = event.MPCError
	case answer.Detail == tooLateForRouting:
		m.Cause = event.LocationTimeout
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
	}
	return m
}
