package shell

import (
	"context"
	"net/http"
	"time"

	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/psap"
)

// mlpPort is an MPC's HTTP server.
type mlpPort struct {
	*httpPort
	sectors map[nanp.Number]network.SectorID
}

type headerKey struct{}

func (s *Service) openMLPPort() error {
	owner := s.net.Nodes[s.id].Carrier
	port := &mlpPort{
		httpPort: newHTTPPort(s, event.Located, event.Probed),
		sectors:  map[nanp.Number]network.SectorID{},
	}
	for id, sector := range s.net.Sectors {
		if sector.Phase2 && s.net.Nodes[sector.Switch].Carrier == owner {
			port.sectors[sector.ESRD] = network.SectorID(id)
		}
	}
	handler := mlphttp.Handler{Locate: port.locate}
	if client := s.net.Carriers[owner].Client; client.Password != "" {
		handler.Credentials = client
	}
	return port.serve("MLP", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		handler.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), headerKey{}, r.Header)))
	}))
}

func (p *mlpPort) locate(ctx context.Context, r mlp.Request) (mlp.Answer, error) {
	header, _ := ctx.Value(headerKey{}).(http.Header)
	request := p.message(r, header)
	if request == nil {
		return r.Fail(mlp.UnknownSubscriber, time.Now()), nil
	}
	answer, err := p.ask(ctx, request, header)
	switch {
	case err == nil:
		return MLPAnswer(p.service.net, r, answer, request.Bid.Handset.Sector, time.Now())
	case r.IsHeartbeat():
		return mlp.Answer{}, mlphttp.ErrDown
	default:
		return mlp.Answer{}, err
	}
}

// message is nil for an outside ALI's request about a sector that the carrier does not have.
func (p *mlpPort) message(r mlp.Request, header http.Header) *event.Message {
	s := p.service
	m := p.noted(header, event.Locate, event.Probe)
	if m == nil {
		sector, known := p.sectors[r.ESRD]
		if !known && !r.IsHeartbeat() && r.ESRK == 0 {
			return nil
		}
		m = &event.Message{Kind: event.Probe, To: s.id}
		if !r.IsHeartbeat() {
			m.Kind = event.Locate
			m.Call = outsiderCall([]byte(r.MSID.Digits()))
			s.turn(func() { m.Bid.Handset = event.Handset{Sector: sector, Dialled: s.world.Now} })
		}
	}
	m.PANI = r.ESRD
	m.Callback = r.MSID
	m.Bid.Identify = r.ESRK != 0
	if m.Bid.Identify {
		m.PANI = r.ESRK
	}
	return m
}

// tooLateForRouting is the add_info that tells a position that was late from one that failed. MLP has one result for
// both.
const tooLateForRouting = "no position within the wait for routing"

// MLPAnswer is what an MPC sends back for a Located or a Probed. The error says how a faulty one misbehaves.
func MLPAnswer(
	net *network.Network, r mlp.Request, m *event.Message, sector network.SectorID, now time.Time,
) (mlp.Answer, error) {
	switch {
	case m.Cause == event.MPCUnreachable:
		return mlp.Answer{}, mlphttp.ErrDown
	case m.Cause == event.MalformedAnswer:
		return r.Fail(mlp.SystemFailure, now), mlphttp.ErrGarble
	case m.Cause == event.MPCError:
		return mlp.Refuse(mlp.SystemFailure, ""), nil
	case m.Cause == event.LocationTimeout:
		answer := r.Fail(mlp.PositionMethodFailure, now)
		answer.Detail = tooLateForRouting
		return answer, nil
	case m.Cause != event.NoCause:
		return r.Fail(psap.ResultOf(m.Cause), now), nil
	case m.Kind == event.Probed:
		return r.Fail(mlp.UnknownSubscriber, now), nil
	case m.Bid.Identify:
		// Until there is a fix, the cell site stands for the position.
		site := net.Sectors[sector].Site
		answer := r.Locate(mlp.Position{
			Latitude:          site.Lat,
			Longitude:         site.Lon,
			RadiusMetres:      int(site.RadiusM),
			ConfidencePercent: 100,
		}, now)
		answer.ESRD = m.PANI
		answer.MSID = m.Callback
		return answer, nil
	default:
		return r.Locate(psap.PositionOf(m.Position), now), nil
	}
}
